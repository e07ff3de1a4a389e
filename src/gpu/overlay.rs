//! Draws imgui's output.

use std::sync::Arc;

use ash::vk;
use imgui_rs_vulkan_renderer::{DynamicRendering, Renderer, RendererError};

use super::{Commands, Device, Error, Pass, Result};

impl From<RendererError> for Error {
    fn from(error: RendererError) -> Self {
        Self::Vulkan(error.to_string())
    }
}

pub struct Overlay {
    renderer: Renderer,
    uploads: Commands,
    device: Arc<Device>,
}

impl Overlay {
    pub fn new(
        device: &Arc<Device>,
        format: vk::Format,
        imgui: &mut imgui::Context,
    ) -> Result<Self> {
        let uploads = Commands::new(device)?;
        let renderer = Renderer::with_gpu_allocator(
            Arc::clone(&device.allocator),
            device.raw.clone(),
            *device.queue(),
            uploads.pool,
            DynamicRendering { color_attachment_format: format, depth_attachment_format: None },
            imgui,
            None,
        )?;
        Ok(Self { renderer, uploads, device: device.clone() })
    }

    pub fn reload_fonts(&mut self, imgui: &mut imgui::Context) -> Result<()> {
        self.device.quiesce();
        Ok(self.renderer.update_fonts_texture(*self.device.queue(), self.uploads.pool, imgui)?)
    }

    /// The previous frame's commands must have finished: the vertex buffers are reused.
    pub fn draw(&mut self, pass: &mut Pass, data: &imgui::DrawData) -> Result<()> {
        Ok(self.renderer.cmd_draw(pass.0.raw().1, data)?)
    }
}

impl Drop for Overlay {
    fn drop(&mut self) {
        self.device.quiesce();
    }
}
