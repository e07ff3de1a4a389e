//! The rules by which surfaces become triangles.

/// GLU's five sampling methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// No triangle's side is longer than the tolerance, in pixels.
    PathLength,
    /// No triangle is further from the surface than the tolerance, in pixels.
    ParametricError,
    /// A fixed number of samples for each unit of u and v.
    DomainDistance,
    /// No triangle's side is longer than the tolerance, in world units.
    ObjectPathLength,
    /// No triangle is further from the surface than the tolerance, in world units.
    ObjectParametricError,
}

impl Method {
    pub const ALL: [Self; 5] = [
        Self::PathLength,
        Self::ParametricError,
        Self::DomainDistance,
        Self::ObjectPathLength,
        Self::ObjectParametricError,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::PathLength => "path-length",
            Self::ParametricError => "parametric-error",
            Self::DomainDistance => "domain-distance",
            Self::ObjectPathLength => "object-path-length",
            Self::ObjectParametricError => "object-parametric-error",
        }
    }

    pub fn in_pixels(self) -> bool {
        matches!(self, Self::PathLength | Self::ParametricError)
    }

    pub fn in_world_units(self) -> bool {
        matches!(self, Self::ObjectPathLength | Self::ObjectParametricError)
    }

    /// GLU's own for pixels. For world units, a share of the scene's diagonal.
    pub fn default_tolerance(self, diagonal: impl FnOnce() -> f64) -> f64 {
        let share = match self {
            Self::PathLength => return 50.0,
            Self::ParametricError | Self::DomainDistance => return 0.5,
            Self::ObjectPathLength => 1e-2,
            Self::ObjectParametricError => 1e-4,
        };
        share * Some(diagonal()).filter(|&length| length > 0.0).unwrap_or(1.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sampling {
    pub method: Method,
    pub tolerance: f64,
    /// Samples for each unit of u and of v, for [`Method::DomainDistance`].
    pub steps: [f64; 2],
    /// Whether to leave out patches that are outside the view.
    pub cull: bool,
}

impl Default for Sampling {
    fn default() -> Self {
        Self { method: Method::ParametricError, tolerance: 0.5, steps: [100.0; 2], cull: true }
    }
}
