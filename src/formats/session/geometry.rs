//! The records of recipes and shapes. bincode stores fields and variants by position, so a released
//! record never changes: a new version of the format gets new records.

use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::nurbs::{self, Attribute, Direction, Keep, KnotVector, Quadric};
use crate::scene::{self, Primitive, Separate};

type Result<T> = std::result::Result<T, nurbs::Error>;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Knots {
    order: usize,
    knots: Vec<f64>,
    range: [f64; 2],
}

impl Knots {
    fn of(knots: &KnotVector) -> Self {
        Self { order: knots.order(), knots: knots.knots().to_vec(), range: knots.domain() }
    }

    fn build(self) -> Result<KnotVector> {
        KnotVector::new(self.order, self.knots)?.restricted(self.range[0], self.range[1])
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Curve {
    t: Knots,
    points: Vec<[f64; 4]>,
}

impl Curve {
    fn of(curve: &nurbs::Curve) -> Self {
        Self { t: Knots::of(curve.knots()), points: curve.control_points().to_vec() }
    }

    fn build(self) -> Result<nurbs::Curve> {
        nurbs::Curve::new(self.t.build()?, &self.points)
    }
}

/// A surface, or an attribute map.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Net {
    u: Knots,
    v: Knots,
    points: Vec<[f64; 4]>,
}

impl Net {
    fn of<'a>(knots: impl Fn(Direction) -> &'a KnotVector, points: &[[f64; 4]]) -> Self {
        Self {
            u: Knots::of(knots(Direction::U)),
            v: Knots::of(knots(Direction::V)),
            points: points.to_vec(),
        }
    }
}

/// Colour, normal and texture.
#[derive(Serialize, Deserialize)]
struct Maps([Option<Net>; 3]);

impl Maps {
    fn of<'a>(get: impl Fn(Attribute) -> Option<&'a nurbs::Map>) -> Self {
        Self(
            Attribute::ALL
                .map(|attribute| get(attribute).map(|map| Net::of(|d| map.knots(d), map.values()))),
        )
    }

    fn attach<T>(
        self,
        owner: T,
        with: impl Fn(T, Attribute, nurbs::Map) -> Result<T>,
    ) -> Result<T> {
        let mut present = Attribute::ALL
            .into_iter()
            .zip(self.0)
            .filter_map(|(attribute, net)| Some((attribute, net?)));
        present.try_fold(owner, |owner, (attribute, net)| {
            with(owner, attribute, nurbs::Map::new(net.u.build()?, net.v.build()?, &net.points)?)
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Trim {
    keep_inside: bool,
    loops: Vec<Vec<Curve>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Face {
    surface: Net,
    trim: Option<Trim>,
    maps: Maps,
}

impl Face {
    fn of(face: &nurbs::Face) -> Self {
        let loops = |trim: &nurbs::Trim| {
            trim.loops().iter().map(|curves| curves.iter().map(Curve::of).collect()).collect()
        };
        Self {
            surface: Net::of(|d| face.surface().knots(d), face.surface().control_points()),
            trim: face
                .trim()
                .map(|trim| Trim { keep_inside: trim.keep() == Keep::Inside, loops: loops(trim) }),
            maps: Maps::of(|attribute| face.map(attribute)),
        }
    }

    fn build(self) -> Result<nurbs::Face> {
        let surface = nurbs::Surface::new(
            self.surface.u.build()?,
            self.surface.v.build()?,
            &self.surface.points,
        )?;
        let face = self.maps.attach(surface.into(), nurbs::Face::with_map)?;
        let Some(Trim { keep_inside, loops }) = self.trim else { return Ok(face) };
        let loops = loops
            .into_iter()
            .map(|curves| curves.into_iter().map(Curve::build).collect())
            .collect::<Result<_>>()?;
        face.with_trim(nurbs::Trim::new(
            loops,
            if keep_inside { Keep::Inside } else { Keep::Outside },
        ))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Wire {
    curve: Curve,
    maps: Maps,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Outline {
    points: Vec<[f64; 3]>,
    cubic: bool,
    periodic: bool,
}

impl Outline {
    fn of(outline: &scene::Outline) -> Self {
        Self { points: outline.points.clone(), cubic: outline.cubic, periodic: outline.periodic }
    }

    fn build(self) -> std::result::Result<scene::Outline, String> {
        match self
            .points
            .iter()
            .position(|point| point[2] <= 0.0 || !point.iter().all(|c| c.abs() < 1e15))
        {
            Some(index) => {
                Err(format!("outline point {index} is not finite, or its weight is not positive"))
            }
            None => Ok(scene::Outline {
                points: self.points,
                cubic: self.cubic,
                periodic: self.periodic,
            }),
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Part {
    Side,
    FrontCap,
    BackCap,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Recipe {
    Box,
    Sphere,
    Cylinder,
    Cone,
    Ball { radius: f64 },
    Tube { base: f64, top: f64, height: f64 },
    Disk { inner: f64, outer: f64 },
    PartialDisk { inner: f64, outer: f64, start: f64, sweep: f64 },
    Torus { major: f64, minor: f64 },
    Revolution(Outline),
    Extrusion(Outline),
    Separate { outline: Outline, part: Part, family: u32 },
    Curve(Outline),
    Imported { faces: Vec<Face>, wires: Vec<Wire>, gap: f64 },
}

impl Recipe {
    pub fn of(recipe: &scene::Recipe) -> Self {
        use scene::Recipe as Own;
        match *recipe {
            Own::Primitive(Primitive::Box) => Self::Box,
            Own::Primitive(Primitive::Sphere) => Self::Sphere,
            Own::Primitive(Primitive::Cylinder) => Self::Cylinder,
            Own::Primitive(Primitive::Cone) => Self::Cone,
            Own::Quadric(Quadric::Sphere { radius }) => Self::Ball { radius },
            Own::Quadric(Quadric::Cylinder { base, top, height }) => {
                Self::Tube { base, top, height }
            }
            Own::Quadric(Quadric::Disk { inner, outer }) => Self::Disk { inner, outer },
            Own::Quadric(Quadric::PartialDisk { inner, outer, start, sweep }) => {
                Self::PartialDisk { inner, outer, start, sweep }
            }
            Own::Quadric(Quadric::Torus { major, minor }) => Self::Torus { major, minor },
            Own::Revolution(ref outline) => Self::Revolution(Outline::of(outline)),
            Own::Extrusion(ref outline, None) => Self::Extrusion(Outline::of(outline)),
            Own::Extrusion(ref outline, Some(Separate { part, family })) => Self::Separate {
                outline: Outline::of(outline),
                part: [Part::Side, Part::FrontCap, Part::BackCap][part as usize],
                family,
            },
            Own::Curve(ref outline) => Self::Curve(Outline::of(outline)),
            Own::Imported(ref shape) => Self::Imported {
                gap: shape.gap(),
                faces: shape.faces().iter().map(Face::of).collect(),
                wires: shape
                    .wires()
                    .iter()
                    .map(|wire| Wire {
                        curve: Curve::of(wire.curve()),
                        maps: Maps::of(|a| wire.map(a)),
                    })
                    .collect(),
            },
        }
    }

    pub fn build(self) -> std::result::Result<scene::Recipe, String> {
        use scene::Recipe as Own;
        let quadric = |quadric: Quadric| {
            quadric.surface().map(|_| Own::Quadric(quadric)).map_err(|error| error.to_string())
        };
        Ok(match self {
            Self::Box => Own::Primitive(Primitive::Box),
            Self::Sphere => Own::Primitive(Primitive::Sphere),
            Self::Cylinder => Own::Primitive(Primitive::Cylinder),
            Self::Cone => Own::Primitive(Primitive::Cone),
            Self::Ball { radius } => quadric(Quadric::Sphere { radius })?,
            Self::Tube { base, top, height } => quadric(Quadric::Cylinder { base, top, height })?,
            Self::Disk { inner, outer } => quadric(Quadric::Disk { inner, outer })?,
            Self::PartialDisk { inner, outer, start, sweep } => {
                quadric(Quadric::PartialDisk { inner, outer, start, sweep })?
            }
            Self::Torus { major, minor } => quadric(Quadric::Torus { major, minor })?,
            Self::Revolution(outline) => Own::Revolution(outline.build()?),
            Self::Extrusion(outline) => Own::Extrusion(outline.build()?, None),
            Self::Separate { outline, part, family } => {
                let part =
                    [scene::Part::Side, scene::Part::FrontCap, scene::Part::BackCap][part as usize];
                Own::Extrusion(outline.build()?, Some(Separate { part, family }))
            }
            Self::Curve(outline) => Own::Curve(outline.build()?),
            Self::Imported { faces, wires, gap } => {
                let wire = |wire: Wire| {
                    wire.maps.attach(wire.curve.build()?.into(), nurbs::Wire::with_map)
                };
                let faces = numbered("face", faces.into_par_iter().map(Face::build).collect())?;
                Own::Imported(Arc::new(
                    nurbs::Shape::new(faces)
                        .with_gap(gap)
                        .with_wires(numbered("wire", wires.into_iter().map(wire).collect())?),
                ))
            }
        })
    }
}

/// All the values, or the first error with its index.
pub(super) fn numbered<T, E: std::fmt::Display>(
    what: &str,
    results: Vec<std::result::Result<T, E>>,
) -> std::result::Result<Vec<T>, String> {
    results
        .into_iter()
        .enumerate()
        .map(|(index, result)| result.map_err(|error| format!("{what} {index}: {error}")))
        .collect()
}
