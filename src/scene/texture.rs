//! An image on an object.

use std::io::Cursor;

/// The longest side that every device can sample.
const MOST_PIXELS: u32 = 4096;

#[derive(Debug)]
pub struct Texture {
    pub name: String,
    /// The PNG or JPEG file, which sessions keep as it is.
    pub file: Vec<u8>,
    /// Scaled down, if need be.
    pub pixels: image::RgbaImage,
}

impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (&self.name, &self.file) == (&other.name, &other.file)
    }
}

impl Texture {
    pub fn decode(name: String, file: Vec<u8>) -> image::ImageResult<Self> {
        let mut image =
            image::ImageReader::new(Cursor::new(&file)).with_guessed_format()?.decode()?;
        if image.width().max(image.height()) > MOST_PIXELS {
            image = image.thumbnail(MOST_PIXELS, MOST_PIXELS);
        }
        Ok(Self { name, pixels: image.into_rgba8(), file })
    }
}
