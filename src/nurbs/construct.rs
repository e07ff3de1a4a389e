//! Curves and surfaces built from simpler things.

use ultraviolet::{DMat4, DVec2, DVec3, DVec4};

use super::bezier::hull;
use super::{Curve, Error, Face, Keep, KnotVector, Surface, Trim, homogeneous};

/// The cosine and sine, which are exact at right angles and equal at the diagonals.
pub(crate) fn direction(degrees: f64) -> DVec2 {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let unit = DVec2::new(cos, sin);
    match () {
        () if degrees % 90.0 == 0.0 => unit.map(f64::round),
        () if degrees % 45.0 == 0.0 => unit.map(|c| std::f64::consts::FRAC_1_SQRT_2.copysign(c)),
        () => unit,
    }
}

/// Part of the unit circle in the xy plane, in equal pieces of at most a right angle. The angles
/// are in degrees, counterclockwise from x, and the sweep is at most one turn.
pub(crate) fn arc(start: f64, sweep: f64) -> Result<Curve, Error> {
    let sweep = sweep.clamp(-360.0, 360.0);
    let pieces = (sweep.abs() / 90.0).ceil().max(1.0) as usize;
    let half = sweep / (2 * pieces) as f64;
    let point = |i: usize| {
        let DVec2 { x, y } = direction(
            start + if sweep.abs() == 360.0 { i % (2 * pieces) } else { i } as f64 * half,
        );
        DVec4::new(x, y, 0.0, [1.0, direction(half).x][i % 2])
    };
    Curve::from_vectors(KnotVector::bezier(3, pieces)?, (0..=2 * pieces).map(point).collect())
}

/// A curve with evenly spaced knots that starts and ends on its end points.
pub(crate) fn open_curve(order: usize, points: Vec<DVec4>) -> Result<Curve, Error> {
    let spans = (points.len() + 1).saturating_sub(order);
    let knots = (0..points.len() + order).map(|i| (i + 1).saturating_sub(order).min(spans) as f64);
    Curve::from_vectors(KnotVector::new(order, knots.collect())?, points)
}

/// A smooth closed curve with evenly spaced knots.
pub(crate) fn periodic_curve(order: usize, points: &[DVec4]) -> Result<Curve, Error> {
    let count = points.len() + order - 1;
    let knots = KnotVector::new(order, (0..count + order).map(|i| i as f64).collect())?;
    Curve::from_vectors(knots, points.iter().copied().cycle().take(count).collect())
}

/// Turns a profile about the z axis along `path`, which is an [`arc`]. That becomes u.
pub(crate) fn sweep_around_z(profile: &Curve, path: &Curve) -> Result<Surface, Error> {
    let ring = |&p: &DVec4| {
        let turned = move |c: &DVec4| {
            DVec4::new(p.x * c.x - p.y * c.y, p.x * c.y + p.y * c.x, p.z * c.w, p.w * c.w)
        };
        path.vectors().iter().map(turned)
    };
    Surface::from_vectors(
        path.knots().clone(),
        profile.knots().clone(),
        profile.vectors().iter().flat_map(ring).collect(),
    )
}

/// The quarter turn about x that takes y to z.
pub(crate) fn y_to_z() -> DMat4 {
    DMat4::new(DVec4::unit_x(), DVec4::unit_z(), -DVec4::unit_y(), DVec4::unit_w())
}

/// Turns an outline in the xy plane about the y axis. The outside is to the outline's right.
pub(crate) fn revolve(outline: &Curve, degrees: f64) -> Result<Surface, Error> {
    sweep_around_z(&outline.transformed(&y_to_z())?, &arc(0.0, degrees)?)?
        .transformed(&y_to_z().transposed())
}

/// The same, facing out. Caps join an open outline's ends to the axis, and fill both ends of a
/// turn that is not whole.
pub(crate) fn revolution(outline: &Curve, degrees: f64, capped: bool) -> Result<Vec<Face>, Error> {
    let outline = if circulation(outline, |x| x * x) < 0.0 {
        outline.clone().reversed()
    } else {
        outline.clone()
    };
    let ([start, end], on_axis) = (outline.ends(), |point: DVec3| point * DVec3::unit_y());
    let way_back = [end, on_axis(end), on_axis(start), start];
    let lines =
        way_back.array_windows().filter(|[from, to]| capped && !outline.is_closed() && from != to);
    let lines =
        lines.map(|line| Curve::polyline(&line.map(Into::into))).collect::<Result<Vec<_>, _>>()?;
    let edges: Vec<Curve> = [outline].into_iter().chain(lines).collect();
    let turned = edges.iter().filter(|edge| edge.vectors().iter().any(|point| point.x != 0.0));
    let mut faces = turned
        .map(|edge| Ok(revolve(edge, degrees)?.into()))
        .collect::<Result<Vec<Face>, Error>>()?;
    if capped && degrees < 360.0 {
        let left_of_axis = edges.iter().map(|edge| circulation(edge, |x| x)).sum::<f64>() < 0.0;
        let (plane, DVec2 { x: cos, y: sin }) = (fill(vec![edges], 0.0)?, direction(degrees));
        let first = if left_of_axis { plane.reversed()? } else { plane };
        let turn = DMat4::new(
            [cos, 0.0, -sin, 0.0].into(),
            DVec4::unit_y(),
            [sin, 0.0, cos, 0.0].into(),
            DVec4::unit_w(),
        );
        faces.extend([first.clone(), first.reversed()?.transformed(&turn)?]);
    }
    Ok(faces)
}

/// Moves an outline in the xy plane from one z to another. The outside is to the outline's right.
pub(crate) fn extrude(outline: &Curve, levels: [f64; 2]) -> Result<Surface, Error> {
    let row = |z: f64| outline.vectors().iter().map(move |&p| p + DVec4::unit_z() * (z * p.w));
    Surface::from_vectors(
        outline.knots().clone(),
        KnotVector::unit(),
        levels.into_iter().flat_map(row).collect(),
    )
}

/// What closed outlines in the xy plane enclose, at one z, facing up it.
pub(crate) fn fill(outlines: Vec<Vec<Curve>>, z: f64) -> Result<Face, Error> {
    let bounds = outlines
        .iter()
        .flatten()
        .map(|curve| hull(curve.vectors()))
        .fold(super::Aabb::EMPTY, super::Aabb::union);
    // Clear of the outline, which some renderers need.
    let margin = bounds.diagonal() / 16.0;
    let [xs, ys] = [0, 1].map(|axis| [bounds.min[axis] - margin, bounds.max[axis] + margin]);
    let knots = |ends: [f64; 2]| KnotVector::piecewise(2, &ends, false);
    let corners = ys.into_iter().flat_map(|y| xs.map(|x| homogeneous(DVec3::new(x, y, z), 1.0)));
    Face::from(Surface::from_vectors(knots(xs)?, knots(ys)?, corners.collect())?)
        .with_trim(Trim::new(outlines, Keep::Inside))
}

/// The integral of `weight(x)` dy along a curve, which tells which way round it runs.
pub(crate) fn circulation(curve: &Curve, weight: impl Fn(f64) -> f64) -> f64 {
    curve.samples(16).array_windows().map(|[a, b]| weight((a.x + b.x) / 2.0) * (b.y - a.y)).sum()
}

/// Whether a closed polygon in the xy plane goes round a point an odd number of times.
pub(crate) fn encloses(path: &[DVec3], p: DVec3) -> bool {
    let crosses = |[a, b]: &&[DVec3; 2]| {
        (a.y > p.y) != (b.y > p.y) && p.x < a.x + (p.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    path.array_windows().filter(crosses).count() % 2 == 1
}

/// A loop of curves, run the other way.
pub(crate) fn backwards(curves: &[Curve]) -> Vec<Curve> {
    curves.iter().rev().cloned().map(Curve::reversed).collect()
}
