//! Timers in the place of the windows and the long patterns that must hold everywhere.

use crate::budget::{Budget, Stop};
use crate::portfolio::strategy::{Bid, Family, Strategy};
use crate::portfolio::task::{Answer, Question, Task};
use crate::symbolic::Engine;

pub const STRATEGY: Strategy = Strategy { name: "windows", family: Family::Symbolic, bid, run };

fn bid(task: &Task) -> Option<Bid> {
    let Question::Trace(formula, wanted) = &task.question else { return None };
    task.engine().assumes_patterns(formula, *wanted).then(|| Bid::new(4 * task.main_share(), 2))
}

fn run(task: &Task, engine: &mut Engine, budget: &Budget) -> Result<Answer, Stop> {
    let Question::Trace(formula, wanted) = &task.question else { unreachable!("it bids for traces alone") };
    let found = engine.find_assuming(formula, *wanted, budget)?;
    found.map(Answer::from).ok_or_else(|| Stop::limit("no timers settle the patterns that are assumed"))
}
