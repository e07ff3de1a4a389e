use crate::gpu;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Device(#[from] gpu::Error),
    #[error("this sampling needs more than {0} triangles; choose a coarser one")]
    TooManyTriangles(u64),
    #[error("this sampling needs more than {0} steps across one patch; choose a coarser one")]
    TooManySteps(usize),
    #[error(
        "its surfaces are past the limit of {0} bicubic patches, or their like in control points"
    )]
    TooManyPatches(usize),
    #[error("{0}: cannot load this kernel: {1}")]
    Kernel(String, String),
}
