use ultraviolet::{DMat4, DVec3, DVec4};

use super::bezier::curve_point;
use super::control::{euclidean, homogeneous, quotient_derivatives, validated};
use super::{Error, KnotVector};

/// A NURBS curve in space.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    knots: KnotVector,
    points: Vec<DVec4>,
}

impl Curve {
    /// A curve with these homogeneous control points.
    pub fn new(knots: KnotVector, points: &[[f64; 4]]) -> Result<Self, Error> {
        Self::from_vectors(knots, points.iter().map(DVec4::from).collect())
    }

    pub(crate) fn from_vectors(knots: KnotVector, points: Vec<DVec4>) -> Result<Self, Error> {
        Ok(Self { points: validated(points, knots.point_count())?, knots })
    }

    /// The order, knots and domain.
    pub fn knots(&self) -> &KnotVector {
        &self.knots
    }

    /// The homogeneous control points.
    pub fn control_points(&self) -> &[[f64; 4]] {
        bytemuck::cast_slice(&self.points)
    }

    pub(crate) fn vectors(&self) -> &[DVec4] {
        &self.points
    }

    /// The point at `t`, which is clamped to the domain.
    pub fn point(&self, t: f64) -> [f64; 3] {
        euclidean(self.knots.value(t, |i| self.points[i])).into()
    }

    /// The point at `t` and its first `count` derivatives, taken from the right at a knot.
    pub fn derivatives(&self, t: f64, count: usize) -> Vec<[f64; 3]> {
        let row = self.knots.derivatives(t, count, |i| self.points[i]);
        quotient_derivatives(&[row]).into_iter().flatten().map(Into::into).collect()
    }

    /// The same curve with one more knot, at `t`.
    pub fn insert_knot(&self, t: f64) -> Result<Self, Error> {
        let knots = self.knots.with_knot(t)?;
        let refined = |i| self.knots.refined(t, i, |k| self.points[k]);
        Ok(Self { points: (0..knots.point_count()).map(refined).collect(), knots })
    }

    /// One Bézier curve for each knot span in the domain, each keeping its parameter range.
    pub fn bezier_segments(&self) -> Vec<Self> {
        let (breaks, mut points) = (self.knots.breaks(), Vec::new());
        self.knots.decompose(&breaks, |i| self.points[i], &mut points);
        let pieces = breaks.array_windows().zip(points.chunks(self.knots.order()));
        pieces
            .map(|(&range, piece)| Self {
                knots: self.knots.single_span(range),
                points: piece.to_vec(),
            })
            .collect()
    }

    /// A polynomial curve through control points without weights.
    pub fn polynomial(knots: KnotVector, points: &[[f64; 3]]) -> Result<Self, Error> {
        Self::from_vectors(
            knots,
            points.iter().map(|&point| homogeneous(point.into(), 1.0)).collect(),
        )
    }

    /// Straight pieces of unit parameter length, as `gluPwlCurve` makes.
    pub fn polyline(points: &[[f64; 3]]) -> Result<Self, Error> {
        Self::polynomial(KnotVector::bezier(2, points.len().saturating_sub(1))?, points)
    }

    /// The same points in the opposite order.
    pub fn reversed(mut self) -> Self {
        self.points.reverse();
        Self { knots: self.knots.reversed(), points: self.points }
    }

    /// Points along it from end to end, with this many steps in each span that is not straight.
    pub(crate) fn samples(&self, steps: usize) -> Vec<DVec3> {
        let steps = if self.knots.order() == 2 { 1 } else { steps };
        let along = |piece: Self| {
            (1..=steps).map(move |i| curve_point(&piece.points, i as f64 / steps as f64))
        };
        [self.point(self.knots.domain()[0]).into()]
            .into_iter()
            .chain(self.bezier_segments().into_iter().flat_map(along))
            .collect()
    }

    pub(crate) fn transformed(&self, matrix: &DMat4) -> Result<Self, Error> {
        Self::from_vectors(
            self.knots.clone(),
            self.points.iter().map(|&point| *matrix * point).collect(),
        )
    }
}
