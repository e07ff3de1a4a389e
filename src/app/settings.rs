//! The folder of vkrex's own files, and the settings in it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::formats;

const FILE: &str = "settings.json";

/// `VKREX_HOME`, or else the platform's folder for a program's data.
pub fn folder() -> Result<PathBuf> {
    let platform = || {
        directories::ProjectDirs::from("", "", "vkrex")
            .map(|folders| folders.data_local_dir().into())
    };
    let chosen = std::env::var_os("VKREX_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
    chosen
        .or_else(platform)
        .context("there is no home folder; set VKREX_HOME to one for settings and backups")
}

#[derive(Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The file dialog's Home.
    pub home: Option<PathBuf>,
    pub vsync: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { home: None, vsync: true }
    }
}

impl Settings {
    /// None at the first start.
    pub fn load(folder: &Path) -> Option<Result<Self>> {
        let (path, bytes) = (folder.join(FILE), std::fs::read(folder.join(FILE)).ok()?);
        Some(
            serde_json::from_slice(&bytes)
                .with_context(|| format!("{}: the settings are ignored", path.display())),
        )
    }

    pub fn save(&self, folder: &Path) -> Result<()> {
        Ok(formats::save(&folder.join(FILE), |out| Ok(serde_json::to_writer_pretty(out, self)?))?)
    }
}
