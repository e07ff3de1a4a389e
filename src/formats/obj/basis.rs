//! OBJ's five kinds of spline, as knots and control points.

use ultraviolet::DVec4;

use crate::formats::cad::{Outcome, fault};
use crate::nurbs::{Error, KnotVector, MAX_ORDER, binomial};

const CARDINAL: [f64; 16] =
    [0., -0.5, 1., -0.5, 1., 0., -2.5, 1.5, 0., 0.5, 2., -1.5, 0., 0., -0.5, 0.5];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    BSpline,
    Bezier,
    Cardinal,
    Taylor,
    Matrix,
}

/// Of one direction.
#[derive(Clone, Default)]
pub(super) struct Basis {
    pub degree: usize,
    pub step: usize,
    /// A row for each control point, and a column for each power.
    pub matrix: Vec<f64>,
    pub parameters: Vec<f64>,
}

impl Basis {
    /// The order, and the control points from one piece to the next.
    fn layout(&self, kind: Kind) -> Outcome<[usize; 2]> {
        let order = if kind == Kind::Cardinal { 4 } else { self.degree + 1 };
        if !(2..=MAX_ORDER).contains(&order) {
            return Err(Error::Order(order).into());
        }
        if kind == Kind::Matrix && (self.matrix.len() != order * order || self.step == 0) {
            return fault(format!("it needs a step, and a bmat of {} numbers", order * order));
        }
        Ok([order, [1, order - 1, 1, order, self.step][kind as usize]])
    }

    /// The knots, and how many control points the file must give.
    pub fn knots(&self, kind: Kind) -> Outcome<(KnotVector, usize)> {
        let [order, step] = self.layout(kind)?;
        if kind == Kind::BSpline {
            let knots = KnotVector::new(order, self.parameters.clone())?;
            return Ok((knots.clone(), knots.point_count()));
        }
        let knots = KnotVector::piecewise(order, &self.parameters, false)?;
        Ok((knots, (self.parameters.len() - 2) * step + order))
    }

    /// One row of the file's control points, as those for [`Self::knots`].
    pub fn convert(&self, kind: Kind, row: &[DVec4]) -> Outcome<Vec<DVec4>> {
        let [order, step] = self.layout(kind)?;
        let share = |point: usize, bezier: usize| {
            let entry = |power: usize| match kind {
                Kind::Cardinal => CARDINAL[4 * point + power],
                Kind::Matrix => self.matrix[order * point + power],
                _ => f64::from(point == power),
            };
            let term =
                |power: usize| entry(power) * binomial(bezier, power) / binomial(order - 1, power);
            if kind == Kind::Bezier {
                f64::from(point == bezier)
            } else {
                (0..=bezier).map(term).sum()
            }
        };
        let piece = |points: &[DVec4]| -> Vec<DVec4> {
            (0..order)
                .map(|bezier| (0..order).map(|i| points[i] * share(i, bezier)).sum())
                .collect()
        };
        Ok(if kind == Kind::BSpline {
            row.to_vec()
        } else {
            row.windows(order).step_by(step).flat_map(piece).collect()
        })
    }
}
