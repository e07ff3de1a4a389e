//! Edits, undo and redo.

use std::collections::BTreeMap;

use super::{Lighting, Object, ObjectId, Scene, unique};

/// New values for parts of a scene.
#[derive(Clone, Debug, Default)]
pub struct Edit {
    /// An unknown id adds an object, and None removes one.
    pub objects: BTreeMap<ObjectId, Option<Object>>,
    pub lighting: Option<Lighting>,
}

impl Edit {
    pub fn objects(objects: impl IntoIterator<Item = (ObjectId, Object)>) -> Self {
        Self {
            objects: objects.into_iter().map(|(id, object)| (id, Some(object))).collect(),
            ..Self::default()
        }
    }

    pub fn lighting(lighting: Lighting) -> Self {
        Self { lighting: Some(lighting), ..Self::default() }
    }

    fn is_empty(&self) -> bool {
        self.objects.is_empty() && self.lighting.is_none()
    }

    /// Extends an inverse to undo a later edit too. The older value of each part wins.
    fn absorb(&mut self, later: Self) {
        for (id, object) in later.objects {
            self.objects.entry(id).or_insert(object);
        }
        self.lighting = self.lighting.take().or(later.lighting);
    }
}

impl Scene {
    /// Returns the inverse, which leaves out whatever did not change.
    fn apply(&mut self, edit: Edit) -> Edit {
        let mut inverse = Edit::default();
        let (mut added, mut removed) = (Vec::new(), Vec::new());
        for (id, object) in edit.objects {
            let old = match (self.index_of(id), object) {
                (Some(index), Some(object)) if self.objects[index].1 != object => {
                    self.touched.push(index);
                    Some(std::mem::replace(&mut self.objects[index].1, object))
                }
                (Some(index), None) => {
                    removed.push(id);
                    Some(self.objects[index].1.clone())
                }
                (None, Some(object)) => {
                    added.push((id, object));
                    None
                }
                _ => continue,
            };
            inverse.objects.insert(id, old);
        }
        let journal_is_long = self.touched.len() > 4 * self.objects.len() + 4096;
        if !added.is_empty() || !removed.is_empty() || journal_is_long {
            self.objects.retain(|(id, _)| removed.binary_search(id).is_err());
            self.objects.append(&mut added);
            self.objects.sort_by_key(|(id, _)| *id);
            self.list_version = unique();
            self.touched.clear();
        }
        let lighting = edit.lighting.filter(|lighting| *lighting != self.lighting);
        inverse.lighting = lighting.map(|lighting| std::mem::replace(&mut self.lighting, lighting));
        inverse
    }
}

#[derive(Default)]
pub struct History {
    undo: Vec<Edit>,
    redo: Vec<Edit>,
    /// Whether the next edit joins the last step, as the rest of a drag does.
    open: bool,
}

impl History {
    /// The edits between two calls of [`Self::close_step`] are one step.
    pub fn apply(&mut self, scene: &mut Scene, edit: Edit) {
        let inverse = scene.apply(edit);
        if inverse.is_empty() {
            return;
        }
        self.redo.clear();
        match self.undo.last_mut().filter(|_| self.open) {
            Some(step) => step.absorb(inverse),
            None => self.undo.push(inverse),
        }
        self.open = true;
    }

    pub fn close_step(&mut self) {
        self.open = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self, scene: &mut Scene) {
        self.redo.extend(self.undo.pop().map(|step| scene.apply(step)));
        self.open = false;
    }

    pub fn redo(&mut self, scene: &mut Scene) {
        self.undo.extend(self.redo.pop().map(|step| scene.apply(step)));
        self.open = false;
    }
}
