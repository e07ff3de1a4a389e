use std::sync::Arc;

use super::Placement;
use crate::nurbs::{Aabb, Shape};

/// Red, green and blue, usually from 0 to 1.
pub type Colour = [f64; 3];

/// The parameters of RenderMan's plastic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Material {
    pub colour: Colour,
    pub ambient: f64,
    pub diffuse: f64,
    pub specular: f64,
    pub roughness: f64,
    pub specular_colour: Colour,
}

impl Material {
    /// With the shader's own defaults.
    pub fn plastic(colour: Colour) -> Self {
        Self {
            colour,
            ambient: 1.0,
            diffuse: 0.5,
            specular: 0.5,
            roughness: 0.1,
            specular_colour: [1.0; 3],
        }
    }

    /// Brighter than the shader's defaults, so that a lit surface shows its colour.
    pub fn glossy(colour: Colour) -> Self {
        Self { diffuse: 0.8, ..Self::plastic(colour) }
    }
}

impl Default for Material {
    fn default() -> Self {
        Self::glossy([0.8, 0.76, 0.7])
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    pub name: String,
    /// Copies share it, and are tessellated as instances.
    pub shape: Arc<Shape>,
    pub placement: Placement,
    pub material: Material,
}

impl Object {
    pub fn new(name: impl Into<String>, shape: Arc<Shape>) -> Self {
        Self {
            name: name.into(),
            shape,
            placement: Placement::default(),
            material: Material::default(),
        }
    }

    pub fn bounds(&self) -> Aabb {
        self.shape.bounds().transformed(&self.placement.matrix())
    }
}
