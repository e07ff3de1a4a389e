//! The commands and flags.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use super::properties::PropertyFlags;
use crate::export::Format;
use crate::formats::extension;
use crate::scene::Colour;
use crate::tessellate::Kernel;

const EXAMPLES: &str = "Examples:
  vkrex teapot.bpt
  vkrex render scene.rib -o scene.png --size 1920x1080
  vkrex export teapot.bpt -o teapot.stl --tolerance 0.001
  vkrex stats teapot.bpt --json --repeat 9";

/// A NURBS modeller that tessellates in Vulkan compute shaders. Without a command it opens its window.
#[derive(Parser)]
#[command(name = "vkrex", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Files to open
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Show frames as fast as they are drawn
    #[arg(long)]
    pub no_vsync: bool,
    #[command(flatten)]
    pub properties: PropertyFlags,
    /// The Vulkan device: its number in `vkrex info`, or part of its name
    #[arg(long, global = true, env = "VKREX_DEVICE", help_heading = "Device")]
    pub device: Option<String>,
    /// The evaluation kernel [default: row on a CPU, vertex on a GPU]
    #[arg(long, global = true, value_parser = one_of(&Kernel::ALL, Kernel::name), help_heading = "Device")]
    pub kernel: Option<Kernel>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Draw a file to a PNG, without a display
    Render(RenderArguments),
    /// Convert a file to the format that the output's extension names
    Export(ExportArguments),
    /// Tessellate a file and report on the mesh
    Stats(StatsArguments),
    /// List the version, and the devices with their limits
    Info,
}

#[derive(Args)]
pub struct Input {
    /// The file to read, or example:NAME
    pub file: PathBuf,
    /// Fail if anything in the file is skipped
    #[arg(long)]
    pub strict: bool,
    /// The picture's size, to which pixel tolerances refer [default: the file's own, or 1280x720]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<[u32; 2]>,
    #[command(flatten)]
    pub properties: PropertyFlags,
}

#[derive(Args)]
pub struct RenderArguments {
    /// The picture to write
    #[arg(short, long, value_name = "OUT.png", value_parser = png_path)]
    pub output: PathBuf,
    /// Short for --display outline-polygon
    #[arg(long)]
    pub wire: bool,
    /// Draw the faces' edges over them
    #[arg(long)]
    pub edges: bool,
    /// Draw the grid
    #[arg(long)]
    pub grid: bool,
    /// Draw the world's axes
    #[arg(long)]
    pub axes: bool,
    /// The colour behind the scene
    #[arg(long, value_name = "RRGGBB", default_value = "000000", value_parser = colour)]
    pub background: Colour,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct ExportArguments {
    /// The file to write: .rib, .c, .ses, .sesb, .stl, .ply, .obj or .glb
    #[arg(short, long, value_name = "OUT", value_parser = export_path)]
    pub output: (PathBuf, Format),
    /// Write exact surfaces to the .obj, and not a mesh
    #[arg(long)]
    pub free_form: bool,
    /// Code segments, in place of the session's own
    #[arg(long, value_name = "FILE.rcf")]
    pub code: Option<PathBuf>,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct StatsArguments {
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Tessellate N times, and report the median time
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub repeat: u32,
    #[command(flatten)]
    pub input: Input,
}

pub(super) fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(move |text| {
        all.iter().copied().find(|&value| name(value) == text).ok_or("unknown value")
    })
}

pub(super) fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |text: &str| text.parse().ok().filter(|&side| side > 0);
    let sides =
        text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or("expected a width and a height, as in 1280x720")
}

fn colour(text: &str) -> Result<Colour, &'static str> {
    let digits = Some(text.trim_start_matches('#')).filter(|digits| digits.len() == 6);
    let code = digits
        .and_then(|digits| u32::from_str_radix(digits, 16).ok())
        .ok_or("expected six hexadecimal digits")?;
    Ok([16, 8, 0].map(|shift| f64::from(code >> shift & 0xff) / 255.0))
}

fn png_path(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text))
        .filter(|path| extension(path) == "png")
        .ok_or("expected a name that ends in .png")
}

fn export_path(text: &str) -> Result<(PathBuf, Format), String> {
    let known = || {
        format!("expected a name that ends in .{}", Format::ALL.map(Format::extension).join(", ."))
    };
    Ok((text.into(), Format::of(text.as_ref()).ok_or_else(known)?))
}
