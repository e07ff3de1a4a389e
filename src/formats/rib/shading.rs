//! The standard surface and light shaders.

use ultraviolet::{DMat4, DVec3};

use super::request::Request;
use crate::formats::error::quoted;
use crate::formats::{Result, Skipped};
use crate::scene::{Colour, Cone, Light, LightKind, Material};

/// A surface shader, as near as plastic comes to it.
#[derive(Clone, Copy, Default)]
pub(super) struct Finish {
    material: Material,
    /// Whether highlights take the surface's colour.
    metallic: bool,
}

impl Finish {
    pub fn read(request: &Request, skipped: &mut Skipped) -> Result<Self> {
        let mut arguments = request.arguments();
        let name = arguments.text("the shader's name")?;
        let mut parameters = arguments.parameters()?;
        let plastic = Material::plastic([1.0; 3]);
        let (diffuse, specular) = match name {
            "plastic" => (plastic.diffuse, plastic.specular),
            "matte" => (1.0, 0.0),
            "metal" => (0.0, 1.0),
            "defaultsurface" | "null" => return Ok(Self::default()),
            _ => {
                skipped.detail(
                    &request.place,
                    format!("surface shader {}", quoted(name)),
                    "it is shown as plastic, and kept as a code segment",
                );
                return Ok(Self::default());
            }
        };
        let material = Material {
            ambient: parameters.number("Ka", plastic.ambient)?,
            diffuse: parameters.number("Kd", diffuse)?,
            specular: parameters.number("Ks", specular)?,
            roughness: parameters.number("roughness", plastic.roughness)?,
            specular_colour: parameters.numbers("specularcolor", plastic.specular_colour)?,
            ..plastic
        };
        Ok(Self { material, metallic: name == "metal" })
    }

    pub fn material(&self, colour: Colour) -> Material {
        let specular_colour = if self.metallic { colour } else { self.material.specular_colour };
        Material { colour, specular_colour, ..self.material }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    Ambient(Colour),
    /// In the space of the shader.
    Direct(Light),
    /// What stands in for a shader that is not a standard one.
    Foreign(Light),
}

impl Source {
    pub fn read(request: &Request, skipped: &mut Skipped) -> Result<(String, Self)> {
        let mut arguments = request.arguments();
        let (name, handle) = (arguments.text("the shader's name")?, arguments.handle()?);
        let mut parameters = arguments.parameters()?;
        let unshadowed = match name {
            "shadowspot" => "spotlight",
            "shadowdistant" => "distantlight",
            "shadowpoint" => "pointlight",
            "ambientlight" | "distantlight" | "pointlight" | "spotlight" | "newlight" => name,
            _ => {
                skipped.detail(
                    &request.place,
                    format!("light shader {}", quoted(name)),
                    "it is shown as a plain light, and kept as a code segment",
                );
                let [from, colour] = [("from", 0.0), ("lightcolor", 1.0)]
                    .map(|(name, c)| parameters.numbers(name, [c; 3]).unwrap_or([c; 3]));
                let strength = parameters.number("intensity", 1.0).unwrap_or(1.0).min(1.0);
                return Ok((
                    handle,
                    Self::Foreign(Light {
                        kind: LightKind::Positional,
                        ..Light::directional(from, colour, strength)
                    }),
                ));
            }
        };
        if unshadowed != name {
            skipped.detail(
                &request.place,
                format!("the shadows of {}", quoted(name)),
                "shadows are not drawn",
            );
        }
        let (colour, intensity) =
            (parameters.numbers("lightcolor", [1.0; 3])?, parameters.number("intensity", 1.0)?);
        let (from, to) =
            (parameters.numbers("from", [0.0; 3])?, parameters.numbers("to", [0.0, 0.0, 1.0])?);
        let bulb =
            Light { kind: LightKind::Positional, ..Light::directional(from, colour, intensity) };
        let light = match unshadowed {
            "ambientlight" => {
                return Ok((handle, Self::Ambient(colour.map(|c| c * intensity))));
            }
            "distantlight" => {
                Light::directional((DVec3::from(from) - to.into()).into(), colour, intensity)
            }
            "newlight" => bulb,
            "pointlight" => Light { falls_off: true, ..bulb },
            _ => {
                let cone = Cone {
                    target: to,
                    angle: parameters.number("coneangle", 30_f64.to_radians())?,
                    softness: parameters.number("conedeltaangle", 5_f64.to_radians())?,
                    distribution: parameters.number("beamdistribution", 2.0)?,
                };
                Light { falls_off: true, cone: Some(cone), ..bulb }
            }
        };
        Ok((handle, Self::Direct(light)))
    }
}

pub(super) fn moved(light: Light, matrix: &DMat4) -> Light {
    let point = |point: [f64; 3]| matrix.transform_point3(point.into()).into();
    let position = match light.kind {
        LightKind::Directional => matrix.transform_vec3(light.position.into()).into(),
        LightKind::Positional => point(light.position),
    };
    Light {
        position,
        cone: light.cone.map(|cone| Cone { target: point(cone.target), ..cone }),
        ..light
    }
}
