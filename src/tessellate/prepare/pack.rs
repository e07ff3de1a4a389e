//! Writes sewn patches as texels, in the layout of `shaders/tessellate/layout.glsl`.

use rayon::prelude::*;
use ultraviolet::DVec3;

use super::bounds::{Bounds, nudges};
use super::sew::{Seams, side_curve};
use crate::nurbs::bezier::Patch;
use crate::nurbs::{MAX_ORDER, euclidean, homogeneous};
use crate::tessellate::shaders::{self, *};

const _: () = assert!(shaders::MAX_ORDER as usize == MAX_ORDER);

/// The largest relative error of one `f32` operation.
const ROUNDING: f64 = f32::EPSILON as f64 / 2.0;

pub(super) struct Packed {
    pub texels: Vec<[u32; 4]>,
    pub addresses: Vec<u32>,
    pub edges: u32,
    pub slop: f64,
}

/// Everything that one patch's texels refer to.
struct Context<'a> {
    patches: &'a [Patch],
    seams: &'a Seams,
    addresses: &'a [u32],
    /// For each side that owns an edge, the edge's number.
    numbers: &'a [u32],
}

pub(super) fn pack(mut patches: Vec<Patch>, seams: &Seams) -> Packed {
    let snap = |(index, patch)| snap(patch, index, seams);
    let moves: Vec<f64> = patches.par_iter_mut().enumerate().map(snap).collect();
    let length = |patch: &Patch| PATCH_POINTS as usize + patch.points.len();
    let (addresses, total) = offsets(patches.iter().map(length));
    let owns = seams.links.iter().enumerate().map(|(side, link)| usize::from(link.owner == side));
    let (numbers, edges) = offsets(owns);

    let mut texels = vec![[0; 4]; total];
    let mut rest = &mut texels[..];
    let records: Vec<_> = patches.iter().filter_map(|p| rest.split_off_mut(..length(p))).collect();
    let context = Context { patches: &patches, seams, addresses: &addresses, numbers: &numbers };
    let write = |(index, record)| moves[index] + context.write(index, record);
    let slop = records.into_par_iter().enumerate().map(write).reduce(|| 0.0, f64::max);
    let marked =
        |(address, patch): (&u32, &Patch)| address | u32::from(patch.is_general()) * GENERAL_BIT;
    Packed {
        texels,
        addresses: addresses.iter().zip(&patches).map(marked).collect(),
        edges: edges as u32,
        slop,
    }
}

/// Where each of consecutive runs starts, and where the last ends.
fn offsets(lengths: impl Iterator<Item = usize>) -> (Vec<u32>, usize) {
    let mut total = 0;
    let starts = lengths.map(|length| (total += length, total - length).1 as u32).collect();
    (starts, total)
}

/// The control points that are corners or poles, each with its shared position.
fn pinned(orders: [usize; 2], index: usize, seams: &Seams) -> impl Iterator<Item = (usize, DVec3)> {
    (0..4).flat_map(move |side| {
        let count = if seams.links[4 * index + side].collapsed { usize::MAX } else { 1 };
        let point = seams.points[seams.corners[4 * index + side]];
        Patch::side_indices(orders, side).take(count).map(move |control| (control, point))
    })
}

/// Moves the pinned control points into place, and returns how far.
fn snap(patch: &mut Patch, index: usize, seams: &Seams) -> f64 {
    let mut furthest: f64 = 0.0;
    for (control, point) in pinned(patch.orders, index, seams) {
        let old = patch.points[control];
        if euclidean(old) != point {
            furthest = furthest.max((euclidean(old) - point).mag());
            patch.points[control] = homogeneous(point, old.w);
        }
    }
    furthest
}

/// Zero has one form, and nothing is so small that a device may flush it, or infinite.
fn bits(value: f64) -> u32 {
    if value.abs() < 1e-30 { 0 } else { (value.min(1e30) as f32).to_bits() }
}

fn texel(xyz: DVec3, w: f64) -> [u32; 4] {
    [xyz.x, xyz.y, xyz.z, w].map(bits)
}

impl Context<'_> {
    /// Returns what may add to this patch's error.
    fn write(&self, index: usize, record: &mut [[u32; 4]]) -> f64 {
        let patch = &self.patches[index];
        let (hull, bounds) = (patch.hull(), Bounds::of(patch));
        let links: [_; 4] = std::array::from_fn(|side| self.seams.links[4 * index + side]);
        let owners = links.map(|link| &self.patches[link.owner / 4]);
        let layouts =
            [0, 1, 2, 3].map(|s| Patch::side_layout(owners[s].orders, links[s].owner % 4));
        let curve = |side: usize| {
            let first =
                self.addresses[links[side].owner / 4] + PATCH_POINTS + layouts[side].0 as u32;
            first.wrapping_sub(self.addresses[index])
        };
        let fields = |side: usize| {
            let [inset, lead] = nudges(patch, &bounds, side);
            u32::from(layouts[side].1 as u8) << SIDE_STRIDE
                | (owners[side].orders[links[side].owner % 2] as u32) << SIDE_EDGE_ORDER
                | (patch.orders[side % 2] as u32) << SIDE_ORDER
                | inset << SIDE_INSET
                | lead << SIDE_LEAD
                | u32::from(links[side].reversed) << SIDE_REVERSED
                | u32::from(links[side].collapsed) << SIDE_COLLAPSED
        };
        let derivatives = [PATCH_DU, PATCH_DV, PATCH_DUU, PATCH_DUV, PATCH_DVV];
        for (offset, bound) in
            derivatives.into_iter().zip(bounds.first.iter().chain(&bounds.second))
        {
            record[offset as usize] = texel(bound.axes, bound.length);
        }
        let extent = hull.size() * 0.5 + DVec3::broadcast(4.0 * ROUNDING);
        record[PATCH_CENTRE as usize] = texel(hull.centre(), patch.spans[0]);
        record[PATCH_EXTENT as usize] = texel(extent, patch.spans[1]);
        record[PATCH_EDGES as usize] = links.map(|link| self.numbers[link.owner]);
        record[PATCH_CURVES as usize] = std::array::from_fn(curve);
        record[PATCH_SIDES as usize] = std::array::from_fn(fields);
        record[PATCH_WARPS as usize] = links.map(|link| bits(link.warp));

        let controls = &mut record[PATCH_POINTS as usize..];
        let heaviest = patch.points.iter().map(|point| point.w).fold(0.0, f64::max);
        let weight = |control: usize| (patch.points[control].w / heaviest).max(1e-20);
        for (control, &point) in patch.points.iter().enumerate() {
            controls[control] = texel(euclidean(point), weight(control));
        }
        // Dividing by different weights could round a shared corner differently.
        for (control, point) in pinned(patch.orders, index, self.seams) {
            controls[control] = texel(point, weight(control));
        }

        let borrowed = (0..4).filter(|&side| links[side].owner != 4 * index + side);
        let gap = |side: usize| {
            links[side].gap(&patch.side(side), &side_curve(self.patches, links[side].owner))
        };
        let arithmetic = (patch.orders[0] + patch.orders[1]) as f64 * hull.diagonal();
        let rounding = 4.0 + arithmetic + bounds.first[0].length + bounds.first[1].length;
        // The gap is sampled, so it may be a little wider between samples.
        bounds.slop + 1.25 * borrowed.map(gap).fold(0.0, f64::max) + ROUNDING * rounding
    }
}
