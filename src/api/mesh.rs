//! What tessellating gives: a mesh on the host, or on the device, or a picture.

use ash::vk;
use ultraviolet::DVec3;

use super::view::Matrix;
use crate::nurbs;

/// A mesh in the shape's own coordinates.
///
/// Neighbouring patches have their own vertices, so that creases stay sharp, at positions with the
/// same bits. No triangle or line repeats a position.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// One for each vertex.
    pub positions: Vec<[f64; 3]>,
    /// One for each vertex, of unit length.
    pub normals: Vec<[f32; 3]>,
    /// One for each vertex if the shape has any map, and white where it has no colour map.
    pub colours: Vec<[f32; 4]>,
    /// One for each vertex if the shape has any map, and zero where it has no texture map.
    pub texture_coordinates: Vec<[f32; 2]>,
    /// Counterclockwise from outside. Empty in the outline-patch mode.
    pub triangles: Vec<[u32; 3]>,
    /// The segments of free curves, and in the outline-patch mode of borders and trims.
    pub lines: Vec<[u32; 2]>,
    /// Why the tolerance may not hold, such as its being finer than 32-bit numbers.
    pub warnings: Vec<String>,
}

impl Mesh {
    pub(super) fn append(&mut self, part: nurbs::Mesh) {
        let first = self.positions.len() as u32;
        self.triangles
            .extend(part.triangles.iter().map(|triangle| triangle.map(|index| first + index)));
        self.lines.extend(part.lines.iter().map(|line| line.map(|index| first + index)));
        self.positions.extend(part.positions.into_iter().map(<[f64; 3]>::from));
        self.normals.extend(part.normals);
        self.colours.extend(part.colours);
        self.texture_coordinates.extend(part.texture_coordinates);
    }

    /// Gives each triangle vertices of its own, with its own normal.
    pub(super) fn flattened(self) -> Self {
        fn gather<T: Copy>(values: &[T], order: &[u32]) -> Vec<T> {
            order.iter().filter_map(|&index| values.get(index as usize).copied()).collect()
        }
        let order = [self.triangles.as_flattened(), self.lines.as_flattened()].concat();
        let (positions, mut normals) =
            (gather(&self.positions, &order), gather(&self.normals, &order));
        for (corners, normals) in
            positions.as_chunks().0.iter().zip(normals.chunks_mut(3)).take(self.triangles.len())
        {
            let [a, b, c] = corners.map(DVec3::from);
            let normal = (b - a).cross(c - a).normalized();
            if normal.x.is_finite() {
                normals.fill(normal.as_array().map(|c| c as f32));
            }
        }
        let (triangles, lines) = (self.triangles.len() as u32, self.lines.len() as u32);
        Self {
            colours: gather(&self.colours, &order),
            texture_coordinates: gather(&self.texture_coordinates, &order),
            triangles: (0..triangles).map(|i| [0, 1, 2].map(|corner| 3 * i + corner)).collect(),
            lines: (0..lines).map(|i| [0, 1].map(|end| 3 * triangles + 2 * i + end)).collect(),
            positions,
            normals,
            warnings: self.warnings,
        }
    }
}

/// A mesh that stays on the device, for a Vulkan pass of your own.
///
/// The device has finished writing it. Your commands must finish before the tessellator is used
/// again. Every buffer can also be the source of a copy. The device has dynamic rendering,
/// synchronization 2 and multi-draw-indirect enabled.
#[non_exhaustive]
pub struct DeviceMesh<'a> {
    /// The instance that the device belongs to.
    pub instance: &'a ash::Instance,
    /// The physical device.
    pub physical_device: vk::PhysicalDevice,
    /// The device that owns the buffers.
    pub device: &'a ash::Device,
    /// Its one queue, which can draw and compute.
    pub queue: vk::Queue,
    /// That queue's family.
    pub queue_family: u32,
    /// 16 bytes a vertex: a position as `R32G32B32_SFLOAT`, and an octahedral normal as `R16G16_SNORM`.
    pub vertices: vk::Buffer,
    /// How many there are.
    pub vertex_count: u32,
    /// For a shape with maps, 16 bytes a vertex: `R16G16B16A16_UNORM` colour and `R32G32_SFLOAT` texture coordinates.
    pub attributes: Option<vk::Buffer>,
    /// 32-bit indices of a triangle list.
    pub triangles: vk::Buffer,
    /// 32-bit indices of a line list.
    pub lines: vk::Buffer,
    /// Packed `VkDrawIndexedIndirectCommand`s. The first draws the lines, and the rest the triangles.
    pub draws: vk::Buffer,
    /// How many there are, with the first.
    pub draw_count: u32,
    /// From the positions to the shape's coordinates. It scales evenly, so normals need no change.
    pub to_shape: Matrix,
}

/// What [`super::Tessellator::draw`] draws.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    /// Width and height.
    pub size: [u32; 2],
    /// Red, green and blue, in rows from the top.
    pub pixels: Vec<[u8; 3]>,
}
