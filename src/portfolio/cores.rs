//! The threads that a command may keep busy. Whoever asks a question has one, and a hard question borrows the rest.

use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// The spare ones. It is negative while a loan is called in.
#[derive(Clone, Debug, Default)]
pub struct Cores(Arc<AtomicIsize>);

/// A change to the spare cores, which is undone when this is dropped.
pub struct Seat(Cores, isize);

impl Drop for Seat {
    fn drop(&mut self) {
        self.0.0.fetch_add(self.1, Relaxed);
    }
}

impl Cores {
    /// The calling thread is one of the `jobs`.
    pub fn new(jobs: usize) -> Cores {
        Cores(Arc::new(AtomicIsize::new(jobs.saturating_sub(1).try_into().unwrap_or(isize::MAX))))
    }

    /// For one more thread that asks questions. If no core is spare, a borrower gives one back after its turn.
    pub fn occupy(&self) -> Seat {
        self.0.fetch_sub(1, Relaxed);
        Seat(self.clone(), 1)
    }

    /// For a thread that has nothing to do but wait for others.
    pub fn vacate(&self) -> Seat {
        self.0.fetch_add(1, Relaxed);
        Seat(self.clone(), -1)
    }

    pub(super) fn borrow(&self) -> Option<Seat> {
        self.0
            .try_update(Relaxed, Relaxed, |spare| (spare > 0).then_some(spare - 1))
            .ok()
            .map(|_| Seat(self.clone(), 1))
    }
}
