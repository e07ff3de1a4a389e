//! The compute pipelines, the buffers between them, and the order they run in.

use std::mem::offset_of;
use std::sync::Arc;

use bytemuck::Pod;

use super::heap::Heap;
use super::placement::Placement;
use super::shaders::*;
use crate::gpu::{Binding, Bindings, Buffer, Device, Memory, Pass, Pipeline, Recorder, Result, vk};
use vk::BufferUsageFlags as Usage;

/// The parts of a run that are timed on the device.
pub const STAGES: [&str; 5] = ["measure", "allocate", "inner", "rim", "connect"];

/// How the work of evaluating is spread over invocations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kernel {
    /// An invocation walks the rows of a piece. Suits a CPU.
    Row,
    /// Neighbouring invocations take neighbouring vertices. Suits a GPU.
    Vertex,
}

impl Kernel {
    pub const ALL: [Self; 2] = [Self::Row, Self::Vertex];

    pub fn name(self) -> &'static str {
        match self {
            Self::Row => "row",
            Self::Vertex => "vertex",
        }
    }

    /// The shader for inner vertices, and the invocations that share a piece.
    fn shader(self) -> (&'static [u8], u32) {
        match self {
            Self::Row => (BY_ROW_COMP, 1),
            Self::Vertex => (BY_VERTEX_COMP, 8),
        }
    }
}

/// The size of the output buffers.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    pub vertices: u32,
    pub triangles: u32,
}

impl Default for Room {
    /// 128 MiB each, which every device can bind.
    fn default() -> Self {
        Self { vertices: (128 << 20) / 16, triangles: (128 << 20) / 12 }
    }
}

pub(super) struct Passes {
    bindings: Bindings,
    pub kernel: Kernel,
    measure: Pipeline,
    gather: Pipeline,
    budget: Pipeline,
    size: Pipeline,
    scan: Pipeline,
    emit: Pipeline,
    write_draws: Pipeline,
    /// For bicubic patches; then, once a shape has needed them, for the others.
    evaluators: Vec<[Pipeline; 3]>,
    pub room: Room,
    edges: Buffer<u32>,
    pub plans: Buffer<Plan>,
    sums: Buffer<[u32; 4]>,
    totals: Buffer<Totals>,
    last_totals: Buffer<Totals>,
    pieces: Buffer<Piece>,
    pub vertices: Buffer<Vertex>,
    pub triangles: Buffer<[u32; 3]>,
    draws: Buffer<Draw>,
    device: Arc<Device>,
}

fn storage<T: Pod>(device: &Arc<Device>, len: u32, usage: Usage) -> Result<Buffer<T>> {
    Buffer::new(device, len as usize, usage | Usage::STORAGE_BUFFER, Memory::Device)
}

fn grow<T: Pod>(
    buffer: &mut Buffer<T>,
    device: &Arc<Device>,
    len: u32,
    usage: Usage,
) -> Result<()> {
    if buffer.len() < len as usize {
        *buffer = storage(device, len, usage)?;
    }
    Ok(())
}

impl Passes {
    pub fn new(device: &Arc<Device>, kernel: Kernel, room: Room) -> Result<Self> {
        let mut kinds = [Binding::STORAGE_BUFFER; BINDINGS as usize];
        kinds[BIND_HEAP as usize] = Binding::UNIFORM_TEXEL_BUFFER;
        let bindings = Bindings::new(device, vk::ShaderStageFlags::COMPUTE, &kinds)?;
        let pipeline = |spirv| Pipeline::compute(&bindings, spirv, &[0, kernel.shader().1]);
        let mut this = Self {
            kernel,
            measure: pipeline(MEASURE_COMP)?,
            gather: pipeline(GATHER_COMP)?,
            budget: pipeline(BUDGET_COMP)?,
            size: pipeline(SIZE_COMP)?,
            scan: pipeline(SCAN_COMP)?,
            emit: pipeline(EMIT_COMP)?,
            write_draws: pipeline(DRAWS_COMP)?,
            evaluators: Vec::new(),
            bindings,
            room,
            edges: storage(device, 0, Usage::empty())?,
            plans: storage(device, 0, Usage::empty())?,
            sums: storage(device, 0, Usage::empty())?,
            totals: storage(device, 1, Usage::INDIRECT_BUFFER)?,
            last_totals: Buffer::new(device, 1, Usage::empty(), Memory::Download)?,
            pieces: storage(device, 0, Usage::empty())?,
            vertices: storage(device, room.vertices, Usage::VERTEX_BUFFER)?,
            triangles: storage(device, room.triangles, Usage::INDEX_BUFFER)?,
            draws: storage(device, 0, Usage::INDIRECT_BUFFER)?,
            device: device.clone(),
        };
        this.add_evaluators()?;
        Ok(this)
    }

    fn add_evaluators(&mut self) -> Result<()> {
        let (inner, lanes) = self.kernel.shader();
        let constants = [self.evaluators.len() as u32, lanes];
        let pipeline = |spirv| Pipeline::compute(&self.bindings, spirv, &constants);
        self.evaluators.push([pipeline(inner)?, pipeline(RIM_COMP)?, pipeline(CONNECT_COMP)?]);
        Ok(())
    }

    /// Makes everything ready for these instances.
    pub fn attach(&mut self, heap: &Heap, placement: &Placement) -> Result<()> {
        let general = |(shape, _): &super::Placed| heap.resident(shape).outline.general;
        if self.evaluators.len() == 1 && placement.placed.iter().any(general) {
            self.add_evaluators()?;
        }
        let (device, slots, none) = (&self.device, placement.slot_count, Usage::empty());
        grow(&mut self.edges, device, placement.edge_count, none)?;
        grow(&mut self.plans, device, slots, none)?;
        grow(&mut self.sums, device, slots.div_ceil(BLOCK_SLOTS), none)?;
        grow(
            &mut self.pieces,
            device,
            slots + self.room.triangles / GENERAL_PIECE_TRIANGLES,
            none,
        )?;
        grow(&mut self.draws, device, placement.placed.len() as u32, Usage::INDIRECT_BUFFER)?;
        self.bindings.set(&[
            (BIND_HEAP, heap.texels.resource()),
            (BIND_INSTANCES, placement.instances.resource()),
            (BIND_SLOTS, placement.slots.resource()),
            (BIND_EDGES, self.edges.resource()),
            (BIND_PLANS, self.plans.resource()),
            (BIND_SUMS, self.sums.resource()),
            (BIND_TOTALS, self.totals.resource()),
            (BIND_PIECES, self.pieces.resource()),
            (BIND_VERTICES, self.vertices.resource()),
            (BIND_TRIANGLES, self.triangles.resource()),
            (BIND_DRAWS, self.draws.resource()),
        ]);
        Ok(())
    }

    /// Runs the passes, with a time stamp on each side of each of [`STAGES`]. `whole` is the job to
    /// measure, unless an earlier batch has done so.
    pub fn record(&self, recorder: &mut Recorder, whole: Option<&Job>, batch: &Job) {
        recorder.stamp();
        if let Some(job) = whole {
            self.measure(recorder, job);
        }
        recorder.stamp();
        self.produce(recorder, batch);
        recorder.copy(&self.totals, &self.last_totals, &[[0, 0, 1]]);
    }

    /// Plans every slot. An edge's count depends on all its patches, so this is never batched.
    pub fn measure(&self, recorder: &mut Recorder, job: &Job) {
        recorder.zero(&self.edges);
        recorder.bind_compute(&self.bindings, job);
        recorder.dispatch(&self.measure, groups(job.end_slot));
        recorder.dispatch(&self.gather, groups(job.end_slot.div_ceil(BLOCK_SLOTS)));
        recorder.dispatch(&self.budget, 1);
    }

    /// Allocates and evaluates the job's range of slots.
    fn produce(&self, recorder: &mut Recorder, job: &Job) {
        let blocks = groups((job.end_slot - job.first_slot).div_ceil(BLOCK_SLOTS));
        recorder.bind_compute(&self.bindings, job);
        recorder.dispatch(&self.size, blocks);
        recorder.dispatch(&self.scan, 1);
        recorder.dispatch(&self.emit, blocks);
        recorder.dispatch(&self.write_draws, groups(job.instances));
        recorder.stamp();
        for stage in 0..3 {
            for (class, pipelines) in self.evaluators.iter().enumerate() {
                let offset = offset_of!(Totals, groups) + class * size_of::<[u32; 3]>();
                recorder.dispatch_indirect(&pipelines[stage], &self.totals, offset);
            }
            recorder.stamp();
        }
    }

    pub fn totals(&self) -> Totals {
        self.last_totals.mapped()[0]
    }

    pub fn draw(&self, pass: &mut Pass, instances: u32) {
        pass.vertices(0, &self.vertices);
        pass.draw_indirect(&self.triangles, &self.draws, instances);
    }
}

fn groups(invocations: u32) -> u32 {
    invocations.div_ceil(GROUP_SIZE).max(1)
}
