//! BDDs in which the bits of all timers alternate, for the questions that zones do not take.
//!
//! Timers that run together differ by a constant, which is a small diagram only in this order. Saturation then takes
//! a wait in a round for each bit.

use super::diagrams::{plain, run};
use crate::budget::{Budget, Stop};
use crate::portfolio::strategy::{Bid, Family, Strategy};
use crate::portfolio::task::{Answer, Question, Task};
use crate::symbolic::Engine;
use crate::tuning::Tuning;

pub const STRATEGY: Strategy =
    Strategy { name: "bdd-interleaved", family: Family::Symbolic, bid, run: run_interleaved };

fn bid(task: &Task) -> Option<Bid> {
    let needs_all_states = match task.question {
        Question::Branching(..) => task.linear().is_none(),
        ref question => matches!(question, Question::Count),
    };
    (needs_all_states && task.tuning.interleaved && task.engine().has_large_counter())
        .then(|| Bid::new(2 * Bid::LIKELY, 20))
}

fn run_interleaved(task: &Task, _: &mut Engine, budget: &Budget) -> Result<Answer, Stop> {
    let order = task.engine().order_for_timers(budget)?;
    run(task, &mut Engine::new(&task.model, Tuning { reorder: false, ..plain(task.tuning) }).with_order(order), budget)
}
