//! Makes groups of a file's assemblies.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use ultraviolet::DMat4;

use crate::scene::{Object, ObjectId, Placement, Recipe};

/// Assemblies that are deeper than this join the one around them.
const MOST_DEPTH: usize = 64;

/// One use of an assembly.
struct Assembly {
    name: String,
    to_world: Cell<DMat4>,
    outer: Nest,
    depth: usize,
}

/// The assembly that something is in, if any.
#[derive(Clone, Default)]
pub(super) struct Nest(Option<Rc<Assembly>>);

impl Nest {
    /// A new assembly in this one.
    pub fn inner(&self, name: &str, to_world: DMat4) -> Self {
        let depth = self.0.as_ref().map_or(0, |own| own.depth + 1);
        let inner = || Assembly {
            name: name.into(),
            to_world: to_world.into(),
            outer: self.clone(),
            depth,
        };
        if depth < MOST_DEPTH { Self(Some(inner().into())) } else { self.clone() }
    }

    pub fn place(&self, to_world: DMat4) {
        self.0.iter().for_each(|own| own.to_world.set(to_world));
    }

    fn key(&self) -> Option<*const Assembly> {
        self.0.as_ref().map(Rc::as_ptr)
    }
}

impl PartialEq for Nest {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

/// A group, and its matrix to the world.
type Home = Option<(ObjectId, DMat4)>;

#[derive(Default)]
struct Builder {
    /// How many objects and assemblies with objects each holds.
    sizes: FxHashMap<Option<*const Assembly>, usize>,
    homes: FxHashMap<Option<*const Assembly>, Home>,
    entries: Vec<(ObjectId, Object)>,
}

impl Builder {
    /// The object is placed in the world.
    fn add(&mut self, object: Object, home: Home) -> ObjectId {
        let inside = |(group, space): (ObjectId, DMat4)| {
            let same = (space == DMat4::identity()).then_some(object.placement);
            Some((
                Some(group),
                same.or_else(|| {
                    Placement::from_matrix(&(space.inversed() * object.placement.matrix()))
                })?,
            ))
        };
        let ((parent, placement), id) =
            (home.and_then(inside).unwrap_or((None, object.placement)), ObjectId::fresh());
        self.entries.push((id, Object { parent, placement, ..object }));
        id
    }

    fn home(&mut self, nest: &Nest, mirror: &DMat4) -> Home {
        let own = nest.0.as_ref()?;
        if let Some(&known) = self.homes.get(&nest.key()) {
            return known;
        }
        let mut home = self.home(&own.outer, mirror);
        if self.sizes[&nest.key()] > 1 {
            // In a group that is scaled unevenly, a member that is turned could not be placed.
            let even = |placement: &Placement| {
                placement.scale.iter().all(|scale| scale.abs() == placement.scale[0].abs())
            };
            let placement = Placement::from_matrix(&(*mirror * own.to_world.get() * *mirror))
                .filter(even)
                .unwrap_or_default();
            home = Some((
                self.add(Object { placement, ..Object::new(&own.name, Recipe::Group) }, home),
                placement.matrix(),
            ));
        }
        self.homes.insert(nest.key(), home);
        home
    }
}

/// The objects, which are placed in the world, in a group for each assembly that holds more than
/// one thing. The assemblies' matrices are seen through `mirror`, which is its own inverse.
pub(super) fn grouped(objects: Vec<(Object, Nest)>, mirror: &DMat4) -> Vec<(ObjectId, Object)> {
    let mut builder = Builder::default();
    for (_, nest) in &objects {
        for nest in std::iter::successors(Some(nest), |nest| Some(&nest.0.as_ref()?.outer)) {
            let size = builder.sizes.entry(nest.key()).or_default();
            *size += 1;
            if *size > 1 {
                break;
            }
        }
    }
    for (object, nest) in objects {
        let home = builder.home(&nest, mirror);
        builder.add(object, home);
    }
    builder.entries
}
