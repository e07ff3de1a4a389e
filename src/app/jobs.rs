//! Long work, off the interface's thread, one piece at a time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::thread::JoinHandle;

use anyhow::{Result, anyhow};

/// What a job and its owner tell each other.
#[derive(Default)]
pub struct Progress {
    /// The bits of the share done, which is 0 while it is not known.
    share: AtomicU32,
    cancelled: AtomicBool,
}

impl Progress {
    /// Returns whether to go on.
    pub fn report(&self, share: f32) -> bool {
        self.share.store(share.to_bits(), Relaxed);
        !self.cancelled.load(Relaxed)
    }
}

pub struct Job<T> {
    pub label: String,
    progress: Arc<Progress>,
    thread: JoinHandle<Result<T>>,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(
        label: String,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Self {
        let progress = Arc::<Progress>::default();
        let shared = progress.clone();
        Self { label, progress, thread: std::thread::spawn(move || work(&shared)) }
    }

    pub fn share(&self) -> Option<f32> {
        Some(f32::from_bits(self.progress.share.load(Relaxed))).filter(|&share| share > 0.0)
    }

    pub fn is_finished(&self) -> bool {
        self.thread.is_finished()
    }

    pub fn finish(self) -> Result<T> {
        self.thread.join().unwrap_or_else(|_| Err(anyhow!("{} failed unexpectedly", self.label)))
    }

    /// The thread stops when it next reports, and its result is dropped.
    pub fn cancel(self) {
        self.progress.cancelled.store(true, Relaxed);
    }
}
