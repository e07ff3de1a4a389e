use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use rayon::prelude::*;
use ultraviolet::DMat4;

use super::bezier::Patch;
use super::{Aabb, Direction, Surface, euclidean};

/// Faces that are tessellated together, so that they meet without cracks.
#[derive(Debug, Default)]
pub(crate) struct Shape {
    faces: Vec<Surface>,
    bounds: OnceLock<Aabb>,
}

impl Shape {
    pub fn new(faces: Vec<Surface>) -> Self {
        Self { faces, bounds: OnceLock::new() }
    }

    pub fn faces(&self) -> &[Surface] {
        &self.faces
    }

    pub fn patch_count(&self) -> usize {
        self.faces.iter().map(Surface::patch_count).sum()
    }

    pub fn patches(&self) -> Vec<Patch> {
        self.faces.par_iter().flat_map_iter(Surface::patches).collect()
    }

    /// See [`Self::bounds_under`].
    pub fn bounds(&self) -> Aabb {
        // Not `get_or_init`: a thread that waits for parallel work may be handed this call again.
        self.bounds.get().copied().unwrap_or_else(|| {
            let bounds = self.bounds_under(&DMat4::identity());
            *self.bounds.get_or_init(|| bounds)
        })
    }

    /// The box of points sampled on the transformed shape. It falls short of the true box by a
    /// fraction of a percent, where the box of the control points can be far too large.
    pub fn bounds_under(&self, matrix: &DMat4) -> Aabb {
        let patches = self.patches();
        let moved = |point| matrix.transform_point3(point);
        let corners = patches
            .par_iter()
            .map(|patch| Aabb::of((0..4).map(|corner| moved(patch.corner(corner)))))
            .reduce(|| Aabb::EMPTY, Aabb::union);
        let sticks_out = |patch: &&Patch| {
            let hull = Aabb::of(patch.points.iter().map(|&point| moved(euclidean(point))));
            corners.union(hull) != corners
        };
        let sampled = |patch: &Patch| {
            let [across, up] = patch.orders.map(|order| (4 * (order - 1)).min(24));
            let grid = (0..=up).flat_map(|j| (0..=across).map(move |i| (i as f64, j as f64)));
            Aabb::of(grid.map(|(i, j)| moved(patch.point(i / across as f64, j / up as f64))))
        };
        patches.par_iter().filter(sticks_out).map(sampled).reduce(|| corners, Aabb::union)
    }
}

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        self.faces == other.faces
    }
}

/// Sound because a surface holds no NaN.
impl Eq for Shape {}

impl Hash for Shape {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for face in &self.faces {
            let knots = [Direction::U, Direction::V].map(|direction| face.knots(direction).knots());
            let numbers = knots.into_iter().chain([face.control_points().as_flattened()]).flatten();
            // Adding zero makes the two zeros, which are equal, hash alike.
            numbers.for_each(|number| state.write_u64((number + 0.0).to_bits()));
        }
    }
}
