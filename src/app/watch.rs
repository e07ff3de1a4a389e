//! Notices when another program has changed a file.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

/// Between looks.
pub const INTERVAL: Duration = Duration::from_millis(300);

/// When it was written, and its length. None while it is missing.
pub type Stamp = Option<(SystemTime, u64)>;

pub fn stamp(path: &Path) -> Stamp {
    let about = path.metadata().ok()?;
    Some((about.modified().ok()?, about.len()))
}

pub struct Watch {
    pub path: PathBuf,
    /// When it was last read, and last looked at.
    stamps: [Stamp; 2],
    looked: Instant,
}

impl Watch {
    /// It must be made before the file is read, so that no change is missed.
    pub fn new(path: &Path) -> Self {
        Self { path: path.into(), stamps: [stamp(path); 2], looked: Instant::now() }
    }

    /// True once for each change, after it has stayed the same for an interval.
    pub fn has_changed(&mut self) -> bool {
        if self.looked.elapsed() < INTERVAL {
            return false;
        }
        let ([read, last], now) = (self.stamps, stamp(&self.path));
        let changed = now.is_some() && now == last && now != read;
        (self.stamps, self.looked) = ([if changed { now } else { read }, now], Instant::now());
        changed
    }
}
