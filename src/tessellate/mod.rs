//! Shapes and a sampling rule in, triangles on the device out.
//!
//! A shape is prepared once into the *heap*. An *instance* places it, and a *slot* is one cell of
//! one instance. A *cell* is a Bézier patch, or the part of one between two curves. The passes
//! measure every slot, allocate its output, and evaluate it in *pieces* of bounded size.
//! docs/architecture.md has the reasons.

mod error;
mod heap;
mod job;
mod output;
mod passes;
mod placement;
mod prepare;
mod read_back;
mod statistics;
mod stream;
#[cfg(test)]
mod tests;

pub mod shaders {
    include!(concat!(env!("OUT_DIR"), "/tessellate.rs"));
}

use std::sync::Arc;

use ultraviolet::{DMat4, DVec3};

pub use error::{Error, Result};
pub use heap::Prepared;
pub use output::{Output, Room};
pub use passes::{Kernel, STAGES};
pub use statistics::Statistics;
pub use stream::Schedule;

use crate::gpu::{Commands, Device, Pass, Recorder};
use crate::nurbs::{Sampling, Shape, Viewpoint};
use heap::Heap;
use passes::Passes;
use placement::Placement;

/// A shape, and the matrix that takes it to the world.
pub type Placed = (Arc<Shape>, DMat4);

impl shaders::Totals {
    /// Whether the mesh misses its tolerance for want of room.
    pub fn is_coarsened(&self) -> bool {
        self.scale < 1.0 || self.capped > 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Primitives {
    Triangles,
    Lines,
}

pub struct Tessellator {
    heap: Heap,
    placement: Placement,
    passes: Passes,
    commands: Commands,
    device: Arc<Device>,
}

impl Tessellator {
    /// Without a kernel it takes the one that suits the device.
    pub fn new(device: &Arc<Device>, kernel: Option<Kernel>, room: Room) -> Result<Self> {
        let suited = if device.adapter.is_software() { Kernel::Row } else { Kernel::Vertex };
        let mut commands = Commands::new(device)?;
        let mut this = Self {
            heap: Heap::new(device)?,
            placement: Placement::empty(device)?,
            passes: Passes::new(device, kernel.unwrap_or(suited), room, &mut commands)?,
            commands,
            device: device.clone(),
        };
        this.place(&[])?;
        // A software device compiles each shader on its first use; this is that use.
        let job = this.job(&Sampling::default(), &Viewpoint::default());
        this.commands.run(|recorder| this.passes.record(recorder, Some(&job), &job))?;
        Ok(this)
    }

    /// Replaces all instances. Only shapes that are not yet on the device are prepared.
    pub fn place(&mut self, placed: &[Placed]) -> Result<()> {
        self.place_with(placed, Vec::new())
    }

    /// As [`Self::place`], with some shapes already prepared, perhaps on another thread.
    pub fn place_with(&mut self, placed: &[Placed], prepared: Vec<Prepared>) -> Result<()> {
        let placed = placed.to_vec();
        let result = self.heap.update(&placed, prepared, &mut self.commands).and_then(|()| {
            self.placement = Placement::new(&self.device, placed, &self.heap, &mut self.commands)?;
            self.passes.attach(&self.heap, &self.placement)
        });
        if result.is_err() {
            // The old slots may point at shapes that have moved.
            self.placement = Placement::empty(&self.device)?;
            self.passes.attach(&self.heap, &self.placement)?;
        }
        Ok(result?)
    }

    /// False if it is there already, or there is no such instance.
    pub fn move_instance(&mut self, index: usize, matrix: DMat4) -> bool {
        let moves = self.placement.placed.get(index).is_some_and(|(_, old)| *old != matrix);
        if moves {
            self.placement.move_instance(index, matrix, &self.heap);
        }
        moves
    }

    /// If not, the stream of attributes has just one element.
    pub fn has_attributes(&self) -> bool {
        self.passes.has_attributes()
    }

    pub fn has_lines(&self) -> bool {
        self.passes.outlines || self.placement.has_wires
    }

    pub fn output(&self) -> &Output {
        &self.passes.output
    }

    /// From the vertices of an instance to its shape's own space.
    pub fn to_shape(&self, index: usize) -> DMat4 {
        self.heap.resident(&self.placement.placed[index].0).outline.to_shape
    }

    pub fn kernel(&self) -> Kernel {
        self.passes.kernel
    }

    pub fn shape(&self, index: usize) -> Option<&Arc<Shape>> {
        self.placement.placed.get(index).map(|(shape, _)| shape)
    }

    /// The number of Bézier patches of all instances.
    pub fn patch_count(&self) -> usize {
        self.placement.patch_count
    }

    /// The world point that the device's coordinates are relative to.
    pub fn anchor(&self) -> DVec3 {
        self.placement.anchor
    }

    /// Fails if even the coarsest mesh of every patch would not fit, as [`Self::record`] needs.
    pub fn check_room(&self) -> Result<()> {
        let room = self.passes.output.room;
        let most = (room.vertices.min(room.triangles) / 4) as f64 * 0.99;
        let what = "the number of patches in one picture";
        Ok(crate::gpu::Error::check_limit(what, self.placement.slot_count.into(), most as u64)?)
    }

    /// Makes room for what this sampling lists. It must come before [`Self::record`].
    pub fn provide_for(&mut self, sampling: &Sampling) -> Result<()> {
        if sampling.outlines && !std::mem::replace(&mut self.passes.outlines, true) {
            self.passes.attach(&self.heap, &self.placement)?;
        }
        Ok(())
    }

    /// Records every pass. A mesh that would not fit is coarsened evenly.
    pub fn record(&self, recorder: &mut Recorder, sampling: &Sampling, view: &Viewpoint) {
        let mut job = self.job(sampling, view);
        job.options |= shaders::JOB_COARSEN;
        self.passes.record(recorder, Some(&job), &job);
    }

    /// What the last recorded run made. It waits for the device.
    pub fn totals(&self) -> shaders::Totals {
        self.passes.totals()
    }

    /// Draws every instance, with [`shaders::Vertex`] as vertex stream 0,
    /// [`shaders::Instance`] as stream 1 and [`shaders::Attributes`] as stream 2.
    pub fn draw(&self, pass: &mut Pass, primitives: Primitives) {
        pass.vertices(1, &self.placement.instances);
        pass.vertices(2, &self.passes.output.attributes);
        self.passes.draw(pass, primitives);
    }
}
