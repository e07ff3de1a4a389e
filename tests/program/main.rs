//! Tests of the built program, through its command line, its window and the files that it writes.

mod c_export;
mod cad;
mod commands;
mod desktop;
mod support;
#[cfg(feature = "window")]
mod window;
