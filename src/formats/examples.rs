//! The scenes that are built into the program.

use std::path::Path;

use super::{Error, Import, Result, session};

pub struct Example {
    pub name: &'static str,
    pub title: &'static str,
    session: &'static [u8],
}

/// The first is the scene of the first start.
pub const EXAMPLES: &[Example] = &[
    Example {
        name: "chess",
        title: "Chess set",
        session: include_bytes!("../../assets/scenes/chess.ses"),
    },
    Example {
        name: "table",
        title: "Table setting",
        session: include_bytes!("../../assets/scenes/table.ses"),
    },
    Example {
        name: "gears",
        title: "Gears",
        session: include_bytes!("../../assets/scenes/gears.ses"),
    },
];

impl Example {
    /// What stands for it wherever a file's name can.
    pub fn path(&self) -> std::path::PathBuf {
        format!("example:{}", self.name).into()
    }
}

/// None if the path is a file's.
pub(super) fn read(path: &Path) -> Option<Result<Import>> {
    let name = path.to_str()?.strip_prefix("example:").filter(|_| !path.exists())?;
    let names = || EXAMPLES.iter().map(|example| example.name).collect::<Vec<_>>().join(", ");
    let example = EXAMPLES.iter().find(|example| example.name == name);
    let example = example.ok_or_else(|| {
        Error::new(path, format!("there is no such example; there are {}", names()))
    });
    // It has no file to be saved back to.
    Some(
        example
            .and_then(|example| session::read(path, example.session))
            .map(|import| Import { session: false, ..import }),
    )
}
