//! Deadline, memory limit, cancellation and progress. Every long loop polls a [`Budget`].

mod memory;
mod progress;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

pub use progress::{PhaseStats, Progress, shares};

/// Why a question has no answer. These are the JSON `code`s of an `unknown` result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopCode {
    Timeout,
    Memory,
    Interrupted,
    Limit,
    Undecidable,
    Unsupported,
    /// A trace is proved to exist, but building it was stopped.
    Untraced,
}

/// Work that ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct Stop {
    pub code: StopCode,
    pub reason: String,
}

impl Stop {
    pub fn new(code: StopCode, reason: impl Into<String>) -> Stop {
        let reason = reason.into();
        Stop { code, reason }
    }

    /// A documented size limit was passed. The reason names the limit.
    pub fn limit(reason: impl Into<String>) -> Stop {
        Stop::new(StopCode::Limit, reason)
    }
}

/// What one piece of work may spend. Clones share the cancellation flag and the progress record.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    /// When time runs out, and the allowance that this came from.
    deadline: Option<(Instant, Duration)>,
    max_megabytes: Option<u64>,
    cancelled: Arc<AtomicBool>,
    progress: Arc<Progress>,
    polls: Arc<Polls>,
    meters: Vec<Meter>,
    tells_finds: bool,
}

/// Sees every check, and may end the work there.
#[derive(Clone)]
struct Meter(Arc<dyn Fn() -> Result<(), Stop> + Send + Sync>);

impl std::fmt::Debug for Meter {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("Meter")
    }
}

#[derive(Debug)]
struct Polls {
    ticks: AtomicU32,
    epoch: Instant,
    /// Asking the system for the resident size is slow, so it is done at most this often.
    next_memory_check_micros: AtomicU64,
}

impl Default for Polls {
    fn default() -> Polls {
        Polls { ticks: AtomicU32::new(0), epoch: Instant::now(), next_memory_check_micros: AtomicU64::new(0) }
    }
}

const SIDE_QUESTION_TIME: Duration = Duration::from_millis(500);
const SIDE_QUESTION_CHECKS: u64 = 3_000;
const TICKS_PER_CHECK: u32 = 256;
const MICROS_PER_MEMORY_CHECK: u64 = 2_000;

impl Budget {
    /// No deadline yet. `max_megabytes` bounds the resident size of the whole process. Without it, the limit is
    /// most of what the process may have.
    pub fn new(max_megabytes: Option<u64>, cancelled: Arc<AtomicBool>) -> Budget {
        Budget { max_megabytes, cancelled, ..Budget::default() }
    }

    /// This budget, ending `allowance` from now at the latest.
    pub fn within(&self, allowance: Duration) -> Budget {
        let asked = Instant::now().checked_add(allowance).map(|at| (at, allowance));
        Budget { deadline: self.deadline.into_iter().chain(asked).min(), ..self.clone() }
    }

    /// This budget, calling `meter` at each check. Checks measure work: unlike time, they are the same on every machine.
    pub fn metered(&self, meter: impl Fn() -> Result<(), Stop> + Send + Sync + 'static) -> Budget {
        let mut metered = Budget { polls: Arc::default(), ..self.clone() };
        metered.meters.push(Meter(Arc::new(meter)));
        metered
    }

    /// This budget, timing out after so many checks.
    pub fn within_checks(&self, checks: u64) -> Budget {
        let left = AtomicU64::new(checks);
        self.metered(move || match left.try_update(Relaxed, Relaxed, |left| left.checked_sub(1)) {
            Ok(_) => Ok(()),
            Err(_) => Err(Stop::new(StopCode::Timeout, "ran out of checks")),
        })
    }

    /// This budget, for a question that nobody asked, after work that took `spent`. It gets twice that time, and a
    /// least amount of time and of work, so that a small question is answered on a busy machine too.
    pub fn for_side_question(&self, spent: Duration) -> Budget {
        self.at_least(SIDE_QUESTION_CHECKS, (2 * spent).max(SIDE_QUESTION_TIME))
    }

    /// This budget, timing out once it has had both so many checks and so much time.
    pub fn at_least(&self, least_checks: u64, allowance: Duration) -> Budget {
        let (started, checks) = (Instant::now(), AtomicU64::new(0));
        self.metered(move || match checks.fetch_add(1, Relaxed) >= least_checks && started.elapsed() >= allowance {
            true => Err(Stop::new(StopCode::Timeout, format!("timed out after {:.1} s", allowance.as_secs_f64()))),
            false => Ok(()),
        })
    }

    pub fn of_checks(checks: u32) -> Budget {
        Budget::default().within_checks(checks.into())
    }

    /// The same limits, for one strategy, which has its own phases and pays for its own memory.
    pub fn for_strategy(&self, name: &'static str) -> Budget {
        let progress = self.progress.part(name);
        memory::move_in(&progress);
        Budget { progress, tells_finds: false, ..self.clone() }
    }

    /// This budget, on which [`Budget::found`] counts or does not. It may count only where any trace that a search
    /// comes to is an answer to the strategy's task.
    pub fn telling_finds(&self, tells_finds: bool) -> Budget {
        Budget { tells_finds, ..self.clone() }
    }

    /// Says that a search has proved its trace to exist, and begins to build it.
    pub fn found(&self) {
        if self.tells_finds {
            self.progress.note_find();
        }
        self.phase("building the trace");
    }

    pub fn shared_progress(&self) -> Arc<Progress> {
        Arc::clone(&self.progress)
    }

    /// This budget, reporting to another progress record.
    pub fn reporting_to(&self, progress: Arc<Progress>) -> Budget {
        Budget { progress, ..self.clone() }
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// Names the work that starts now, as a gerund phrase: "building monitors".
    pub fn phase(&self, name: &'static str) {
        self.progress.enter(name);
    }

    /// A [`Budget::check`] that is cheap enough for an inner loop: most calls only count.
    pub fn tick(&self) -> Result<(), Stop> {
        let ticks = self.polls.ticks.load(Relaxed).wrapping_add(1);
        self.polls.ticks.store(ticks, Relaxed);
        if ticks.is_multiple_of(TICKS_PER_CHECK) { self.check() } else { Ok(()) }
    }

    /// The checks that are due after a pass over so many expressions or gates.
    pub fn check_after(&self, items: usize) -> Result<(), Stop> {
        (0..=items / TICKS_PER_CHECK as usize).try_for_each(|_| self.check())
    }

    pub fn check(&self) -> Result<(), Stop> {
        if self.cancelled.load(Relaxed) {
            return Err(self.stop(StopCode::Interrupted, "interrupted".into()));
        }
        self.meters.iter().try_for_each(|Meter(meter)| meter())?;
        if let Some(megabytes) = self.progress.eviction() {
            return Err(self.out_of_memory(megabytes));
        }
        let now = Instant::now();
        if let Some((_, allowance)) = self.deadline.filter(|&(at, _)| now >= at) {
            let what = format!("timed out after {} s", allowance.as_secs_f64());
            return Err(self.stop(StopCode::Timeout, what));
        }
        let micros = (now - self.polls.epoch).as_micros() as u64;
        if micros >= self.polls.next_memory_check_micros.load(Relaxed) {
            self.reserve(0)?;
            let next = micros + MICROS_PER_MEMORY_CHECK;
            self.polls.next_memory_check_micros.store(next, Relaxed);
        }
        Ok(())
    }

    /// Fails if allocating `bytes` more would pass the memory limit. Call it before a large allocation.
    pub fn reserve(&self, bytes: usize) -> Result<(), Stop> {
        self.progress.grow_to(bytes as u64);
        memory::make_room(&self.progress, bytes as u64, self.max_megabytes).map_err(|limit| self.out_of_memory(limit))
    }

    fn out_of_memory(&self, megabytes: u64) -> Stop {
        self.stop(StopCode::Memory, format!("reached the memory limit of {megabytes} MB"))
    }

    fn stop(&self, code: StopCode, what: String) -> Stop {
        match self.progress.current() {
            Some(phase) => Stop::new(code, format!("{what} while {}", phase.name)),
            None => Stop::new(code, what),
        }
    }
}

/// Runs one level of a recursive walk, on a fresh stack segment if this one is nearly full.
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
