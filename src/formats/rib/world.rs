//! Gathers one world block, and makes a scene of it.
//!
//! Surfaces that follow each other in one attribute block, with one material and name, become one
//! object, and are sewn together.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use ultraviolet::{DMat4, DVec3};

use super::camera::Options;
use super::shading::{Source, moved};
use super::state::State;
use crate::formats::error::Place;
use crate::formats::{Import, Result, Skipped};
use crate::nurbs::{Shape, Surface};
use crate::scene::{Camera, Lighting, MAX_LIGHTS, Material, Object, Placement, Scene, Up};

/// The surfaces of one object, each with its transform to the world.
struct Group {
    block: u64,
    name: Option<Rc<str>>,
    material: Material,
    place: Place,
    faces: Vec<(Surface, Rc<DMat4>)>,
}

#[derive(Clone)]
pub(super) struct Lamp {
    pub handle: String,
    pub source: Source,
    pub transform: DMat4,
    pub place: Place,
}

#[derive(Default)]
pub(super) struct World {
    groups: Vec<Group>,
    pub lamps: Vec<Lamp>,
    /// The lamps that light any surface, and those that leave any unlit.
    lit: [u64; 2],
    /// The options, and the transform to the camera. None in a file without `WorldBegin`.
    pub view: Option<(Options, DMat4)>,
    pub skipped: Skipped,
}

impl World {
    pub fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }

    pub fn add(&mut self, surface: Surface, state: &State, place: &Place) {
        let surface = if state.inside_out { surface.reversed() } else { surface };
        let material = state.finish.material(state.colour);
        self.lit = [self.lit[0] | state.lit, self.lit[1] | !state.lit];
        let continues = |group: &&mut Group| {
            (group.block, &group.name, group.material) == (state.block, &state.name, material)
        };
        match self.groups.last_mut().filter(continues) {
            Some(group) => {
                let known = group
                    .faces
                    .last()
                    .map(|(_, transform)| transform)
                    .filter(|known| ***known == state.transform);
                let transform = known.cloned().unwrap_or_else(|| Rc::new(state.transform));
                group.faces.push((surface, transform));
            }
            None => self.groups.push(Group {
                block: state.block,
                name: state.name.clone(),
                material,
                place: place.clone(),
                faces: vec![(surface, Rc::new(state.transform))],
            }),
        }
    }

    /// A left-handed world is mirrored in z, camera and all, which leaves its picture as it is.
    pub fn into_import(mut self, stem: &str) -> Result<Import> {
        let view =
            self.view.take().map(|(options, to_camera)| (options.unmirror() * to_camera, options));
        let left_handed = view.as_ref().is_some_and(|(to_camera, _)| to_camera.determinant() < 0.0);
        let mirror = DMat4::from_nonuniform_scale(DVec3::new(
            1.0,
            1.0,
            if left_handed { -1.0 } else { 1.0 },
        ));

        let (mut shapes, count) = (FxHashSet::default(), self.groups.len());
        let mut objects = Vec::new();
        for (index, group) in std::mem::take(&mut self.groups).into_iter().enumerate() {
            let unnamed = if count == 1 { stem.into() } else { format!("{stem}-{}", index + 1) };
            objects.push(group.into_object(unnamed, &mirror, &mut shapes)?);
        }
        let bounds = objects
            .iter()
            .map(Object::bounds)
            .fold(crate::nurbs::Aabb::EMPTY, crate::nurbs::Aabb::union);
        let camera = match &view {
            Some((to_camera, options))
                if options.has_projection() || *to_camera != options.unmirror() =>
            {
                options.camera(&(*to_camera * mirror), bounds)
            }
            _ => Camera::default().framing(bounds),
        };
        let mut lighting = self.lighting(&mirror, camera.up, objects.is_empty());
        [lighting.gain, lighting.gamma] =
            view.and_then(|(_, options)| options.exposure).unwrap_or([1.0; 2]);
        Ok(Import { scene: Scene::new(objects, lighting, camera), skipped: self.skipped })
    }

    fn lighting(&mut self, mirror: &DMat4, up: Up, no_objects: bool) -> Lighting {
        if self.lamps.is_empty() {
            return Lighting::studio(up);
        }
        let (mut lights, mut ambient) = (Vec::new(), DVec3::zero());
        for (index, lamp) in self.lamps.iter().enumerate() {
            let [some, not_all] = self.lit.map(|mask| mask >> index & 1 == 1);
            if some && not_all {
                self.skipped.detail(
                    &lamp.place,
                    "a light's limit to some objects",
                    "a light shines on all of them",
                );
            }
            let on = some || no_objects;
            match lamp.source {
                Source::Ambient(colour) if on => ambient += colour.into(),
                Source::Ambient(_) => {}
                Source::Direct(light) if lights.len() < MAX_LIGHTS => {
                    lights.push(crate::scene::Light {
                        on,
                        ..moved(light, &(*mirror * lamp.transform))
                    });
                }
                Source::Direct(_) => too_many_lights(&mut self.skipped, &lamp.place),
            }
        }
        Lighting::new(lights, ambient.into(), up)
    }
}

pub(super) fn too_many_lights(skipped: &mut Skipped, place: &Place) {
    skipped.detail(place, "a light", format!("a scene holds {MAX_LIGHTS}"));
}

impl Group {
    /// The first surface's transform places the object if it can; the rest goes into the shape.
    fn into_object(
        self,
        unnamed: String,
        mirror: &DMat4,
        shapes: &mut FxHashSet<Arc<Shape>>,
    ) -> Result<Object> {
        let first = *self.faces[0].1;
        let placement = Placement::from_matrix(&(*mirror * first * *mirror));
        let local = |(surface, transform): (Surface, Rc<DMat4>)| {
            let relative = match placement {
                Some(_) if *transform == first => DMat4::identity(),
                Some(_) => first.inversed() * *transform,
                None => *transform,
            };
            surface.transformed(&(*mirror * relative))
        };
        let faces = self.faces.into_iter().map(local).collect::<std::result::Result<_, _>>();
        let shape = Shape::new(
            faces.map_err(|error| self.place.error(format!("once transformed, {error}")))?,
        );
        let shape = shapes.get(&shape).cloned().unwrap_or_else(|| Arc::new(shape));
        shapes.insert(shape.clone());
        let name = self.name.map_or(unnamed, |name| name.to_string());
        Ok(Object {
            placement: placement.unwrap_or_default(),
            material: self.material,
            ..Object::new(name, shape)
        })
    }
}
