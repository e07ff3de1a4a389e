//! NURBS curves and surfaces, evaluated in `f64`.
//!
//! Control points are homogeneous: `[x·w, y·w, z·w, w]` with `w > 0`, as GLU and RenderMan take
//! them. Every value is valid once it is constructed.
//!
//! ```
//! use vkrex::nurbs::{Curve, KnotVector};
//!
//! let w = 0.5_f64.sqrt();
//! let knots = KnotVector::new(3, vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0])?;
//! let arc = Curve::new(knots, &[[1.0, 0.0, 0.0, 1.0], [w, w, 0.0, w], [0.0, 1.0, 0.0, 1.0]])?;
//! let [x, y, _] = arc.point(0.3);
//! assert!((x.hypot(y) - 1.0).abs() < 1e-15);
//! # Ok::<(), vkrex::nurbs::Error>(())
//! ```

mod aabb;
pub(crate) mod bezier;
pub(crate) mod brep;
pub(crate) mod construct;
mod control;
mod curve;
mod error;
mod face;
pub(crate) mod facet;
pub(crate) mod fit;
pub(crate) mod interpolate;
mod knots;
mod map;
mod mesh;
#[cfg(test)]
mod modelling_tests;
pub(crate) mod polygon;
pub(crate) mod prism;
pub(crate) mod quadric;
mod ray;
mod refine;
mod sampling;
mod shape;
pub(crate) mod skin;
mod strided;
mod surface;
pub(crate) mod sweep;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
pub(crate) mod trim;

pub(crate) use aabb::Aabb;
pub(crate) use control::{binomial, euclidean, homogeneous};
pub use curve::Curve;
pub use error::Error;
pub use face::{Face, Wire};
pub use knots::KnotVector;
pub(crate) use knots::MAX_ORDER;
pub use map::{Attribute, Map};
pub(crate) use mesh::Mesh;
pub use polygon::{Triangles, Winding, triangulate};
pub use quadric::Quadric;
pub(crate) use sampling::{Method, Sampling, Viewpoint};
pub use shape::Shape;
pub use strided::strided;
pub(crate) use surface::Grid;
pub use surface::{Direction, Surface};
pub use trim::{Keep, Trim};

/// Of distinct bicubic patches in a scene. Their records on the device would take about 2 GiB.
pub(crate) const MOST_PATCHES: usize = 4_000_000;
