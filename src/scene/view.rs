//! How a scene is looked at. Changing it is not an edit.

use super::{Camera, ObjectId};
use crate::nurbs::{Sampling, Viewpoint};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    pub camera: Camera,
    pub sampling: Sampling,
    /// What sampling and culling refer to, if not the camera.
    pub sampling_view: Option<Viewpoint>,
    pub display: Display,
    pub current: Option<ObjectId>,
    /// The current light. While there is one, the panels edit it and not the current object.
    pub light: Option<usize>,
    pub cluster_mode: bool,
}

/// What is drawn of a surface: GLU's display modes, and its quadrics' draw styles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DisplayMode {
    /// Filled triangles.
    #[default]
    Fill,
    /// The sides of the triangles.
    OutlinePolygon,
    /// The borders and trims of the faces.
    OutlinePatch,
    /// The vertices.
    Points,
}

impl DisplayMode {
    pub(crate) const ALL: [Self; 4] =
        [Self::Fill, Self::OutlinePolygon, Self::OutlinePatch, Self::Points];

    pub(crate) fn name(self) -> &'static str {
        ["fill", "outline-polygon", "outline-patch", "points"][self as usize]
    }
}

/// The colours of filled triangles, for looking into a mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inspection {
    #[default]
    Shaded,
    Patches,
    Density,
    Error,
    Normals,
    Zebra,
}

impl Inspection {
    pub const ALL: [Self; 6] =
        [Self::Shaded, Self::Patches, Self::Density, Self::Error, Self::Normals, Self::Zebra];

    pub fn name(self) -> &'static str {
        ["shaded", "patches", "density", "error", "normals", "zebra"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Display {
    pub mode: DisplayMode,
    /// One normal for each triangle.
    pub flat: bool,
    /// The faces' borders, over filled triangles.
    pub edges: bool,
    /// The triangles' sides, likewise.
    pub wire: bool,
    pub inspection: Inspection,
    pub grid: bool,
    pub world_axes: bool,
    pub object_axes: bool,
    pub lights: bool,
    pub cluster_only: bool,
    pub code_list: bool,
}

impl Display {
    pub fn with_guides() -> Self {
        Self { grid: true, world_axes: true, ..Self::default() }
    }
}
