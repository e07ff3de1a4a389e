use ultraviolet::{DMat4, DVec4};

use super::bezier::Patch;
use super::control::{euclidean, quotient_derivatives, validated};
use super::{Error, KnotVector};

/// One of a surface's two parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The first parameter, along which control points are adjacent.
    U,
    /// The second parameter.
    V,
}

/// A NURBS surface. Its outside is where ∂/∂u × ∂/∂v points.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    u: KnotVector,
    v: KnotVector,
    points: Vec<DVec4>,
}

impl Surface {
    /// A surface through homogeneous control points, with u varying fastest.
    pub fn new(u: KnotVector, v: KnotVector, points: &[[f64; 4]]) -> Result<Self, Error> {
        Self::from_vectors(u, v, points.iter().map(DVec4::from).collect())
    }

    pub(crate) fn from_vectors(
        u: KnotVector,
        v: KnotVector,
        points: Vec<DVec4>,
    ) -> Result<Self, Error> {
        let points = validated(points, u.point_count().saturating_mul(v.point_count()))?;
        Ok(Self { u, v, points })
    }

    /// The order, knots and domain of one direction.
    pub fn knots(&self, direction: Direction) -> &KnotVector {
        match direction {
            Direction::U => &self.u,
            Direction::V => &self.v,
        }
    }

    /// The homogeneous control points, with u varying fastest.
    pub fn control_points(&self) -> &[[f64; 4]] {
        bytemuck::cast_slice(&self.points)
    }

    fn at(&self, i: usize, j: usize) -> DVec4 {
        self.points[j * self.u.point_count() + i]
    }

    fn homogeneous_derivatives(&self, u: f64, v: f64, count: usize) -> Vec<Vec<DVec4>> {
        let row = |j, k| self.u.derivatives(u, k, |i| self.at(i, j))[k];
        (0..=count).map(|k| self.v.derivatives(v, count - k, |j| row(j, k))).collect()
    }

    /// The point at (`u`, `v`), which are clamped to the domain.
    pub fn point(&self, u: f64, v: f64) -> [f64; 3] {
        euclidean(self.homogeneous_derivatives(u, v, 0)[0][0]).into()
    }

    /// Partial derivatives: entry `[k][l]` is taken `k` times in u and `l` times in v, for
    /// `k + l <= count`. Entry `[0][0]` is the point.
    pub fn derivatives(&self, u: f64, v: f64, count: usize) -> Vec<Vec<[f64; 3]>> {
        let table = quotient_derivatives(&self.homogeneous_derivatives(u, v, count));
        table.into_iter().map(|row| row.into_iter().map(Into::into).collect()).collect()
    }

    /// The same surface with one more knot, at `t`.
    pub fn insert_knot(&self, direction: Direction, t: f64) -> Result<Self, Error> {
        let (u, v) = match direction {
            Direction::U => (self.u.with_knot(t)?, self.v.clone()),
            Direction::V => (self.u.clone(), self.v.with_knot(t)?),
        };
        let width = u.point_count();
        let points = (0..width * v.point_count())
            .map(|index| (index % width, index / width))
            .map(|(i, j)| match direction {
                Direction::U => self.u.refined(t, i, |k| self.at(k, j)),
                Direction::V => self.v.refined(t, j, |k| self.at(i, k)),
            })
            .collect();
        Ok(Self { u, v, points })
    }

    /// One Bézier patch for each pair of knot spans in the domain, with u varying fastest, each
    /// keeping its parameter ranges.
    pub fn bezier_patches(&self) -> Vec<Self> {
        let ranges = self.v.spans().flat_map(|v| self.u.spans().map(move |u| (u.range, v.range)));
        ranges
            .zip(self.patches())
            .map(|((u, v), patch)| Self {
                u: self.u.single_span(u),
                v: self.v.single_span(v),
                points: patch.points,
            })
            .collect()
    }

    pub(crate) fn patch_count(&self) -> usize {
        self.u.spans().count() * self.v.spans().count()
    }

    pub(crate) fn patches(&self) -> Vec<Patch> {
        let orders = [self.u.order(), self.v.order()];
        let lengths = |knots: &KnotVector| -> Vec<f64> {
            knots.spans().map(|span| span.range[1] - span.range[0]).collect()
        };
        let (widths, heights) = (lengths(&self.u), lengths(&self.v));
        let mut rows = Vec::new();
        for j in 0..self.v.point_count() {
            self.u.decompose(|i| self.at(i, j), &mut rows);
        }
        let blank =
            |spans| Patch { orders, spans, points: vec![DVec4::zero(); orders[0] * orders[1]] };
        let mut patches: Vec<Patch> = heights
            .iter()
            .flat_map(|&height| widths.iter().map(move |&width| blank([width, height])))
            .collect();
        let stride = widths.len() * orders[0];
        let mut column = Vec::new();
        for i in 0..stride {
            column.clear();
            self.v.decompose(|j| rows[j * stride + i], &mut column);
            for (j, &point) in column.iter().enumerate() {
                let patch = &mut patches[j / orders[1] * widths.len() + i / orders[0]];
                patch.points[j % orders[1] * orders[0] + i % orders[0]] = point;
            }
        }
        patches
    }

    /// The same points with inside and outside exchanged.
    pub(crate) fn reversed(mut self) -> Self {
        self.points.chunks_mut(self.u.point_count()).for_each(<[DVec4]>::reverse);
        self.u = self.u.reversed();
        self
    }

    /// The image under `matrix`, with its outside still outside if the matrix mirrors.
    pub(crate) fn transformed(self, matrix: &DMat4) -> Result<Self, Error> {
        let points = self.points.into_iter().map(|point| *matrix * point).collect();
        let moved = Self::from_vectors(self.u, self.v, points)?;
        Ok(if matrix.determinant() < 0.0 { moved.reversed() } else { moved })
    }
}
