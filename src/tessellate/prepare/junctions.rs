//! Removes T-junctions, where surfaces share a boundary but not its knots.
//!
//! A patch is cut where another's corner lies on its side. The cut reaches the opposite side, so
//! it runs on through every patch that it meets, until it closes or finds an open side.

use rayon::prelude::*;
use rstar::AABB;
use rustc_hash::FxHashMap;
use ultraviolet::DVec3;

use super::sew::{REACH, Seams, SideId, following, side_curve};
use crate::nurbs::bezier::{Patch, curve_point, nearest_on_curve};
use crate::nurbs::{Aabb, euclidean};

const MOST_ROUNDS: usize = 8;
/// Cuts that are closer than this, in a patch's parameter, are one.
const SAME_CUT: f64 = 1e-6;

/// The patches, cut so that sides meet whole sides, and their seams. The flag is false if that
/// would have taken too many cuts, and junctions remain.
pub(super) fn conform(mut patches: Vec<Patch>) -> (Vec<Patch>, Seams, bool) {
    let most_patches = 16 * patches.len() + 20_000;
    let mut round = 0;
    loop {
        let seams = Seams::of(&patches);
        let junctions = find(&patches, &seams);
        if junctions.is_empty() {
            return (patches, seams, true);
        }
        round += 1;
        let Some(cuts) = spread(&seams, junctions, most_patches).filter(|_| round <= MOST_ROUNDS)
        else {
            return (patches, seams, false);
        };
        let cut = |(patch, [u, v]): (Patch, &[Vec<f64>; 2])| patch.cut([u, v]);
        patches = patches.into_par_iter().zip(&cuts).flat_map_iter(cut).collect();
    }
}

/// Open sides, each with a parameter at which another open side starts to run along it.
fn find(patches: &[Patch], seams: &Seams) -> Vec<(SideId, f64)> {
    let tree = seams.open_corners();
    let mut leaving: FxHashMap<usize, Vec<(SideId, f64)>> = FxHashMap::default();
    for &side in &seams.open {
        leaving.entry(seams.corners[side]).or_default().push((side, 0.0));
        leaving.entry(seams.corners[following(side)]).or_default().push((side, 1.0));
    }
    let on_side = |&side: &SideId| {
        let curve = side_curve(patches, side);
        let hull = Aabb::of(curve.iter().copied().map(euclidean));
        let (margin, reach) = (DVec3::broadcast(REACH), REACH.min(0.01 * hull.diagonal()));
        let around = AABB::from_corners((hull.min - margin).into(), (hull.max + margin).into());
        let ends = [side, following(side)].map(|side| seams.points[seams.corners[side]]);
        let junction = |corner: usize| {
            let point = seams.points[corner];
            if ends.iter().any(|&end| (end - point).mag() <= 4.0 * reach) {
                return None;
            }
            let (t, distance) = nearest_on_curve(&curve, point);
            // Look along the other side no further than this one goes.
            let room = ends.iter().map(|&end| (end - point).mag()).fold(f64::INFINITY, f64::min);
            let runs_along = |&(other, end): &(SideId, f64)| {
                let other = side_curve(patches, other);
                (1..30)
                    .map(|n| curve_point(&other, (end - 0.5_f64.powi(n)).abs()))
                    .find(|&probe| (probe - point).mag() < room)
                    .is_some_and(|probe| nearest_on_curve(&curve, probe).1 <= reach)
            };
            (distance <= reach && leaving[&corner].iter().any(runs_along)).then_some((side, t))
        };
        tree.locate_in_envelope(&around)
            .filter_map(|corner| junction(corner.data))
            .collect::<Vec<_>>()
    };
    seams.open.par_iter().flat_map_iter(on_side).collect()
}

/// The increasing cuts of each patch in u and v, or None if they make more than `most` patches.
fn spread(
    seams: &Seams,
    mut pending: Vec<(SideId, f64)>,
    most: usize,
) -> Option<Vec<[Vec<f64>; 2]>> {
    let mut users: FxHashMap<SideId, Vec<SideId>> = FxHashMap::default();
    for (side, link) in seams.links.iter().enumerate().filter(|(side, link)| link.owner != *side) {
        users.entry(link.owner).or_insert_with(|| vec![link.owner]).push(side);
    }
    let mut cuts = vec![[Vec::new(), Vec::new()]; seams.links.len() / 4];
    let mut count = cuts.len();
    while let Some((side, t)) = pending.pop() {
        let (axis, at) = (side % 2, if side % 4 < 2 { t } else { 1.0 - t });
        let made: &mut Vec<f64> = &mut cuts[side / 4][axis];
        let place = made.partition_point(|&cut| cut < at - SAME_CUT);
        let known = made.get(place).is_some_and(|&cut| cut <= at + SAME_CUT);
        if known || !(SAME_CUT..1.0 - SAME_CUT).contains(&at) {
            continue;
        }
        made.insert(place, at);
        count += cuts[side / 4][1 - axis].len() + 1;
        if count > most {
            return None;
        }
        for (crossed, t) in [(side, t), (side ^ 2, 1.0 - t)] {
            let link = &seams.links[crossed];
            let on_edge = link.edge_parameter(t);
            let others =
                users.get(&link.owner).into_iter().flatten().filter(|&&user| user != crossed);
            pending.extend(others.map(|&user| (user, seams.links[user].side_parameter(on_edge))));
        }
    }
    Some(cuts)
}
