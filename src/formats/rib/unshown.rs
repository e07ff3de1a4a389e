//! The requests that leave nothing in a scene.

/// Requests that only steer a renderer, and leave the scene as it is.
pub(super) const RENDERER_SETTINGS: &[&str] = &[
    "version",
    "Option",
    "Hider",
    "PixelSamples",
    "PixelFilter",
    "PixelVariance",
    "Quantize",
    "ShadingRate",
    "ShadingInterpolation",
    "Clipping",
    "CropWindow",
    "Shutter",
    "Bound",
    "Detail",
    "RelativeDetail",
    "GeometricApproximation",
    "ErrorHandler",
    "DisplayChannel",
    "Sides",
    "TextureCoordinates",
    "ColorSamples",
    "MakeShadow",
    "MakeTexture",
    "MakeBump",
    "MakeLatLongEnvironment",
    "MakeCubeFaceEnvironment",
    "MakeOcclusion",
];

/// Requests that change the picture in ways that vkrex does not draw.
pub(super) const EFFECTS: &[&str] = &[
    "Displacement",
    "Atmosphere",
    "Interior",
    "Exterior",
    "Imager",
    "Deformation",
    "Matte",
    "DepthOfField",
    "ClippingPlane",
    "AreaLightSource",
    "DetailRange",
    "ShaderLayer",
    "ConnectShaderLayers",
];

pub(super) const OTHER_GEOMETRY: &[&str] = &["SubdivisionMesh", "Blobby", "Points", "Geometry"];
