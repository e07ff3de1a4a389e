//! Replacing a file so that it is always either the old one or the whole new one.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::Path;

use super::Error;

/// How the name of a file that is being written starts.
pub const UNFINISHED: &str = ".vkrex-";

/// Lets `write` fill a new file, which takes the old one's place only if all goes well.
pub fn replace<T, E: From<Error>>(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<&File>) -> Result<T, E>,
) -> Result<T, E> {
    let failed = |error: io::Error| Error::unwritten(path, &error);
    // Write through a symbolic link, not over it.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let old = target.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(Error::new(path, "cannot write the file: this is not a regular file").into());
    }
    // Renaming over it would need no leave from the file itself.
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(Error::new(path, "cannot write the file: it is read-only").into());
    }
    let folder =
        target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created as any other file is, where tempfile's own default would make it private.
    let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
    let temporary =
        tempfile::Builder::new().prefix(UNFINISHED).make_in(folder, create).map_err(failed)?;
    let mut out = BufWriter::with_capacity(1 << 16, temporary.as_file());
    let result = write(&mut out)?;
    let file = out.into_inner().map_err(|error| failed(error.into_error()))?;
    if let Some(old) = old {
        file.set_permissions(old.permissions()).map_err(failed)?;
    }
    file.sync_all().map_err(failed)?;
    temporary.persist(&target).map_err(|error| failed(error.error))?;
    // So that the new name survives a power cut. Not every system can open a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(result)
}

/// As [`replace`], for a writer that can fail only in writing.
pub fn save(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<(), Error> {
    replace(path, |out| write(out).map_err(|error| Error::unwritten(path, &error)))
}

impl Error {
    pub fn unwritten(path: &Path, error: &io::Error) -> Self {
        Self::new(path, format!("cannot write the file: {error}"))
    }
}
