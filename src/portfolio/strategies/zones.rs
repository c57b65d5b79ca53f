//! Zones beside BDDs, where the question reads large timers.

use crate::budget::{Budget, Stop};
use crate::cut::wide_variables;
use crate::logic::weighted::has_linear_comparison;
use crate::portfolio::strategy::{Bid, Family, Strategy};
use crate::portfolio::task::{Answer, Question, Task};
use crate::symbolic::Engine;

pub const STRATEGY: Strategy = Strategy { name: "zones", family: Family::Symbolic, bid, run };

/// With more wide variables than this, zones seldom end.
const FEW_NUMBERS: usize = 12;

/// The plain search has the first moments: with small constants it is quicker, and its traces are the shortest.
fn bid(task: &Task) -> Option<Bid> {
    let engine = task.engine();
    match &task.question {
        Question::Trace(formula, _) if has_linear_comparison(formula) => None,
        Question::Trace(formula, wanted)
            if engine.assumes_patterns(formula, *wanted) && !engine.has_timers(&engine.roots(formula)) =>
        {
            None
        }
        Question::Trace(formula, _) if !engine.has_timers(&engine.roots(formula)) => {
            engine.has_long_bounds(formula).then(|| Bid::new(task.main_share() / 2, 100))
        }
        Question::Compute(compute) => engine.conditions_on_timers(compute).map(|_| Bid::new(4 * Bid::LIKELY, 10)),
        question => {
            let roots = question.roots(&task.model).filter(|roots| engine.has_timers(roots))?;
            let is_crowded = wide_variables(&task.model, &roots, task.tuning) > FEW_NUMBERS;
            Some(Bid::new(if is_crowded { Bid::LIKELY } else { 4 * Bid::LIKELY }, 2))
        }
    }
}

fn run(task: &Task, engine: &mut Engine, budget: &Budget) -> Result<Answer, Stop> {
    let answer = match &task.question {
        Question::Compute(compute) => engine.compute_on_timers(compute, budget)?.map(Answer::Measurement),
        question => engine.timed(&budget.telling_finds(true), |timed| match question {
            Question::Trace(formula, wanted) => timed.find_trace(formula, *wanted).map(Answer::from),
            Question::Violation(invariant) => timed.find_violation(*invariant).map(Answer::from),
            Question::Deadlock => timed.find_deadlock().map(Answer::from),
            Question::FairPath => timed.has_trace().map(Answer::from),
            _ => None,
        })?,
    };
    answer.ok_or_else(|| Stop::limit("zones neither exclude a trace nor yield one"))
}
