//! Random and closed-form geometry for tests.

use std::f64::consts::FRAC_1_SQRT_2;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use ultraviolet::DVec3;

use super::construct::{open_curve, revolve};
use super::{Curve, Direction, KnotVector, Surface, homogeneous};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(20), failure_persistence: None, ..Config::default() }
}

/// Clamped or unclamped knots with uneven gaps, repeats up to the degree, and often a sub-range.
pub(crate) fn knots(max_order: usize) -> impl Strategy<Value = KnotVector> {
    let gaps = prop::collection::vec(prop_oneof![1 => Just(0.0), 3 => 0.2..2.0], 2 * max_order + 3);
    let range = prop::option::of((0.0..0.4, 0.6..1.0));
    (2..=max_order, 0..3_usize, any::<bool>(), gaps, range).prop_map(
        |(order, extra, clamped, gaps, range)| {
            let count = order + extra;
            let (mut knots, mut repeats) = (vec![-1.0], 1);
            for (i, &gap) in gaps.iter().enumerate().take(count + order).skip(1) {
                let gap = match () {
                    () if clamped && (i < order || i > count) => 0.0,
                    () if gap == 0.0 && (i == order || i == count || repeats + 1 >= order) => 1.0,
                    () => gap,
                };
                repeats = if gap == 0.0 { repeats + 1 } else { 1 };
                knots.push(knots[i - 1] + gap);
            }
            let knots = KnotVector::new(order, knots).unwrap();
            match range {
                Some((a, b)) => knots.clone().restricted(at(&knots, a), at(&knots, b)).unwrap(),
                None => knots,
            }
        },
    )
}

/// The parameter a `share` of the way through the domain.
pub(crate) fn at(knots: &KnotVector, share: f64) -> f64 {
    let [min, max] = knots.domain();
    (min + (max - min) * share).min(max)
}

pub(crate) fn point_at(surface: &Surface, s: f64, t: f64) -> DVec3 {
    surface.point(at(surface.knots(Direction::U), s), at(surface.knots(Direction::V), t)).into()
}

/// A bumpy sheet over the unit square, polynomial or rational.
pub(crate) fn surface(max_order: usize) -> impl Strategy<Value = Surface> {
    (knots(max_order), knots(max_order), any::<bool>()).prop_flat_map(|(u, v, rational)| {
        let (width, height) = (u.point_count(), v.point_count());
        let noise = (-0.2..0.2, -0.2..0.2, -0.3..0.3, 0.4..2.5);
        prop::collection::vec(noise, width * height).prop_map(move |noise| {
            let points = noise.iter().enumerate().map(|(index, &(dx, dy, z, weight))| {
                let x = ((index % width) as f64 + dx) / (width - 1) as f64;
                let y = ((index / width) as f64 + dy) / (height - 1) as f64;
                homogeneous(DVec3::new(x, y, z), if rational { weight } else { 1.0 })
            });
            Surface::from_vectors(u.clone(), v.clone(), points.collect()).unwrap()
        })
    })
}

/// Quarter circles about (`x`, 0), counterclockwise from the bottom.
fn arcs(x: f64, radius: f64, quarters: usize) -> Curve {
    let steps = [0.0, 1.0, 1.0, 1.0, 0.0, -1.0, -1.0, -1.0];
    let points = (0..=2 * quarters).map(|i| {
        let point = DVec3::new(x + radius * steps[i % 8], radius * steps[(i + 6) % 8], 0.0);
        homogeneous(point, [1.0, FRAC_1_SQRT_2][i % 2])
    });
    Curve::from_vectors(KnotVector::bezier(3, quarters).unwrap(), points.collect()).unwrap()
}

/// An outline of x and y, turned about y.
pub(crate) fn lathe(order: usize, outline: &[[f64; 2]]) -> Surface {
    let points = outline.iter().map(|&[x, y]| homogeneous(DVec3::new(x, y, 0.0), 1.0));
    revolve(&open_curve(order, points.collect()).unwrap(), 360.0).unwrap()
}

pub(crate) fn sphere(radius: f64) -> Surface {
    revolve(&arcs(0.0, radius, 2), 360.0).unwrap()
}

/// Around the y axis.
pub(crate) fn torus(major: f64, minor: f64) -> Surface {
    revolve(&arcs(major, minor, 4), 360.0).unwrap()
}

/// The unit square over the unit domain, with this many knot spans a side.
pub(crate) fn sheet(boxes: usize) -> Surface {
    let lines: Vec<f64> = (0..=boxes).map(|i| i as f64 / boxes as f64).collect();
    let knots = KnotVector::new(2, [&[0.0], &lines[..], &[1.0]].concat()).unwrap();
    let points: Vec<_> =
        lines.iter().flat_map(|&y| lines.iter().map(move |&x| [x, y, 0.0])).collect();
    Surface::polynomial(knots.clone(), knots, &points).unwrap()
}

pub(crate) fn circle([x, y]: [f64; 2], radius: f64) -> Curve {
    arcs(x, radius, 4)
        .transformed(&ultraviolet::DMat4::from_translation(DVec3::unit_y() * y))
        .unwrap()
}

pub(crate) fn polygon(corners: &[[f64; 2]]) -> Curve {
    Curve::polyline(
        &corners.iter().chain(&corners[..1]).map(|&[x, y]| [x, y, 0.0]).collect::<Vec<_>>(),
    )
    .unwrap()
}

/// A simple counterclockwise loop in the unit square: periodic, rational, and often concave.
pub(crate) fn blob() -> impl Strategy<Value = Curve> {
    (2..7_usize, prop::collection::vec((0.1..0.49, 0.6..1.6), 8..14)).prop_map(|(order, spokes)| {
        let point = |i: usize| {
            let ((radius, weight), turn) =
                (spokes[i % spokes.len()], (i % spokes.len()) as f64 / spokes.len() as f64);
            let (sin, cos) = (turn * std::f64::consts::TAU).sin_cos();
            homogeneous(DVec3::new(0.5 + radius * cos, 0.5 + radius * sin, 0.0), weight)
        };
        let knots =
            KnotVector::new(order, (0..spokes.len() + 2 * order - 1).map(|i| i as f64).collect())
                .unwrap();
        Curve::from_vectors(knots, (0..spokes.len() + order - 1).map(point).collect()).unwrap()
    })
}
