//! The logical device, its one queue and its allocator.

use std::ffi::CStr;
use std::mem::ManuallyDrop;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ash::{khr, vk};
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{
    Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc,
};

use super::instance::has_extension;
use super::{Adapter, Instance, Result};

pub struct Device {
    pub(super) raw: ash::Device,
    pub(super) allocator: ManuallyDrop<Arc<Mutex<Allocator>>>,
    queue: Mutex<vk::Queue>,
    pub adapter: Adapter,
    pub(super) instance: Arc<Instance>,
}

impl Device {
    /// `wanted` is a device's number or part of its name.
    pub fn headless(wanted: Option<&str>) -> Result<Arc<Self>> {
        let instance = Instance::headless()?;
        let adapter = instance.select(wanted, &|_, _| true)?;
        Self::new(instance, adapter, &[])
    }

    pub(super) fn new(
        instance: Arc<Instance>,
        adapter: Adapter,
        extensions: &[&CStr],
    ) -> Result<Arc<Self>> {
        let mut extensions: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        let offered = unsafe { instance.raw.enumerate_device_extension_properties(adapter.raw) }?;
        if has_extension(&offered, khr::portability_subset::NAME) {
            extensions.push(khr::portability_subset::NAME.as_ptr());
        }
        let core = vk::PhysicalDeviceFeatures::default()
            .robust_buffer_access(true)
            .multi_draw_indirect(true)
            .draw_indirect_first_instance(true)
            .fill_mode_non_solid(true)
            .wide_lines(adapter.wide_lines)
            .large_points(adapter.limits.point_size_range[1] > 1.0);
        let mut v12 = vk::PhysicalDeviceVulkan12Features::default()
            .scalar_block_layout(true)
            .draw_indirect_count(adapter.counted_draws);
        let mut v13 = vk::PhysicalDeviceVulkan13Features::default()
            .dynamic_rendering(true)
            .synchronization2(true);
        let queues = [vk::DeviceQueueCreateInfo::default()
            .queue_family_index(adapter.queue_family)
            .queue_priorities(&[1.0])];
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&core)
            .push_next(&mut v12)
            .push_next(&mut v13);
        let raw = unsafe { instance.raw.create_device(adapter.raw, &info, None) }?;
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: raw.clone(),
            physical_device: adapter.raw,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: gpu_allocator::AllocationSizes::new(32 << 20, 32 << 20),
        })
        .inspect_err(|_| unsafe { raw.destroy_device(None) })?;
        Ok(Arc::new(Self {
            queue: Mutex::new(unsafe { raw.get_device_queue(adapter.queue_family, 0) }),
            allocator: ManuallyDrop::new(Arc::new(Mutex::new(allocator))),
            raw,
            adapter,
            instance,
        }))
    }

    /// For a program that records its own passes.
    pub fn handles(&self) -> (&ash::Instance, vk::PhysicalDevice, &ash::Device, vk::Queue, u32) {
        (&self.instance.raw, self.adapter.raw, &self.raw, *self.queue(), self.adapter.queue_family)
    }

    pub(super) fn queue(&self) -> MutexGuard<'_, vk::Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until nothing is in use. A lost device uses nothing, so its error is not needed.
    pub(super) fn quiesce(&self) {
        let _ = unsafe { self.raw.queue_wait_idle(*self.queue()) };
    }

    fn allocator(&self) -> MutexGuard<'_, Allocator> {
        self.allocator.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn allocate(
        &self,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Allocation> {
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let wish =
            AllocationCreateDesc { name: "", requirements, location, linear, allocation_scheme };
        Ok(self.allocator().allocate(&wish)?)
    }

    pub(super) fn free(&self, allocation: Allocation) {
        // It fails only for an allocation from another allocator.
        let _ = self.allocator().free(allocation);
    }

    /// The first of `formats` that can be a depth attachment. Every device has 16-bit depth.
    pub fn depth_format(&self, formats: &[vk::Format]) -> vk::Format {
        let usable = |&format: &vk::Format| {
            unsafe {
                self.instance.raw.get_physical_device_format_properties(self.adapter.raw, format)
            }
            .optimal_tiling_features
            .contains(vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT)
        };
        formats.iter().copied().find(usable).unwrap_or(vk::Format::D16_UNORM)
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        self.quiesce();
        unsafe {
            ManuallyDrop::drop(&mut self.allocator);
            self.raw.destroy_device(None);
        }
    }
}
