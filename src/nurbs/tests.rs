use proptest::prelude::*;
use ultraviolet::{DMat4, DVec3};

use super::testing::{at, point_at, seeded, sphere, surface, torus};
use super::*;

fn gap(a: impl Into<DVec3>, b: impl Into<DVec3>) -> f64 {
    (a.into() - b.into()).mag()
}

/// The Cox-de Boor definition, which shares no code with the evaluator.
fn basis(knots: &[f64], i: usize, order: usize, t: f64) -> f64 {
    if order == 1 {
        return f64::from(knots[i] <= t && t < knots[i + 1]);
    }
    let term = |rise: f64, run: f64, i| {
        if run > 0.0 { rise / run * basis(knots, i, order - 1, t) } else { 0.0 }
    };
    term(t - knots[i], knots[i + order - 1] - knots[i], i)
        + term(knots[i + order] - t, knots[i + order] - knots[i + 1], i + 1)
}

fn first_row(surface: &Surface) -> Curve {
    let knots = surface.knots(Direction::U);
    Curve::new(knots.clone(), &surface.control_points()[..knots.point_count()]).unwrap()
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn points_follow_the_definition(s in surface(7), a in 0.0..1.0, b in 0.0..1.0) {
        let (ku, kv) = (s.knots(Direction::U), s.knots(Direction::V));
        let (u, v) = (at(ku, a), at(kv, b));
        let mut sum = ultraviolet::DVec4::zero();
        for (index, &point) in s.control_points().iter().enumerate() {
            let (i, j) = (index % ku.point_count(), index / ku.point_count());
            let share = basis(ku.knots(), i, ku.order(), u) * basis(kv.knots(), j, kv.order(), v);
            sum += ultraviolet::DVec4::from(point) * share;
        }
        prop_assert!(gap(s.point(u, v), euclidean(sum)) < 1e-12);
    }

    #[test]
    fn derivatives_match_differences(s in surface(16), a in 0.01..0.99, b in 0.01..0.99) {
        let (u, v, h) = (at(s.knots(Direction::U), a), at(s.knots(Direction::V), b), 1e-6);
        let exact = s.derivatives(u, v, 3);
        for (k, l) in [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2)] {
            let entry = |u, v| DVec3::from(s.derivatives(u, v, 2)[k][l]);
            let by_u = (entry(u + h, v) - entry(u - h, v)) / (2.0 * h);
            let by_v = (entry(u, v + h) - entry(u, v - h)) / (2.0 * h);
            prop_assert!(gap(exact[k + 1][l], by_u) < 1e-5 * (1.0 + by_u.mag()));
            prop_assert!(gap(exact[k][l + 1], by_v) < 1e-5 * (1.0 + by_v.mag()));
        }
        let curve = first_row(&s);
        let slope = (DVec3::from(curve.point(u + h)) - curve.point(u - h).into()) / (2.0 * h);
        prop_assert!(gap(curve.derivatives(u, 1)[1], slope) < 1e-5 * (1.0 + slope.mag()));
    }

    #[test]
    fn knot_insertion_keeps_the_shape(
        s in surface(16),
        t in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        a in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        b in 0.0..1.0,
    ) {
        for direction in [Direction::U, Direction::V] {
            let knot = at(s.knots(direction), t);
            let finer = s.insert_knot(direction, knot)?.insert_knot(direction, knot)?;
            let count = |surface: &Surface| surface.knots(direction).point_count();
            prop_assert_eq!(count(&finer), count(&s) + 2);
            prop_assert!(gap(point_at(&finer, a, b), point_at(&s, a, b)) < 1e-12);
        }
        let curve = first_row(&s);
        let (finer, u) = (curve.insert_knot(at(curve.knots(), t))?, at(curve.knots(), a));
        prop_assert!(gap(finer.point(u), curve.point(u)) < 1e-12);
    }

    #[test]
    fn bezier_pieces_keep_the_shape(s in surface(16), a in 0.0..1.0, b in 0.0..1.0) {
        let mut covered = 0.0;
        for (piece, patch) in s.bezier_patches().iter().zip(s.patches()) {
            let (u, v) = (at(piece.knots(Direction::U), a), at(piece.knots(Direction::V), b));
            prop_assert!(gap(piece.point(u, v), s.point(u, v)) < 1e-11);
            prop_assert!(gap(patch.point(a, b), s.point(u, v)) < 1e-11);
            covered += patch.spans[0] * patch.spans[1];
            let part = patch.clone().elevated(9).part([[a, 0.0], [b, 1.0]]);
            prop_assert!(gap(part.point(0.0, 0.0), s.point(u, v)) < 1e-11);
            prop_assert!(gap(part.point(0.5, 1.0), patch.point(a / 2.0, 1.0)) < 1e-11);
        }
        let [u, v] = [Direction::U, Direction::V].map(|d| s.knots(d).domain());
        prop_assert!((covered - (u[1] - u[0]) * (v[1] - v[0])).abs() < 1e-12);
        let curve = first_row(&s);
        for piece in curve.bezier_segments() {
            let t = at(piece.knots(), a);
            prop_assert!(gap(piece.point(t), curve.point(t)) < 1e-11);
        }
    }

    #[test]
    fn reversal_keeps_the_points(s in surface(6), a in 0.0..1.0, b in 0.0..1.0) {
        prop_assert!(gap(point_at(&s.clone().reversed(), 1.0 - a, b), point_at(&s, a, b)) < 1e-12);
    }
}

#[test]
fn revolutions_are_exact_and_face_outward_even_when_mirrored() {
    let mirror = DMat4::from_nonuniform_scale(DVec3::new(1.0, -1.0, 1.0));
    for ball in [sphere(2.0).into(), Face::from(sphere(2.0)).transformed(&mirror).unwrap()] {
        let d = ball.surface().derivatives(2.7, 0.6, 1);
        let normal = DVec3::from(d[1][0]).cross(d[0][1].into()).normalized();
        assert!(gap(normal * 2.0, d[0][0]) < 1e-14);
    }
    let [x, y, z] = torus(2.0, 0.5).point(1.3, 3.1);
    assert!(((x.hypot(z) - 2.0).hypot(y) - 0.5).abs() < 1e-14);
}

#[test]
fn a_periodic_curve_closes_smoothly() {
    let square = [[1., 0., 0., 1.], [0., 1., 0., 1.], [-1., 0., 0., 1.], [0., -1., 0., 1.]];
    let points: Vec<_> = square.iter().cycle().take(7).copied().collect();
    let knots = KnotVector::new(4, (0..11).map(f64::from).collect()).unwrap();
    let curve = Curve::new(knots, &points).unwrap();
    for (start, end) in curve.derivatives(3.0, 2).into_iter().zip(curve.derivatives(7.0, 2)) {
        assert!(gap(start, end) < 1e-14);
    }
}

#[test]
fn a_knot_of_full_multiplicity_breaks_the_curve() {
    let knots = KnotVector::new(2, vec![0., 0., 1., 1., 2., 2.]).unwrap();
    let points = [0., 1., 5., 6.].map(|x| [x, 0., 0., 1.]);
    let pieces = Curve::new(knots, &points).unwrap().bezier_segments();
    assert_eq!([pieces[0].point(1.0)[0], pieces[1].point(1.0)[0]], [1.0, 5.0]);
}

#[test]
fn bounds_hug_the_surface_not_its_control_points() {
    let turn = DMat4::from_rotation_x(0.6) * DMat4::from_rotation_y(0.4);
    let size = Shape::new(vec![sphere(1.0)]).bounds_under(&turn).size();
    assert!(size.as_array().iter().all(|&side| (1.98..=2.0 + 1e-12).contains(&side)), "{size:?}");
}

#[test]
fn invalid_input_is_named() {
    let line = || KnotVector::bezier(2, 1).unwrap();
    let knots = |order, knots: &[f64]| KnotVector::new(order, knots.to_vec()).unwrap_err();
    assert_eq!(knots(1, &[0., 1.]), Error::Order(1));
    assert_eq!(knots(33, &[0.; 66]), Error::Order(33));
    assert_eq!(knots(2, &[0., 0., 1.]), Error::KnotCount { order: 2, found: 3 });
    assert_eq!(knots(2, &[0., 2., 1., 3.]), Error::DecreasingKnots(2));
    assert_eq!(knots(2, &[0., 0., f64::NAN, 1.]), Error::NonFiniteKnot(2));
    assert_eq!(knots(2, &[0., 1., 1., 2.]), Error::EmptyDomain);
    assert!(matches!(line().restricted(0.0, 1.5), Err(Error::OutsideDomain { .. })));
    let curve = |last| Curve::new(line(), &[[0., 0., 0., 1.], last]).unwrap_err();
    assert_eq!(curve([1., 0., 0., 0.]), Error::Weight(1));
    assert_eq!(curve([f64::INFINITY, 0., 0., 1.]), Error::NonFinitePoint(1));
    assert_eq!(curve([1., 0., 0., f64::NAN]), Error::NonFinitePoint(1));
    let count = Error::ControlPointCount { expected: 4, found: 1 };
    assert_eq!(Surface::new(line(), line(), &[[0., 0., 0., 1.]]), Err(count));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn cropping_keeps_the_surface_and_leaves_no_unused_range(s in surface(6), a in 0.0..=1.0, b in 0.0..=1.0) {
        let (cropped, [u, v]) = (s.clone().cropped()?, [Direction::U, Direction::V]);
        let (x, y) = (at(s.knots(u), a), at(s.knots(v), b));
        prop_assert!(cropped.knots(u).is_whole() && cropped.knots(v).is_whole());
        prop_assert!((DVec3::from(cropped.point(x, y)) - s.point(x, y).into()).mag() < 1e-11);
    }
}
