//! Wavefront OBJ meshes. Positions are shared across creases, so a solid is closed by its indices.

use std::io::{self, Write};

use super::{MeshWriter, Welder, single};
use crate::formats::text::Word;
use crate::nurbs::Mesh;
use crate::scene::Shown;

pub struct Writer<'a, W> {
    out: W,
    shown: &'a [Shown<'a>],
    named: Option<usize>,
    positions: Welder,
    normals: Welder,
}

impl<'a, W: Write> Writer<'a, W> {
    pub fn new(mut out: W, shown: &'a [Shown<'a>]) -> io::Result<Self> {
        writeln!(out, "# Written by vkrex {}", env!("CARGO_PKG_VERSION"))?;
        let positions = Welder { across_creases: true, ..Welder::default() };
        Ok(Self { out, shown, named: None, positions, normals: Welder::default() })
    }
}

impl<W: Write> MeshWriter for Writer<'_, W> {
    fn add(&mut self, instance: usize, mesh: &Mesh) -> io::Result<()> {
        if self.named.replace(instance) != Some(instance) {
            writeln!(self.out, "o {}", Word(&self.shown[instance].object.name))?;
        }
        let (positions, fresh) = self.positions.add(instance, mesh)?;
        for [x, y, z] in fresh.into_iter().map(|vertex| single(mesh, vertex)) {
            writeln!(self.out, "v {x} {y} {z}")?;
        }
        let (normals, fresh) = self.normals.add(instance, mesh)?;
        for [x, y, z] in fresh.into_iter().map(|vertex| mesh.normals[vertex]) {
            writeln!(self.out, "vn {x:.5} {y:.5} {z:.5}")?;
        }
        for triangle in &mesh.triangles {
            let [(a, p), (b, q), (c, r)] =
                triangle.map(|i| (positions[i as usize] + 1, normals[i as usize] + 1));
            writeln!(self.out, "f {a}//{p} {b}//{q} {c}//{r}")?;
        }
        let mut lines = mesh.lines.iter().map(|line| line.map(|i| positions[i as usize] + 1));
        lines.try_for_each(|[a, b]| writeln!(self.out, "l {a} {b}"))
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        Ok(())
    }
}
