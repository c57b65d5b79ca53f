//! The scheduler, on strategies that only count.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::{self, ThreadId};

use super::*;

type Run = fn(&Task, &mut Engine, &Budget) -> Result<Answer, Stop>;

const fn strategy(name: &'static str, run: Run) -> Strategy {
    Strategy { name, family: Family::Symbolic, bid: |_| Some(Bid::new(Bid::LIKELY, 1)), run }
}

fn after<const CHECKS: u64>(_: &Task, _: &mut Engine, budget: &Budget) -> Result<Answer, Stop> {
    (0..CHECKS).try_for_each(|_| budget.check()).map(|()| Answer::Nothing)
}

const ENDLESS: Strategy = strategy("endless", after::<{ u64::MAX }>);
const REFUSING: Strategy = strategy("refusing", |_, _, _| Err(Stop::limit("too many bits")));
const SLOW: Strategy = strategy("slow", after::<5_000>);

fn race(
    strategies: &'static [Strategy],
    jobs: usize,
    wants_trace: bool,
    budget: &Budget,
) -> Result<&'static str, Stop> {
    let model = Arc::default();
    let mut portfolio = Portfolio::new(&model, None, Cores::new(jobs));
    portfolio.race(Question::Deadlock, wants_trace, strategies.iter(), budget).map(|_| portfolio.winner().unwrap())
}

#[test]
fn no_strategy_starves_another() {
    const MODEST: Strategy = Strategy { bid: |_| Some(Bid::new(1, 100)), ..SLOW };
    for jobs in [1, 2] {
        assert_eq!(race(&[ENDLESS, ENDLESS, MODEST], jobs, true, &Budget::default()), Ok("slow"));
    }
}

#[test]
fn on_one_core_the_work_is_shared_as_bid_and_repeats_exactly() {
    const KEEN: Strategy = Strategy { bid: |_| Some(Bid::new(4 * Bid::LIKELY, 0)), ..SLOW };
    let spent = |_| {
        let checks = Arc::<AtomicU64>::default();
        let counter = Arc::clone(&checks);
        let budget = Budget::default().metered(move || Ok(_ = counter.fetch_add(1, Relaxed)));
        assert_eq!(race(&[ENDLESS, KEEN], 1, true, &budget), Ok("slow"));
        checks.load(Relaxed)
    };
    let totals: BTreeSet<u64> = (0..5).map(spent).collect();
    assert!(totals.len() == 1 && totals.iter().all(|total| (6_000..7_000).contains(total)), "{totals:?}");
}

#[test]
fn an_easy_task_stays_on_the_callers_thread() {
    const QUICK: Strategy = strategy("quick", after::<{ Bid::MILLISECOND - 2 }>);
    let threads = Arc::<Mutex<Vec<ThreadId>>>::default();
    let seen = Arc::clone(&threads);
    let budget = Budget::default().metered(move || {
        seen.lock().unwrap().push(thread::current().id());
        Ok(())
    });
    assert_eq!(race(&[QUICK, ENDLESS], 8, true, &budget), Ok("quick"));
    assert!(threads.lock().unwrap().iter().all(|&id| id == thread::current().id()));
}

/// One that makes no checks keeps its seat, so the other can end only on a second core.
#[test]
fn a_hard_task_runs_on_two_cores_at_once() {
    static STAGE: AtomicU64 = AtomicU64::new(0);
    const HOGGING: Strategy = strategy("hogging", |task, engine, budget| {
        after::<1_000>(task, engine, budget)?;
        STAGE.store(1, Relaxed);
        while STAGE.load(Relaxed) == 1 {
            thread::yield_now();
        }
        after::<{ u64::MAX }>(task, engine, budget)
    });
    const WATCHING: Strategy = strategy("watching", |_, _, budget| {
        while STAGE.compare_exchange(1, 2, Relaxed, Relaxed).is_err() {
            budget.check()?;
        }
        Ok(Answer::Nothing)
    });
    assert_eq!(race(&[HOGGING, WATCHING], 2, true, &Budget::default()), Ok("watching"));
}

#[test]
fn a_limit_of_one_strategy_leaves_the_task_to_the_others() {
    const BRIEF: Strategy = Strategy { bid: |_| Some(Bid { most: 100, ..Bid::new(1, 0) }), ..ENDLESS };
    assert_eq!(race(&[REFUSING, SLOW], 1, true, &Budget::default()), Ok("slow"));
    assert_eq!(race(&[SLOW, REFUSING], 1, true, &Budget::default()), Ok("slow"));
    assert_eq!(race(&[REFUSING, BRIEF], 1, true, &Budget::default()), Err(Stop::limit("too many bits")));
}

#[test]
#[should_panic = "in a rival"]
fn a_panic_on_another_thread_reaches_the_caller() {
    const FAULTY: Strategy = strategy("faulty", |_, _, _| panic!("in a rival"));
    race(&[ENDLESS, FAULTY], 1, true, &Budget::default()).ok();
}

#[test]
fn what_is_known_outlasts_the_budget() {
    const TRACING: Strategy = strategy("tracing", |task, engine, budget| {
        budget.telling_finds(true).found();
        after::<{ u64::MAX }>(task, engine, budget)
    });
    const GUESSING: Strategy = strategy("guessing", |task, engine, budget| {
        budget.found();
        budget.progress().clear(12);
        after::<{ u64::MAX }>(task, engine, budget)
    });
    let stop = |strategies| race(strategies, 1, true, &Budget::of_checks(500)).unwrap_err();
    assert_eq!(stop(&[ENDLESS, TRACING]).code, StopCode::Untraced);
    let timeout = Stop::new(StopCode::Timeout, "ran out of checks; no violation is within the first 12 steps");
    assert_eq!(stop(&[ENDLESS, GUESSING]), timeout);
    assert_eq!(race(&[ENDLESS, TRACING], 1, false, &Budget::default()), Ok("tracing"));
}
