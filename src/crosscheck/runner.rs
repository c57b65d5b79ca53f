//! Runs a property on seeded cases, shrinks a failure, and checks that the cases were worth running.

use std::cell::Cell;
use std::fmt::Debug;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestRunner};

/// The verdict that a case came to, or `None` if it was out of reach.
pub type Outcome = Result<Option<bool>, TestCaseError>;

/// What became of a question that was put to an engine.
#[derive(Clone, Copy)]
pub enum Reply {
    Compared,
    /// The engine ran out of work, or met a limit.
    Limit,
    /// The evaluator did so, on a lasso that it was to judge.
    Unevaluated,
}

thread_local! {
    /// How often each `Reply` has come up in the property that this thread runs.
    static REPLIES: [Cell<u32>; 3] = const { [const { Cell::new(0) }; 3] };
}

pub fn tally(reply: Reply) {
    REPLIES.with(|replies| replies[reply as usize].update(|count| count + 1));
}

fn setting(name: &str, default: u32) -> u32 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
}

/// Runs `cases` cases, times `DHS_SYM_TEST_SCALE`, from the seed `DHS_SYM_TEST_SEED`.
pub fn for_all<T: Debug>(
    cases: u32,
    inputs: impl Strategy<Value = T>,
    property: impl Fn(T) -> Result<(), TestCaseError>,
) {
    let config = Config {
        cases: cases.saturating_mul(setting("DHS_SYM_TEST_SCALE", 1)),
        rng_seed: RngSeed::Fixed(setting("DHS_SYM_TEST_SEED", 1).into()),
        failure_persistence: None,
        max_shrink_iters: 2_000,
        ..Config::default()
    };
    if let Err(failure) = TestRunner::new(config).run(&inputs, property) {
        panic!("{failure}");
    }
}

/// `for_all`, where each verdict must come up in a sixth of the cases, and at most a fifth may have none.
/// Of the questions to engines, at most a tenth may meet a limit, and the evaluator may fail on at most one in fifty.
pub fn for_both_verdicts<T: Debug>(cases: u32, inputs: impl Strategy<Value = T>, property: impl Fn(T) -> Outcome) {
    let counts = [const { Cell::new(0u32) }; 3];
    REPLIES.with(|replies| replies.iter().for_each(|count| count.set(0)));
    for_all(cases, inputs, |input| {
        counts[property(input)?.map_or(2, usize::from)].update(|count| count + 1);
        Ok(())
    });
    let [no, yes, open] = counts.map(Cell::into_inner);
    let all = no + yes + open;
    let [compared, limits, unevaluated] = REPLIES.with(|replies| replies.each_ref().map(Cell::get));
    let asked = compared + limits + unevaluated;
    let counted = format!(
        "{yes} true, {no} false, {open} without a verdict; \
         {compared} replies compared, {limits} past a limit, {unevaluated} not evaluated"
    );
    println!("{counted}");
    assert!(6 * no.min(yes) >= all && 5 * open <= all, "{counted}");
    assert!(10 * limits <= asked && 50 * unevaluated <= asked, "{counted}");
}
