//! The curve that the curve editor draws.

use ultraviolet::DVec3;

use crate::nurbs::construct::{open_curve, periodic_curve};
use crate::nurbs::{Curve, homogeneous};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outline {
    /// x, y and weight.
    pub points: Vec<[f64; 3]>,
    /// Otherwise quadratic.
    pub cubic: bool,
    pub periodic: bool,
}

impl Outline {
    /// None with fewer than two points. A few points give a curve of lower order.
    pub fn curve(&self) -> Option<Curve> {
        let points: Vec<_> = self
            .points
            .iter()
            .map(|&[x, y, weight]| homogeneous(DVec3::new(x, y, 0.0), weight))
            .collect();
        let order = if self.cubic { 4 } else { 3 };
        if self.periodic && points.len() > 2 {
            periodic_curve(order, &points)
        } else {
            open_curve(order.min(points.len()), points)
        }
        .ok()
    }

    pub fn is_closed(&self) -> bool {
        self.points.len() > 2
            && (self.periodic || self.points[0][..2] == self.points[self.points.len() - 1][..2])
    }

    /// Adds a point midway between one and the next, and returns its index. After the last point
    /// of an open outline it goes on in the same direction.
    pub fn insert_after(&mut self, index: usize) -> usize {
        let here = DVec3::from(self.points[index]);
        let point =
            match self.points.get(index + 1).or(self.points.first().filter(|_| self.periodic)) {
                Some(&next) => (here + next.into()) / 2.0,
                None => {
                    here + (here - self.points[index.saturating_sub(1)].into())
                        * DVec3::new(0.5, 0.5, 0.0)
                }
            };
        self.points.insert(index + 1, point.into());
        index + 1
    }
}
