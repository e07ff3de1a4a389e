//! Meshes for the host. They keep their tolerance, and pass through the buffers in batches.

use std::ops::Range;
use std::time::Duration;

use rayon::prelude::*;
use ultraviolet::{DMat4, DVec3};

use super::passes::{Passes, STAGES};
use super::shaders::{GENERAL_BIT, Job, MAX_STEPS, Plan, Vertex};
use super::{Error, Prepared, Result, Tessellator, View};
use crate::gpu::{Buffer, Memory, Recorder};
use crate::nurbs::{Mesh, Sampling};

const MOST_TRIANGLES: u64 = 1_000_000_000;
const MOST_SLICES: usize = 256;

/// Numbers of vertices and triangles.
type Size = [u64; 2];

/// The part of one instance that is in one batch.
struct Run {
    instance: usize,
    vertices: Range<usize>,
    triangles: Range<usize>,
}

struct Batch {
    slots: Range<u32>,
    size: Size,
    runs: Vec<Run>,
}

/// How one mesh goes through the buffers. It holds until the instances change.
pub struct Schedule {
    job: Job,
    batches: Vec<Batch>,
    /// Why the mesh may miss what was asked.
    pub warnings: Vec<String>,
}

impl Plan {
    fn counts(&self) -> [u64; 2] {
        [self.steps & 0xffff, (self.steps & !GENERAL_BIT) >> 16].map(u64::from)
    }

    /// The two sides that run along `axis`.
    fn sides_along(&self, axis: usize) -> [u64; 2] {
        [self.sides[axis] & 0xffff, self.sides[axis] >> 16].map(u64::from)
    }

    fn size(&self) -> Size {
        if self.steps == 0 {
            return [0, 0];
        }
        let inner: u64 = self.counts().map(|steps| steps - 1).iter().product();
        let rim: u64 = (0..2).flat_map(|axis| self.sides_along(axis)).sum();
        [inner + rim, 2 * inner + rim - 2]
    }
}

impl Tessellator {
    fn fits(&self, size: Size) -> bool {
        size[0] <= self.passes.room.vertices.into() && size[1] <= self.passes.room.triangles.into()
    }

    /// Measures, slices any shape with a patch too fine for one batch, and divides the work.
    pub fn schedule(&mut self, sampling: &Sampling, view: &View) -> Result<Schedule> {
        loop {
            let job = self.job(sampling, view);
            let count = job.end_slot as usize;
            let download = Buffer::new(&self.device, count, Default::default(), Memory::Download)?;
            self.commands.run(|recorder| {
                self.passes.measure(recorder, &job);
                recorder.copy(&self.passes.plans, &download, &[[0, 0, count]]);
            })?;
            let plans = &download.mapped()[..count];
            if plans.iter().map(|plan| plan.size()[1]).sum::<u64>() > MOST_TRIANGLES {
                return Err(Error::TooManyTriangles(MOST_TRIANGLES));
            }
            let sliced = self.slice_oversized(plans)?;
            if sliced.is_empty() {
                return Ok(Schedule {
                    job,
                    batches: self.batches(plans),
                    warnings: self.warnings(sampling),
                });
            }
            self.place_with(&self.placement.placed.clone(), sliced)?;
        }
    }

    fn slice_oversized(&self, plans: &[Plan]) -> Result<Vec<Prepared>> {
        let mut wanted = Vec::<(_, [usize; 2])>::new();
        for ((shape, _), record) in self.placement.placed.iter().zip(&self.placement.records) {
            let plans = &plans[record.first_slot as usize..record.end_slot as usize];
            let too_fine = [0, 1].map(|axis| {
                plans.iter().filter(|plan| plan.steps != 0).any(|plan| {
                    let longest = |axis| plan.sides_along(axis).into_iter().max();
                    longest(axis) == Some(MAX_STEPS.into())
                        || !self.fits(plan.size()) && longest(axis) >= longest(1 - axis)
                })
            });
            if too_fine != [false; 2]
                && !wanted.iter().any(|(seen, _)| std::sync::Arc::ptr_eq(seen, shape))
            {
                let slices = self.heap.resident(shape).slices;
                wanted.push((
                    shape.clone(),
                    [0, 1].map(|axis| slices[axis] << u8::from(too_fine[axis])),
                ));
            }
        }
        if wanted.iter().any(|(_, slices)| slices[0].max(slices[1]) > MOST_SLICES) {
            return Err(Error::TooManySteps(MOST_SLICES * MAX_STEPS as usize));
        }
        Ok(wanted.par_iter().map(|(shape, slices)| Prepared::sliced(shape, *slices)).collect())
    }

    fn batches(&self, plans: &[Plan]) -> Vec<Batch> {
        let starting = |slot| Batch { slots: slot..slot, size: [0, 0], runs: Vec::new() };
        let (mut full, mut batch) = (Vec::new(), starting(0));
        for (instance, record) in self.placement.records.iter().enumerate() {
            for slot in record.first_slot..record.end_slot {
                let size = plans[slot as usize].size();
                let grown = |batch: &Batch| [0, 1].map(|i| batch.size[i] + size[i]);
                if !self.fits(grown(&batch)) {
                    full.push(std::mem::replace(&mut batch, starting(slot)));
                }
                let [[v0, t0], [v1, t1]] =
                    [batch.size, grown(&batch)].map(|s| s.map(|n| n as usize));
                match batch.runs.last_mut().filter(|run| run.instance == instance) {
                    Some(run) => (run.vertices.end, run.triangles.end) = (v1, t1),
                    None => batch.runs.push(Run { instance, vertices: v0..v1, triangles: t0..t1 }),
                }
                (batch.size, batch.slots.end) = (grown(&batch), slot + 1);
            }
        }
        full.push(batch);
        full
    }

    fn warnings(&self, sampling: &Sampling) -> Vec<String> {
        let mut warnings = Vec::new();
        let slop = self.placement.records.iter().map(|record| record.slop).fold(0.0, f32::max);
        if sampling.method.in_world_units() && sampling.tolerance < 2.0 * f64::from(slop) {
            warnings.push(format!(
                "rounding and sewing may move a vertex by {slop:.1e}, so a tolerance below {:.1e} is not guaranteed",
                2.0 * slop
            ));
        }
        if !self
            .placement
            .placed
            .iter()
            .all(|(shape, _)| self.heap.resident(shape).outline.conforming)
        {
            warnings.push("some surfaces meet at too many unaligned knots to be sewn".into());
        }
        warnings
    }

    /// Runs every pass for every batch, and reads no mesh back. Returns the device's time for
    /// each of [`STAGES`].
    pub fn rehearse(&mut self, schedule: &Schedule) -> Result<[Duration; STAGES.len()]> {
        let mut times = [Duration::ZERO; STAGES.len()];
        for batch in &schedule.batches {
            self.commands.run(|recorder| schedule.record(batch, &self.passes, recorder))?;
            times.iter_mut().zip(self.commands.intervals()?).for_each(|(sum, time)| *sum += time);
        }
        Ok(times)
    }

    /// Hands each instance's mesh to `sink` with the instance's index, in order. A large instance
    /// comes in several parts.
    pub fn stream<E: From<Error>>(
        &mut self,
        schedule: &Schedule,
        mut sink: impl FnMut(usize, Mesh) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let (vertices, triangles) = self.downloads(schedule)?;
        for batch in &schedule.batches {
            let submitted = self.commands.run(|recorder| {
                schedule.record(batch, &self.passes, recorder);
                recorder.copy(&self.passes.vertices, &vertices, &[[0, 0, batch.size[0] as usize]]);
                recorder.copy(
                    &self.passes.triangles,
                    &triangles,
                    &[[0, 0, batch.size[1] as usize]],
                );
            });
            submitted.map_err(Error::from)?;
            let (vertices, triangles) = (vertices.mapped(), triangles.mapped());
            for run in &batch.runs {
                let (shape, matrix) = &self.placement.placed[run.instance];
                let to_world = *matrix * self.heap.resident(shape).outline.to_shape;
                sink(run.instance, world_mesh(run, vertices, triangles, &to_world))?;
            }
        }
        Ok(())
    }

    fn downloads(&self, schedule: &Schedule) -> Result<(Buffer<Vertex>, Buffer<[u32; 3]>)> {
        let most =
            |i: usize| schedule.batches.iter().map(|b| b.size[i]).max().unwrap_or(0) as usize;
        let (usage, memory) = (Default::default(), Memory::Download);
        Ok((
            Buffer::new(&self.device, most(0), usage, memory)?,
            Buffer::new(&self.device, most(1), usage, memory)?,
        ))
    }
}

impl Schedule {
    fn record(&self, batch: &Batch, passes: &Passes, recorder: &mut Recorder) {
        let part = Job {
            first_slot: batch.slots.start,
            end_slot: batch.slots.end,
            instances: 0,
            ..self.job
        };
        passes.record(recorder, (batch.slots.start == 0).then_some(&self.job), &part);
    }
}

fn unpack_normal(packed: u32) -> DVec3 {
    let [x, y] = [packed, packed >> 16].map(|half| f64::from(half as i16) / 32767.0);
    let z = 1.0 - x.abs() - y.abs();
    let folded = z.min(0.0);
    DVec3::new(x + folded * x.signum(), y + folded * y.signum(), z)
}

fn world_mesh(run: &Run, vertices: &[Vertex], triangles: &[[u32; 3]], to_world: &DMat4) -> Mesh {
    let [x, y, z] = [0, 1, 2].map(|axis| to_world.cols[axis].xyz());
    let mirrored = x.cross(y).dot(z) < 0.0;
    let cofactors = ultraviolet::DMat3::new(y.cross(z), z.cross(x), x.cross(y))
        * if mirrored { -1.0 } else { 1.0 };
    let to_host = |vertex: &Vertex| {
        let normal = (cofactors * unpack_normal(vertex.normal)).normalized();
        let normal = if normal.x.is_finite() { normal } else { DVec3::unit_z() };
        (
            to_world.transform_point3(vertex.position.map(f64::from).into()),
            normal.as_array().map(|c| c as f32),
        )
    };
    let (positions, normals): (Vec<DVec3>, _) =
        vertices[run.vertices.clone()].par_iter().map(to_host).unzip();
    let triangles = triangles[run.triangles.clone()]
        .iter()
        .map(|triangle| triangle.map(|index| index - run.vertices.start as u32))
        .filter(|triangle| {
            let [a, b, c] = triangle.map(|index| positions[index as usize]);
            a != b && b != c && c != a
        })
        .map(|[a, b, c]| if mirrored { [a, c, b] } else { [a, b, c] })
        .collect();
    Mesh { positions, normals, triangles }
}
