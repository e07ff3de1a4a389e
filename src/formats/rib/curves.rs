//! `TrimCurve` and `Curves`.

use ultraviolet::DVec4;

use super::patches::{Basis, Strand, control_points, ranged};
use super::request::Request;
use crate::formats::error::quoted;
use crate::formats::{Result, Skipped, input};
use crate::nurbs::Curve;

fn counts(request: &Request, numbers: &[f64], what: &str) -> Result<Vec<usize>> {
    numbers
        .iter()
        .map(|&number| {
            input::whole(number)
                .ok_or_else(|| request.error(format!("{number:?} is not valid in {what}")))
        })
        .collect()
}

/// The loops, each a list of curves.
pub(super) fn trim_loops(request: &Request) -> Result<Vec<Vec<Curve>>> {
    const NAMES: [&str; 9] = ["ncurves", "order", "knot", "min", "max", "n", "u", "v", "w"];
    let mut arguments = request.arguments();
    let arrays = NAMES.iter().map(|name| arguments.array(name)).collect::<Result<Vec<_>>>()?;
    arguments.finish()?;
    let [lengths, orders, sizes] =
        [0, 1, 5].map(|index| counts(request, arrays[index], NAMES[index]));
    let (lengths, orders, sizes) = (lengths?, orders?, sizes?);
    let (curves, points) = (lengths.iter().sum::<usize>(), sizes.iter().sum::<usize>());
    let needed = [
        lengths.len(),
        curves,
        points + orders.iter().sum::<usize>(),
        curves,
        curves,
        curves,
        points,
        points,
        points,
    ];
    if let Some(index) =
        [1, 5, 3, 4, 2, 6, 7, 8].into_iter().find(|&index| arrays[index].len() != needed[index])
    {
        return Err(request.error(format!(
            "{} has {} numbers, and the counts need {}",
            NAMES[index],
            arrays[index].len(),
            needed[index]
        )));
    }
    let (mut next, mut first_knot, mut first_point) = (0, 0, 0);
    let mut curve = |name: (usize, usize)| {
        let (index, knots, points) = (
            next,
            first_knot..first_knot + sizes[next] + orders[next],
            first_point..first_point + sizes[next],
        );
        (next, first_knot, first_point) = (next + 1, knots.end, points.end);
        let points =
            points.map(|i| DVec4::new(arrays[6][i], arrays[7][i], 0.0, arrays[8][i])).collect();
        ranged(orders[index], &arrays[2][knots], [arrays[3][index], arrays[4][index]])
            .and_then(|knots| Curve::from_vectors(knots, points))
            .map_err(|error| {
                request.error(format!("in curve {} of loop {}, {error}", name.1 + 1, name.0 + 1))
            })
    };
    lengths
        .iter()
        .enumerate()
        .map(|(number, &length)| (0..length).map(|place| curve((number, place))).collect())
        .collect()
}

/// Their widths are not kept: a curve is drawn as a line.
pub(super) fn read(request: &Request, basis: Basis, skipped: &mut Skipped) -> Result<Vec<Curve>> {
    let mut arguments = request.arguments();
    let basis = match arguments.text("its type")? {
        kind @ ("linear" | "cubic") => (kind == "cubic").then_some(basis),
        other => {
            return Err(
                request.error(format!("{} is neither \"linear\" nor \"cubic\"", quoted(other)))
            );
        }
    };
    let sizes = counts(request, arguments.array("nvertices")?, "nvertices")?;
    let periodic = Strand::wraps(request, &mut arguments)?;
    let mut parameters = arguments.parameters()?;
    parameters.array("constantwidth")?;
    let net = control_points(request, parameters, [sizes.iter().sum(), 1], skipped)?;
    let mut rest = &net.points[..];
    let curve = |&count: &usize| {
        let (knots, points) = Strand { count, periodic, basis }
            .convert(request, rest.split_off(..count).unwrap_or_default())?;
        Curve::from_vectors(knots, net.weighted(points)).map_err(|error| request.error(error))
    };
    sizes.iter().map(curve).collect()
}
