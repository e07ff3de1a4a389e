//! Owning wrappers over `ash`, and the only home of `unsafe`.
//!
//! Three rules make the calls sound. Every wrapper holds its [`Device`], so parents outlive their
//! children. Dropping or rewriting a resource first waits for the queue, so nothing in use is
//! destroyed. And each step that [`Recorder`] offers carries its own barriers.

#![allow(unsafe_code)]

mod bindings;
mod buffer;
mod cache;
mod commands;
mod device;
mod error;
mod image;
mod instance;
#[cfg(feature = "window")]
mod overlay;
mod pass;
mod pipeline;
mod select;
#[cfg(feature = "window")]
mod swapchain;

pub use ash::vk;
pub use bindings::{Binding, Bindings, Resource};
pub use buffer::{Buffer, Memory};
pub use cache::keep_pipelines_in;
pub use commands::{Commands, Recorder};
pub use device::Device;
pub use error::{Error, Result};
pub use image::Image;
pub use instance::{Instance, validation_messages};
#[cfg(feature = "window")]
pub use overlay::Overlay;
pub use pass::{Attachments, Pass};
pub use pipeline::{Depth, Graphics, Pipeline, VertexStream};
pub use select::Adapter;
#[cfg(feature = "window")]
pub use swapchain::Swapchain;
