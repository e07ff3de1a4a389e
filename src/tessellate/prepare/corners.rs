//! The points at which sides meet, and the joining of those that nearly coincide.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;
use ultraviolet::DVec3;

pub(super) type CornerTree = RTree<GeomWithData<[f64; 3], usize>>;

/// A disjoint-set forest of points. A set is where its lowest member is.
#[derive(Default)]
pub(super) struct Corners {
    points: Vec<DVec3>,
    parents: Vec<usize>,
    known: FxHashMap<[i64; 3], usize>,
}

impl Corners {
    /// Points that differ only by rounding nearly always get one number here. The rest are left
    /// to [`Self::join_near`].
    pub fn number(&mut self, point: DVec3) -> usize {
        // The offset keeps round coordinates away from the edges of the squares.
        let square = point.as_array().map(|c| (c * 1e12 + 0.37).floor() as i64);
        *self.known.entry(square).or_insert_with(|| {
            self.parents.push(self.points.len());
            self.points.push(point);
            self.points.len() - 1
        })
    }

    /// Frees what only [`Self::number`] needs.
    pub fn forget_places(&mut self) {
        self.known = FxHashMap::default();
    }

    pub fn root(&self, mut corner: usize) -> usize {
        while self.parents[corner] != corner {
            corner = self.parents[corner];
        }
        corner
    }

    pub fn point(&self, corner: usize) -> DVec3 {
        self.points[self.root(corner)]
    }

    pub fn join(&mut self, pair: [usize; 2]) {
        let [a, b] = pair.map(|corner| self.root(corner));
        for corner in [a, b, pair[0], pair[1]] {
            self.parents[corner] = a.min(b);
        }
    }

    /// Of these corners' sets, each once.
    pub fn tree(&self, corners: impl Iterator<Item = usize>) -> CornerTree {
        let mut roots: Vec<usize> = corners.map(|corner| self.root(corner)).collect();
        roots.par_sort_unstable();
        roots.dedup();
        RTree::bulk_load(
            roots
                .into_iter()
                .map(|root| GeomWithData::new(self.points[root].into(), root))
                .collect(),
        )
    }

    /// Joins each cluster of radius `reach` that `worthwhile` accepts. True if there was one.
    pub fn join_near(
        &mut self,
        tree: &CornerTree,
        reach: f64,
        worthwhile: impl Fn(&[usize]) -> bool,
    ) -> bool {
        let mut ordered: Vec<_> = tree.iter().collect();
        ordered.sort_unstable_by_key(|corner| corner.data);
        let (mut taken, mut joined) = (vec![false; self.points.len()], false);
        for corner in ordered {
            if taken[corner.data] {
                continue;
            }
            let cluster: Vec<usize> = tree
                .locate_within_distance(*corner.geom(), reach * reach)
                .map(|near| near.data)
                .collect();
            if cluster.len() > 1 && worthwhile(&cluster) {
                joined = true;
                for member in cluster {
                    taken[member] = true;
                    self.join([corner.data, member]);
                }
            }
        }
        joined
    }
}
