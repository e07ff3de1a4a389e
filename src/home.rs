//! The folders of vkrex's own files.

use std::path::{Path, PathBuf};

use directories::ProjectDirs;

/// `VKREX_HOME`, or else one of the platform's.
fn chosen_or(platform: fn(&ProjectDirs) -> &Path) -> Option<PathBuf> {
    let chosen = std::env::var_os("VKREX_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
    chosen.or_else(|| ProjectDirs::from("", "", "vkrex").map(|folders| platform(&folders).into()))
}

/// For settings and backups.
pub fn data() -> Option<PathBuf> {
    chosen_or(ProjectDirs::data_local_dir)
}

/// For what can be made again.
pub fn cache() -> Option<PathBuf> {
    chosen_or(ProjectDirs::cache_dir)
}
