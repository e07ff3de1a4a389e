use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub type Result<T> = std::result::Result<T, Error>;

/// A file, and perhaps a line in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub path: Arc<Path>,
    pub line: Option<usize>,
}

impl Place {
    pub fn error(&self, cause: impl ToString) -> Error {
        Error { place: self.clone(), cause: cause.to_string() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct Error {
    pub place: Place,
    pub cause: String,
}

impl Error {
    pub fn new(path: &Path, cause: impl ToString) -> Self {
        Place { path: path.into(), line: None }.error(cause)
    }

    pub fn at(path: &Path, line: usize, cause: impl ToString) -> Self {
        Place { path: path.into(), line: Some(line) }.error(cause)
    }
}

/// A piece of a file, short and printable enough for a message.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).collect();
    format!("{shown:?}{}", if shown.len() < text.len() { "…" } else { "" })
}
