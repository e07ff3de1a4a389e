//! Pictures out.

use std::path::Path;

use super::Result;

pub fn save(path: &Path, picture: &image::RgbImage) -> Result<()> {
    super::atomic::save(path, |out| {
        picture.write_to(out, image::ImageFormat::Png).map_err(std::io::Error::other)
    })
}
