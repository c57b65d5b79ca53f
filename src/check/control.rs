//! Watching and cancelling a command from another thread.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::budget::Progress;

/// A handle on running commands. Clones refer to the same work.
///
/// ```
/// use dhs_sym::{Checker, Control, Source};
///
/// let control = Control::new();
/// control.cancel();
/// let report = Checker::new().control(&control).sat(&Source::new("formula", "sometime(p)"))?;
/// assert_eq!(report.outcomes()[0].code(), Some("interrupted"));
/// # Ok::<(), dhs_sym::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    work: Arc<Mutex<Vec<Weak<Progress>>>>,
}

impl Control {
    /// A handle that is not cancelled.
    pub fn new() -> Control {
        Control::default()
    }

    /// Ends the work within a second. Results already found are kept, and the others are unknown.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// One line on what is running now: the phase, its iteration, its node count and each strategy's share.
    pub fn status(&self) -> Option<String> {
        let work = self.work.lock().unwrap_or_else(PoisonError::into_inner);
        work.iter().rev().find_map(|progress| progress.upgrade()?.status())
    }

    pub(super) fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.cancelled)
    }

    /// A new progress record, which `status` reads for as long as it lives.
    pub(super) fn watch(&self) -> Arc<Progress> {
        let progress = Arc::default();
        let mut work = self.work.lock().unwrap_or_else(PoisonError::into_inner);
        work.retain(|earlier| earlier.strong_count() > 0);
        work.push(Arc::downgrade(&progress));
        progress
    }
}
