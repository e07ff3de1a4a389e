//! GLU's NURBS properties, and what can go wrong in using them.

use super::view::View;
use crate::nurbs::{self, Method, Viewpoint};
use crate::scene::DisplayMode;
use crate::{gpu, tessellate};

/// `GLU_SAMPLING_METHOD`, with the tolerance or the steps that it uses.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sampling {
    /// No triangle's side is longer than this many pixels.
    PathLength(f64),
    /// No triangle is further from the surface than this many pixels.
    ParametricError(f64),
    /// This many samples for each unit of u, and of v. A curve takes the first.
    DomainDistance(f64, f64),
    /// No triangle's side is longer than this.
    ObjectPathLength(f64),
    /// No triangle is further from the surface than this.
    ObjectParametricError(f64),
}

/// How shapes are tessellated. Start from [`Properties::new`], and set the fields that you need.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Properties {
    /// How finely.
    pub sampling: Sampling,
    /// `GLU_CULLING`: leaves out the patches that are outside the view.
    pub culling: bool,
    /// `GLU_DISPLAY_MODE`.
    pub display: DisplayMode,
    /// One normal for each triangle, as `GLU_FLAT` gives.
    pub flat_normals: bool,
    /// The sampling matrices, which pixel tolerances and culling need. Drawing takes the camera's
    /// if there are none.
    pub view: Option<View>,
}

/// Why a shape was not tessellated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A tolerance or a step is not a positive number.
    #[error("tolerances and steps must be positive numbers")]
    Tolerance,
    /// Pixel tolerances or culling were asked for without a view.
    #[error("pixel tolerances and culling need a view")]
    NoView,
    /// A view's matrices have no inverse, or its viewport has no area.
    #[error("the view's matrices have no inverse, or its viewport has no area")]
    InvalidView,
    /// The mesh would be larger than the call can give.
    #[error("{0}")]
    TooFine(String),
    /// There is no usable device, or it failed. The text says what to do.
    #[error("{0}")]
    Device(String),
}

impl From<tessellate::Error> for Error {
    fn from(error: tessellate::Error) -> Self {
        match error {
            tessellate::Error::Device(error) => error.into(),
            other => Self::TooFine(other.to_string()),
        }
    }
}

impl From<gpu::Error> for Error {
    fn from(error: gpu::Error) -> Self {
        Self::Device(error.to_string())
    }
}

pub(super) fn viewpoint(view: View) -> Result<Viewpoint, Error> {
    Viewpoint::from_opengl(view.to_clip(), view.size).ok_or(Error::InvalidView)
}

impl Properties {
    /// Filled and smooth, with no culling and no view.
    pub fn new(sampling: Sampling) -> Self {
        Self {
            sampling,
            culling: false,
            display: DisplayMode::Fill,
            flat_normals: false,
            view: None,
        }
    }

    pub(super) fn resolve(
        &self,
        camera: Option<View>,
    ) -> Result<(nurbs::Sampling, Viewpoint), Error> {
        let (method, tolerance, steps) = match self.sampling {
            Sampling::PathLength(pixels) => (Method::PathLength, pixels, [1.0; 2]),
            Sampling::ParametricError(pixels) => (Method::ParametricError, pixels, [1.0; 2]),
            Sampling::DomainDistance(u, v) => (Method::DomainDistance, 1.0, [u, v]),
            Sampling::ObjectPathLength(length) => (Method::ObjectPathLength, length, [1.0; 2]),
            Sampling::ObjectParametricError(distance) => {
                (Method::ObjectParametricError, distance, [1.0; 2])
            }
        };
        if ![tolerance, steps[0], steps[1]].iter().all(|number| *number > 0.0 && number.is_finite())
        {
            return Err(Error::Tolerance);
        }
        let view = match self.view.or(camera) {
            Some(view) => viewpoint(view)?,
            None if method.in_pixels() || self.culling => return Err(Error::NoView),
            None => Viewpoint::default(),
        };
        Ok((
            nurbs::Sampling {
                method,
                tolerance,
                steps,
                cull: self.culling,
                outlines: self.display == DisplayMode::OutlinePatch,
            },
            view,
        ))
    }
}
