//! Keeps the device's instances in step with a scene. An edit costs what its objects cost.
//!
//! Instance `i` is object `i`. The lights' spheres follow, when they are shown.

use std::sync::{Arc, LazyLock};

use ultraviolet::DMat4;

use super::Style;
use super::frame::{located, single};
use super::shaders::Look;
use super::textures::Textures;
use crate::gpu::{Buffer, Device, Pass, vk};
use crate::nurbs::{Aabb, Shape};
use crate::scene::{Body, Object, ObjectId, Primitive, Recipe, Revision, Scene};
use crate::tessellate::{Kernel, Placed, Prepared, Primitives, Result, Room, Tessellator};

pub(super) struct Stage {
    pub tessellator: Tessellator,
    pub textures: Textures,
    looks: Buffer<Look>,
    revision: Revision,
    /// Whether only the cluster is shown, and how many lights are.
    cast: (bool, usize),
    /// The current object, and whether it is being located.
    marked: Option<(ObjectId, bool)>,
    lamps: Vec<Look>,
    /// Holds the scene. It shrinks only when the list of objects changes.
    pub bounds: Aabb,
    pub geometry_version: u64,
    pub look_version: u64,
    device: Arc<Device>,
}

fn shown_shape<'a>(scene: &Scene, object: &'a Object) -> &'a Arc<Shape> {
    static NOTHING: LazyLock<Arc<Shape>> = LazyLock::new(Arc::default);
    if scene.view.display.cluster_only && !object.clustered { &NOTHING } else { object.shape() }
}

/// Each is the same size in the picture, or nearly.
fn lamps(scene: &Scene, style: &Style) -> Vec<(DMat4, Look)> {
    let lights = scene.lighting().lights.iter().enumerate().filter(|_| scene.view.display.lights);
    let lamp = |(index, light): (usize, &crate::scene::Light)| {
        let (current, radius) =
            (scene.view.light == Some(index), scene.view.camera.half_span() / 40.0);
        let colour = located(light.colour, current && style.locate)
            .map(|channel| if light.on { channel } else { 0.3 * channel });
        let look = Look {
            colour: single(colour),
            glow: 1.0,
            exponent: 1.0,
            dress: -1.0,
            marked: f32::from(current),
            ..Look::default()
        };
        (
            DMat4::from_translation(light.position.into())
                * DMat4::from_scale(if light.on || current { radius } else { 0.0 }),
            look,
        )
    };
    lights.map(lamp).collect()
}

impl Stage {
    pub fn new(device: &Arc<Device>, kernel: Option<Kernel>) -> Result<Self> {
        Ok(Self {
            tessellator: Tessellator::new(device, kernel, Room::default())?,
            textures: Textures::new(device, Vec::new())?,
            looks: Buffer::with_data(device, &[], vk::BufferUsageFlags::VERTEX_BUFFER)?,
            revision: Revision::default(),
            cast: (false, 0),
            marked: None,
            lamps: Vec::new(),
            bounds: Aabb::EMPTY,
            geometry_version: 0,
            look_version: 0,
            device: device.clone(),
        })
    }

    fn look(&self, (id, object): &(ObjectId, Object)) -> Look {
        let (material, marked) = (&object.material, self.marked.filter(|(marked, _)| marked == id));
        let layer = object.texture.as_ref().and_then(|texture| self.textures.layer_of(texture));
        let dressed = layer.is_some() || object.body.has_maps;
        Look {
            colour: single(located(material.colour, marked.is_some_and(|(_, locate)| locate))),
            exponent: material.exponent() as f32,
            specular: single(material.specular_colour.map(|channel| channel * material.specular)),
            marked: f32::from(marked.is_some()),
            ambient: material.ambient as f32,
            diffuse: if object.shape().faces().is_empty() { -1.0 } else { material.diffuse as f32 },
            dress: if dressed { layer.map_or(0.0, |layer| layer as f32 + 1.0) } else { -1.0 },
            glow: 0.0,
        }
    }

    /// After an error the stage is empty until the scene next changes.
    pub fn follow(&mut self, scene: &Scene, style: &Style, prepared: Vec<Prepared>) -> Result<()> {
        let (objects, lamps) = (scene.objects(), lamps(scene, style));
        let is_resident = |&index: &usize| {
            let object = &objects[index].1;
            self.tessellator
                .shape(index)
                .is_some_and(|shape| Arc::ptr_eq(shape, shown_shape(scene, object)))
                && object
                    .texture
                    .as_ref()
                    .is_none_or(|texture| self.textures.layer_of(texture).is_some())
        };
        let cast = (scene.view.display.cluster_only, lamps.len());
        let touched = scene
            .touched_since(self.revision)
            .filter(|touched| self.cast == cast && touched.iter().all(is_resident));
        let marked =
            scene.view.current.filter(|_| scene.view.light.is_none()).map(|id| (id, style.locate));
        let was_marked = std::mem::replace(&mut self.marked, marked);
        (self.revision, self.cast) = (scene.revision(), cast);
        let Some(touched) = touched else {
            return self
                .rebuild(scene, lamps, prepared)
                .or_else(|error| self.tessellator.place(&[]).and(Err(error)));
        };
        let mut changes: Vec<(usize, DMat4, Look)> = Vec::new();
        let remarked = [was_marked, marked]
            .into_iter()
            .flatten()
            .filter(|_| was_marked != marked)
            .filter_map(|(id, _)| scene.index_of(id));
        for index in remarked.chain(touched.iter().copied()) {
            changes.push((index, objects[index].1.placement.matrix(), self.look(&objects[index])));
            self.bounds = self.bounds.union(objects[index].1.bounds());
        }
        for (index, (matrix, look)) in (objects.len()..).zip(&lamps) {
            self.geometry_version += u64::from(self.tessellator.move_instance(index, *matrix));
            changes.extend(
                (self.lamps[index - objects.len()] != *look).then_some((index, *matrix, *look)),
            );
        }
        self.lamps = lamps.into_iter().map(|(_, look)| look).collect();
        self.look_version += changes.len() as u64;
        for (index, matrix, look) in changes {
            self.geometry_version += u64::from(self.tessellator.move_instance(index, matrix));
            self.looks.mapped_mut().get_mut(index).into_iter().for_each(|slot| *slot = look);
        }
        Ok(())
    }

    fn rebuild(
        &mut self,
        scene: &Scene,
        lamps: Vec<(DMat4, Look)>,
        prepared: Vec<Prepared>,
    ) -> Result<()> {
        let objects = || scene.objects().iter().map(|(_, object)| object);
        self.geometry_version += 1;
        self.bounds = scene.bounds();
        self.lamps = lamps.iter().map(|(_, look)| *look).collect();
        if !objects()
            .filter_map(|object| object.texture.as_ref())
            .all(|texture| self.textures.layer_of(texture).is_some())
        {
            self.textures = Textures::new(
                &self.device,
                objects().filter_map(|object| object.texture.clone()).collect(),
            )?;
        }
        let looks: Vec<Look> = scene
            .objects()
            .iter()
            .map(|entry| self.look(entry))
            .chain(self.lamps.iter().copied())
            .collect();
        self.looks = Buffer::with_data(&self.device, &looks, vk::BufferUsageFlags::VERTEX_BUFFER)?;
        let ball = Body::new(Recipe::Primitive(Primitive::Sphere), false);
        let placed =
            objects().map(|object| (shown_shape(scene, object).clone(), object.placement.matrix()));
        let placed: Vec<Placed> = placed
            .chain(lamps.into_iter().map(|(matrix, _)| (ball.shape.clone(), matrix)))
            .collect();
        self.tessellator.place_with(&placed, prepared)?;
        self.tessellator.check_room()
    }

    pub fn draw(&self, pass: &mut Pass, primitives: Primitives) {
        pass.vertices(3, &self.looks);
        self.tessellator.draw(pass, primitives);
    }
}
