//! Leaving a symbolic computation when its budget runs out.
//!
//! Any operation on diagrams may have to stop. Returning a `Result` from each would bury the
//! algorithms, so a stop unwinds to the nearest [`catch`] and is an ordinary error from there on.
//! It is not a panic: no hook runs and nothing is printed. State that outlives a `catch` must be
//! updated only after the operations that compute it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::Manager;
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

impl Manager {
    /// Lets the running attempt go on to its end.
    pub fn lift_work_limit(&self) {
        self.0.arena.borrow_mut().limit_work(None);
    }

    /// Runs something that is worth only so much [`Manager::work`], and gives it up if it takes more.
    pub fn attempt<T>(&self, allowance: u64, work: impl FnOnce() -> T) -> Option<T> {
        let set_limit = |limit| self.0.arena.borrow_mut().limit_work(limit);
        let (own, outer) = (self.work().saturating_add(allowance), set_limit(None));
        let is_tightest = outer.is_none_or(|outer| own < outer);
        set_limit(if is_tightest { Some(own) } else { outer });
        let outcome = catch_unwind(AssertUnwindSafe(work));
        set_limit(outer);
        match outcome {
            Ok(value) => Some(value),
            Err(payload) if is_tightest && payload.is::<OutOfWork>() => None,
            Err(payload) => resume_unwind(payload),
        }
    }
}
