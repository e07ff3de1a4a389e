//! The command line.

mod arguments;
mod info;
mod properties;
mod stats;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::{CommandFactory, Parser};
use indicatif::{ProgressBar, ProgressStyle};

use crate::export::{Engine, Format, Meshing, export};
use crate::formats::{self, Import};
use crate::gpu::{self, Device};
use crate::render::{Renderer, Style};
use crate::scene::{Display, DisplayMode};
use arguments::{Cli, Command, ExportArguments, Input, RenderArguments};

/// Runs the `vkrex` program with this process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let engine =
        Engine { device: cli.device.clone().filter(|name| !name.is_empty()), kernel: cli.kernel };
    let result = match &cli.command {
        None => window(&cli, engine),
        Some(Command::Render(arguments)) => render(arguments, &engine),
        Some(Command::Export(arguments)) => run_export(arguments, &engine),
        Some(Command::Stats(arguments)) => stats::run(arguments, &engine),
        Some(Command::Info) => info::run(&engine),
    };
    match result.and_then(|()| Ok(gpu::validation_messages()?)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Unlike `print!`, it does not panic when the reader has gone.
fn print(text: &str) -> Result<()> {
    use std::io::{ErrorKind, Write};
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(error).context("cannot write to standard output")
        }
        _ => Ok(()),
    }
}

fn warn(path: &Path, warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {}: {warning}", path.display()));
}

impl Input {
    fn load(&self) -> Result<Import> {
        let mut import = formats::read(&self.file)?;
        let level = if self.strict { "error" } else { "warning" };
        import.skipped.iter().for_each(|skip| eprintln!("{level}: {skip}"));
        if self.strict && import.skipped.iter().next().is_some() {
            bail!("{}: --strict allows nothing to be skipped", self.name());
        }
        let camera = &mut import.scene.view.camera;
        camera.size = self.size.unwrap_or(camera.size);
        self.properties.apply(&mut import.scene)?;
        Ok(import)
    }

    fn name(&self) -> String {
        self.file.display().to_string()
    }
}

#[cfg(feature = "window")]
fn window(cli: &Cli, engine: Engine) -> Result<()> {
    let properties = cli.properties.clone();
    crate::app::run(crate::app::Start {
        files: cli.files.clone(),
        engine,
        vsync: !cli.no_vsync,
        adjust: std::sync::Arc::new(move |scene| properties.apply(scene)),
    })
}

#[cfg(not(feature = "window"))]
fn window(_: &Cli, _: Engine) -> Result<()> {
    bail!("this build has no window; build with the feature \"window\", or see --help")
}

fn render(arguments: &RenderArguments, engine: &Engine) -> Result<()> {
    let input = &arguments.input;
    let mut scene = input.load()?.scene;
    let own = scene.view.display;
    let mode = if arguments.wire { DisplayMode::OutlinePolygon } else { own.mode };
    scene.view.display = Display {
        mode,
        flat: own.flat,
        edges: arguments.edges,
        grid: arguments.grid,
        world_axes: arguments.axes,
        ..Display::default()
    };
    let mut renderer = Renderer::new(&Device::headless(engine.device.as_deref())?, engine.kernel)?;
    let style = Style { background: arguments.background, ..Style::default() };
    let picture = renderer.picture(&scene, &style).with_context(|| input.name())?;
    if renderer.tessellator().totals().is_coarsened() {
        warn(
            &input.file,
            &["the mesh is coarser than asked, because one picture cannot hold more".into()],
        );
    }
    Ok(formats::png::save(&arguments.output, &picture)?)
}

fn run_export(arguments: &ExportArguments, engine: &Engine) -> Result<()> {
    let (input, (path, format)) = (&arguments.input, &arguments.output);
    if arguments.free_form && *format != Format::Obj {
        Cli::command()
            .error(
                clap::error::ErrorKind::ArgumentConflict,
                "--free-form needs an output that ends in .obj",
            )
            .exit();
    }
    let mut scene = input.load()?.scene;
    if let Some(code) = &arguments.code {
        scene = scene.with_segments(formats::rcf::read(code)?);
    }
    // It shows only on a terminal.
    let bar = ProgressBar::new(100)
        .with_style(ProgressStyle::with_template("meshing {wide_bar} {percent}%")?);
    let progress = |share: f32| {
        bar.set_position((100.0 * share) as u64);
        true
    };
    let meshing =
        Meshing { engine, sampling: &|| input.properties.for_mesh(&scene), progress: &progress };
    let warnings = export(
        &scene,
        path,
        if arguments.free_form { Format::FreeFormObj } else { *format },
        &meshing,
    );
    bar.finish_and_clear();
    warn(&input.file, &warnings.with_context(|| input.name())?);
    Ok(())
}
