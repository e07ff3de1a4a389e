//! Writes a scene in the format that a path's extension names. Both the window and the command
//! line export through here.

use std::path::Path;

use crate::formats::{self, rib, stl};
use crate::gpu::Device;
use crate::nurbs::Sampling;
use crate::render::{instances_of, view_of};
use crate::scene::Scene;
use crate::tessellate::{Kernel, Room, Tessellator};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Rib,
    Stl,
}

impl Format {
    pub const ALL: [Self; 2] = [Self::Rib, Self::Stl];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Rib => "rib",
            Self::Stl => "stl",
        }
    }

    pub fn of(path: &Path) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.extension() == formats::extension(path))
    }
}

/// Which device tessellates, and how.
#[derive(Clone, Debug, Default)]
pub struct Engine {
    pub device: Option<String>,
    pub kernel: Option<Kernel>,
}

/// `sampling` is asked for only by mesh formats, which alone need a device. Returns warnings.
pub fn export(
    scene: &Scene,
    path: &Path,
    format: Format,
    engine: &Engine,
    sampling: impl FnOnce() -> Sampling,
) -> anyhow::Result<Vec<String>> {
    match format {
        Format::Rib => Ok(rib::save(path, scene).map(|()| Vec::new())?),
        Format::Stl => mesh(scene, path, engine, &sampling()),
    }
}

fn mesh(
    scene: &Scene,
    path: &Path,
    engine: &Engine,
    sampling: &Sampling,
) -> anyhow::Result<Vec<String>> {
    let device = Device::headless(engine.device.as_deref())?;
    let mut tessellator = Tessellator::new(&device, engine.kernel, Room::default())?;
    tessellator.place(&instances_of(scene))?;
    let bounds = scene.bounds();
    let schedule = tessellator.schedule(sampling, &view_of(&scene.view.camera, bounds))?;
    let unwritten = |error| formats::Error::unwritten(path, &error);
    formats::replace(path, |out| {
        let mut writer = stl::Writer::new(out).map_err(unwritten)?;
        tessellator
            .stream(&schedule, |_, mesh| anyhow::Ok(writer.add(&mesh).map_err(unwritten)?))?;
        anyhow::Ok(writer.finish().map_err(unwritten)?)
    })?;
    let mut warnings = schedule.warnings;
    let furthest = bounds.corners().map(|corner| corner.mag()).fold(0.0, f64::max);
    let rounding = furthest * f64::from(f32::EPSILON) / 2.0;
    if sampling.method.in_world_units() && rounding > sampling.tolerance / 4.0 {
        warnings.push(format!("this far from the origin the format's 32-bit numbers move a vertex by up to {rounding:.1e}"));
    }
    Ok(warnings)
}
