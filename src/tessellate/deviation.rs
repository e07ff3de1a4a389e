//! Measures how far the device's triangles are from the `f64` surfaces.

use rayon::prelude::*;
use ultraviolet::{DMat4, DVec2, DVec3};

use super::prepare::Cells;
use super::read_back::ReadBack;
use super::shaders::Origin;
use super::{Result, Schedule, Tessellator};
use crate::nurbs::Viewpoint;
use crate::nurbs::bezier::Patch;

/// A larger mesh is measured on evenly spread runs of its triangles.
const MOST_TRIANGLES: u64 = 500_000;
const RUN: usize = 64;
/// The corners, the middles of the sides, and the centre.
const PROBES: [[f64; 3]; 7] = [
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [0.5, 0.5, 0.0],
    [0.0, 0.5, 0.5],
    [0.5, 0.0, 0.5],
    [1.0 / 3.0; 3],
];

/// The largest distances that were found. One that is not a number counts as the largest there is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Deviation {
    /// Of any point of a triangle, in world units.
    pub distance: f64,
    /// The same in the picture, for the points that are in it.
    pub pixels: f64,
    /// Of a vertex from the point that it stands for, in world units.
    pub vertex: f64,
    /// How many triangles were measured, and how many with three different corners there are.
    pub triangles: u64,
    pub all_triangles: u64,
}

impl Deviation {
    fn joined(self, other: Self) -> Self {
        let most = |a: f64, b: f64| {
            if a.is_nan() || b.is_nan() { f64::MAX } else { a.max(b).min(f64::MAX) }
        };
        Self {
            distance: most(self.distance, other.distance),
            pixels: most(self.pixels, other.pixels),
            vertex: most(self.vertex, other.vertex),
            triangles: self.triangles + other.triangles,
            all_triangles: self.all_triangles + other.all_triangles,
        }
    }
}

/// The nearest point that Gauss-Newton steps from `at` find. It is on the patch, so its distance is
/// never too small.
fn nearest(patch: &Patch, target: DVec3, mut at: DVec2) -> DVec3 {
    let mut best = DVec3::broadcast(f64::INFINITY);
    for _ in 0..6 {
        let [point, su, sv] = patch.frame(at.x, at.y);
        let miss = target - point;
        best = if miss.mag_sq() < (target - best).mag_sq() { point } else { best };
        let (e, f, g) = (su.mag_sq() + 1e-300, su.dot(sv), sv.mag_sq() + 1e-300);
        let pull = DVec2::new(su.dot(miss), sv.dot(miss));
        let step = match e * g - f * f {
            area if area > 1e-12 * e.max(g).powi(2) => {
                DVec2::new(g * pull.x - f * pull.y, e * pull.y - f * pull.x) / area
            }
            _ => pull / (e + g),
        };
        if (su * step.x + sv * step.y).mag_sq() < 1e-4 * miss.mag_sq() {
            break;
        }
        at = (at + step).clamped(DVec2::zero(), DVec2::one());
    }
    best
}

fn of_triangle(patch: &Patch, corners: [(DVec3, DVec2); 3], view: &Viewpoint) -> Deviation {
    let pixel = |point: DVec3| {
        let clip = view.to_clip * point.into_homogeneous_point();
        (clip.x.abs().max(clip.y.abs()).max(clip.z) <= clip.w)
            .then(|| clip.xy() / clip.w * DVec2::from(view.size.map(f64::from)) / 2.0)
    };
    let probe = |shares: [f64; 3]| {
        let point = (0..3).map(|i| corners[i].0 * shares[i]).sum();
        let at: DVec2 = (0..3).map(|i| corners[i].1 * shares[i]).sum();
        let found = nearest(patch, point, at);
        Deviation {
            distance: (found - point).mag(),
            pixels: pixel(point).zip(pixel(found)).map_or(0.0, |(a, b)| (a - b).mag()),
            vertex: if shares.contains(&1.0) {
                (patch.point(at.x, at.y) - point).mag()
            } else {
                0.0
            },
            ..Deviation::default()
        }
    };
    PROBES
        .into_iter()
        .map(probe)
        .fold(Deviation { triangles: 1, ..Deviation::default() }, Deviation::joined)
}

impl Tessellator {
    /// Runs a schedule again, and measures its mesh.
    pub fn deviation(&mut self, schedule: &Schedule, view: &Viewpoint) -> Result<Deviation> {
        let needs = self.layers[0].needs;
        self.provide(super::pipelines::Needs { origins: true, ..needs })?;
        let every = (2 * schedule.vertex_count()).div_ceil(MOST_TRIANGLES).max(1) as usize;
        let mut total = Deviation::default();
        self.read_back(schedule, |this, copy, runs| {
            let mut instances: Vec<usize> = runs.iter().map(|(instance, _)| *instance).collect();
            let shape = |&instance: &usize| {
                std::sync::Arc::as_ptr(&this.layers[0].placement.placed[instance].0).addr()
            };
            instances.sort_by_key(shape);
            let parts = instances.chunk_by(|a, b| shape(a) == shape(b));
            total = parts
                .map(|alike| this.deviation_of(alike, copy, every, view))
                .fold(total, Deviation::joined);
            Result::Ok(())
        })?;
        self.provide(needs)?;
        Ok(total)
    }

    /// Of instances of one shape, on one in `every` runs of their triangles.
    fn deviation_of(
        &self,
        instances: &[usize],
        copy: &ReadBack,
        every: usize,
        view: &Viewpoint,
    ) -> Deviation {
        let placed = &self.layers[0].placement.placed;
        let resident = self.heap.resident(&placed[instances[0]].0);
        let (cells, outline, first) =
            (Cells::of(&resident.shape, resident.slices), &resident.outline, resident.first as u32);
        let (vertices, origins): (_, &[Origin]) =
            (copy.vertices(), bytemuck::cast_slice(copy.attributes()));
        let of_run = |run: &[[u32; 3]], to_world: &DMat4| {
            let address = |triangle: &[u32; 3]| origins[triangle[0] as usize].address;
            let mut total = Deviation::default();
            for triangles in run.chunk_by(|a, b| address(a) == address(b)) {
                let cell =
                    outline.addresses.partition_point(|&own| first + own < address(&triangles[0]));
                let mut patch = cells.patch(cell.min(outline.addresses.len() - 1));
                patch.points.iter_mut().for_each(|point| *point = *to_world * *point);
                let corner = |index: u32| {
                    let (position, uv) =
                        (vertices[index as usize].position, origins[index as usize].uv);
                    (
                        to_world.transform_point3(position.map(f64::from).into()),
                        uv.map(f64::from).into(),
                    )
                };
                total = triangles
                    .iter()
                    .map(|own| of_triangle(&patch, own.map(corner), view))
                    .fold(total, Deviation::joined);
            }
            total
        };
        let of_instance = |&instance: &usize| {
            let differ =
                |a: u32, b: u32| vertices[a as usize].position != vertices[b as usize].position;
            let triangles: Vec<_> = copy
                .triangles(instance, 0)
                .filter(|&[a, b, c]| differ(a, b) && differ(b, c) && differ(c, a))
                .collect();
            let to_world = placed[instance].1 * outline.to_shape;
            let runs = triangles.par_chunks(RUN).skip(instance % every).step_by(every);
            let found = runs
                .map(|run| of_run(run, &to_world))
                .reduce(Deviation::default, Deviation::joined);
            Deviation { all_triangles: triangles.len() as u64, ..found }
        };
        instances.par_iter().map(of_instance).reduce(Deviation::default, Deviation::joined)
    }
}
