//! Shapes and a sampling rule in, triangles on the device out.
//!
//! A shape is prepared once into the *heap*. An *instance* places it, and a *slot* is one patch of
//! one instance. The passes measure every slot, allocate its output, and evaluate it in *pieces*
//! of bounded size. docs/architecture.md has the reasons.

mod error;
mod heap;
mod job;
mod passes;
mod placement;
mod prepare;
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
pub use job::View;
pub use passes::{Kernel, Room, STAGES};
pub use statistics::Statistics;

use crate::gpu::{Commands, Device, Pass, Recorder};
use crate::nurbs::{Sampling, Shape};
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
        let mut this = Self {
            heap: Heap::new(device)?,
            placement: Placement::empty(device)?,
            passes: Passes::new(device, kernel.unwrap_or(suited), room)?,
            commands: Commands::new(device)?,
            device: device.clone(),
        };
        this.place(&[])?;
        // A software device compiles each shader on its first use; this is that use.
        let job = this.job(&Sampling::default(), &View::default());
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

    /// False if it is there already.
    pub fn move_instance(&mut self, index: usize, matrix: DMat4) -> bool {
        let moves = self.placement.placed[index].1 != matrix;
        if moves {
            self.placement.move_instance(index, matrix, &self.heap);
        }
        moves
    }

    pub fn kernel(&self) -> Kernel {
        self.passes.kernel
    }

    pub fn shape(&self, index: usize) -> Option<&Arc<Shape>> {
        self.placement.placed.get(index).map(|(shape, _)| shape)
    }

    /// The number of Bézier patches of all instances.
    pub fn patch_count(&self) -> u32 {
        self.placement.slot_count
    }

    /// The world point that the device's coordinates are relative to.
    pub fn anchor(&self) -> DVec3 {
        self.placement.anchor
    }

    /// Fails if even the coarsest mesh of every patch would not fit, as [`Self::record`] needs.
    pub fn check_room(&self) -> Result<()> {
        let room = self.passes.room;
        let most = (room.vertices / 4).min(room.triangles / 2) as f64 * 0.99;
        let what = "the number of patches in one picture";
        Ok(crate::gpu::Error::check_limit(what, self.patch_count().into(), most as u64)?)
    }

    /// Records every pass. A mesh that would not fit is coarsened evenly.
    pub fn record(&self, recorder: &mut Recorder, sampling: &Sampling, view: &View) {
        let job = shaders::Job { coarsen: 1, ..self.job(sampling, view) };
        self.passes.record(recorder, Some(&job), &job);
    }

    /// What the last recorded run made. It waits for the device.
    pub fn totals(&self) -> shaders::Totals {
        self.passes.totals()
    }

    /// Draws every instance, with [`shaders::Vertex`] as vertex stream 0 and
    /// [`shaders::Instance`] as stream 1.
    pub fn draw(&self, pass: &mut Pass) {
        pass.vertices(1, &self.placement.instances);
        self.passes.draw(pass, self.placement.placed.len() as u32);
    }
}
