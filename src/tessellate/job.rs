//! Turns a sampling rule and a view into the passes' push constants.

use ultraviolet::DMat4;

use super::Tessellator;
use super::shaders::{Job, RULE_DOMAIN, RULE_ERROR, RULE_LENGTH};
use crate::nurbs::{Method, Sampling};

/// What pixel tolerances and culling refer to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    /// From the world to Vulkan's clip space.
    pub to_clip: DMat4,
    pub size: [u32; 2],
    /// The least clip w of anything visible.
    pub nearest_w: f64,
}

impl Default for View {
    fn default() -> Self {
        Self { to_clip: DMat4::identity(), size: [2, 2], nearest_w: 1.0 }
    }
}

impl View {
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

    /// `to_clip` for points that are relative to `anchor`, in columns.
    pub fn anchored(&self, anchor: ultraviolet::DVec3) -> [[f32; 4]; 4] {
        (self.to_clip * DMat4::from_translation(anchor))
            .cols
            .map(|c| c.as_array().map(|x| x as f32))
    }
}

impl Tessellator {
    /// The job for all slots, without coarsening.
    pub(super) fn job(&self, sampling: &Sampling, view: &View) -> Job {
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
            in_pixels: in_pixels.into(),
            nearest_w: view.nearest_w as f32,
            cull: sampling.cull.into(),
            coarsen: 0,
            vertex_room: self.passes.room.vertices,
            triangle_room: self.passes.room.triangles,
            first_slot: 0,
            end_slot: self.placement.slot_count,
            instances: self.placement.placed.len() as u32,
        }
    }
}
