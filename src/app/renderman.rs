//! Runs a RenderMan renderer on the scene. No shell is involved.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::jobs::Progress;
use crate::formats::{self, rib};
use crate::scene::Scene;

/// Renderers, each with its shader compiler.
const KNOWN: [[&str; 2]; 3] = [["aqsis", "aqsl"], ["prman", "shader"], ["renderdl", "shaderdl"]];
/// Of a log, only this many of the last bytes are shown.
const MOST_LOG: u64 = 1 << 14;

pub struct Outcome {
    pub summary: String,
    pub picture: Option<image::RgbImage>,
    pub log: String,
}

/// In this folder, or else on the PATH.
fn find(name: &str, beside: Option<&Path>) -> Option<PathBuf> {
    let searched = std::env::var_os("PATH").unwrap_or_default();
    // A relative entry would run whatever lies in the folder that vkrex was started in.
    let folders = beside
        .map(Path::to_owned)
        .into_iter()
        .chain(std::env::split_paths(&searched).filter(|folder| folder.is_absolute()));
    folders
        .map(|folder| folder.join(name).with_extension(std::env::consts::EXE_EXTENSION))
        .find(|path| path.is_file())
}

fn run(
    program: &Path,
    file: &str,
    folder: &Path,
    log: &File,
    progress: &Progress,
) -> Result<ExitStatus> {
    let mut command = Command::new(program);
    command
        .arg(file)
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .stderr(log.try_clone()?);
    let mut child = command.spawn().with_context(|| format!("cannot run {}", program.display()))?;
    loop {
        if !progress.report(0.0) {
            child.kill()?;
        }
        match child.try_wait()? {
            Some(status) => return Ok(status),
            None => std::thread::sleep(Duration::from_millis(20)),
        }
    }
}

/// `shaders` are folders in which the renderer also looks for those that code segments name.
pub fn render(
    scene: &Scene,
    chosen: Option<&Path>,
    shaders: &[PathBuf],
    progress: &Progress,
) -> Result<Outcome> {
    let found =
        chosen.map(Path::to_owned).or_else(|| KNOWN.iter().find_map(|[name, _]| find(name, None)));
    let renderer = found.context("No RenderMan renderer was found. Put aqsis, prman or renderdl on the PATH, or use File > Choose renderer.")?;
    let (folder, start) = (tempfile::Builder::new().prefix("vkrex-").tempdir()?, Instant::now());
    let (folder, mut log) = (folder.path(), tempfile::tempfile()?);
    let mut notes = rib::save_with_shaders(&folder.join("scene.rib"), scene, shaders)?;
    if folder.join("newlight.sl").exists() {
        // A renderer that we do not know may still come with a compiler that we do.
        let own = KNOWN.iter().filter(|[name, _]| renderer.file_stem() == Some(OsStr::new(name)));
        match own.chain(&KNOWN).find_map(|[_, compiler]| find(compiler, renderer.parent())) {
            Some(compiler) if run(&compiler, "newlight.sl", folder, &log, progress)?.success() => {}
            Some(compiler) => {
                notes.push(format!("{} could not compile newlight.sl", compiler.display()))
            }
            None => notes.push(
                "no shader compiler was found for newlight.sl, which positional lights need".into(),
            ),
        }
    }
    let status = run(&renderer, "scene.rib", folder, &log, progress)?;
    ensure!(progress.report(0.0), "the rendering was cancelled");
    let picture = image::open(folder.join("scene.tif")).map(|picture| picture.into_rgb8());
    let (name, mut said) = (formats::file_name(&renderer), Vec::new());
    log.seek(SeekFrom::Start(log.metadata()?.len().saturating_sub(MOST_LOG)))?;
    log.read_to_end(&mut said)?;
    let summary = match &picture {
        _ if !status.success() => format!("{name} failed ({status})."),
        Err(error) => format!("{name} made no picture that can be read: {error}"),
        Ok(_) => format!("{name} rendered the scene in {:.1} s.", start.elapsed().as_secs_f64()),
    };
    let log = notes.into_iter().map(|note| format!("vkrex: {note}\n")).collect::<String>()
        + &String::from_utf8_lossy(&said);
    Ok(Outcome { summary, picture: picture.ok(), log })
}
