use ultraviolet::DVec4;

use super::control::{euclidean, quotient_derivatives, validated};
use super::{Error, KnotVector};

/// A NURBS curve in space.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    knots: KnotVector,
    points: Vec<DVec4>,
}

impl Curve {
    /// A curve through homogeneous control points.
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
        euclidean(self.knots.derivatives(t, 0, |i| self.points[i])[0]).into()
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
        let mut points = Vec::new();
        self.knots.decompose(|i| self.points[i], &mut points);
        let pieces = self.knots.spans().zip(points.chunks(self.knots.order()));
        pieces
            .map(|(span, piece)| Self {
                knots: self.knots.single_span(span.range),
                points: piece.to_vec(),
            })
            .collect()
    }
}
