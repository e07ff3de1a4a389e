//! The RenderMan Interface Bytestream, version 3.2.
//!
//! `lexer` and `request` turn bytes into requests. `reader` follows the blocks and the graphics
//! state, and hands requests to `camera`, `shading`, `patches`, `quadrics` and `curves`. `world` makes a scene of what
//! they gather.

mod binary;
mod calls;
mod camera;
mod curves;
mod lexer;
mod patches;
mod polygons;
mod quadrics;
mod reader;
mod request;
mod shading;
mod state;
#[cfg(test)]
mod tests;
mod unshown;
mod world;
mod write_shapes;
mod writer;

pub(super) use reader::read;
pub use writer::{save, save_with_shaders};

pub(super) fn recognises(bytes: &[u8]) -> bool {
    const OPENINGS: [&str; 6] =
        ["##RenderMan", "WorldBegin", "FrameBegin", "AttributeBegin", "NuPatch", "Projection"];
    let start = super::input::text(&bytes[..bytes.len().min(4096)]);
    start.split_whitespace().any(|word| OPENINGS.contains(&word))
}
