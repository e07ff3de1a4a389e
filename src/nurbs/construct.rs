//! Curves and surfaces built from simpler things.

use std::f64::consts::FRAC_1_SQRT_2;

use ultraviolet::{DVec3, DVec4};

use super::{Curve, Error, KnotVector, Surface, homogeneous};

/// The control points of a counterclockwise unit circle in four quadratic arcs: x, y and weight.
fn circle() -> impl Iterator<Item = (f64, f64, f64)> {
    const STEPS: [f64; 8] = [1.0, 1.0, 0.0, -1.0, -1.0, -1.0, 0.0, 1.0];
    (0..9).map(|i| (STEPS[i % 8], STEPS[(i + 6) % 8], [1.0, FRAC_1_SQRT_2][i % 2]))
}

/// A polynomial curve with evenly spaced knots that starts and ends on its end points.
pub(crate) fn open_curve(order: usize, points: &[DVec3]) -> Result<Curve, Error> {
    let spans = (points.len() + 1).saturating_sub(order);
    let knots = (0..points.len() + order).map(|i| (i + 1).saturating_sub(order).min(spans) as f64);
    let points = points.iter().map(|&point| homogeneous(point, 1.0)).collect();
    Curve::from_vectors(KnotVector::new(order, knots.collect())?, points)
}

/// Turns an outline in the xy plane about the y axis. The outside is to the outline's right.
pub(crate) fn revolve(outline: &Curve) -> Result<Surface, Error> {
    let ring = |&p: &DVec4| {
        circle().map(move |(cos, sin, weight)| DVec4::new(p.x * cos, p.y, -p.x * sin, p.w) * weight)
    };
    let points = outline.vectors().iter().flat_map(ring).collect();
    Surface::from_vectors(KnotVector::bezier(3, 4)?, outline.knots().clone(), points)
}
