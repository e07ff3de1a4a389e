//! GLRex's operations, as edits, with its rules for clusters.
//!
//! In cluster mode an operation reaches the whole cluster, if the current object is in it.

use std::collections::BTreeMap;
use std::sync::Arc;

use ultraviolet::DVec3;

use super::{
    Body, Colour, Edit, Light, Material, Object, ObjectId, Outline, Part, Placement, Recipe, Scene,
    Separate, Texture,
};

impl Scene {
    /// The objects that an operation reaches, in order.
    pub fn targets(&self) -> Vec<(ObjectId, &Object)> {
        match self.current() {
            Some((_, object)) if self.view.cluster_mode && object.clustered => self
                .objects
                .iter()
                .filter(|(_, object)| object.clustered)
                .map(|(id, object)| (*id, object))
                .collect(),
            current => current.into_iter().collect(),
        }
    }

    /// `change` gets each target, and the current object as it was.
    fn change_targets(&self, change: impl Fn(&mut Object, &Object)) -> Edit {
        let Some((_, current)) = self.current() else { return Edit::default() };
        Edit::changing(self.targets(), |object| change(object, current))
    }

    pub fn change_all(&self, change: impl Fn(&mut Object)) -> Edit {
        Edit::changing(self.objects.iter().map(|(id, object)| (*id, object)), change)
    }

    pub fn change_one(&self, id: Option<ObjectId>, change: impl Fn(&mut Object)) -> Edit {
        Edit::changing(id.and_then(|id| Some((id, self.object(id)?))), change)
    }

    pub fn change_light(&self, index: usize, change: impl FnOnce(&mut Light)) -> Edit {
        let mut lighting = self.lighting.clone();
        lighting.lights.get_mut(index).map(change);
        Edit::lighting(lighting)
    }

    /// Gives the current object this placement. The rest of a cluster moves and turns as far, each
    /// about its own origin, and only those of the same scale are scaled.
    pub fn place(&self, placement: Placement) -> Edit {
        self.change_targets(|object, current| {
            let (own, old) = (&mut object.placement, current.placement);
            let follow = |own: [f64; 3], old: [f64; 3], new: [f64; 3]| {
                [0, 1, 2].map(|axis| {
                    if own[axis] == old[axis] {
                        new[axis]
                    } else {
                        own[axis] + (new[axis] - old[axis])
                    }
                })
            };
            own.position = follow(own.position, old.position, placement.position);
            own.rotation = follow(own.rotation, old.rotation, placement.rotation);
            if own.scale == old.scale {
                own.scale = placement.scale;
            }
        })
    }

    /// Moves the current light or object above a point of the grid, keeping its height.
    pub fn place_above(&self, point: DVec3) -> Edit {
        let up = self.view.camera.up.to_world(DVec3::unit_y());
        let above =
            |position: [f64; 3]| (point + up * (DVec3::from(position) - point).dot(up)).into();
        match (self.view.light, self.current()) {
            (Some(index), _) => {
                self.change_light(index, |light| light.position = above(light.position))
            }
            (_, Some((_, object))) => self.place(Placement {
                position: above(object.placement.position),
                ..object.placement
            }),
            _ => Edit::default(),
        }
    }

    /// The colour of the current light, or else of the current object.
    pub fn current_colour(&self) -> Option<Colour> {
        self.current_light()
            .map(|light| light.colour)
            .or(self.current().map(|(_, object)| object.material.colour))
    }

    /// In a cluster it reaches only the objects of the current one's colour.
    pub fn paint(&self, colour: Colour) -> Edit {
        match self.view.light {
            Some(index) => self.change_light(index, |light| light.colour = colour),
            None => self.change_targets(|object, current| {
                if object.material.colour == current.material.colour {
                    object.material.colour = colour;
                }
            }),
        }
    }

    pub fn polish(&self, shine: f64) -> Edit {
        self.change_targets(|object, _| object.material = object.material.with_shine(shine))
    }

    pub fn paste_material(&self, material: Material) -> Edit {
        self.change_one(self.view.current, |object| object.material = material)
    }

    pub fn set_texture(&self, texture: Option<Arc<Texture>>) -> Edit {
        self.change_one(self.view.current, |object| {
            object.body = Body::new(object.body.recipe.clone(), texture.is_some());
            object.texture = texture.clone();
        })
    }

    /// Types at the end of the names. None is a backspace.
    pub fn rename(&self, keys: &[Option<char>]) -> Edit {
        self.change_targets(|object, _| {
            keys.iter().for_each(|key| {
                if let Some(letter) = key {
                    object.name.push(*letter)
                } else {
                    _ = object.name.pop()
                }
            });
        })
    }

    /// The other separates of an extrusion follow.
    pub fn set_outline(&self, outline: &Outline) -> Edit {
        let Some((id, current)) = self.current() else { return Edit::default() };
        let family =
            |object: &Object| object.body.recipe.separate().map(|separate| separate.family);
        let reshape = |object: &mut Object| {
            object.body =
                Body::new(object.body.recipe.with_outline(outline.clone()), object.body.textured)
        };
        if family(current).is_none() {
            return Edit::changing([(id, current)], reshape);
        }
        Edit::changing(
            self.objects
                .iter()
                .filter(|(_, object)| family(object) == family(current))
                .map(|(id, object)| (*id, object)),
            reshape,
        )
    }

    /// Of the current light, or else of the targets.
    pub fn bind_segment(&self, segment: u32) -> Edit {
        match self.view.light {
            Some(index) => self.change_light(index, |light| light.segment = segment),
            None => self.change_targets(|object, _| object.segment = segment),
        }
    }

    pub fn reset_segments(&self) -> Edit {
        let mut lighting = self.lighting.clone();
        lighting.lights.iter_mut().for_each(|light| light.segment = 0);
        Edit {
            lighting: Some(lighting),
            segments: Some(Vec::new()),
            ..self.change_all(|object| object.segment = 0)
        }
    }

    fn unused_family(&self) -> u32 {
        self.objects
            .iter()
            .filter_map(|(_, object)| object.body.recipe.separate())
            .map(|separate| separate.family)
            .max()
            .map_or(1, |last| last.wrapping_add(1))
    }

    /// The recipes of an extrusion's side and caps.
    pub fn separates(&self) -> Vec<Recipe> {
        let family = self.unused_family();
        [Part::Side, Part::FrontCap, Part::BackCap]
            .map(|part| Recipe::Extrusion(Outline::default(), Some(Separate { part, family })))
            .into()
    }

    /// New objects take the current one's placement, and the first becomes current.
    pub fn create(&self, recipes: Vec<Recipe>) -> Edit {
        let placement = self.current().map(|(_, object)| object.placement).unwrap_or_default();
        Edit::adding(
            recipes
                .into_iter()
                .map(|recipe| Object { placement, ..Object::new(recipe.name(), recipe) }),
        )
    }

    fn check_cluster(&self) -> Result<(), &'static str> {
        match self.current() {
            None => Err("There is no current object."),
            Some((_, object)) if self.view.cluster_mode && !object.clustered => {
                Err("The current object is not in the cluster.")
            }
            Some(_) => Ok(()),
        }
    }

    /// The copies of a cluster become the cluster.
    pub fn copy(&self) -> Result<Edit, &'static str> {
        self.check_cluster()?;
        let clustered = self.view.cluster_mode;
        let mut edit = self.change_targets(|object, _| object.clustered &= !clustered);
        let (mut families, unused) = (BTreeMap::new(), self.unused_family());
        for (id, original) in self.targets() {
            let (fresh, mut copy) = (ObjectId::fresh(), Object { clustered, ..original.clone() });
            if let Recipe::Extrusion(outline, Some(separate)) = &original.body.recipe {
                let next = unused.wrapping_add(families.len() as u32);
                let separate = Separate {
                    family: *families.entry(separate.family).or_insert(next),
                    ..*separate
                };
                copy.body = Body::new(
                    Recipe::Extrusion(outline.clone(), Some(separate)),
                    copy.body.textured,
                );
            }
            edit.objects.insert(fresh, Some(copy));
            if self.view.current == Some(id) {
                edit.current = Some(Some(fresh));
            }
        }
        Ok(edit)
    }

    /// The object before the deleted ones, or else the first left, becomes current.
    pub fn delete(&self) -> Result<Edit, &'static str> {
        self.check_cluster()?;
        let objects: BTreeMap<_, _> =
            self.targets().into_iter().map(|(id, _)| (id, None)).collect();
        let left = || self.objects.iter().map(|(id, _)| *id).filter(|id| !objects.contains_key(id));
        let current = left().rfind(|&id| Some(id) < self.view.current).or(left().next());
        Ok(Edit { current: Some(current), objects, ..Edit::default() })
    }

    pub fn delete_all(&self) -> Edit {
        Edit {
            objects: self.objects.iter().map(|(id, _)| (*id, None)).collect(),
            current: Some(None),
            ..Edit::default()
        }
    }
}
