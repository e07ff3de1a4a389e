//! The prepared shapes on the device. Each is one run of texels, which can be moved as it is.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Placed;
use super::prepare::{Outline, prepare};
use crate::gpu::{Buffer, Commands, Device, Error, Memory, Result, vk};
use crate::nurbs::Shape;

/// The most texels in one upload.
const STAGING: usize = 1 << 21;

/// A shape's identity. It is stable while the heap holds the shape.
fn key(shape: &Arc<Shape>) -> usize {
    Arc::as_ptr(shape).addr()
}

/// A shape that is ready to upload. Making one needs no device.
pub struct Prepared {
    resident: Resident,
    texels: Vec<[u32; 4]>,
}

impl Prepared {
    pub(super) fn sliced(shape: &Arc<Shape>, slices: [usize; 2]) -> Self {
        let (outline, texels) = prepare(shape, slices);
        let resident =
            Resident { shape: shape.clone(), outline, slices, first: 0, len: texels.len() };
        Self { resident, texels }
    }

    /// Each shape once, however often it is listed.
    pub fn all<'a>(shapes: impl Iterator<Item = &'a Arc<Shape>>) -> Vec<Self> {
        let mut seen = FxHashSet::default();
        let distinct: Vec<_> = shapes.filter(|shape| seen.insert(key(shape))).collect();
        distinct.into_par_iter().map(|shape| Self::sliced(shape, [1, 1])).collect()
    }
}

pub(super) struct Resident {
    shape: Arc<Shape>,
    pub outline: Outline,
    pub slices: [usize; 2],
    pub first: usize,
    len: usize,
}

pub(super) struct Heap {
    pub texels: Buffer<[u32; 4]>,
    residents: FxHashMap<usize, Resident>,
    /// New shapes go here. The holes before it are closed when the buffer is full.
    end: usize,
    device: Arc<Device>,
}

impl Heap {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let texels = Self::buffer(device, 0)?;
        Ok(Self { texels, residents: FxHashMap::default(), end: 0, device: device.clone() })
    }

    fn buffer(device: &Arc<Device>, needed: usize) -> Result<Buffer<[u32; 4]>> {
        let limit = device.adapter.limits.max_texel_buffer_elements.min(i32::MAX as u32) as usize;
        Error::check_limit(
            "the scene's geometry, in bytes,",
            needed as u64 * 16,
            limit as u64 * 16,
        )?;
        let len = (needed + needed / 4 + (1 << 14)).min(limit);
        Buffer::new(device, len, vk::BufferUsageFlags::UNIFORM_TEXEL_BUFFER, Memory::Device)
    }

    /// The shape must be held.
    pub fn resident(&self, shape: &Arc<Shape>) -> &Resident {
        &self.residents[&key(shape)]
    }

    /// Forgets the shapes that are not placed, and adds or replaces the prepared ones. It
    /// prepares whatever else is missing.
    pub fn update(
        &mut self,
        placed: &[Placed],
        mut prepared: Vec<Prepared>,
        commands: &mut Commands,
    ) -> Result<()> {
        let mut kept: FxHashSet<usize> = placed.iter().map(|(shape, _)| key(shape)).collect();
        prepared.retain(|fresh| kept.remove(&key(&fresh.resident.shape)));
        self.residents.retain(|key, _| kept.remove(key));
        let missing =
            placed.iter().map(|(shape, _)| shape).filter(|shape| kept.contains(&key(shape)));
        prepared.extend(Prepared::all(missing));
        let added: usize = prepared.iter().map(|fresh| fresh.texels.len()).sum();
        if self.end + added > self.texels.len() {
            self.compact(added, commands)?;
        }

        let mut staging =
            Buffer::new(&self.device, added.min(STAGING), Default::default(), Memory::Upload)?;
        let mut texels = prepared.iter().flat_map(|fresh| &fresh.texels);
        for done in (0..added).step_by(STAGING) {
            staging.mapped_mut().iter_mut().zip(&mut texels).for_each(|(to, from)| *to = *from);
            let region = [0, self.end + done, STAGING.min(added - done)];
            commands.run(|recorder| recorder.copy(&staging, &self.texels, &[region]))?;
        }
        for Prepared { resident, .. } in prepared {
            let first = self.end;
            self.end += resident.len;
            self.residents.insert(key(&resident.shape), Resident { first, ..resident });
        }
        Ok(())
    }

    /// Moves to a buffer with no holes, and with room for `added` more texels.
    fn compact(&mut self, added: usize, commands: &mut Commands) -> Result<()> {
        let live: usize = self.residents.values().map(|resident| resident.len).sum();
        let fresh = Self::buffer(&self.device, live + added)?;
        self.end = 0;
        let mut regions = Vec::new();
        for resident in self.residents.values_mut() {
            regions.push([resident.first, self.end, resident.len]);
            resident.first = self.end;
            self.end += resident.len;
        }
        commands.run(|recorder| recorder.copy(&self.texels, &fresh, &regions))?;
        self.texels = fresh;
        Ok(())
    }
}
