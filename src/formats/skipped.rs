//! What an import leaves out.

use std::fmt;

use rustc_hash::FxHashMap;

use super::error::Place;

#[derive(Clone, Debug)]
pub struct Skip {
    pub what: String,
    pub why: String,
    /// Of the first.
    pub place: Place,
    pub count: usize,
    /// Whether it could have been seen in a picture on its own.
    pub geometry: bool,
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: skipped {}", self.place, self.what)?;
        if self.count > 1 {
            write!(f, " ({} times)", self.count)?;
        }
        write!(f, ": {}", self.why)
    }
}

/// Each kind of omission once, in the order met.
#[derive(Clone, Debug, Default)]
pub struct Skipped {
    list: Vec<Skip>,
    indices: FxHashMap<(String, String), usize>,
}

impl Skipped {
    pub fn iter(&self) -> impl Iterator<Item = &Skip> {
        self.list.iter()
    }

    pub(super) fn add(&mut self, skip: Skip) {
        let index =
            *self.indices.entry((skip.what.clone(), skip.why.clone())).or_insert(self.list.len());
        match self.list.get_mut(index) {
            Some(known) => known.count += skip.count,
            None => self.list.push(skip),
        }
    }

    pub(super) fn geometry(
        &mut self,
        place: &Place,
        what: impl Into<String>,
        why: impl Into<String>,
    ) {
        self.add(Skip {
            what: what.into(),
            why: why.into(),
            place: place.clone(),
            count: 1,
            geometry: true,
        });
    }

    pub(super) fn detail(
        &mut self,
        place: &Place,
        what: impl Into<String>,
        why: impl Into<String>,
    ) {
        self.add(Skip {
            what: what.into(),
            why: why.into(),
            place: place.clone(),
            count: 1,
            geometry: false,
        });
    }
}
