//! The library against Mesa GLU, on the same faces.

#[path = "../tools/glu.rs"]
mod glu;

use std::sync::Arc;

use ultraviolet::DVec3;
use vkrex::nurbs::{Attribute, Curve, Face, Keep, KnotVector, Map, Quadric, Shape, Surface, Trim};
use vkrex::{DisplayMode, Mesh, Properties, Sampling, Tessellator};

fn knots(order: usize, inner: &[f64]) -> KnotVector {
    KnotVector::new(order, [&vec![0.0; order], inner, &vec![1.0; order]].concat()).unwrap()
}

/// Heights over the unit square, with x = u and y = v.
fn hills(u: KnotVector, v: KnotVector) -> Face {
    let place = |k: &KnotVector, i: usize| {
        k.knots()[i + 1..i + k.order()].iter().sum::<f64>() / (k.order() - 1) as f64
    };
    let point = |i: usize| {
        [
            place(&u, i % u.point_count()),
            place(&v, i / u.point_count()),
            0.15 * (2.3 * i as f64).sin(),
        ]
    };
    let points: Vec<_> = (0..u.point_count() * v.point_count()).map(point).collect();
    Surface::polynomial(u, v, &points).unwrap().into()
}

/// An outer loop of two curves, a homogeneous hole, and a piecewise-linear island in it.
fn trim() -> Trim {
    let bow = Curve::polynomial(
        knots(4, &[0.5]),
        &[[0.93, 0.1, 0.], [0.99, 0.8, 0.], [0.5, 0.99, 0.], [0.02, 0.9, 0.], [0.06, 0.07, 0.]],
    )
    .unwrap();
    let base = Curve::polyline(&[[0.06, 0.07, 0.], [0.93, 0.1, 0.]]).unwrap();
    let square = [1.0, 1.0, 0.0, -1.0, -1.0, -1.0, 0.0, 1.0];
    let round = |i: usize| {
        [0.52 + 0.23 * square[i % 8], 0.47 + 0.23 * square[(i + 2) % 8], 0.0, 1.0]
            .map(|c| c * [1.0, 0.5_f64.sqrt()][i % 2])
    };
    let hole =
        Curve::new(KnotVector::bezier(3, 4).unwrap(), &(0..9).map(round).collect::<Vec<_>>())
            .unwrap();
    let island =
        Curve::polyline(&[[0.42, 0.41, 0.], [0.63, 0.43, 0.], [0.51, 0.61, 0.], [0.42, 0.41, 0.]])
            .unwrap();
    Trim::new(vec![vec![base, bow], vec![hole], vec![island]], Keep::Inside)
}

/// GLU's triangles or lines, and our mesh.
fn both(face: &Face, steps: [f32; 2], display: DisplayMode) -> (Vec<Vec<glu::Vertex>>, Mesh) {
    let mut properties =
        Properties::new(Sampling::DomainDistance(steps[0].into(), steps[1].into()));
    properties.display = display;
    let ours = Tessellator::new()
        .unwrap()
        .mesh(&Arc::new(Shape::new([face.clone()])), &properties)
        .unwrap();
    (
        glu::tessellate(
            std::slice::from_ref(face),
            &glu::Options { steps, outlines: display == DisplayMode::OutlinePatch, keep: true },
        )
        .2,
        ours,
    )
}

fn position(vertex: &glu::Vertex) -> DVec3 {
    DVec3::new(vertex[0][0].into(), vertex[0][1].into(), vertex[0][2].into())
}

fn area(triangles: impl Iterator<Item = [DVec3; 3]>) -> f64 {
    triangles.map(|[a, b, c]| (b - a).cross(c - a).mag() / 2.0).sum()
}

fn distance(point: DVec3, segments: &[[DVec3; 2]]) -> f64 {
    let to = |&[a, b]: &[DVec3; 2]| {
        (a + (b - a) * ((point - a).dot(b - a) / (b - a).mag_sq().max(1e-30)).clamp(0.0, 1.0)
            - point)
            .mag()
    };
    segments.iter().map(to).fold(f64::INFINITY, f64::min)
}

#[test]
fn areas_and_sample_densities_agree() {
    let torus = Face::from(Quadric::Torus { major: 2.0, minor: 0.5 }.surface().unwrap());
    let sheets = [
        hills(knots(4, &[]), knots(4, &[])),
        hills(knots(3, &[0.25, 0.5]), knots(6, &[0.5])),
        hills(knots(4, &[0.25, 0.5, 0.75]), knots(4, &[0.25, 0.5, 0.75])),
    ];
    let trimmed = sheets.clone().map(|sheet| sheet.with_trim(trim()).unwrap());
    for face in [torus].iter().chain(&sheets).chain(&trimmed) {
        let (theirs, ours) = both(face, [128.0, 96.0], DisplayMode::Fill);
        let their_area =
            area(theirs.iter().map(|triangle| [0, 1, 2].map(|i| position(&triangle[i]))));
        let our_area = area(
            ours.triangles
                .iter()
                .map(|triangle| triangle.map(|i| ours.positions[i as usize].into())),
        );
        assert!((our_area / their_area - 1.0).abs() < 2.5e-3, "{our_area} and {their_area}");
        let ratio = ours.triangles.len() as f64 / theirs.len() as f64;
        assert!(
            (ratio - 1.0).abs() <= if face.trim().is_some() { 0.15 } else { 0.0 },
            "{} and {}",
            ours.triangles.len(),
            theirs.len()
        );
    }
}

#[test]
fn an_untrimmed_surface_gets_the_very_same_samples() {
    let (theirs, ours) =
        both(&hills(knots(4, &[0.25]), knots(3, &[0.5])), [8.0, 6.0], DisplayMode::Fill);
    assert_eq!(ours.triangles.len(), theirs.len());
    for vertex in theirs.iter().flatten() {
        let index = ours
            .positions
            .iter()
            .position(|&own| (position(vertex) - own.into()).mag() < 1e-6)
            .unwrap();
        assert!((0..3).all(|c| (ours.normals[index][c] - vertex[1][c]).abs() < 2e-4), "{vertex:?}");
    }
}

#[test]
fn outlines_agree() {
    for face in [
        hills(knots(4, &[]), knots(3, &[])),
        hills(knots(4, &[]), knots(4, &[])).with_trim(trim()).unwrap(),
    ] {
        let (theirs, ours) = both(&face, [100.0, 100.0], DisplayMode::OutlinePatch);
        let theirs: Vec<[DVec3; 2]> =
            theirs.iter().map(|line| [position(&line[0]), position(&line[1])]).collect();
        let ours: Vec<[DVec3; 2]> =
            ours.lines.iter().map(|line| line.map(|i| ours.positions[i as usize].into())).collect();
        assert!(!ours.is_empty() && !theirs.is_empty());
        for (from, to) in [(&ours, &theirs), (&theirs, &ours)] {
            let furthest = from.iter().map(|[point, _]| distance(*point, to)).fold(0.0, f64::max);
            assert!(furthest < 1e-3, "{furthest}");
        }
    }
}

#[test]
fn attribute_values_agree() {
    let wavy = |u: KnotVector, v: KnotVector| {
        let values: Vec<_> = (0..u.point_count() * v.point_count())
            .map(|i| [0, 1, 2, 3].map(|c| 0.55 + 0.4 * ((7 * i + 3 * c) as f64).sin()))
            .collect();
        Map::new(u, v, &values).unwrap()
    };
    let maps = [
        (Attribute::Colour, wavy(knots(3, &[0.5]), knots(2, &[]))),
        (Attribute::Normal, wavy(knots(2, &[]), knots(4, &[]))),
        (Attribute::Texture, wavy(knots(2, &[0.25]), knots(3, &[0.5]))),
    ];
    let face =
        maps.into_iter().fold(hills(knots(4, &[]), knots(4, &[0.25])), |face, (kind, map)| {
            face.with_map(kind, map).unwrap()
        });
    let (theirs, ours) = both(&face, [8.0, 8.0], DisplayMode::Fill);
    assert_eq!(ours.triangles.len(), theirs.len());
    for vertex @ [_, normal, colour, texture] in theirs.iter().flatten() {
        let index = ours
            .positions
            .iter()
            .position(|&own| (position(vertex) - own.into()).mag() < 1e-6)
            .unwrap();
        let length = normal[..3].iter().map(|c| c * c).sum::<f32>().sqrt();
        let expected =
            normal[..3].iter().map(|c| c / length).chain(*colour).chain(texture[..2].to_vec());
        let found = ours.normals[index]
            .into_iter()
            .chain(ours.colours[index])
            .chain(ours.texture_coordinates[index]);
        assert!(found.zip(expected).all(|(a, b)| (a - b).abs() < 2e-4), "{vertex:?}");
    }
}
