//! The files that keep a driver's compiled pipelines between starts.

use std::io::Write;
use std::path::PathBuf;
use std::sync::OnceLock;

static FOLDER: OnceLock<PathBuf> = OnceLock::new();

/// For the devices that are opened from now on. Without it nothing is kept.
pub fn keep_pipelines_in(folder: PathBuf) {
    FOLDER.get_or_init(|| folder);
}

/// A driver may crash on damaged data, so the file starts with a checksum.
fn checksum(data: &[u8]) -> [u8; 4] {
    let mut sum = flate2::Crc::new();
    sum.update(data);
    sum.sum().to_le_bytes()
}

pub(super) struct CacheFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl CacheFile {
    pub fn open(id: u128) -> Option<Self> {
        let path = FOLDER.get()?.join(format!("pipelines-{id:032x}"));
        Some(Self { bytes: std::fs::read(&path).unwrap_or_default(), path })
    }

    pub fn data(&self) -> &[u8] {
        self.bytes
            .split_first_chunk()
            .filter(|(sum, data)| **sum == checksum(data))
            .map_or(&[], |(_, data)| data)
    }

    /// A failure costs only time at the next start, and so is not reported.
    pub fn save(&self, data: &[u8]) {
        let write = |folder: &std::path::Path| -> std::io::Result<_> {
            std::fs::create_dir_all(folder)?;
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            file.write_all(&[&checksum(data), data].concat())?;
            Ok(file.persist(&self.path)?)
        };
        if data != self.data() {
            let _ = self.path.parent().map(write);
        }
    }
}
