//! The commands that write files for other programs: completions, a desktop entry, a kernel's sources.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use clap::CommandFactory;
use clap_complete::Shell;

use super::arguments::Cli;
use crate::formats;
use crate::tessellate::KERNEL_SOURCES;

pub fn completions(shell: Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "vkrex", &mut script);
    super::print(&String::from_utf8_lossy(&script))
}

fn write(path: &Path, text: &str) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    std::fs::create_dir_all(folder)
        .with_context(|| format!("{}: cannot make this folder", folder.display()))?;
    formats::save(path, |out| out.write_all(text.as_bytes()))?;
    super::print(&format!("{}\n", path.display()))
}

/// The kernel to start from is never replaced, as it may have been worked on.
pub fn kernel_sources(folder: &Path) -> Result<()> {
    let wanted = KERNEL_SOURCES
        .into_iter()
        .filter(|(name, _)| name.ends_with(".glsl") || !folder.join(name).exists());
    let heading = |name: &str| {
        if name.ends_with(".glsl") { "" } else { include_str!("../../shaders/preamble.glsl") }
    };
    wanted
        .into_iter()
        .try_for_each(|(name, text)| write(&folder.join(name), &(heading(name).to_owned() + text)))
}

/// One argument of a desktop entry's `Exec`, which is unescaped twice.
fn exec_argument(path: &Path) -> String {
    let escape = |letter: char| match letter {
        '"' | '`' | '$' => format!("\\\\{letter}"),
        '\\' => "\\\\\\\\".into(),
        '%' => "%%".into(),
        '\n' => "\\n".into(),
        _ => letter.into(),
    };
    format!("\"{}\"", path.to_string_lossy().chars().map(escape).collect::<String>())
}

pub fn desktop_entry(data: Option<&Path>) -> Result<()> {
    let own = || directories::BaseDirs::new().map(|folders| folders.data_dir().to_owned());
    let data = data
        .map(Path::to_owned)
        .or_else(own)
        .context("there is no home folder; name a folder to write to")?;
    let program = std::env::current_exe().context("cannot find this program's own file")?;
    let entry = include_str!("../../assets/vkrex.desktop")
        .replace("Exec=vkrex", &format!("Exec={}", exec_argument(&program)));
    write(&data.join("applications/vkrex.desktop"), &entry)?;
    write(
        &data.join("icons/hicolor/scalable/apps/vkrex.svg"),
        include_str!("../../assets/vkrex.svg"),
    )
}
