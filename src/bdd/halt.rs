//! Leaving a symbolic computation when its budget runs out.
//!
//! Any operation on diagrams may have to stop. Returning a `Result` from each would bury the
//! algorithms, so a stop unwinds to the nearest [`catch`] and is an ordinary error from there on.
//! It is not a panic: no hook runs and nothing is printed. State that outlives a `catch` must be
//! updated only after the operations that compute it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::budget::Stop;

pub fn halt(stop: Stop) -> ! {
    resume_unwind(Box::new(stop))
}

pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Stop> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast::<Stop>() {
        Ok(stop) => *stop,
        Err(panic) => resume_unwind(panic),
    })
}

pub trait OrHalt<T> {
    fn or_halt(self) -> T;
}

impl<T> OrHalt<T> for Result<T, Stop> {
    fn or_halt(self) -> T {
        self.unwrap_or_else(|stop| halt(stop))
    }
}

struct OutOfWork;

pub(super) fn out_of_work() -> ! {
    resume_unwind(Box::new(OutOfWork))
}

/// `None` if `work` runs out of work, and the limit that it met `is_own`. `restore` runs in any case.
pub(super) fn unless_out_of_work<T>(is_own: bool, work: impl FnOnce() -> T, restore: impl FnOnce()) -> Option<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work));
    restore();
    match outcome {
        Ok(value) => Some(value),
        Err(payload) if is_own && payload.is::<OutOfWork>() => None,
        Err(payload) => resume_unwind(payload),
    }
}
