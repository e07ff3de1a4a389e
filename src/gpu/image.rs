//! Two-dimensional images.

use std::sync::Arc;

use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocation;

use super::{Device, Error, Resource, Result};

/// An image with a view of all of it. Between passes it is in the general layout.
pub struct Image {
    pub(super) raw: vk::Image,
    pub(super) view: vk::ImageView,
    pub(super) aspect: vk::ImageAspectFlags,
    pub size: [u32; 2],
    /// None for an image that a swapchain owns.
    allocation: Option<Allocation>,
    device: Arc<Device>,
}

impl Image {
    pub fn new(
        device: &Arc<Device>,
        size: [u32; 2],
        format: vk::Format,
        samples: vk::SampleCountFlags,
        usage: vk::ImageUsageFlags,
    ) -> Result<Self> {
        let limits = &device.adapter.limits;
        let longest = limits.max_framebuffer_width.min(limits.max_framebuffer_height);
        Error::check_limit(
            "a picture's side in pixels",
            size[0].max(size[1]).into(),
            longest.into(),
        )?;
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(vk::Extent3D { width: size[0], height: size[1], depth: 1 })
            .mip_levels(1)
            .array_layers(1)
            .samples(samples)
            .usage(usage);
        let mut image =
            Self::unviewed(device, unsafe { device.raw.create_image(&info, None) }?, size);
        let allocation = image.allocation.insert(Allocation::default());
        unsafe {
            let needs = device.raw.get_image_memory_requirements(image.raw);
            *allocation = device.allocate(needs, MemoryLocation::GpuOnly, false)?;
            device.raw.bind_image_memory(image.raw, allocation.memory(), allocation.offset())?;
        }
        if usage.contains(vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT) {
            image.aspect = vk::ImageAspectFlags::DEPTH;
        }
        image.viewed(format)
    }

    pub(super) fn unviewed(device: &Arc<Device>, raw: vk::Image, size: [u32; 2]) -> Self {
        let (view, aspect) = (vk::ImageView::null(), vk::ImageAspectFlags::COLOR);
        Self { raw, view, aspect, size, allocation: None, device: device.clone() }
    }

    pub(super) fn viewed(mut self, format: vk::Format) -> Result<Self> {
        let info = vk::ImageViewCreateInfo::default()
            .image(self.raw)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(format)
            .subresource_range(self.range());
        self.view = unsafe { self.device.raw.create_image_view(&info, None) }?;
        Ok(self)
    }

    pub(super) fn range(&self) -> vk::ImageSubresourceRange {
        vk::ImageSubresourceRange::default()
            .aspect_mask(self.aspect)
            .level_count(vk::REMAINING_MIP_LEVELS)
            .layer_count(1)
    }

    pub(super) fn extent(&self) -> vk::Extent2D {
        vk::Extent2D { width: self.size[0], height: self.size[1] }
    }

    pub fn resource(&self) -> Resource {
        Resource::image(self.view)
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        self.device.quiesce();
        unsafe { self.device.raw.destroy_image_view(self.view, None) };
        if let Some(allocation) = self.allocation.take() {
            unsafe { self.device.raw.destroy_image(self.raw, None) };
            self.device.free(allocation);
        }
    }
}
