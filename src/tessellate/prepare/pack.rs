//! Lays a shape's records out in one run of texels, followed by the heads of their blocks.

use rayon::prelude::*;
use ultraviolet::DVec3;

use super::cells::Cells;
use super::record::{Recorder, Summary, Texel, texel};
use super::sew::Seams;
use super::{Outline, Texels};
use crate::nurbs::Aabb;
use crate::tessellate::shaders::{BLOCK_SLOTS, PLAIN_POINTS};

/// The records of some cells, with their addresses there, and the box and normal of each block.
struct Part {
    texels: Vec<Texel>,
    outline: Outline,
    blocks: Vec<(Aabb, DVec3)>,
}

fn part(cells: &Cells, seams: &Seams, edges: &[u32], range: std::ops::Range<usize>) -> Part {
    let mut texels = Vec::with_capacity(range.len() * (PLAIN_POINTS as usize + 16));
    let (mut outline, mut blocks) = (Outline::default(), Vec::new());
    let mut recorder: Option<Recorder> = None;
    for cell in range {
        let tile = |cell: usize| cells.cells[cell].area.patch;
        let leads = cell == 0 || tile(cell - 1) != tile(cell);
        recorder.take_if(|_| leads);
        outline.addresses.push(texels.len() as u32);
        let recorder = recorder.get_or_insert_with(|| Recorder::new(cells, seams, edges, cell));
        let Summary { class, grids, slop, hull, normal } = recorder.write(cell, leads, &mut texels);
        grids.into_iter().chain([class]).for_each(|list| outline.classes[list as usize] += 1);
        outline.patches += usize::from(leads && !cells.tile(cell).hidden);
        outline.slop = outline.slop.max(slop);
        let block = blocks.pop_if(|_| !cell.is_multiple_of(BLOCK_SLOTS as usize));
        blocks.push(
            block.map_or((hull, normal), |(all, sum): (Aabb, DVec3)| {
                (all.union(hull), sum + normal)
            }),
        );
    }
    texels.shrink_to_fit();
    Part { texels, outline, blocks }
}

pub(super) fn pack(cells: &Cells, seams: &Seams) -> (Outline, Texels) {
    let (count, mut outline) = (cells.cells.len(), Outline::default());
    let number = |(index, link): (usize, &super::sew::Link)| {
        outline.edges += u32::from(link.owner == index);
        outline.edges.saturating_sub(1)
    };
    let edges: Vec<u32> = seams.links.iter().enumerate().map(number).collect();
    let run = (count / 12).clamp(1, 1 << 17).next_multiple_of(2 * BLOCK_SLOTS as usize);
    let starts = (0..count).into_par_iter().step_by(run);
    let parts: Vec<Part> =
        starts.map(|first| part(cells, seams, &edges, first..count.min(first + run))).collect();

    let (mut texels, mut length, mut blocks) = (Texels::new(), 0, Vec::new());
    for part in parts {
        outline.addresses.extend(part.outline.addresses.iter().map(|address| length + address));
        outline.classes.iter_mut().zip(part.outline.classes).for_each(|(all, own)| *all += own);
        outline.patches += part.outline.patches;
        outline.slop = outline.slop.max(part.outline.slop);
        length += part.texels.len() as u32;
        texels.push(part.texels);
        blocks.extend(part.blocks);
    }
    let mut heads = Vec::new();
    for ((hull, normal), addresses) in
        blocks.into_iter().zip(outline.addresses.chunks(BLOCK_SLOTS as usize))
    {
        let own = length + heads.len() as u32;
        outline.blocks.push(own);
        heads.extend(
            [hull.centre(), hull.size() / 2.0, normal / addresses.len() as f64]
                .map(|xyz| texel(xyz, 0.0)),
        );
        let offsets = |four: &[u32]| {
            [0, 1, 2, 3].map(|i| four.get(i).map_or(0, |address| address.wrapping_sub(own)))
        };
        heads.extend(addresses.chunks(4).map(offsets));
    }
    texels.push(heads);
    (outline, texels)
}
