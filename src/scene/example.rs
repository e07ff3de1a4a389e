//! The scene of the first start.

use std::sync::Arc;

use ultraviolet::DVec3;

use super::{Material, Object, Placement, Scene, Up};
use crate::nurbs::construct::{open_curve, revolve};
use crate::nurbs::{Error, Shape};

const VASE: &[[f64; 2]] = &[
    [0., 0.],
    [0.7, 0.],
    [0.7, 0.],
    [0.8, 0.3],
    [1.7, 1.8],
    [0.3, 3.2],
    [0.8, 4.],
    [0.65, 4.],
    [0.3, 3.3],
];
const BOWL: &[[f64; 2]] =
    &[[0., 0.], [0.7, 0.], [0.7, 0.], [1.5, 0.3], [1.8, 1.2], [1.65, 1.2], [1.3, 0.3], [0., 0.2]];

pub fn scene() -> Result<Scene, Error> {
    let turned = |name, outline: &[[f64; 2]], position, colour| {
        let points: Vec<_> = outline.iter().map(|&[x, y]| DVec3::new(x, y, 0.0)).collect();
        let shape = Arc::new(Shape::new(vec![revolve(&open_curve(3, &points)?)?]));
        let placement = Placement { position, ..Placement::default() };
        Ok(Object { placement, material: Material::glossy(colour), ..Object::new(name, shape) })
    };
    let objects = vec![
        turned("vase", VASE, [-1.5, 0.0, -0.5], [0.15, 0.45, 0.6])?,
        turned("bowl", BOWL, [1.6, 0.0, 0.8], [0.85, 0.5, 0.25])?,
    ];
    Ok(Scene::framed(objects, Up::Y))
}
