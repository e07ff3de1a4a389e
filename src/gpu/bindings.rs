//! One descriptor set with its pipeline layout.

use std::sync::Arc;

use ash::vk;

use super::{Device, Result};

/// The least size of push constants that every device offers.
const PUSH_BYTES: u32 = 128;

pub type Binding = vk::DescriptorType;

/// A buffer or image to bind. The binding's type decides which of its handles is used.
#[derive(Clone, Copy, Default)]
pub struct Resource {
    buffer: [vk::DescriptorBufferInfo; 1],
    texels: [vk::BufferView; 1],
    image: [vk::DescriptorImageInfo; 1],
}

impl Resource {
    pub(super) fn buffer(buffer: vk::Buffer, range: u64, texels: vk::BufferView) -> Self {
        let whole = vk::DescriptorBufferInfo { buffer, offset: 0, range };
        Self { buffer: [whole], texels: [texels], ..Self::default() }
    }

    pub(super) fn image(view: vk::ImageView, sampler: vk::Sampler) -> Self {
        let info = vk::DescriptorImageInfo::default()
            .image_view(view)
            .sampler(sampler)
            .image_layout(vk::ImageLayout::GENERAL);
        Self { image: [info], ..Self::default() }
    }
}

pub struct Bindings {
    kinds: Vec<Binding>,
    set_layout: vk::DescriptorSetLayout,
    pool: vk::DescriptorPool,
    pub(super) set: vk::DescriptorSet,
    pub(super) layout: vk::PipelineLayout,
    pub(super) stages: vk::ShaderStageFlags,
    pub(super) device: Arc<Device>,
}

impl Bindings {
    /// Binding `i` has type `kinds[i]`.
    pub fn new(
        device: &Arc<Device>,
        stages: vk::ShaderStageFlags,
        kinds: &[Binding],
    ) -> Result<Self> {
        let mut this = Self {
            kinds: kinds.to_vec(),
            set_layout: Default::default(),
            pool: Default::default(),
            set: Default::default(),
            layout: Default::default(),
            stages,
            device: device.clone(),
        };
        let slot =
            vk::DescriptorSetLayoutBinding::default().descriptor_count(1).stage_flags(stages);
        let slots: Vec<_> =
            (0..).zip(kinds).map(|(i, &kind)| slot.binding(i).descriptor_type(kind)).collect();
        let sizes: Vec<_> =
            kinds.iter().map(|&ty| vk::DescriptorPoolSize { ty, descriptor_count: 1 }).collect();
        let push = [vk::PushConstantRange { stage_flags: stages, offset: 0, size: PUSH_BYTES }];
        unsafe {
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&slots);
            this.set_layout = device.raw.create_descriptor_set_layout(&info, None)?;
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
            this.pool = device.raw.create_descriptor_pool(&info, None)?;
            let sets = [this.set_layout];
            let info = vk::DescriptorSetAllocateInfo::default()
                .descriptor_pool(this.pool)
                .set_layouts(&sets);
            this.set = device.raw.allocate_descriptor_sets(&info)?[0];
            let info = vk::PipelineLayoutCreateInfo::default()
                .set_layouts(&sets)
                .push_constant_ranges(&push);
            this.layout = device.raw.create_pipeline_layout(&info, None)?;
        }
        Ok(this)
    }

    /// Points bindings at resources. It must not be called between recording a use of these
    /// bindings and submitting it.
    pub fn set(&mut self, resources: &[(u32, Resource)]) {
        let writes: Vec<_> = resources
            .iter()
            .map(|(binding, resource)| {
                let kind = self.kinds[*binding as usize];
                let write = vk::WriteDescriptorSet::default()
                    .dst_set(self.set)
                    .dst_binding(*binding)
                    .descriptor_type(kind);
                match kind {
                    Binding::UNIFORM_TEXEL_BUFFER => write.texel_buffer_view(&resource.texels),
                    Binding::SAMPLED_IMAGE | Binding::COMBINED_IMAGE_SAMPLER => {
                        write.image_info(&resource.image)
                    }
                    _ => write.buffer_info(&resource.buffer),
                }
            })
            .collect();
        self.device.quiesce();
        unsafe { self.device.raw.update_descriptor_sets(&writes, &[]) };
    }
}

impl Drop for Bindings {
    fn drop(&mut self) {
        self.device.quiesce();
        unsafe {
            self.device.raw.destroy_pipeline_layout(self.layout, None);
            self.device.raw.destroy_descriptor_pool(self.pool, None);
            self.device.raw.destroy_descriptor_set_layout(self.set_layout, None);
        }
    }
}
