//! Binary PLY, with normals and colours.

use std::io::{self, Write};
use std::path::Path;

use super::{MeshWriter, Spool, Welder, single};
use crate::nurbs::Mesh;
use crate::scene::Shown;

pub struct Writer<'a, W> {
    out: W,
    shown: &'a [Shown<'a>],
    welder: Welder,
    /// The vertices, faces and edges.
    spools: [Spool; 3],
    faces: usize,
    edges: usize,
}

impl<'a, W: Write> Writer<'a, W> {
    pub fn new(out: W, shown: &'a [Shown<'a>], path: &Path) -> io::Result<Self> {
        let spools = [Spool::beside(path)?, Spool::beside(path)?, Spool::beside(path)?];
        Ok(Self { out, shown, welder: Welder::default(), spools, faces: 0, edges: 0 })
    }
}

impl<W: Write> MeshWriter for Writer<'_, W> {
    fn add(&mut self, instance: usize, mesh: &Mesh) -> io::Result<()> {
        let ((numbers, fresh), [vertices, faces, edges]) =
            (self.welder.add(instance, mesh)?, &mut self.spools);
        let colour = self.shown[instance].object.material.colour;
        for vertex in fresh {
            let tint = mesh.colours.get(vertex).unwrap_or(&[1.0; 4]);
            let numbers = [single(mesh, vertex), mesh.normals[vertex]]
                .map(|three| three.map(f32::to_le_bytes));
            vertices.0.write_all(bytemuck::bytes_of(&numbers))?;
            vertices.0.write_all(
                &[0, 1, 2].map(|i| (colour[i] as f32 * tint[i] * 255.0).round() as u8),
            )?;
        }
        let bytes = |index: u32| numbers[index as usize].to_le_bytes();
        for triangle in &mesh.triangles {
            faces.0.write_all(&[3])?;
            faces.0.write_all(triangle.map(bytes).as_flattened())?;
        }
        (self.faces, self.edges) =
            (self.faces + mesh.triangles.len(), self.edges + mesh.lines.len());
        mesh.lines.iter().try_for_each(|line| edges.0.write_all(line.map(bytes).as_flattened()))
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        let out = &mut self.out;
        writeln!(out, "ply\nformat binary_little_endian 1.0\ncomment Written by vkrex")?;
        writeln!(out, "element vertex {}", self.welder.count)?;
        for name in ["x", "y", "z", "nx", "ny", "nz"] {
            writeln!(out, "property float {name}")?;
        }
        writeln!(out, "property uchar red\nproperty uchar green\nproperty uchar blue")?;
        writeln!(out, "element face {}\nproperty list uchar int vertex_indices", self.faces)?;
        if self.edges > 0 {
            writeln!(
                out,
                "element edge {}\nproperty int vertex1\nproperty int vertex2",
                self.edges
            )?;
        }
        writeln!(out, "end_header")?;
        self.spools.into_iter().try_for_each(|spool| spool.pour(out))
    }
}
