//! The open scene, with its history and its file.

use std::path::PathBuf;

use crate::scene::{Edit, History, Scene};

#[derive(Default)]
pub struct Document {
    pub scene: Scene,
    pub history: History,
    /// Of the file that it came from, or was saved to.
    pub name: Option<String>,
    /// The session that saving replaces.
    pub path: Option<PathBuf>,
    /// Of that file, when it was last read or written.
    pub stamp: super::watch::Stamp,
    /// The state of the history that is safe on disk, or can be opened again.
    pub saved_state: u64,
}

impl Document {
    pub fn apply(&mut self, edit: Edit) {
        self.history.apply(&mut self.scene, edit);
    }

    pub fn is_unsaved(&self) -> bool {
        self.history.state() != self.saved_state
    }

    pub fn title(&self) -> String {
        format!(
            "{}{} - vkrex",
            self.name.as_deref().unwrap_or("Untitled"),
            if self.is_unsaved() { " (unsaved)" } else { "" }
        )
    }
}
