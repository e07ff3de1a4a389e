//! backup.ses, which a thread of its own keeps close behind the scene.
//!
//! Each running copy of vkrex locks a slot, and the first slot's file is `backup.ses`. A marker
//! beside it says that it holds work that is not saved. A marker in a slot that nobody has locked
//! means a crash, and that backup is moved out of harm's way before anything is written.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result};

use crate::formats::{UNFINISHED, session};
use crate::scene::{Recipe, Scene};

/// The longest that an edit waits to be written.
const DELAY: Duration = Duration::from_secs(2);
const SLOTS: u32 = 32;
/// A scene with more objects and control points than this is written in binary.
const DENSE: usize = 20_000;
const RECOVERED: &str = "recovered-";

struct Slot {
    /// The files' path without an extension.
    stem: PathBuf,
    _lock: File,
}

impl Slot {
    /// None if another copy has it.
    fn lock(folder: &Path, number: u32) -> Result<Option<Self>> {
        let stem =
            folder.join(if number == 1 { "backup".into() } else { format!("backup-{number}") });
        let lock = File::options().create(true).append(true).open(stem.with_extension("lock"))?;
        Ok(match lock.try_lock() {
            Err(fs::TryLockError::WouldBlock) => None,
            // A file system without locks still gets its backups.
            _ => Some(Self { stem, _lock: lock }),
        })
    }

    fn marker(&self) -> PathBuf {
        self.stem.with_extension("unsaved")
    }

    fn rescue(&self) -> Result<()> {
        let seconds =
            SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs();
        for extension in ["ses", "sesb"].into_iter().filter(|extension| {
            self.marker().exists() && self.stem.with_extension(extension).exists()
        }) {
            let names = (seconds..)
                .map(|number| self.stem.with_file_name(format!("{RECOVERED}{number}.{extension}")));
            fs::rename(
                self.stem.with_extension(extension),
                names.into_iter().find(|name| !name.exists()).unwrap_or_default(),
            )?;
        }
        self.mark(false)
    }

    fn mark(&self, unsaved: bool) -> Result<()> {
        if unsaved {
            File::create(self.marker())?;
        } else if self.marker().exists() {
            fs::remove_file(self.marker())?;
        }
        Ok(())
    }

    fn write(&self, scene: &Scene) -> Result<()> {
        let size = |recipe: &Recipe| match recipe {
            Recipe::Imported(shape) | Recipe::Trimmed(shape, _) => shape
                .faces()
                .iter()
                .map(|face| face.surface().control_points().len())
                .take(DENSE)
                .sum(),
            _ => 1,
        };
        let mut sizes = scene.objects().iter().scan(0, |sum, (_, object)| {
            *sum += size(&object.body.recipe);
            Some(*sum)
        });
        let [own, other] =
            if sizes.any(|sum: usize| sum > DENSE) { ["sesb", "ses"] } else { ["ses", "sesb"] };
        session::save(&self.stem.with_extension(own), scene)?;
        let _ = fs::remove_file(self.stem.with_extension(other));
        Ok(())
    }
}

/// Deletes what was half written when a copy was killed. No write takes an hour.
fn sweep(folder: &Path) {
    let is_stale = |entry: &fs::DirEntry| {
        let age = entry.metadata().ok().and_then(|about| about.modified().ok()?.elapsed().ok());
        entry.file_name().to_string_lossy().starts_with(UNFINISHED)
            && age > Some(Duration::from_secs(3600))
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter(is_stale).for_each(|entry| _ = fs::remove_file(entry.path()));
}

/// A scene to write, whether the backup is then the only copy, and a file that it replaces.
struct Order(Option<Scene>, bool, Option<PathBuf>);

fn serve(slot: &Slot, orders: &Receiver<Order>, failures: &Sender<String>) {
    while let Ok(first) = orders.recv() {
        let Order(scene, unsaved, replaced) = orders
            .try_iter()
            .fold(first, |old, new| Order(new.0.or(old.0), new.1, new.2.or(old.2)));
        // The marker goes first, so that there is no moment with unsaved work and no marker.
        let written =
            slot.mark(unsaved).and_then(|()| scene.map_or(Ok(()), |scene| slot.write(&scene)));
        if let Err(error) = written.and_then(|()| Ok(replaced.map_or(Ok(()), fs::remove_file)?)) {
            let _ = failures.send(format!("The backup was not written: {error:#}"));
        }
    }
}

pub struct Backup {
    orders: Option<Sender<Order>>,
    failures: Receiver<String>,
    writer: Option<JoinHandle<()>>,
    /// The history's state in the last order, and whether it was unsaved.
    written: (u64, bool),
    due: Option<Instant>,
}

impl Backup {
    /// Also returns the files that crashes have left, oldest first.
    pub fn start(folder: &Path) -> Result<(Self, Vec<PathBuf>)> {
        let mut own = None;
        for number in 1..=SLOTS {
            let used = own.is_none() || folder.join(format!("backup-{number}.unsaved")).exists();
            if let Some(slot) = used.then(|| Slot::lock(folder, number)).transpose()?.flatten() {
                slot.rescue()?;
                own.get_or_insert(slot);
            }
        }
        let slot = own.context("too many copies of vkrex are running")?;
        let is_recovered = |path: &PathBuf| {
            path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(RECOVERED))
        };
        sweep(folder);
        let mut recovered: Vec<PathBuf> = fs::read_dir(folder)?
            .flatten()
            .map(|entry| entry.path())
            .filter(is_recovered)
            .collect();
        recovered.sort();
        let ((orders, inbox), (outbox, failures)) = (channel(), channel());
        let writer = std::thread::spawn(move || serve(&slot, &inbox, &outbox));
        Ok((
            Self {
                orders: Some(orders),
                failures,
                writer: Some(writer),
                written: (0, false),
                due: None,
            },
            recovered,
        ))
    }

    fn send(&mut self, order: Order, state: u64) {
        (self.written, self.due) = ((state, order.1), None);
        self.orders.iter().zip([order]).for_each(|(orders, order)| _ = orders.send(order));
    }

    /// `replaced` is deleted once the backup holds the scene.
    pub fn write_now(
        &mut self,
        scene: &Scene,
        state: u64,
        unsaved: bool,
        replaced: Option<PathBuf>,
    ) {
        self.send(Order(Some(scene.clone()), unsaved, replaced), state);
    }

    /// For when the user has given up whatever is unsaved.
    pub fn abandon(&mut self) {
        self.send(Order(None, false, None), 0);
    }

    /// Writes the scene if an edit has waited long enough. Returns how long one has left to wait.
    pub fn follow(&mut self, scene: &Scene, state: u64, unsaved: bool) -> Option<Duration> {
        if self.written.0 == state && self.written.1 != unsaved {
            self.send(Order(None, unsaved, None), state);
        }
        let wait = (self.written.0 != state).then(|| {
            self.due.get_or_insert(Instant::now() + DELAY).saturating_duration_since(Instant::now())
        })?;
        if wait.is_zero() || !unsaved {
            self.write_now(scene, state, unsaved, None);
            return None;
        }
        Some(wait)
    }

    pub fn failures(&self) -> Vec<String> {
        self.failures.try_iter().collect()
    }
}

impl Drop for Backup {
    fn drop(&mut self) {
        self.orders = None;
        self.writer.take().map(JoinHandle::join);
    }
}
