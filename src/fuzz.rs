//! Gives any bytes to one parser, and what it accepts to the prepare step. `tools/fuzz` and the
//! tests below call it. Bad bytes must give an error, and never a panic or a hang.

use std::path::Path;

use crate::formats::{self, rcf, session};
use crate::scene::{Body, Font, Recipe, Text};
use crate::tessellate::{Prepared, check_kernel};

/// `kind` is a file's extension. A `.sesb` is given without its header, whose checksum would stop
/// nearly every change. Returns the error.
pub fn run(kind: &str, bytes: &[u8]) -> Option<String> {
    let path = Path::new("fuzz").with_extension(kind);
    let import = match kind {
        "rcf" => return rcf::parse(&path, bytes).err().map(|error| error.to_string()),
        "spv" => return check_kernel(bytes).err(),
        "ttf" => {
            let font = Font::new(String::new(), bytes.into()).ok().map(Into::into);
            let text = font.is_some().then(|| {
                Body::new(
                    Recipe::Text(Text { text: "aB8é".into(), font, ..Text::default() }),
                    false,
                )
            });
            drop(Prepared::all(text.iter().map(|body| &body.shape)));
            return None;
        }
        "sesb" => formats::parse(&path, session::with_header(2, bytes)),
        _ => formats::parse(&path, bytes.into()),
    };
    import
        .map(|import| Prepared::all(import.scene.shown().iter().map(|each| each.object.shape())))
        .err()
        .map(|error| error.to_string())
}
