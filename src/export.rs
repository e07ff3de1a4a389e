//! Writes a scene in the format that a path's extension names. Both the window and the command
//! line export through here.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::formats::{self, c, rib, session, stl};
use crate::gpu::Device;
use crate::nurbs::Sampling;
use crate::render::{instances_of, sampling_view_of};
use crate::scene::Scene;
use crate::tessellate::{Kernel, Room, Tessellator};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Rib,
    C,
    Session,
    BinarySession,
    Stl,
}

impl Format {
    pub const ALL: [Self; 5] = [Self::Rib, Self::C, Self::Session, Self::BinarySession, Self::Stl];

    pub fn extension(self) -> &'static str {
        ["rib", "c", "ses", "sesb", "stl"][self as usize]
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

/// What only mesh formats need, as only they need a device.
pub struct Meshing<'a> {
    pub engine: &'a Engine,
    pub sampling: &'a dyn Fn() -> Sampling,
    /// Hears the share that is done, and says whether to go on.
    pub progress: &'a dyn Fn(f32) -> bool,
}

/// Returns warnings.
pub fn export(
    scene: &Scene,
    path: &Path,
    format: Format,
    meshing: &Meshing,
) -> Result<Vec<String>> {
    Ok(match format {
        Format::Rib => rib::save(path, scene)?,
        Format::C => c::save(path, scene)?,
        Format::Session | Format::BinarySession => {
            session::save(path, scene).map(|()| scene.loose_bindings())?
        }
        Format::Stl => mesh(scene, path, meshing)?,
    })
}

fn mesh(scene: &Scene, path: &Path, meshing: &Meshing) -> Result<Vec<String>> {
    let (device, sampling) =
        (Device::headless(meshing.engine.device.as_deref())?, (meshing.sampling)());
    let mut tessellator = Tessellator::new(&device, meshing.engine.kernel, Room::default())?;
    tessellator.place(&instances_of(scene))?;
    let schedule = tessellator.schedule(&sampling, &sampling_view_of(scene))?;
    let unwritten = |error| formats::Error::unwritten(path, &error);
    formats::replace(path, |out| {
        let (mut writer, mut done) = (stl::Writer::new(out).map_err(unwritten)?, 0);
        tessellator.stream(&schedule, |_, mesh| {
            done += mesh.positions.len();
            ensure!(
                (meshing.progress)(done as f32 / schedule.vertex_count().max(1) as f32),
                "the export was cancelled"
            );
            Ok(writer.add(&mesh).map_err(unwritten)?)
        })?;
        anyhow::Ok(writer.finish().map_err(unwritten)?)
    })?;
    let mut warnings = schedule.warnings;
    let furthest = scene.bounds().corners().map(|corner| corner.mag()).fold(0.0, f64::max);
    let rounding = furthest * f64::from(f32::EPSILON) / 2.0;
    if sampling.method.in_world_units() && rounding > sampling.tolerance / 4.0 {
        warnings.push(format!("this far from the origin the format's 32-bit numbers move a vertex by up to {rounding:.1e}"));
    }
    if scene.objects().iter().any(|(_, object)| !object.shape().wires().is_empty()) {
        warnings.push("STL holds only triangles, so it leaves out the free curves".into());
    }
    Ok(warnings)
}
