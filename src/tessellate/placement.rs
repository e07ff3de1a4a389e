//! The instances and their slots on the device.

use std::sync::Arc;

use ultraviolet::{DMat4, DVec3};

use super::Placed;
use super::heap::Heap;
use super::prepare::Outline;
use super::shaders::{CLASSES, Instance, Slot};
use crate::gpu::{Buffer, Commands, Device, Error, Memory, Result, vk};
use crate::nurbs::Aabb;

const INSTANCE_USAGE: vk::BufferUsageFlags = vk::BufferUsageFlags::from_raw(
    vk::BufferUsageFlags::STORAGE_BUFFER.as_raw() | vk::BufferUsageFlags::VERTEX_BUFFER.as_raw(),
);

pub(super) struct Placement {
    pub placed: Vec<Placed>,
    /// A copy of `instances`, which is slow to read.
    pub records: Vec<Instance>,
    pub instances: Buffer<Instance>,
    pub slots: Buffer<Slot>,
    pub slot_count: u32,
    pub edge_count: u32,
    /// The slots of each class.
    pub classes: [u32; CLASSES as usize],
    pub patch_count: usize,
    pub has_wires: bool,
    /// Near the shapes, so that a scene far from the origin keeps its precision.
    pub anchor: DVec3,
}

/// For each axis, a factor such that no vector grows more under `matrix` than under the factors.
fn stretch(matrix: &DMat4) -> DVec3 {
    let columns = [0, 1, 2].map(|axis| matrix.cols[axis].xyz());
    let lengths = DVec3::from(columns.map(|column| column.mag()));
    let cosine = |a: usize, b: usize| {
        (columns[a].dot(columns[b]) / (lengths[a] * lengths[b])).abs().max(0.0)
    };
    // Gershgorin's bound for the shear, which is 1 if there is none.
    let shear = (0..3).map(|a| (0..3).map(|b| cosine(a, b)).sum::<f64>()).fold(1.0, f64::max);
    lengths * shear.sqrt()
}

fn positioned(record: Instance, matrix: DMat4, outline: &Outline, anchor: DVec3) -> Instance {
    let to_world = DMat4::from_translation(-anchor) * matrix * outline.to_shape;
    let (rows, stretch) = (to_world.transposed().cols, stretch(&to_world));
    Instance {
        to_world: [0, 1, 2].map(|row| rows[row].as_array().map(|c| c as f32)),
        stretch: stretch.as_array().map(|c| c as f32),
        slop: (outline.slop * stretch.component_max()) as f32,
        ..record
    }
}

impl Placement {
    pub fn empty(device: &Arc<Device>) -> Result<Self> {
        Ok(Self {
            placed: Vec::new(),
            records: Vec::new(),
            instances: Buffer::new(device, 0, INSTANCE_USAGE, Memory::Upload)?,
            slots: Buffer::new(device, 0, vk::BufferUsageFlags::STORAGE_BUFFER, Memory::Device)?,
            slot_count: 0,
            edge_count: 0,
            classes: Default::default(),
            patch_count: 0,
            has_wires: false,
            anchor: DVec3::zero(),
        })
    }

    pub fn new(
        device: &Arc<Device>,
        placed: Vec<Placed>,
        heap: &Heap,
        commands: &mut Commands,
    ) -> Result<Self> {
        let residents: Vec<_> = placed.iter().map(|(shape, _)| heap.resident(shape)).collect();
        let total = residents.iter().map(|resident| resident.outline.addresses.len() as u64).sum();
        // Several lists take 16 bytes for each slot, and that of the pieces a little more.
        let most = u64::from(device.adapter.limits.max_storage_buffer_range) / 22;
        Error::check_limit("the number of patches", total, most)?;

        let pairs = || placed.iter().map(|(_, matrix)| *matrix).zip(&residents);
        let centres = pairs().map(|(matrix, r)| (matrix * r.outline.to_shape).cols[3].xyz());
        let anchor = Aabb::of(centres).centre();
        let (mut records, mut slots, mut edge_count) = (Vec::new(), Vec::new(), 0);
        for (instance, (matrix, resident)) in (0..).zip(pairs()) {
            let (outline, first_slot) = (&resident.outline, slots.len() as u32);
            let slot = |address| Slot { instance, address: address + resident.first as u32 };
            slots.extend(outline.addresses.iter().copied().map(slot));
            let (first_edge, end_slot) = (edge_count, slots.len() as u32);
            let record = Instance { first_edge, first_slot, end_slot, ..Instance::default() };
            records.push(positioned(record, matrix, outline, anchor));
            edge_count += outline.edges;
        }

        let staging = Buffer::with_data(device, &slots, Default::default())?;
        let table =
            Buffer::new(device, slots.len(), vk::BufferUsageFlags::STORAGE_BUFFER, Memory::Device)?;
        commands.run(|recorder| recorder.copy(&staging, &table, &[[0, 0, slots.len()]]))?;
        let instances = Buffer::with_data(device, &records, INSTANCE_USAGE)?;
        let outlines = || residents.iter().map(|resident| &resident.outline);
        Ok(Self {
            classes: std::array::from_fn(|class| {
                outlines().map(|outline| outline.classes[class]).sum()
            }),
            patch_count: outlines().map(|outline| outline.patches).sum(),
            has_wires: outlines().any(|outline| outline.has_wires),
            placed,
            records,
            instances,
            slots: table,
            slot_count: total as u32,
            edge_count,
            anchor,
        })
    }

    pub fn move_instance(&mut self, index: usize, matrix: DMat4, heap: &Heap) {
        let (shape, old) = &mut self.placed[index];
        *old = matrix;
        let outline = &heap.resident(shape).outline;
        self.records[index] = positioned(self.records[index], matrix, outline, self.anchor);
        self.instances.mapped_mut()[index] = self.records[index];
    }
}
