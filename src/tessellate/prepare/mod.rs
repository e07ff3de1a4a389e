//! Turns a shape into what the shaders read. Nothing here depends on the view or the tolerance.
//!
//! The shape is centred and scaled to unit size, so that `f32` serves it wherever it is and
//! however large. Orders up to 4 are raised to bicubic, so that one unrolled kernel takes them.

mod bernstein;
mod bounds;
mod junctions;
mod pack;
mod sew;

use rayon::prelude::*;
use ultraviolet::{DMat4, DVec4};

use crate::nurbs::bezier::Patch;
use crate::nurbs::{Aabb, Shape, euclidean};

/// What the host needs to know of a shape whose texels are on the device.
#[derive(Debug)]
pub(super) struct Outline {
    /// Of each patch, from the shape's first texel, with `GENERAL_BIT`.
    pub addresses: Vec<u32>,
    /// Whether any patch has `GENERAL_BIT`.
    pub general: bool,
    pub edges: u32,
    /// From the space of the texels and of the vertices to the shape's own.
    pub to_shape: DMat4,
    /// What rounding and sewing may add to the error, in the space of the texels.
    pub slop: f64,
    /// False if T-junctions remain.
    pub conforming: bool,
}

/// Also cuts each Bézier patch into `slices` parts in u and in v, for meshes finer than one
/// patch can be.
pub(super) fn prepare(shape: &Shape, slices: [usize; 2]) -> (Outline, Vec<[u32; 4]>) {
    let mut patches = shape.patches();
    let hull = patches.par_iter().map(Patch::hull).reduce(|| Aabb::EMPTY, Aabb::union);
    let radius = 0.5 * hull.size().component_max();
    // A power of two, and a centre with few digits, leave simple coordinates exact.
    let scale = if radius > 1e-30 { radius.log2().ceil().exp2() } else { 1.0 };
    let centre = hull.centre().map(|c| (c / scale * 64.0).round() / 64.0 * scale);
    let shift = DVec4::new(centre.x, centre.y, centre.z, 0.0);
    let shrink = DVec4::new(scale.recip(), scale.recip(), scale.recip(), 1.0);
    patches.par_iter_mut().flat_map_iter(|patch| &mut patch.points).for_each(|point| {
        *point = (*point - shift * point.w) * shrink;
    });
    patches.retain(has_area);

    let (mut patches, mut seams, mut conforming) = junctions::conform(patches);
    if slices != [1, 1] {
        let [u, v] = slices.map(|n| (1..n).map(|i| i as f64 / n as f64).collect::<Vec<_>>());
        let sliced = patches.into_par_iter().flat_map_iter(|patch| patch.cut([&u, &v])).collect();
        (patches, seams, conforming) = junctions::conform(sliced);
    }
    let general = patches.iter().any(Patch::is_general);
    let patches = patches.into_par_iter().map(|patch| patch.elevated(4)).collect();
    let packed = pack::pack(patches, &seams);
    let outline = Outline {
        addresses: packed.addresses,
        general,
        edges: packed.edges,
        to_shape: DMat4::from_translation(centre) * DMat4::from_scale(scale),
        slop: packed.slop,
        conforming,
    };
    (outline, packed.texels)
}

/// False for a patch that is a curve or a point, as repeated points in an outline make. Its
/// neighbours meet each other without it.
fn has_area(patch: &Patch) -> bool {
    (0..2).all(|axis| {
        let point = |line, i| euclidean(patch.along(axis, line, i));
        let moves = |line| {
            (1..patch.orders[axis]).any(|i| (point(line, i) - point(line, 0)).mag() > sew::NOISE)
        };
        (0..patch.orders[1 - axis]).any(moves)
    })
}
