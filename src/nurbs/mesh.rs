use ultraviolet::DVec3;

/// Triangles in world space, counterclockwise from outside. No triangle repeats a position.
/// Neighbouring patches have their own vertices, at positions with the same bits.
#[derive(Debug, Default)]
pub(crate) struct Mesh {
    pub positions: Vec<DVec3>,
    pub normals: Vec<[f32; 3]>,
    pub triangles: Vec<[u32; 3]>,
    /// The segments of free curves, and of outlines.
    pub lines: Vec<[u32; 2]>,
    /// Empty for a shape without attribute maps, and white where there is no colour map.
    pub colours: Vec<[f32; 4]>,
    /// Empty for a shape without attribute maps, and zero where there is no texture map.
    pub texture_coordinates: Vec<[f32; 2]>,
}

impl Mesh {
    pub fn corners(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|index| self.positions[index as usize]))
    }
}
