//! Writes sewn cells as texels, in the layout of `shaders/tessellate/layout.glsl`.
//!
//! Each cell's record also holds the curves of the edges that it owns, and the first cell of a
//! patch holds the patch. Records are written apart, and their references filled in afterwards.

use rayon::prelude::*;
use ultraviolet::{DVec3, DVec4};

use super::Outline;
use super::bounds::{Bound, Bounds, curl};
use super::cells::Cells;
use super::gauge::{Gauge, nudges};
use super::sew::{Link, Seams};
use crate::nurbs::bezier::{Patch, elevate_curve, hull};
use crate::nurbs::{MAX_ORDER, euclidean};
use crate::tessellate::shaders::{self, *};

const _: () = assert!(shaders::MAX_ORDER as usize == MAX_ORDER);

/// The largest relative error of one `f32` operation.
const ROUNDING: f64 = f32::EPSILON as f64 / 2.0;

type Texel = [u32; 4];

/// Zero has one form, and nothing is so small that a device may flush it, or infinite.
fn bits(value: f64) -> u32 {
    if value.abs() < 1e-30 { 0 } else { (value.clamp(-1e30, 1e30) as f32).to_bits() }
}

fn texel(xyz: DVec3, w: f64) -> Texel {
    [xyz.x, xyz.y, xyz.z, w].map(bits)
}

fn control_texels(points: &[DVec4]) -> impl Iterator<Item = Texel> {
    let heaviest = points.iter().map(|point| point.w).fold(0.0, f64::max);
    points.iter().map(move |&point| texel(euclidean(point), (point.w / heaviest).max(1e-20)))
}

fn orders_word([u, v]: [usize; 2]) -> u32 {
    (u | v << 8) as u32
}

/// An edge's control points in its owner's record: the first, the step, and how many.
#[derive(Clone, Copy, Default)]
struct Stored(usize, isize, usize);

#[derive(Default)]
struct Record {
    texels: Vec<Texel>,
    class: u32,
    /// Its links, each with its edge if it owns it.
    links: Vec<(usize, Option<Stored>)>,
    /// Where its patch is, if it holds it.
    patch: Option<usize>,
    slop: f64,
}

/// A patch with orders of at least 4, so that one unrolled kernel takes all up to bicubic.
struct Raised<'a> {
    patch: Patch,
    bounds: Bounds,
    cells: &'a Cells,
    seams: &'a Seams,
}

pub(super) fn pack(cells: &Cells, seams: &Seams) -> (Outline, Vec<Texel>) {
    let indices: Vec<usize> = (0..cells.cells.len()).collect();
    let of_tile = |indices: &[usize]| {
        let patch = cells.tile(indices[0]).patch.clone().elevated(4);
        let raised = Raised { bounds: Bounds::of(&patch), patch, cells, seams };
        indices.iter().map(|&cell| raised.record(cell, cell == indices[0])).collect::<Vec<_>>()
    };
    let same_tile = |&a: &usize, &b: &usize| cells.cells[a].area.patch == cells.cells[b].area.patch;
    let records: Vec<Record> = indices.par_chunk_by(same_tile).flat_map_iter(of_tile).collect();

    let shown = indices.chunk_by(same_tile).filter(|indices| !cells.tile(indices[0]).hidden);
    let mut outline = Outline { patches: shown.count(), ..Outline::default() };
    let (mut edges, mut length) = (vec![(0, Stored::default()); seams.links.len()], 0);
    for record in &records {
        outline.addresses.push(length as u32);
        outline.classes[record.class as usize] += 1;
        outline.slop = outline.slop.max(record.slop);
        for &(link, stored) in &record.links {
            if let Some(Stored(first, stride, order)) = stored {
                edges[link] = (outline.edges, Stored(length + first, stride, order));
                outline.edges += 1;
            }
        }
        length += record.texels.len();
    }
    let (mut texels, mut patch) = (Vec::with_capacity(length), 0);
    for record in records {
        let address = texels.len();
        texels.extend(record.texels);
        let (own, relative) = (&mut texels[address..], |to: usize| to.wrapping_sub(address) as u32);
        patch = record.patch.map_or(patch, |offset| address + offset);
        own[CELL_INFO as usize][1] = relative(patch);
        for (index, &(link, _)) in record.links.iter().enumerate() {
            let (number, Stored(first, stride, order)) = edges[seams.links[link].owner];
            let words = [
                number,
                relative(first),
                u32::from(stride as u8) << LINK_STRIDE | (order as u32) << LINK_ORDER,
            ];
            for (word, (value, plain)) in
                words.into_iter().zip([PLAIN_EDGES, PLAIN_CURVES, PLAIN_FIELDS]).enumerate()
            {
                let (at, lane) = if record.class == CLASS_PLAIN {
                    (plain as usize, index)
                } else {
                    (CELL_LINKS as usize + 2 * index, word)
                };
                own[at][lane] |= value;
            }
        }
    }
    (outline, texels)
}

impl Raised<'_> {
    fn class(&self, cell: usize, links: &[usize]) -> u32 {
        let is_simple = |&link: &usize| {
            let (link, all) = (&self.seams.links[link], &self.seams.links);
            let owner = all[link.owner].side;
            let cubic = self.cells.is_whole(owner / 4)
                && !self.cells.tile(owner / 4).patch.is_general()
                || self.cells.curve(owner).len() <= 4;
            cubic && link.range == [0.0, 1.0] && link.fit.spline.is_empty()
        };
        match () {
            () if self.cells.dressed => CLASS_DRESSED,
            () if self.patch.is_general() => CLASS_GENERAL,
            () if self.cells.is_whole(cell) && links.len() == 4 && links.iter().all(is_simple) => {
                CLASS_PLAIN
            }
            () => CLASS_CUBIC,
        }
    }

    fn record(&self, cell: usize, holds_patch: bool) -> Record {
        let (cells, seams) = (self.cells, self.seams);
        let (area, mut links) = (&cells.cells[cell].area, Vec::with_capacity(4));
        (4 * cell..4 * cell + 4)
            .filter(|&side| cells.has_side(side))
            .for_each(|side| seams.links_of(side, &mut links));
        let (class, mut gauge) =
            (self.class(cell, &links), Gauge::of(area, &self.patch, &self.bounds));
        // The two curves of a cusp are too close for different counts, or for rows between them.
        if !cells.is_wire(cell) && !cells.has_side(4 * cell + 3) {
            (gauge.spare, gauge.bends[1]) = (0.0, 0.0);
            let both = curl(&cells.curve(4 * cell)).max(curl(&cells.curve(4 * cell + 2)));
            gauge.bounds.second[0] = Bound::sum(
                [
                    (gauge.bounds.second[0], 1.0),
                    (Bound { axes: DVec3::broadcast(both), length: both }, 1.0),
                ]
                .into_iter(),
            );
        }
        let plain = class == CLASS_PLAIN;
        let head =
            if plain { PLAIN_POINTS as usize } else { CELL_LINKS as usize + 2 * links.len() };
        let mut record =
            Record { texels: Vec::with_capacity(head + 17), class, ..Record::default() };
        record.texels.resize(head, [0; 4]);
        self.write_gauge(&gauge, &mut record.texels);

        let curves = area.ruled.as_ref().map(|ruled| &ruled.curves);
        curves.into_iter().flatten().for_each(|curve| record.texels.extend(control_texels(curve)));
        let is_point = |side: usize| !cells.has_side(side) || seams.links[side].collapsed;
        let collapsed: u32 = (0..4).map(|side| u32::from(is_point(4 * cell + side)) << side).sum();
        let kind = class << KIND_CLASS
            | u32::from(cells.is_wire(cell)) << KIND_WIRE
            | self.piece_shift(cell) << KIND_PIECE_SHIFT
            | collapsed << KIND_COLLAPSED
            | u32::from(cells.tile(cell).hidden) << KIND_HIDDEN
            | ((gauge.spare * 256.0) as u32).min(255) << KIND_SPARE;
        let orders = curves.map_or(0, |curves| orders_word(curves.each_ref().map(Vec::len)));
        record.texels[CELL_INFO as usize] =
            [kind, 0, orders, if plain { 0 } else { links.len() as u32 }];
        if holds_patch {
            self.write_patch(cell, &mut record);
        }
        for (index, &link) in links.iter().enumerate() {
            self.write_link(index, link, &mut record);
        }
        let arithmetic =
            (self.patch.orders[0] + self.patch.orders[1]) as f64 * self.patch.hull().diagonal();
        let rounding = 4.0 + arithmetic + self.bounds.first[0].length + self.bounds.first[1].length;
        record.slop += cells.cells[cell].slop + self.bounds.slop + ROUNDING * rounding;
        record
    }

    /// A vertex costs a loop iteration for each control point; see `MAX_STEPS`.
    fn piece_shift(&self, cell: usize) -> u32 {
        let maps = self.cells.tile(cell).maps.iter().flat_map(|maps| maps.iter().flatten());
        let points = self.patch.points.len() + maps.map(|map| map.points.len()).sum::<usize>();
        ((16 << CUBIC_PIECE_SHIFT) / points).max(1 << LEAST_PIECE_SHIFT).ilog2()
    }

    fn write_gauge(&self, gauge: &Gauge, texels: &mut [Texel]) {
        let bounds = gauge.bounds.first.iter().chain(&gauge.bounds.second);
        for (offset, bound) in
            [CELL_DA, CELL_DB, CELL_DAA, CELL_DAB, CELL_DBB].into_iter().zip(bounds)
        {
            texels[offset as usize] = texel(bound.axes, bound.length);
        }
        texels[CELL_CENTRE as usize] = texel(gauge.hull.centre(), gauge.bends[0]);
        texels[CELL_EXTENT as usize] =
            texel(gauge.hull.size() * 0.5 + DVec3::broadcast(4.0 * ROUNDING), gauge.bends[1]);
        let [a, b] = gauge.rates.map(|rate| rate * ultraviolet::DVec2::from(self.patch.spans));
        texels[CELL_SPANS as usize] = [a.x, a.y, b.x, b.y].map(bits);
    }

    fn write_patch(&self, cell: usize, record: &mut Record) {
        let maps = self.cells.tile(cell).maps.as_deref().unwrap_or(&[None, None, None]);
        if record.class != CLASS_PLAIN {
            let [colour, normal, texture] =
                maps.each_ref().map(|map| map.as_ref().map_or(0, |map| orders_word(map.orders)));
            record.texels.push([orders_word(self.patch.orders), colour, normal, texture]);
        }
        record.patch = Some(record.texels.len() - 1);
        record.texels.extend(control_texels(&self.patch.points));
        record.texels.extend(
            maps.iter()
                .flatten()
                .flat_map(|map| &map.points)
                .map(|value| value.as_array().map(bits)),
        );
    }

    /// A whole side of a whole patch is already among the patch's control points.
    fn store_edge(&self, link: &Link, record: &mut Record) -> Stored {
        let in_place =
            record.patch.filter(|_| self.cells.is_whole(link.side / 4) && link.range == [0.0, 1.0]);
        let stored = in_place.map_or_else(
            || {
                let curve = elevate_curve(link.curve(self.cells), 4);
                record.slop =
                    record.slop.max(ROUNDING * curve.len() as f64 * hull(&curve).diagonal());
                record.texels.extend(control_texels(&curve));
                Stored(record.texels.len() - curve.len(), 1, curve.len())
            },
            |patch| {
                let (first, stride) = Patch::side_layout(self.patch.orders, link.side % 4);
                Stored(patch + 1 + first, stride, self.patch.orders[link.side % 2])
            },
        );
        // Every edge at a corner ends in the same bits, and a pole is one point.
        let Stored(first, stride, order) = stored;
        for i in (0..order).filter(|&i| link.collapsed || i % (order - 1) == 0) {
            let (point, control) = (
                self.seams.corners.point(link.ends[i / (order - 1)]),
                first.wrapping_add_signed(stride * i as isize),
            );
            let [x, y, z, weight] =
                record.texels[control].map(|word| f64::from(f32::from_bits(word)));
            record.slop = record.slop.max((DVec3::new(x, y, z) - point).mag());
            record.texels[control] = texel(point, weight);
        }
        stored
    }

    fn write_link(&self, index: usize, number: usize, record: &mut Record) {
        let (cells, link) = (self.cells, &self.seams.links[number]);
        let (cell, side) = (link.side / 4, link.side % 4);
        let stored = (link.owner == number).then(|| self.store_edge(link, record));
        record.links.push((number, stored));
        // The gap is sampled, so it may be a little wider between samples.
        record.slop = record.slop.max(1.25 * link.fit.gap);

        let outline = !link.collapsed && (!link.inner || cells.border(link.side).is_some());
        let [inset, lead] = if cells.is_wire(cell) {
            [0, 0]
        } else {
            nudges(&cells.cells[cell].area, &self.patch, &self.bounds, side)
        };
        let fields = (link.fit.spline.len() as u32) << LINK_SPLINE_ORDER
            | inset << LINK_INSET
            | lead << LINK_LEAD
            | (side as u32) << LINK_SIDE
            | u32::from(link.reversed) << LINK_REVERSED
            | u32::from(link.collapsed && !cells.is_wire(cell)) << LINK_COLLAPSED
            | u32::from(outline) << LINK_OUTLINE;
        if record.class == CLASS_PLAIN {
            record.texels[PLAIN_FIELDS as usize][index] = fields;
            return;
        }
        // A trim curves in ways that the surface's bounds know nothing of.
        let bend = if outline && !cells.is_whole(cell) {
            curl(&self.seams.links[link.owner].curve(cells))
        } else {
            0.0
        };
        let (at, spline) = (CELL_LINKS as usize + 2 * index, record.texels.len() as u32);
        record
            .texels
            .extend(link.fit.spline.iter().map(|&value| texel(DVec3::unit_x() * value, 1.0)));
        record.texels[at] = [0, 0, fields, spline];
        record.texels[at + 1] = [link.range[0], link.range[1], link.fit.stretch(), bend].map(bits);
    }
}
