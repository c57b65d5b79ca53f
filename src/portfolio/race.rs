//! The one scheduler: who works on a task next.
//!
//! The first strategy runs on the caller's thread, and each other gets a thread when its first turn comes. A thread
//! works only while it has a seat, and waits for one inside a check of its budget. A free seat goes to whoever has
//! done the least work for its share, so none starves. With one seat, work is counted in checks and a run repeats
//! exactly. A hard task borrows seats from the spare cores, and is then counted in time.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::cores::{Cores, Seat};
use super::strategy::{Bid, Strategy};
use super::task::{Answer, Task};
use crate::budget::{Budget, Progress, Stop, StopCode};
use crate::symbolic::Engine;

/// A task that has taken this much work is hard.
const HARD: u64 = 5 * Bid::MILLISECOND;
/// The scheduler is consulted after so many checks.
const BEAT: u64 = 8;
/// A turn is this part of the work so far, but no longer than `LONGEST_TURN`: a change of thread empties the caches.
const TURNS: u64 = 8;
const LONGEST_TURN: u64 = 30 * Bid::MILLISECOND;
/// Once the verdict is known and its trace has met a limit, each other strategy gets this much for a shorter one.
const LAST_CHANCE: u64 = 200 * Bid::MILLISECOND;
/// How often a waiting thread sees whether it has to give up its memory.
const DOZE: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 8 << 20;

pub struct Entry {
    pub strategy: &'static Strategy,
    pub task: Arc<Task>,
    pub bid: Bid,
}

pub type Entries = Box<dyn Iterator<Item = Entry> + Send>;

pub struct Finish {
    pub answer: Result<Answer, Stop>,
    pub winner: Option<&'static str>,
    pub was_hard: bool,
}

enum Status {
    Unstarted,
    Waiting,
    /// Its work when the turn began, and when it was last counted.
    Seated(u64, Instant),
    Stopped(Stop),
}

struct Runner {
    entry: Entry,
    status: Status,
    work: u64,
    progress: Option<Arc<Progress>>,
}

/// A panic is passed on to the caller.
type Ending = Result<Answer, Box<dyn Any + Send>>;

struct Field {
    runners: Vec<Runner>,
    /// They are not asked for their bids until the first has had a turn.
    entries: Entries,
    borrowed: Vec<Seat>,
    ending: Option<(usize, Ending)>,
}

struct Race {
    field: Mutex<Field>,
    changed: Condvar,
    is_over: AtomicBool,
    cores: Cores,
    budget: Budget,
}

/// The first answer of these strategies. The others stop at their next check, and are not waited for.
pub fn run(mut first: Entry, entries: Entries, engine: &mut Engine, cores: &Cores, budget: &Budget) -> Finish {
    first.bid.most = u64::MAX;
    let runners = vec![Runner { entry: first, status: Status::Seated(0, Instant::now()), work: 0, progress: None }];
    let field = Mutex::new(Field { runners, entries, borrowed: Vec::new(), ending: None });
    let (changed, is_over) = Default::default();
    let race = Arc::new(Race { field, changed, is_over, cores: cores.clone(), budget: budget.clone() });
    let mut field = budget.progress().idle(|| {
        let ending = race.work(0, engine);
        race.retire(0, ending);
        let goes_on = |_: &mut Field| !race.is_over.load(Relaxed);
        race.changed.wait_while(race.field(), goes_on).unwrap_or_else(PoisonError::into_inner)
    });
    budget.progress().gather();
    field.borrowed.clear();
    let (winner, answer) = match field.ending.take() {
        Some((index, ending)) => (Some(index), Ok(ending.unwrap_or_else(|panic| resume_unwind(panic)))),
        None => field.excuse(),
    };
    Finish {
        answer,
        winner: winner.map(|index| field.runners[index].entry.strategy.name),
        was_hard: field.work() >= HARD,
    }
}

impl Field {
    fn enrol(&mut self) {
        let runner = |entry| Runner { entry, status: Status::Unstarted, work: 0, progress: None };
        self.runners.extend(self.entries.by_ref().map(runner));
    }

    fn work(&self) -> u64 {
        self.runners.iter().map(|runner| runner.work).sum()
    }

    /// Why there is no answer, with what is known all the same; and who has proved that a trace exists, if any has.
    fn excuse(&self) -> (Option<usize>, Result<Answer, Stop>) {
        let stops = self.runners.iter().enumerate().filter_map(|(index, runner)| match &runner.status {
            Status::Stopped(stop) => Some((index, runner.progress.as_ref().is_some_and(|own| own.has_found()), stop)),
            _ => None,
        });
        let rank =
            |code| [StopCode::Interrupted, StopCode::Timeout, StopCode::Memory].iter().position(|&own| own == code);
        let (index, has_found, stop) = stops
            .min_by_key(|&(_, has_found, stop)| (!has_found, rank(stop.code).unwrap_or(usize::MAX)))
            .expect("the first strategy has stopped");
        let clear = self.runners.iter().filter_map(|runner| Some(runner.progress.as_ref()?.clear_steps())).max();
        match (has_found, clear) {
            (true, _) => (Some(index), Err(Stop::new(StopCode::Untraced, format!("the trace was not built: {stop}")))),
            (_, Some(steps @ 1..)) => {
                (None, Err(Stop::new(stop.code, format!("{stop}; no violation is within the first {steps} steps"))))
            }
            _ => (None, Err(stop.clone())),
        }
    }
}

impl Race {
    fn field(&self) -> MutexGuard<'_, Field> {
        self.field.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs one strategy, which has a seat.
    fn work(self: &Arc<Self>, index: usize, engine: &mut Engine) -> Result<Ending, Stop> {
        let mut field = self.field();
        let runner = &mut field.runners[index];
        let (strategy, task) = (runner.entry.strategy, Arc::clone(&runner.entry.task));
        let budget = self.budget.for_strategy(strategy.name);
        let progress = Arc::clone(runner.progress.insert(budget.shared_progress()));
        drop(field);
        // A kept engine keeps its last budget, which must not keep the race.
        let (race, checks, wants_trace) = (Arc::downgrade(self), AtomicU64::new(0), task.wants_trace);
        let budget = budget.metered(move || {
            let race =
                race.upgrade().filter(|race| !race.is_over.load(Relaxed) && (wants_trace || !progress.has_found()));
            let race = race.ok_or_else(overtaken)?;
            match (checks.fetch_add(1, Relaxed) + 1).is_multiple_of(BEAT) {
                true => race.take_turns(index, &progress),
                false => Ok(()),
            }
        });
        match catch_unwind(AssertUnwindSafe(|| budget.check().and_then(|()| (strategy.run)(&task, engine, &budget)))) {
            Ok(Err(_)) if !wants_trace && budget.progress().has_found() => Ok(Ok(Answer::Exists)),
            Ok(Err(stop)) => Err(stop),
            Ok(Ok(answer)) => Ok(Ok(answer)),
            Err(panic) => Ok(Err(panic)),
        }
    }

    fn retire(self: &Arc<Self>, index: usize, ending: Result<Ending, Stop>) {
        let mut field = self.field();
        field.runners[index].progress.iter().for_each(|progress| progress.finish());
        match ending {
            _ if self.is_over.load(Relaxed) => return,
            Ok(ending) => field.ending = Some((index, ending)),
            Err(stop) => {
                // No strategy decides what is undecidable.
                self.is_over.store(stop.code == StopCode::Undecidable, Relaxed);
                field.runners[index].status = Status::Stopped(stop);
                if field.runners[index].progress.as_ref().is_some_and(|own| own.has_found()) {
                    let cap = |runner: &mut Runner| {
                        runner.entry.bid.most = runner.entry.bid.most.min(runner.work + LAST_CHANCE)
                    };
                    field.enrol();
                    field.runners.iter_mut().for_each(cap);
                }
            }
        }
        if field.ending.is_none() && !self.is_over.load(Relaxed) {
            self.fill_seats(&mut field);
        }
        if field.ending.is_some() || field.runners.iter().all(|runner| matches!(runner.status, Status::Stopped(_))) {
            self.is_over.store(true, Relaxed);
        }
        self.changed.notify_all();
    }

    /// Counts a runner's work, and returns when it may go on.
    fn take_turns(self: &Arc<Self>, index: usize, progress: &Progress) -> Result<(), Stop> {
        let mut field = self.field();
        let (turn, is_timed) = ((field.work() / TURNS).min(LONGEST_TURN), !field.borrowed.is_empty());
        let runner = &mut field.runners[index];
        let Status::Seated(began, counted) = &mut runner.status else { return Err(overtaken()) };
        let micros = std::mem::replace(counted, Instant::now()).elapsed().as_micros() as u64;
        runner.work += if is_timed { (micros * Bid::MILLISECOND).div_ceil(1000) } else { BEAT };
        if runner.work >= runner.entry.bid.most {
            return Err(Stop::limit("it has had its share of the work"));
        }
        if runner.work - *began < turn {
            return Ok(());
        }
        runner.status = Status::Waiting;
        self.fill_seats(&mut field);
        if matches!(field.runners[index].status, Status::Waiting) {
            progress.idle(|| {
                while matches!(field.runners[index].status, Status::Waiting)
                    && !self.is_over.load(Relaxed)
                    && !progress.must_leave()
                {
                    field = self.changed.wait_timeout(field, DOZE).unwrap_or_else(PoisonError::into_inner).0;
                }
            });
        }
        if self.is_over.load(Relaxed) { Err(overtaken()) } else { Ok(()) }
    }

    fn fill_seats(self: &Arc<Self>, field: &mut Field) {
        field.enrol();
        let work = field.work();
        while !self.is_over.load(Relaxed) {
            let seated = field.runners.iter().filter(|runner| matches!(runner.status, Status::Seated(..))).count();
            // The race has one seat of its own, and keeps no borrowed one that is empty.
            field.borrowed.truncate(seated.saturating_sub(1));
            let is_early =
                |runner: &Runner| matches!(runner.status, Status::Unstarted) && work < runner.entry.bid.after;
            let idle = field.runners.iter().enumerate();
            let idle = idle.filter(|(_, runner)| matches!(runner.status, Status::Unstarted | Status::Waiting));
            let next =
                idle.min_by_key(|(_, runner)| (is_early(runner), runner.work * Bid::LIKELY / runner.entry.bid.share));
            let Some((index, is_early)) = next.map(|(index, runner)| (index, is_early(runner))) else { return };
            if seated > 0 {
                let seat = (work >= HARD && !is_early).then(|| self.cores.borrow()).flatten();
                let Some(seat) = seat else { return };
                field.borrowed.push(seat);
            }
            let runner = &mut field.runners[index];
            match std::mem::replace(&mut runner.status, Status::Seated(runner.work, Instant::now())) {
                Status::Unstarted if self.start(index, Arc::clone(&runner.entry.task)).is_err() => {
                    runner.status = Status::Stopped(Stop::limit("the system refused a thread"));
                }
                _ => self.changed.notify_all(),
            }
        }
    }

    fn start(self: &Arc<Self>, index: usize, task: Arc<Task>) -> std::io::Result<()> {
        let race = Arc::clone(self);
        let work = move || {
            let ending = race.work(index, &mut task.engine());
            race.retire(index, ending);
        };
        thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(drop)
    }
}

fn overtaken() -> Stop {
    Stop::new(StopCode::Interrupted, "another strategy has answered")
}
