//! Lights, as RenderMan's standard shaders define them.

use ultraviolet::DVec3;

use super::{Colour, Up};

/// The most lights that a scene holds.
pub const MAX_LIGHTS: usize = 32;
/// The fewest that it lists, on or off.
const LISTED_LIGHTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LightKind {
    /// Shines from its position's direction toward the origin.
    Directional,
    Positional,
}

/// The beam of a spotlight. Angles are in radians, from its axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cone {
    pub target: [f64; 3],
    pub angle: f64,
    pub softness: f64,
    pub distribution: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    pub on: bool,
    pub kind: LightKind,
    pub position: [f64; 3],
    pub colour: Colour,
    pub intensity: f64,
    /// Whether a positional light weakens with the square of the distance.
    pub falls_off: bool,
    /// For a positional light that falls off.
    pub cone: Option<Cone>,
    /// Its code segment's number, or 0.
    pub segment: u32,
}

impl Light {
    pub fn directional(position: [f64; 3], colour: Colour, intensity: f64) -> Self {
        Self {
            on: true,
            kind: LightKind::Directional,
            position,
            colour,
            intensity,
            falls_off: false,
            cone: None,
            segment: 0,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lighting {
    pub lights: Vec<Light>,
    pub ambient: Colour,
    /// A pixel is (gain × light) to the power 1 / gamma.
    pub gain: f64,
    pub gamma: f64,
}

impl Lighting {
    /// Pads the list with lights that are off.
    pub fn new(mut lights: Vec<Light>, ambient: Colour, up: Up) -> Self {
        let spare = |index: usize| {
            let (sin, cos) = (index as f64 * std::f64::consts::FRAC_PI_4).sin_cos();
            let position = up.to_world(DVec3::new((8.0 * sin).round(), 6.0, (8.0 * cos).round()));
            Light { on: false, ..Light::directional(position.into(), [1.0; 3], 0.6) }
        };
        lights.extend((lights.len()..LISTED_LIGHTS).map(spare));
        Self { lights, ambient, gain: 1.0, gamma: 1.0 }
    }

    /// A warm key, a cool fill and a rim.
    pub fn studio(up: Up) -> Self {
        let light = |position: [f64; 3], colour, intensity| {
            Light::directional(up.to_world(position.into()).into(), colour, intensity)
        };
        let lights = vec![
            light([-3.0, 8.0, 8.0], [1.0, 0.96, 0.9], 0.95),
            light([9.0, 1.0, 2.0], [0.78, 0.86, 1.0], 0.4),
            light([-3.0, 5.0, -9.0], [1.0; 3], 0.45),
        ];
        Self::new(lights, [0.18; 3], up)
    }
}
