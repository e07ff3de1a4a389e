//! Keeps the device's instances in step with a scene. An edit costs what its objects cost.

use std::sync::Arc;

use super::shaders::Look;
use crate::gpu::{Buffer, Device, Pass, vk};
use crate::nurbs::Aabb;
use crate::scene::{Material, ObjectId, Revision, Scene};
use crate::tessellate::{Kernel, Prepared, Result, Room, Tessellator};

pub(super) struct Stage {
    pub tessellator: Tessellator,
    looks: Buffer<Look>,
    revision: Revision,
    marked: Option<ObjectId>,
    /// Holds the scene. It shrinks only when the list of objects changes.
    pub bounds: Aabb,
    pub geometry_version: u64,
    pub look_version: u64,
    device: Arc<Device>,
}

fn look(material: &Material, marked: bool) -> Look {
    let scaled = |colour: [f64; 3], by: f64| colour.map(|channel| (channel * by) as f32);
    Look {
        diffuse: scaled(material.colour, material.diffuse),
        // The specification leaves the highlight's shape to the renderer. This is Aqsis's.
        exponent: (8.0 / material.roughness.max(1e-4)) as f32,
        ambient: scaled(material.colour, material.ambient),
        marked: f32::from(marked),
        specular: scaled(material.specular_colour, material.specular),
    }
}

impl Stage {
    pub fn new(device: &Arc<Device>, kernel: Option<Kernel>) -> Result<Self> {
        Ok(Self {
            tessellator: Tessellator::new(device, kernel, Room::default())?,
            looks: Buffer::with_data(device, &[], vk::BufferUsageFlags::VERTEX_BUFFER)?,
            revision: Revision::default(),
            marked: None,
            bounds: Aabb::EMPTY,
            geometry_version: 0,
            look_version: 0,
            device: device.clone(),
        })
    }

    /// After an error the stage is empty until the scene next changes.
    pub fn follow(&mut self, scene: &Scene, prepared: Vec<Prepared>) -> Result<()> {
        let objects = scene.objects();
        let same_shape = |&index: &usize| {
            self.tessellator
                .shape(index)
                .is_some_and(|shape| Arc::ptr_eq(shape, &objects[index].1.shape))
        };
        let touched =
            scene.touched_since(self.revision).filter(|touched| touched.iter().all(same_shape));
        let was_marked = std::mem::replace(&mut self.marked, scene.view.current);
        self.revision = scene.revision();
        let Some(touched) = touched else {
            return self
                .rebuild(scene, prepared)
                .or_else(|error| self.tessellator.place(&[]).and(Err(error)));
        };
        for &index in touched {
            let object = &objects[index].1;
            self.geometry_version +=
                u64::from(self.tessellator.move_instance(index, object.placement.matrix()));
            self.bounds = self.bounds.union(object.bounds());
        }
        let remarked = [was_marked, self.marked].map(|id| id.filter(|_| was_marked != self.marked));
        for index in
            remarked.into_iter().filter_map(|id| scene.index_of(id?)).chain(touched.iter().copied())
        {
            let (id, object) = &objects[index];
            if let Some(slot) = self.looks.mapped_mut().get_mut(index) {
                *slot = look(&object.material, self.marked == Some(*id));
            }
            self.look_version += 1;
        }
        Ok(())
    }

    fn rebuild(&mut self, scene: &Scene, prepared: Vec<Prepared>) -> Result<()> {
        self.geometry_version += 1;
        self.bounds = scene.bounds();
        let looks: Vec<_> = scene
            .objects()
            .iter()
            .map(|(id, o)| look(&o.material, self.marked == Some(*id)))
            .collect();
        self.looks = Buffer::with_data(&self.device, &looks, vk::BufferUsageFlags::VERTEX_BUFFER)?;
        self.tessellator.place_with(&super::instances_of(scene), prepared)?;
        self.tessellator.check_room()
    }

    pub fn draw(&self, pass: &mut Pass) {
        pass.vertices(2, &self.looks);
        self.tessellator.draw(pass);
    }
}
