//! Finds which patches share which corners and edges, in a shape of unit size.
//!
//! Corners with equal bits are one, which settles the inside of each surface and most files.
//! The corners of the sides that are still open are then joined to their near neighbours, and
//! those sides are matched again.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;
use ultraviolet::{DVec3, DVec4};

use crate::nurbs::bezier::{Patch, curve_point, nearest_on_curve};
use crate::nurbs::{Aabb, euclidean};

/// How far apart two boundaries may be and still be one: what six printed digits can lose.
pub(super) const REACH: f64 = 2e-5;
/// Distances below this are rounding in `f64`.
pub(super) const NOISE: f64 = 1e-10;
const MOST_WARP: f64 = 16.0;

/// A side of a patch: four times the patch's index, plus the side's.
pub(super) type SideId = usize;

pub(super) fn side_curve(patches: &[Patch], side: SideId) -> Vec<DVec4> {
    patches[side / 4].side(side % 4)
}

/// The side that starts where this one ends.
pub(super) fn following(side: SideId) -> SideId {
    side & !3 | (side + 1) & 3
}

/// How a side lies on its edge.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The side whose curve is the edge. It has the lowest order of those on the edge.
    pub owner: SideId,
    pub reversed: bool,
    /// See [`warped`].
    pub warp: f64,
    pub collapsed: bool,
}

/// The change of parameter between two rational forms of one curve.
pub(super) fn warped(t: f64, warp: f64) -> f64 {
    t * warp / (1.0 - t + t * warp)
}

impl Link {
    fn alone(owner: SideId, collapsed: bool) -> Self {
        Self { owner, reversed: false, warp: 1.0, collapsed }
    }

    pub fn side_parameter(&self, edge: f64) -> f64 {
        warped(if self.reversed { 1.0 - edge } else { edge }, self.warp)
    }

    pub fn edge_parameter(&self, side: f64) -> f64 {
        let t = warped(side, 1.0 / self.warp);
        if self.reversed { 1.0 - t } else { t }
    }

    /// The largest distance found between a side and its edge.
    pub fn gap(&self, side: &[DVec4], edge: &[DVec4]) -> f64 {
        let last = edge.len() - 1;
        let same = |(i, point)| point == &edge[if self.reversed { last - i } else { i }];
        if self.warp == 1.0 && side.len() == edge.len() && side.iter().enumerate().all(same) {
            return 0.0;
        }
        let samples = side.len() + edge.len();
        (0..=samples)
            .map(|i| i as f64 / samples as f64)
            .map(|t| (curve_point(edge, t) - curve_point(side, self.side_parameter(t))).mag())
            .fold(0.0, f64::max)
    }
}

pub(super) type CornerTree = RTree<GeomWithData<[f64; 3], usize>>;

pub(super) struct Seams {
    pub points: Vec<DVec3>,
    /// For each side, the index in `points` of its first corner.
    pub corners: Vec<usize>,
    pub links: Vec<Link>,
    /// The sides that are neither shared nor collapsed.
    pub open: Vec<SideId>,
}

impl Seams {
    pub fn of(patches: &[Patch]) -> Self {
        let sides = 0..4 * patches.len();
        let mut known = FxHashMap::with_capacity_and_hasher(patches.len(), Default::default());
        let mut points = Vec::new();
        let corner = |side: SideId| {
            let point = patches[side / 4].corner(side % 4);
            *known.entry(point.as_array().map(|c| (c + 0.0).to_bits())).or_insert_with(|| {
                points.push(point);
                points.len() - 1
            })
        };
        let corners = sides.clone().map(corner).collect();
        let alone = |side| Link::alone(side, extent(&side_curve(patches, side)) <= NOISE);
        let links: Vec<Link> = sides.clone().into_par_iter().map(alone).collect();
        let open = sides.filter(|&side| !links[side].collapsed).collect();
        let mut seams = Self { points, corners, links, open };
        seams.match_open_sides(patches);
        seams.open.retain(|&side| {
            seams.links[side].collapsed = is_rough_pole(patches, side);
            !seams.links[side].collapsed
        });
        if seams.join_near_corners(patches) {
            seams.match_open_sides(patches);
        }
        seams
    }

    fn ends(&self, side: SideId) -> [usize; 2] {
        [self.corners[side], self.corners[following(side)]]
    }

    /// The corners of the open sides.
    pub fn open_corners(&self) -> CornerTree {
        let mut corners: Vec<usize> = self.open.iter().flat_map(|&side| self.ends(side)).collect();
        corners.par_sort_unstable();
        corners.dedup();
        let located = |corner: usize| GeomWithData::new(self.points[corner].into(), corner);
        RTree::bulk_load(corners.into_iter().map(located).collect())
    }

    fn match_open_sides(&mut self, patches: &[Patch]) {
        let key = |side: SideId| {
            let [a, b] = self.ends(side);
            (
                [a.min(b), a.max(b)],
                patches[side / 4].is_general(),
                patches[side / 4].orders[side % 2],
                side,
            )
        };
        let mut sorted: Vec<_> = self.open.par_iter().map(|&side| key(side)).collect();
        sorted.par_sort_unstable();
        let matched: Vec<(SideId, Link)> = sorted
            .par_chunk_by(|a, b| a.0 == b.0)
            .filter(|group| group.len() > 1)
            .flat_map_iter(|group| self.match_group(patches, group.iter().map(|entry| entry.3)))
            .collect();
        let mut shared = vec![false; self.links.len()];
        for (side, link) in matched {
            self.links[side] = link;
            (shared[side], shared[link.owner]) = (true, true);
        }
        self.open.retain(|&side| !shared[side]);
    }

    /// Links each of the sides between two corners to an earlier one with the same curve.
    fn match_group(
        &self,
        patches: &[Patch],
        sides: impl Iterator<Item = SideId>,
    ) -> Vec<(SideId, Link)> {
        // Bounds the work for a bundle of many different curves between two points.
        const MOST_CANDIDATES: usize = 256;
        let (mut edges, mut links) = (Vec::<(SideId, Vec<DVec4>)>::new(), Vec::new());
        for side in sides {
            let curve = side_curve(patches, side);
            let fits = |(owner, edge): &(SideId, Vec<DVec4>)| {
                [true, false]
                    .into_iter()
                    .filter(|&reversed| {
                        self.ends(side)[0] == self.ends(*owner)[usize::from(reversed)]
                    })
                    .find_map(|reversed| {
                        fit(&curve, edge, Link { reversed, ..Link::alone(*owner, false) })
                    })
            };
            match edges.iter().rev().take(MOST_CANDIDATES).find_map(fits) {
                Some(link) => links.push((side, link)),
                None => edges.push((side, curve)),
            }
        }
        links
    }

    /// True if any were joined.
    fn join_near_corners(&mut self, patches: &[Patch]) -> bool {
        // No corner reaches far enough to swallow a short side of its own.
        let mut reach = vec![REACH; self.points.len()];
        for &side in &self.open {
            let limit = 0.25 * extent(&side_curve(patches, side));
            self.ends(side).iter().for_each(|&corner| reach[corner] = reach[corner].min(limit));
        }
        let tree = self.open_corners();
        let mut parents: Vec<usize> = (0..self.points.len()).collect();
        let mut taken = vec![false; self.points.len()];
        let mut pairs: Vec<[usize; 2]> = (0..self.links.len())
            .filter(|&side| self.links[side].collapsed)
            .map(|side| self.ends(side))
            .collect();
        for corner in &tree {
            if taken[corner.data] {
                continue;
            }
            for other in tree.locate_within_distance(*corner.geom(), reach[corner.data].powi(2)) {
                if (self.points[other.data] - self.points[corner.data]).mag() <= reach[other.data] {
                    taken[other.data] = true;
                    pairs.push([corner.data, other.data]);
                }
            }
        }
        pairs.retain(|[a, b]| a != b);
        for pair in &pairs {
            let [a, b] = pair.map(|corner| root(&mut parents, corner));
            parents[a.max(b)] = a.min(b);
        }
        self.corners.iter_mut().for_each(|corner| *corner = root(&mut parents, *corner));
        !pairs.is_empty()
    }
}

fn root(parents: &mut [usize], mut index: usize) -> usize {
    while parents[index] != index {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    index
}

pub(super) fn extent(curve: &[DVec4]) -> f64 {
    Aabb::of(curve.iter().copied().map(euclidean)).diagonal()
}

/// Whether an open side is a pole with rounded coordinates, as opposed to the short side of a
/// narrow patch, whose opposite side is short too.
fn is_rough_pole(patches: &[Patch], side: SideId) -> bool {
    let own = extent(&side_curve(patches, side));
    own <= REACH && own <= 1e-3 * extent(&side_curve(patches, side ^ 2))
}

/// `link`, with a warp if it needs one, if the side lies on the edge.
fn fit(side: &[DVec4], edge: &[DVec4], link: Link) -> Option<Link> {
    let gap = link.gap(side, edge);
    let reach = REACH.min(0.25 * extent(edge));
    if gap <= reach {
        return Some(link);
    }
    let (middle, _) = nearest_on_curve(side, curve_point(edge, 0.5));
    let link = Link { warp: middle / (1.0 - middle), ..link };
    ((1.0 / MOST_WARP..=MOST_WARP).contains(&link.warp) && link.gap(side, edge) <= reach)
        .then_some(link)
}
