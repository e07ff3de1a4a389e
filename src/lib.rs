//! A NURBS modeller that tessellates in Vulkan compute shaders, with a guaranteed error and no
//! cracks. [`nurbs`] holds its curves and surfaces.

#![deny(unsafe_code)]
#![warn(missing_docs)]

#[cfg(feature = "window")]
mod app;
mod cli;
mod export;
mod formats;
mod gpu;
pub mod nurbs;
mod render;
mod scene;
mod tessellate;
#[cfg(feature = "window")]
mod ui;

#[doc(hidden)]
pub use cli::main;
