//! Enumerated states. A model with few states and awkward arithmetic is easy for them, and hard for BDDs.

use crate::budget::{Budget, Stop};
use crate::explicit;
use crate::portfolio::strategy::{Bid, Family, Strategy};
use crate::portfolio::task::{Answer, Question, Task};
use crate::symbolic::Engine;

pub const STRATEGY: Strategy = Strategy { name: "explicit", family: Family::Explicit, bid, run };

fn bid(task: &Task) -> Option<Bid> {
    let bid = Bid { most: 8_000 * Bid::MILLISECOND, ..Bid::new(Bid::LIKELY / 4, 250) };
    (!matches!(task.question, Question::Hazards)).then_some(bid)
}

fn run(task: &Task, _: &mut Engine, budget: &Budget) -> Result<Answer, Stop> {
    let model = &*task.model;
    Ok(match &task.question {
        Question::Trace(formula, wanted) => explicit::find_trace(model, formula, *wanted, budget)?.into(),
        Question::Violation(invariant) => explicit::find_violation(model, *invariant, budget)?.into(),
        Question::Deadlock => explicit::find_deadlock(model, budget)?.into(),
        Question::FairPath => explicit::has_trace(model, budget)?.into(),
        Question::Branching(formula, _) => {
            explicit::refute_ctl(model, formula, budget)?.map_or(Answer::Nothing, Answer::Demonstration)
        }
        Question::Compute(compute) => Answer::Measurement(explicit::compute(model, compute, budget)?),
        Question::Count => Answer::Count(explicit::count_reachable(model, budget)?.into()),
        Question::Hazards => unreachable!("it does not bid for them"),
    })
}
