//! The compute pipelines, the buffers between them, and the order they run in.

use std::mem::offset_of;
use std::sync::Arc;

use super::Primitives;
use super::heap::Heap;
use super::output::{Output, Room, grow, storage};
use super::placement::Placement;
use super::shaders::*;
use crate::gpu::{
    Binding, Bindings, Buffer, Commands, Device, Memory, Pass, Pipeline, Recorder, Result, vk,
};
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
    /// Inner vertices, rim and triangles, for each class that a shape has needed.
    evaluators: [Option<[Pipeline; 3]>; CLASSES as usize],
    /// Made when lines are first needed.
    outline: Option<Pipeline>,
    /// Whether a sampling has asked for outlines.
    pub outlines: bool,
    classes: [u32; CLASSES as usize],
    pub piece_lists: [u32; 3],
    edges: Buffer<u32>,
    pub plans: Buffer<Plan>,
    starts: Buffer<[u32; 4]>,
    sums: Buffer<[u32; 4]>,
    pub totals: Buffer<Totals>,
    last_totals: Buffer<Totals>,
    pieces: Buffer<[u32; 4]>,
    side_positions: Buffer<f32>,
    pub output: Output,
    device: Arc<Device>,
}

impl Passes {
    pub fn new(
        device: &Arc<Device>,
        kernel: Kernel,
        room: Room,
        commands: &mut Commands,
    ) -> Result<Self> {
        let mut kinds = [Binding::STORAGE_BUFFER; BINDINGS as usize];
        kinds[BIND_HEAP as usize] = Binding::UNIFORM_TEXEL_BUFFER;
        let bindings = Bindings::new(device, vk::ShaderStageFlags::COMPUTE, &kinds)?;
        let pipeline =
            |spirv| Pipeline::compute(&bindings, spirv, &[CLASS_PLAIN, kernel.shader().1]);
        let mut this = Self {
            kernel,
            measure: pipeline(MEASURE_COMP)?,
            gather: pipeline(GATHER_COMP)?,
            budget: pipeline(BUDGET_COMP)?,
            size: pipeline(SIZE_COMP)?,
            scan: pipeline(SCAN_COMP)?,
            emit: pipeline(EMIT_COMP)?,
            write_draws: pipeline(DRAWS_COMP)?,
            evaluators: Default::default(),
            outline: None,
            outlines: false,
            classes: Default::default(),
            piece_lists: [0; 3],
            bindings,
            edges: storage(device, 0, Usage::empty())?,
            plans: storage(device, 0, Usage::empty())?,
            starts: storage(device, 0, Usage::empty())?,
            sums: storage(device, 0, Usage::empty())?,
            totals: storage(device, 1, Usage::INDIRECT_BUFFER)?,
            last_totals: Buffer::new(device, 1, Usage::empty(), Memory::Download)?,
            pieces: storage(device, 0, Usage::empty())?,
            side_positions: storage(device, 0, Usage::empty())?,
            output: Output::new(device, room, commands)?,
            device: device.clone(),
        };
        this.add_evaluators(CLASS_PLAIN)?;
        Ok(this)
    }

    fn add_evaluators(&mut self, class: u32) -> Result<()> {
        if self.evaluators[class as usize].is_none() {
            let (inner, lanes) = self.kernel.shader();
            let [inner, rim, connect] = match class {
                CLASS_PLAIN => [inner, PLAIN_RIM_COMP, PLAIN_CONNECT_COMP],
                _ => [BY_VERTEX_COMP, LINKED_RIM_COMP, LINKED_CONNECT_COMP],
            };
            let pipeline = |spirv| Pipeline::compute(&self.bindings, spirv, &[class, lanes]);
            self.evaluators[class as usize] =
                Some([pipeline(inner)?, pipeline(rim)?, pipeline(connect)?]);
        }
        Ok(())
    }

    /// Makes everything ready for these instances.
    pub fn attach(&mut self, heap: &Heap, placement: &Placement) -> Result<()> {
        let (room, mut pieces) = (self.output.room, 0);
        self.classes = placement.classes;
        for (class, slots) in (0..).zip(placement.classes) {
            if class > 0 {
                self.piece_lists[class as usize - 1] = pieces;
            }
            if slots > 0 {
                self.add_evaluators(class)?;
                pieces += slots
                    + (room.vertices
                        >> if class < CLASS_GENERAL {
                            CUBIC_PIECE_SHIFT
                        } else {
                            LEAST_PIECE_SHIFT
                        });
            }
        }
        let lines = self.outlines || placement.has_wires;
        if lines && self.outline.is_none() {
            self.outline = Some(Pipeline::compute(&self.bindings, OUTLINE_COMP, &[])?);
        }
        let (device, slots, none) = (&self.device, placement.slot_count, Usage::empty());
        let linked = slots > placement.classes[CLASS_PLAIN as usize];
        grow(&mut self.edges, device, placement.edge_count, none)?;
        grow(&mut self.plans, device, slots, none)?;
        grow(&mut self.starts, device, slots, none)?;
        grow(&mut self.sums, device, slots.div_ceil(BLOCK_SLOTS), none)?;
        grow(&mut self.pieces, device, pieces, none)?;
        grow(&mut self.side_positions, device, room.vertices * u32::from(linked), none)?;
        self.output.provide(device, placement.placed.len() as u32, lines, self.has_attributes())?;
        self.bindings.set(&self.output.resources());
        self.bindings.set(&[
            (BIND_HEAP, heap.texels.resource()),
            (BIND_INSTANCES, placement.instances.resource()),
            (BIND_SLOTS, placement.slots.resource()),
            (BIND_EDGES, self.edges.resource()),
            (BIND_PLANS, self.plans.resource()),
            (BIND_STARTS, self.starts.resource()),
            (BIND_SUMS, self.sums.resource()),
            (BIND_TOTALS, self.totals.resource()),
            (BIND_PIECES, self.pieces.resource()),
            (BIND_POSITIONS, self.side_positions.resource()),
        ]);
        Ok(())
    }

    pub fn has_attributes(&self) -> bool {
        self.classes[CLASS_DRESSED as usize] > 0
    }

    /// Draws from patterns are listed on the device, which must then say how many there are.
    pub fn uses_patterns(&self) -> bool {
        let adapter = &self.device.adapter;
        adapter.counted_draws
            && self.output.triangle_draws().len() <= adapter.limits.max_draw_indirect_count as usize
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

    /// Plans every slot. An edge's count depends on all its cells, so this is never batched.
    pub fn measure(&self, recorder: &mut Recorder, job: &Job) {
        recorder.zero(&self.edges, 0);
        recorder.bind_compute(&self.bindings, job);
        recorder.dispatch(&self.measure, groups(job.end_slot));
        recorder.dispatch(&self.gather, groups(job.end_slot.div_ceil(BLOCK_SLOTS)));
        recorder.dispatch(&self.budget, 1);
        recorder.dispatch_indirect(&self.gather, &self.totals, offset_of!(Totals, regather));
    }

    /// Allocates and evaluates the job's range of slots.
    fn produce(&self, recorder: &mut Recorder, job: &Job) {
        let slots = job.end_slot - job.first_slot;
        let blocks = groups(slots.div_ceil(BLOCK_SLOTS));
        recorder.zero(&self.totals, offset_of!(Totals, groups));
        recorder.bind_compute(&self.bindings, job);
        recorder.dispatch(&self.size, blocks);
        recorder.dispatch(&self.scan, 1);
        recorder.dispatch(&self.emit, blocks);
        recorder.dispatch(&self.write_draws, groups(job.instances));
        for stage in 0..3 {
            recorder.stamp();
            for (class, pipelines) in self.evaluators.iter().enumerate() {
                if let Some(pipelines) =
                    pipelines.as_ref().filter(|_| self.classes[class] > 0 || job.end_slot == 0)
                {
                    let offset = offset_of!(Totals, groups) + class * size_of::<[u32; 3]>();
                    recorder.dispatch_indirect(&pipelines[stage], &self.totals, offset);
                }
            }
        }
        if let Some(outline) = &self.outline {
            recorder.dispatch(outline, groups(slots));
        }
        recorder.stamp();
    }

    pub fn totals(&self) -> Totals {
        self.last_totals.mapped()[0]
    }

    pub fn draw(&self, pass: &mut Pass, primitives: Primitives) {
        let Output { vertices, triangles, lines, draws, instances, .. } = &self.output;
        pass.vertices(0, vertices);
        if primitives == Primitives::Triangles {
            pass.indices(triangles);
            if self.uses_patterns() {
                pass.draw_counted(
                    draws,
                    self.output.triangle_draws(),
                    &self.totals,
                    offset_of!(Totals, draws),
                );
            } else {
                pass.draw_indirect(draws, *instances..2 * instances);
            }
        } else if self.outline.is_some() {
            pass.indices(lines);
            pass.draw_indirect(draws, 0..*instances);
        }
    }
}

fn groups(invocations: u32) -> u32 {
    invocations.div_ceil(GROUP_SIZE).max(1)
}
