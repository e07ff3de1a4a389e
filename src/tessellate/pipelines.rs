//! The compute pipelines. Those that only some scenes need are made when one first does.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Kernel;
use super::shaders::*;
use crate::gpu::{Binding, Bindings, Device, Pipeline, Result, vk};

/// What a layer asks of the pipelines and the buffers, beyond triangles.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Needs {
    pub outlines: bool,
    pub origins: bool,
}

pub(super) fn bindings(device: &Arc<Device>) -> Result<Bindings> {
    let mut kinds = [Binding::STORAGE_BUFFER; BINDINGS as usize];
    kinds[BIND_HEAP as usize] = Binding::UNIFORM_TEXEL_BUFFER;
    Bindings::new(device, vk::ShaderStageFlags::COMPUTE, &kinds)
}

pub(super) struct Pipelines {
    pub kernel: Kernel,
    pub measure: Pipeline,
    pub gather: Pipeline,
    pub budget: Pipeline,
    pub size: Pipeline,
    pub scan: Pipeline,
    pub emit: Pipeline,
    pub write_draws: Pipeline,
    /// Inner vertices, rim and triangles, for each class.
    pub evaluators: [Option<[Pipeline; 3]>; CLASSES as usize],
    pub locators: [Option<Pipeline>; CLASSES as usize],
    pub outline: Option<Pipeline>,
    /// How long they all took to make.
    pub time: Duration,
    layout: Bindings,
    /// The specialization constants after the class.
    constants: [u32; 2],
}

impl Pipelines {
    pub fn new(device: &Arc<Device>, kernel: Kernel) -> Result<Self> {
        let (layout, adapter) = (bindings(device)?, &device.adapter);
        let constants =
            [kernel.lanes(adapter.is_software()), adapter.has_large_texel_buffers().into()];
        let pipeline =
            |spirv| Pipeline::compute(&layout, spirv, &[CLASS_PLAIN, constants[0], constants[1]]);
        Ok(Self {
            kernel,
            measure: pipeline(MEASURE_COMP)?,
            gather: pipeline(GATHER_COMP)?,
            budget: pipeline(BUDGET_COMP)?,
            size: pipeline(SIZE_COMP)?,
            scan: pipeline(SCAN_COMP)?,
            emit: pipeline(EMIT_COMP)?,
            write_draws: pipeline(DRAWS_COMP)?,
            evaluators: Default::default(),
            locators: Default::default(),
            outline: None,
            time: Duration::ZERO,
            layout,
            constants,
        })
    }

    /// `classes` counts the cells of each. Returns whether anything was new.
    pub fn provide(&mut self, classes: [u32; CLASSES as usize], needs: Needs) -> Result<bool> {
        let (start, made) = (Instant::now(), std::cell::Cell::new(false));
        let pipeline = |spirv, class| {
            made.set(true);
            Pipeline::compute(&self.layout, spirv, &[class, self.constants[0], self.constants[1]])
        };
        for class in (0..CLASSES).filter(|&class| classes[class as usize] > 0) {
            if let evaluators @ None = &mut self.evaluators[class as usize] {
                let [rim, connect] = match class {
                    CLASS_PLAIN => [PLAIN_RIM_COMP, PLAIN_CONNECT_COMP],
                    _ => [LINKED_RIM_COMP, LINKED_CONNECT_COMP],
                };
                *evaluators = Some([
                    pipeline(self.kernel.shader(class), class)?,
                    pipeline(rim, class)?,
                    pipeline(connect, class)?,
                ]);
            }
            if let (locator @ None, true) = (&mut self.locators[class as usize], needs.origins) {
                *locator = Some(pipeline(LOCATE_COMP, class)?);
            }
        }
        if needs.outlines && self.outline.is_none() {
            self.outline = Some(pipeline(OUTLINE_COMP, CLASS_PLAIN)?);
        }
        self.time += start.elapsed();
        Ok(made.get())
    }
}
