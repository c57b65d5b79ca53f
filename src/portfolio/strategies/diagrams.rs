//! Fixpoints over BDDs: on the diagrams that all questions share, or on new ones.

use crate::budget::{Budget, Stop};
use crate::portfolio::strategy::{Bid, Family, Strategy};
use crate::portfolio::task::{Answer, Question, Task};
use crate::symbolic::Engine;
use crate::symbolic::ctl::Refutation;
use crate::tuning::Tuning;

pub const KEPT: Strategy =
    Strategy { name: "bdd", family: Family::Symbolic, bid: |task| Some(Bid::new(task.main_share(), 0)), run };

pub const AFRESH: &str = "bdd-afresh";

/// What the kept diagrams cannot try: a first order again, a CTL spec's linear reading, a relation in small parts.
pub const FRESH: Strategy = Strategy { name: AFRESH, family: Family::Symbolic, bid: bid_afresh, run: run_afresh };

/// Without the techniques that are strategies of their own.
pub fn plain(tuning: Tuning) -> Tuning {
    Tuning { zones: false, weights: false, ..tuning }
}

fn bid_afresh(task: &Task) -> Option<Bid> {
    match task.question {
        _ if !task.tuning.fresh_start => None,
        Question::Hazards | Question::Count => None,
        _ if task.is_worn => Some(Bid::new(2 * Bid::LIKELY, 20)),
        Question::Branching(..) => task.linear().map(|_| Bid::new(Bid::LIKELY / 2, 100)),
        Question::Trace(..) => Some(Bid::new(Bid::LIKELY / 4, 500)),
        _ => None,
    }
}

fn run_afresh(task: &Task, _: &mut Engine, budget: &Budget) -> Result<Answer, Stop> {
    let is_trace = matches!(task.question, Question::Trace(..));
    let tuning = Tuning { cluster: task.tuning.cluster && (task.is_worn || !is_trace), ..plain(task.tuning) };
    let linear = task.linear().filter(|_| !task.is_worn);
    run(linear.as_ref().unwrap_or(task), &mut Engine::new(&task.model, tuning).with_order(task.order.clone()), budget)
}

pub fn run(task: &Task, engine: &mut Engine, budget: &Budget) -> Result<Answer, Stop> {
    let budget = &budget.telling_finds(true);
    Ok(match &task.question {
        Question::Trace(formula, wanted) => engine.find_trace(formula, *wanted, budget)?.into(),
        Question::Violation(invariant) => engine.find_violation(*invariant, budget)?.into(),
        Question::Deadlock => engine.find_deadlock(budget)?.into(),
        Question::FairPath => engine.has_trace(budget)?.into(),
        Question::Branching(formula, invariant) => match engine.refute_ctl(formula, *invariant, budget)? {
            None => Answer::Nothing,
            Some(Refutation::Linear(lasso)) => Answer::Trace(lasso),
            Some(Refutation::Branching(shown)) => Answer::Demonstration(shown),
        },
        Question::Compute(compute) => Answer::Measurement(engine.compute(compute, &budget.telling_finds(false))?),
        Question::Count => Answer::Count(engine.count_reachable(budget)?),
        Question::Hazards => Answer::Hazards(engine.hazards(budget)?),
    })
}
