//! Turns a sampling rule and a view into the passes' push constants.

use super::Tessellator;
use super::shaders::*;
use crate::nurbs::{Method, Sampling, Viewpoint};

impl Viewpoint {
    /// The most pixels that a unit step moves a point of clip w 1. A step counts for most in a
    /// corner of the picture, where a step in depth moves the point sideways too.
    fn pixels_per_unit(&self) -> f64 {
        let rows = self.to_clip.transposed().cols.map(|row| row.xyz());
        let in_corner = |corner: [f64; 2]| {
            let [x, y] =
                [0, 1].map(|i| (rows[i] - rows[3] * corner[i]) * f64::from(self.size[i]) * 0.5);
            let (xx, yy) = (x.mag_sq(), y.mag_sq());
            (0.5 * (xx + yy + (xx - yy).hypot(2.0 * x.dot(y)))).sqrt()
        };
        [[1., 1.], [1., -1.], [-1., 1.], [-1., -1.]].map(in_corner).into_iter().fold(0.0, f64::max)
    }
}

impl Tessellator {
    /// The job for all slots, without coarsening.
    pub(super) fn job(&self, sampling: &Sampling, view: &Viewpoint) -> Job {
        let in_pixels = sampling.method.in_pixels();
        let unit = if in_pixels { view.pixels_per_unit() } else { 1.0 };
        Job {
            to_clip: view.anchored(self.anchor()),
            density: sampling.steps.map(|steps| steps.min(1e30) as f32),
            rule: match sampling.method {
                Method::PathLength | Method::ObjectPathLength => RULE_LENGTH,
                Method::ParametricError | Method::ObjectParametricError => RULE_ERROR,
                Method::DomainDistance => RULE_DOMAIN,
            },
            tolerance: (sampling.tolerance / unit).clamp(1e-35, 1e35) as f32,
            nearest_w: view.nearest_w as f32,
            options: [
                (in_pixels, JOB_IN_PIXELS),
                (sampling.cull, JOB_CULL),
                (sampling.outlines, JOB_OUTLINES),
                (self.passes.uses_patterns(), JOB_PATTERNS),
            ]
            .map(|(on, bit)| u32::from(on) * bit)
            .iter()
            .sum(),
            piece_lists: self.passes.piece_lists,
            vertex_room: self.passes.output.room.vertices,
            triangle_room: self.passes.output.room.triangles,
            first_slot: 0,
            end_slot: self.placement.slot_count,
            instances: self.placement.placed.len() as u32,
        }
    }
}
