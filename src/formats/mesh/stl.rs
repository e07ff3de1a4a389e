//! Binary STL out.

use std::io::{self, Seek, SeekFrom, Write};

use ultraviolet::DVec3;

use super::MeshWriter;
use crate::nurbs::Mesh;

const HEADER: usize = 80;

pub struct Writer<W> {
    out: W,
    triangles: u32,
}

impl<W: Write + Seek> Writer<W> {
    pub fn new(mut out: W) -> io::Result<Self> {
        write!(out, "{:HEADER$}\0\0\0\0", "Binary STL written by vkrex")?;
        Ok(Self { out, triangles: 0 })
    }
}

impl<W: Write + Seek> MeshWriter for Writer<W> {
    fn add(&mut self, _: usize, mesh: &Mesh) -> io::Result<()> {
        for [a, b, c] in mesh.corners() {
            let normal = (b - a).cross(c - a);
            let normal = if normal.mag() > 0.0 { normal.normalized() } else { DVec3::zero() };
            // Adding zero gives the two zeros one form, for readers that compare bits.
            let numbers =
                [normal, a, b, c].map(|v| v.as_array().map(|c| (c as f32 + 0.0).to_le_bytes()));
            self.out.write_all(bytemuck::bytes_of(&numbers))?;
            self.out.write_all(&[0, 0])?;
        }
        self.triangles = (u32::try_from(mesh.triangles.len()).ok())
            .and_then(|count| self.triangles.checked_add(count))
            .ok_or_else(|| io::Error::other("STL cannot hold this many triangles"))?;
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.out.seek(SeekFrom::Start(HEADER as u64))?;
        self.out.write_all(&self.triangles.to_le_bytes())
    }
}
