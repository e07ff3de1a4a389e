//! What an object is made of: its recipe, and the shape that follows from it.

use std::sync::{Arc, LazyLock};

use ultraviolet::{DMat4, DVec3};

use super::{Outline, rotation};
use crate::nurbs::construct::{circulation, extrude, fill, revolve, y_to_z};
use crate::nurbs::{
    Attribute, Curve, Direction, Error, Face, KnotVector, Map, Quadric, Shape, Surface,
};

/// The shapes that reach from -1 to 1 along each axis. The round ones stand along y, closed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    Box,
    Sphere,
    Cylinder,
    Cone,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Side,
    FrontCap,
    BackCap,
}

/// One of an extrusion's separates. Those of one family share their outline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Separate {
    pub part: Part,
    pub family: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Recipe {
    Primitive(Primitive),
    /// Stood up, so that GLU's z is y.
    Quadric(Quadric),
    /// About y.
    Revolution(Outline),
    /// From z = -0.5 to 0.5.
    Extrusion(Outline, Option<Separate>),
    /// The outline itself, as a free curve.
    Curve(Outline),
    Imported(Arc<Shape>),
}

impl Primitive {
    pub const ALL: [Self; 4] = [Self::Box, Self::Sphere, Self::Cylinder, Self::Cone];

    /// For a round one: its quadrics, each with its height and whether it faces down.
    pub fn quadrics(self) -> Vec<(Quadric, f64, bool)> {
        let (wall, end) = (
            |top| (Quadric::Cylinder { base: 1.0, top, height: 2.0 }, -1.0, false),
            Quadric::Disk { inner: 0.0, outer: 1.0 },
        );
        match self {
            Self::Box => Vec::new(),
            Self::Sphere => vec![(Quadric::Sphere { radius: 1.0 }, 0.0, false)],
            Self::Cylinder => vec![wall(1.0), (end, -1.0, true), (end, 1.0, false)],
            Self::Cone => vec![wall(0.0), (end, -1.0, true)],
        }
    }

    fn faces(self, textured: bool) -> Result<Vec<Face>, Error> {
        if self != Self::Box {
            return self
                .quadrics()
                .into_iter()
                .map(|(quadric, height, down)| stood_up(quadric, height, down, textured))
                .collect();
        }
        let front = Surface::polynomial(
            KnotVector::unit(),
            KnotVector::unit(),
            &[[-1., -1., 1.], [1., -1., 1.], [-1., 1., 1.], [1., 1., 1.]],
        )?;
        let turns =
            [0.0, 90.0, 180.0, 270.0].map(|angle| rotation(angle, DVec3::unit_y())).into_iter();
        let turns = turns.chain([90.0, -90.0].map(|angle| rotation(angle, DVec3::unit_x())));
        turns.map(|turn| Face::from(front.clone()).transformed(&turn)).collect()
    }
}

fn stood_up(quadric: Quadric, height: f64, down: bool, textured: bool) -> Result<Face, Error> {
    let face = if textured { quadric.textured()? } else { quadric.surface()?.into() };
    let turn = rotation(if down { 180.0 } else { 0.0 }, DVec3::unit_x()) * y_to_z().transposed();
    face.transformed(&(DMat4::from_translation(DVec3::unit_y() * height) * turn))
}

/// Running so that what it encloses, by this measure, is to its left.
fn counterclockwise(curve: Curve, weight: impl Fn(f64) -> f64) -> Curve {
    if circulation(&curve, weight) < 0.0 { curve.reversed() } else { curve }
}

/// The front and back caps, or why there can be none.
fn caps(outline: &Outline, curve: &Curve) -> Result<[Face; 2], String> {
    if !outline.is_closed() {
        return Err(
            "No caps: the outline is open. Put the last point on the first, or make it periodic."
                .into(),
        );
    }
    let cap = |z| fill(vec![vec![curve.clone()]], z);
    match cap(0.5).and_then(|front| Ok([front, cap(-0.5)?.reversed()?])) {
        Err(Error::CrossingLoops { near: [x, y], .. }) => {
            Err(format!("No caps: the outline crosses itself near {x:.2}, {y:.2}."))
        }
        Ok(caps) if circulation(curve, |x| x) > 0.0 => Ok(caps),
        _ => Err("No caps: the outline encloses no area.".into()),
    }
}

/// RenderMan's default: s and t run from 0 to 1 over the surface.
fn with_texture_coordinates(face: Face) -> Result<Face, Error> {
    if face.map(Attribute::Texture).is_some() {
        return Ok(face);
    }
    let [u, v] = [Direction::U, Direction::V]
        .map(|direction| face.surface().knots(direction).domain())
        .map(|[a, b]| KnotVector::new(2, vec![a, a, b, b]));
    face.with_map(Attribute::Texture, Map::new(u?, v?, &[[0., 0.], [1., 0.], [0., 1.], [1., 1.]])?)
}

impl Recipe {
    /// What GLRex calls it, which is a new object's name.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Primitive(primitive) => {
                ["box", "sphere", "cylinder", "cone"][*primitive as usize]
            }
            Self::Quadric(Quadric::Sphere { .. }) => "sphere",
            Self::Quadric(Quadric::Cylinder { .. }) => "tube",
            Self::Quadric(Quadric::Disk { .. } | Quadric::PartialDisk { .. }) => "disk",
            Self::Quadric(Quadric::Torus { .. }) => "torus",
            Self::Revolution(_) => "revolution",
            Self::Extrusion(_, None) => "extrusion",
            Self::Extrusion(_, Some(Separate { part: Part::Side, .. })) => "openext",
            Self::Extrusion(..) => "cap",
            Self::Curve(_) => "curve",
            Self::Imported(_) => "imported",
        }
    }

    pub fn outline(&self) -> Option<&Outline> {
        match self {
            Self::Revolution(outline) | Self::Extrusion(outline, _) | Self::Curve(outline) => {
                Some(outline)
            }
            _ => None,
        }
    }

    /// The same recipe if it has no outline.
    pub fn with_outline(&self, outline: Outline) -> Self {
        match self {
            Self::Revolution(_) => Self::Revolution(outline),
            Self::Extrusion(_, separate) => Self::Extrusion(outline, *separate),
            Self::Curve(_) => Self::Curve(outline),
            other => other.clone(),
        }
    }

    pub fn separate(&self) -> Option<Separate> {
        if let Self::Extrusion(_, separate) = self { *separate } else { None }
    }

    fn shape(&self, textured: bool, problem: &mut Option<String>) -> Result<Shape, Error> {
        let mut wires = Vec::new();
        let mut faces = match (self, self.outline().and_then(Outline::curve)) {
            (Self::Primitive(primitive), _) => primitive.faces(textured)?,
            (Self::Quadric(quadric), _) => vec![stood_up(*quadric, 0.0, false, textured)?],
            (Self::Imported(shape), _) => {
                wires = shape.wires().to_vec();
                shape.faces().to_vec()
            }
            (_, None) => Vec::new(),
            (Self::Curve(_), Some(curve)) => return Ok(Shape::default().with_wires([curve])),
            (Self::Revolution(_), Some(curve)) => {
                vec![revolve(&counterclockwise(curve, |x| x * x))?.into()]
            }
            (Self::Extrusion(outline, _), Some(curve)) => {
                let curve = counterclockwise(curve, |x| x);
                let caps = caps(outline, &curve).map_err(|why| *problem = Some(why));
                [extrude(&curve, [-0.5, 0.5])?.into()]
                    .into_iter()
                    .chain(caps.into_iter().flatten())
                    .collect()
            }
        };
        if textured {
            faces = faces.into_iter().map(with_texture_coordinates).collect::<Result<_, _>>()?;
        }
        let shape = Shape::new(faces).with_wires(wires);
        Ok(match self.separate() {
            Some(separate) => shape.showing_only(separate.part as usize),
            None => shape,
        })
    }
}

/// Copies of an object share their body, and are tessellated as instances.
#[derive(Debug)]
pub struct Body {
    pub recipe: Recipe,
    /// Whether every face has texture coordinates.
    pub textured: bool,
    pub shape: Arc<Shape>,
    /// As the shape says, without the search.
    pub has_maps: bool,
    /// Why the shape is less than the recipe asks for.
    pub problem: Option<String>,
}

impl PartialEq for Body {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || (&self.recipe, self.textured) == (&other.recipe, other.textured)
    }
}

impl Body {
    pub fn new(recipe: Recipe, textured: bool) -> Arc<Self> {
        static PRIMITIVES: LazyLock<[Arc<Body>; 4]> = LazyLock::new(|| {
            Primitive::ALL.map(|each| Body::build(Recipe::Primitive(each), false))
        });
        match recipe {
            Recipe::Primitive(primitive) if !textured => PRIMITIVES[primitive as usize].clone(),
            Recipe::Imported(ref shape) if !textured => Arc::new(Self {
                has_maps: shape.has_maps(),
                shape: shape.clone(),
                recipe,
                textured,
                problem: None,
            }),
            _ => Self::build(recipe, textured),
        }
    }

    fn build(recipe: Recipe, textured: bool) -> Arc<Self> {
        let mut problem = None;
        let shape = recipe.shape(textured, &mut problem).unwrap_or_else(|error| {
            problem = Some(format!("No shape: {error}."));
            Shape::default()
        });
        Arc::new(Self {
            recipe,
            textured,
            has_maps: shape.has_maps(),
            shape: Arc::new(shape),
            problem,
        })
    }
}
