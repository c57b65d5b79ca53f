//! Longest paths, for a duration within a window.

use crate::budget::{Budget, Stop};
use crate::logic::weighted::has_linear_comparison;
use crate::portfolio::strategy::{Bid, Family, Strategy};
use crate::portfolio::task::{Answer, Question, Task};
use crate::symbolic::Engine;

pub const STRATEGY: Strategy = Strategy { name: "weights", family: Family::Symbolic, bid, run };

/// A formula that takes longer to split has too many cases to weigh them one by one.
const SPLITTING_CHECKS: u32 = 300;

/// The first strategy weighs linear comparisons too, but has no zones for the rest of their formula.
fn bid(task: &Task) -> Option<Bid> {
    let Question::Trace(formula, wanted) = &task.question else { return None };
    let engine = task.engine();
    let has_timers = || engine.has_timers(&engine.roots(formula));
    if has_linear_comparison(formula) {
        return has_timers().then(|| Bid::new(4 * Bid::LIKELY, 1));
    }
    engine.windows(formula, *wanted, &Budget::of_checks(SPLITTING_CHECKS)).ok()??;
    // It takes a timer tick by tick, which zones do not.
    Some(Bid::new(if has_timers() { Bid::LIKELY } else { 4 * task.main_share() }, 1))
}

fn run(task: &Task, engine: &mut Engine, budget: &Budget) -> Result<Answer, Stop> {
    let Question::Trace(formula, wanted) = &task.question else { unreachable!("it bids for traces alone") };
    Ok(engine.find_trace(formula, *wanted, budget)?.into())
}
