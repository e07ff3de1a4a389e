//! What the user models. Content changes only through [`Edit`]s, each of which yields its inverse.

mod actions;
mod body;
mod camera;
mod edit;
mod light;
mod object;
mod outline;
mod placement;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod texture;
mod view;

use std::sync::atomic::{AtomicU64, Ordering};

pub use body::{Body, Part, Primitive, Recipe, Separate};
pub use camera::{Camera, Up};
pub use edit::{Edit, History};
pub use light::{Cone, Light, LightKind, Lighting, MAX_LIGHTS};
pub use object::{Colour, Material, Object};
pub use outline::Outline;
pub use placement::{Placement, rotation};
pub use texture::Texture;
pub use view::{Display, DisplayMode, View};

use crate::nurbs::Aabb;

/// Of x, y and z, wherever they are shown.
pub const AXIS_COLOURS: [Colour; 3] = [[0.93, 0.36, 0.36], [0.45, 0.8, 0.4], [0.38, 0.6, 1.0]];

/// Never reused, so an id cannot come to name another object. Objects are listed in id order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(u64);

/// A number that nothing else in this process has had.
fn unique() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl ObjectId {
    pub fn fresh() -> Self {
        Self(unique())
    }
}

/// RIB that is spliced into the export of whatever is bound to its number, which counts from 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    pub name: String,
    pub code: String,
}

/// A point in a scene's series of edits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Revision {
    list: u64,
    touches: usize,
}

#[derive(Clone, Debug)]
pub struct Scene {
    objects: Vec<(ObjectId, Object)>,
    lighting: Lighting,
    segments: Vec<Segment>,
    pub view: View,
    /// Changes when objects come or go.
    list_version: u64,
    /// The indices of the objects that changed since then.
    touched: Vec<usize>,
}

impl Default for Scene {
    fn default() -> Self {
        Self::new(Vec::new(), Lighting::studio(Up::Y), Camera::default())
    }
}

impl Scene {
    pub fn new(objects: Vec<Object>, lighting: Lighting, camera: Camera) -> Self {
        Self {
            objects: objects.into_iter().map(|object| (ObjectId::fresh(), object)).collect(),
            lighting,
            segments: Vec::new(),
            view: View { camera, display: Display::with_guides(), ..View::default() },
            list_version: unique(),
            touched: Vec::new(),
        }
    }

    /// A scene with our own lights, and a camera that sees all of it.
    pub fn framed(objects: Vec<Object>, up: Up) -> Self {
        let mut scene =
            Self::new(objects, Lighting::studio(up), Camera { up, ..Camera::default() });
        scene.view.camera = scene.view.camera.framing(scene.bounds());
        scene
    }

    pub fn objects(&self) -> &[(ObjectId, Object)] {
        &self.objects
    }

    pub fn index_of(&self, id: ObjectId) -> Option<usize> {
        self.objects.binary_search_by_key(&id, |(id, _)| *id).ok()
    }

    pub fn object(&self, id: ObjectId) -> Option<&Object> {
        self.index_of(id).map(|index| &self.objects[index].1)
    }

    pub fn current(&self) -> Option<(ObjectId, &Object)> {
        self.view.current.and_then(|id| Some((id, self.object(id)?)))
    }

    pub fn lighting(&self) -> &Lighting {
        &self.lighting
    }

    pub fn current_light(&self) -> Option<&Light> {
        self.lighting.lights.get(self.view.light?)
    }

    pub fn with_segments(self, segments: Vec<Segment>) -> Self {
        Self { segments, ..self }
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// None for 0, and for a number past the end of the list.
    pub fn segment(&self, number: u32) -> Option<&Segment> {
        self.segments.get((number as usize).checked_sub(1)?)
    }

    /// A warning for each binding that is past the end of the list.
    pub fn loose_bindings(&self) -> Vec<String> {
        let lights =
            (1..).zip(&self.lighting.lights).map(|(number, light)| (light.segment, Err(number)));
        let bound =
            self.objects.iter().map(|(_, object)| (object.segment, Ok(&object.name))).chain(lights);
        let warning = |(segment, owner): (u32, Result<&String, usize>)| {
            let owner = owner
                .map_or_else(|number| format!("light {number}"), |name| format!("object {name:?}"));
            format!(
                "{owner} is bound to code segment {segment}, but the list has {}; it keeps its default shader",
                self.segments.len()
            )
        };
        bound.filter(|(segment, _)| *segment as usize > self.segments.len()).map(warning).collect()
    }

    /// Quick, but loose around objects that are turned.
    pub fn bounds(&self) -> Aabb {
        self.objects.iter().map(|(_, object)| object.bounds()).fold(Aabb::EMPTY, Aabb::union)
    }

    /// The length that default tolerances are a share of.
    pub fn diagonal(&self) -> f64 {
        let (turned, square): (Vec<_>, Vec<_>) = (self.objects.iter().map(|(_, object)| object))
            .partition(|object| object.placement.rotation.iter().any(|angle| angle % 90.0 != 0.0));
        let start = square.into_iter().map(Object::bounds).fold(Aabb::EMPTY, Aabb::union);
        let grow = |all: Aabb, object: &Object| {
            if all.union(object.bounds()) == all {
                all
            } else {
                all.union(object.shape().bounds_under(&object.placement.matrix()))
            }
        };
        turned.into_iter().fold(start, grow).diagonal()
    }

    pub fn revision(&self) -> Revision {
        Revision { list: self.list_version, touches: self.touched.len() }
    }

    /// The indices of the objects that changed, or None if the list itself did.
    pub fn touched_since(&self, revision: Revision) -> Option<&[usize]> {
        self.touched.get(revision.touches..).filter(|_| revision.list == self.list_version)
    }
}
