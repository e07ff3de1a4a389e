//! Finds which cells share which edges.
//!
//! Sides with the same corners and the same curve are one edge, which settles the inside of each
//! face and most files. Those that are still open then have their corners joined to near ones, are
//! broken where another's corner lies on them, and are matched again: first within rounding, then
//! within what a file's digits can lose, then within the gap that its reader measured. So faces
//! meet whatever their knots, orders and trims.

use rayon::prelude::*;
use rstar::AABB;
use rustc_hash::FxHashMap;
use ultraviolet::{DVec3, DVec4};

use super::NOISE;
use super::cells::{Cells, SideId, following};
use super::corners::{CornerTree, Corners};
use super::matching::Correspondence;

use crate::nurbs::bezier::{curve_part, hull, nearest_on_curve};

/// How far apart two boundaries may be and still be one, in each round.
const REACHES: [f64; 2] = [3e-7, 2e-5];
/// The rounds go on, doubling, as far as a shape's own gap or this.
const MOST_REACH: f64 = 2e-3;
/// Bounds the work for a bundle of many different curves between two points.
const MOST_CANDIDATES: usize = 256;
/// Bounds the work of one invocation of the shaders.
const MOST_BREAKS: usize = 1000;

/// A stretch of one side that lies on one edge.
#[derive(Clone)]
pub(super) struct Link {
    pub side: SideId,
    pub range: [f64; 2],
    pub ends: [usize; 2],
    /// The link whose curve is the edge.
    pub owner: usize,
    pub reversed: bool,
    /// None if it is the edge, to within rounding.
    pub fit: Option<Box<Correspondence>>,
    /// Whether it is a single point, which it shares with nothing.
    pub collapsed: bool,
    /// Whether another cell of the same face is on its edge.
    pub inner: bool,
}

pub(super) struct Seams {
    pub corners: Corners,
    /// The first are the whole sides, by their ids.
    pub links: Vec<Link>,
    /// The links that have been replaced by shorter ones.
    parts: FxHashMap<usize, std::ops::Range<usize>>,
}

/// A link, the link that it lies on, whether it runs against that, and how.
type Match = (usize, usize, bool, Option<Box<Correspondence>>);

impl Link {
    pub fn curve(&self, cells: &Cells) -> Vec<DVec4> {
        let whole = cells.curve(self.side);
        if self.range == [0.0, 1.0] { whole } else { curve_part(&whole, self.range) }
    }

    fn extent(&self, cells: &Cells) -> f64 {
        hull(&self.curve(cells)).diagonal()
    }
}

impl Seams {
    pub fn of(cells: &Cells) -> Self {
        let mut corners = Corners::default();
        let numbers: Vec<usize> =
            (0..4 * cells.cells.len()).map(|side| corners.number(cells.corner(side))).collect();
        let whole = |side: SideId| Link {
            side,
            range: [0.0, 1.0],
            ends: [numbers[side], numbers[following(side)]],
            owner: side,
            reversed: false,
            fit: None,
            collapsed: !cells.has_side(side) || hull(&cells.curve(side)).diagonal() <= NOISE,
            inner: false,
        };
        let links: Vec<Link> = (0..numbers.len()).into_par_iter().map(whole).collect();
        drop(numbers);
        corners.forget_places();
        links
            .iter()
            .filter(|link| link.collapsed && cells.has_side(link.side))
            .for_each(|link| corners.join(link.ends));
        let mut open: Vec<usize> = (0..links.len())
            .filter(|&side| !links[side].collapsed && !cells.is_wire(side / 4))
            .collect();
        let mut seams = Self { corners, links, parts: FxHashMap::default() };
        seams.match_links(cells, &mut open, REACHES[0]);
        // A pole with rounded coordinates, as opposed to the short side of a narrow patch.
        open.retain(|&side| {
            let length = |own: usize| hull(&cells.patch_curve(side / 4, own)).diagonal();
            let pole = cells
                .patch_side(side)
                .is_some_and(|own| length(own) <= REACHES[1].min(1e-3 * length(own ^ 2)));
            if pole {
                seams.corners.join(seams.links[side].ends);
                seams.links[side].collapsed = true;
            }
            !pole
        });
        let widest = (cells.gap + REACHES[1]).min(MOST_REACH);
        let wider = std::iter::successors(Some(REACHES[1]), |&reach| {
            (reach < widest).then_some(2.0 * reach)
        });
        for reach in [REACHES[0]].into_iter().chain(wider) {
            seams.sew_within(cells, &mut open, reach);
        }
        seams
    }

    /// The links of a side, in order.
    pub fn links_of(&self, link: usize, out: &mut Vec<usize>) {
        match self.parts.get(&link) {
            Some(parts) => parts.clone().for_each(|part| self.links_of(part, out)),
            None => out.push(link),
        }
    }

    fn ends(&self, link: usize) -> [usize; 2] {
        self.links[link].ends.map(|corner| self.corners.root(corner))
    }

    fn tree(&self, open: &[usize]) -> CornerTree {
        self.corners.tree(open.iter().flat_map(|&link| self.links[link].ends))
    }

    fn sew_within(&mut self, cells: &Cells, open: &mut Vec<usize>, reach: f64) {
        let extents: FxHashMap<usize, f64> =
            open.par_iter().map(|&link| (link, self.links[link].extent(cells))).collect();
        let mut touching: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for &link in open.iter() {
            self.ends(link)
                .into_iter()
                .for_each(|corner| touching.entry(corner).or_default().push(link));
        }
        // One face's boundary with a short stretch in it, or a pinhole, has nothing to meet.
        let meets = |cluster: &[usize]| {
            let links = || cluster.iter().flat_map(|corner| &touching[corner]);
            let sides = || links().map(|&link| self.links[link].side);
            let borders = sides()
                .filter_map(|side| cells.border(side))
                .fold(0, |all, border| all | 1 << border);
            let face = |side: SideId| cells.tile(side / 4).face;
            links().filter(|&link| extents[link] > reach).count() > 2
                || borders & borders >> 2 != 0
                || sides().map(face).min() != sides().map(face).max()
        };
        let mut tree = self.corners.tree(touching.keys().copied());
        let joined = self.corners.join_near(&tree, reach, meets);
        open.retain(|&link| {
            let [from, to] = self.ends(link);
            self.links[link].collapsed = from == to && extents[&link] <= 4.0 * reach;
            !self.links[link].collapsed
        });
        self.match_links(cells, open, reach);
        if joined {
            tree = self.tree(open);
        }
        self.break_links(cells, open, &tree, reach);
    }

    /// Breaks open links at the corners that lie on them, where a part then finds a match.
    fn break_links(&mut self, cells: &Cells, open: &mut Vec<usize>, tree: &CornerTree, reach: f64) {
        let on_link = |&link: &usize| {
            let (curve, ends) = (self.links[link].curve(cells), self.ends(link));
            let (hull, margin) = (hull(&curve), DVec3::broadcast(reach));
            let around = AABB::from_corners((hull.min - margin).into(), (hull.max + margin).into());
            let lies_on = |corner: usize| {
                let (t, distance) = nearest_on_curve(&curve, self.corners.point(corner));
                (distance <= reach && 0.0 < t && t < 1.0).then_some((t, corner))
            };
            let near = tree
                .locate_in_envelope(&around)
                .map(|corner| corner.data)
                .filter(|corner| !ends.contains(corner));
            let mut breaks: Vec<(f64, usize)> = near.filter_map(lies_on).collect();
            breaks.sort_by(|a, b| a.0.total_cmp(&b.0));
            (1..=MOST_BREAKS).contains(&breaks.len()).then_some((link, breaks))
        };
        let broken: Vec<_> = open.par_iter().filter_map(on_link).collect();
        if broken.is_empty() {
            return;
        }
        for (link, breaks) in &broken {
            let (whole, first) = (self.links[*link].clone(), self.links.len());
            let along = |&(t, corner): &(f64, usize)| {
                (whole.range[0] + t * (whole.range[1] - whole.range[0]), corner)
            };
            let [start, end] = [0, 1].map(|i| (whole.range[i], whole.ends[i]));
            let stops: Vec<_> =
                [start].into_iter().chain(breaks.iter().map(along)).chain([end]).collect();
            let part = |(owner, &[(from, a), (to, b)]): (usize, &[(f64, usize); 2])| Link {
                range: [from, to],
                ends: [a, b],
                owner,
                ..whole.clone()
            };
            self.links.extend((first..).zip(stops.array_windows()).map(part));
            self.parts.insert(*link, first..self.links.len());
            open.extend(first..self.links.len());
        }
        open.retain(|link| !self.parts.contains_key(link));
        self.match_links(cells, open, reach);
        let mut unmatched = vec![false; self.links.len()];
        open.iter().for_each(|&link| unmatched[link] = true);
        for (link, _) in broken {
            if self.parts[&link].clone().all(|part| unmatched[part]) {
                self.parts
                    .remove(&link)
                    .into_iter()
                    .flatten()
                    .for_each(|part| unmatched[part] = false);
                unmatched[link] = true;
            }
        }
        *open = (0..unmatched.len()).filter(|&link| unmatched[link]).collect();
    }

    /// Takes the links that find a match out of `open`.
    fn match_links(&mut self, cells: &Cells, open: &mut Vec<usize>, reach: f64) {
        // Whole bicubic patches come first: they stay plain only if their edges are cubic.
        let key = |&link: &usize| {
            let ([a, b], cell) = (self.ends(link), self.links[link].side / 4);
            ([a.min(b), a.max(b)], cells.tile(cell).is_general() || !cells.is_whole(cell), link)
        };
        let mut sorted: Vec<_> = open.par_iter().map(key).collect();
        sorted.par_sort_unstable();
        let matches: Vec<Match> = (sorted
            .par_chunk_by(|a, b| a.0 == b.0)
            .filter(|group| group.len() > 1))
        .flat_map_iter(|group| self.match_group(cells, group.iter().map(|entry| entry.2), reach))
        .collect();
        let mut shared = vec![false; self.links.len()];
        for (link, owner, reversed, fit) in matches {
            let inner = cells.tile(self.links[link].side / 4).face
                == cells.tile(self.links[owner].side / 4).face;
            self.links[link] = Link { owner, reversed, fit, inner, ..self.links[link] };
            self.links[owner].inner |= inner;
            (shared[link], shared[owner]) = (true, true);
        }
        open.retain(|&link| !shared[link]);
    }

    /// Puts each of the links between two corners on an earlier one with the same curve.
    fn match_group(
        &self,
        cells: &Cells,
        links: impl Iterator<Item = usize>,
        reach: f64,
    ) -> Vec<Match> {
        let oriented = |curve: &[DVec4], reversed: bool| -> Vec<DVec4> {
            if reversed { curve.iter().rev().copied().collect() } else { curve.to_vec() }
        };
        let (mut edges, mut matches) = (Vec::<(usize, Vec<DVec4>)>::new(), Vec::<Match>::new());
        for link in links {
            let curve = self.links[link].curve(cells);
            let fits = |(place, (owner, edge)): (usize, &(usize, Vec<DVec4>))| {
                let ways = [true, false]
                    .into_iter()
                    .filter(|&back| self.ends(link)[0] == self.ends(*owner)[usize::from(back)]);
                // The ends may have been joined from as far as the reach.
                ways.filter_map(|back| {
                    Some((
                        place,
                        back,
                        Correspondence::find(&curve, &oriented(edge, back), 2.0 * reach)?,
                    ))
                })
                .next()
            };
            let Some((place, back, fit)) =
                edges.iter().enumerate().rev().take(MOST_CANDIDATES).find_map(fits)
            else {
                edges.push((link, curve));
                continue;
            };
            // A curve that stands still somewhere is a polynomial of one that does not, but not
            // the other way round, so it has to be the edge.
            let (owner, edge) = &edges[place];
            let may_swap = !fit.close && !matches.iter().any(|known| known.1 == *owner);
            match may_swap
                .then(|| Correspondence::find(edge, &oriented(&curve, back), 2.0 * reach))
                .flatten()
            {
                Some(better) if better.gap < fit.gap => {
                    matches.push((*owner, link, back, better.unless_exact()));
                    edges[place] = (link, curve);
                }
                _ => matches.push((link, *owner, back, fit.unless_exact())),
            }
            // Across a file's gaps, a third link is more likely a thin face's other side, whose own
            // partner would then be left open.
            if cells.gap > 0.0 && reach >= REACHES[1] {
                edges.remove(place);
            }
        }
        matches
    }
}
