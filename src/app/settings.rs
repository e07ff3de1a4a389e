//! Loading and saving the settings.

use std::path::Path;

use anyhow::{Context, Result};

use crate::formats;
use crate::ui::Settings;

const FILE: &str = "settings.json";

/// None at the first start.
pub fn load(folder: &Path) -> Option<Result<Settings>> {
    let (path, bytes) = (folder.join(FILE), std::fs::read(folder.join(FILE)).ok()?);
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    Some(
        serde_json::from_slice(text)
            .with_context(|| format!("{}: the settings are ignored", path.display())),
    )
}

pub fn save(folder: &Path, settings: &Settings) -> Result<()> {
    Ok(formats::save(&folder.join(FILE), |out| Ok(serde_json::to_writer_pretty(out, settings)?))?)
}
