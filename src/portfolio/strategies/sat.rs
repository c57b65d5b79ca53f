//! The methods of the SAT engine. They need no reachable states, so they are the likelier the more bits a model has.

use super::cut::width;
use crate::budget::{Budget, Stop};
use crate::circuit;
use crate::portfolio::strategy::{Bid, Family, Strategy};
use crate::portfolio::task::{Answer, Question, Task};
use crate::sat::{self, Method, Search};

pub const IC3: Strategy = Strategy {
    name: "ic3",
    family: Family::Sat,
    bid: |task| (question(task).is_some() || matches!(task.question, Question::Hazards)).then(|| bid(task, 4)),
    run: |task, _, budget| run(task, Method::Ic3, budget),
};

pub const UNROLLING: Strategy = Strategy {
    name: "unrolling",
    family: Family::Sat,
    bid: |task| question(task).map(|_| bid(task, 1)),
    run: |task, _, budget| run(task, Method::Unrolling, budget),
};

/// It does the same as `IC3` until that has found a finite path, so it starts late.
pub const K_LIVENESS: Strategy = Strategy {
    name: "k-liveness",
    family: Family::Sat,
    bid: |task| matches!(task.question, Question::Trace(..)).then(|| Bid::new(Bid::LIKELY / 8, 1_000)),
    run: |task, _, budget| run(task, Method::KLiveness, budget),
};

/// It soon has a proof or gives up, so it can have a large share. Among many timers, little else has a chance.
pub const LEMMAS: Strategy = Strategy {
    name: "lemmas",
    family: Family::Sat,
    bid: |task| {
        let is_about_runs = matches!(task.question, Question::Trace(..) | Question::Violation(_));
        (is_about_runs && task.tuning.guess_lemmas)
            .then(|| Bid::new(Bid::LIKELY * (width(task).unwrap_or(0) / 3).clamp(3, 8), 200))
    },
    run: |task, _, budget| run(task, Method::Lemmas, budget),
};

/// What it has not found in a few seconds, it seldom finds.
pub const RANDOM: Strategy = Strategy {
    name: "random",
    family: Family::Sat,
    bid: |task| {
        let is_about_runs = matches!(task.question, Question::Trace(..) | Question::Violation(_));
        let Bid { share, after, .. } = (is_about_runs && task.tuning.random_runs).then(|| bid(task, 1))?;
        // The solvers have the first moments, since their traces are shorter.
        Some(Bid { share, after: after + 100 * Bid::MILLISECOND, most: 3_000 * Bid::MILLISECOND })
    },
    run: |task, _, budget| run(task, Method::Random, budget),
};

fn bid(task: &Task, weight: u64) -> Bid {
    match task.question {
        // That there is none is a claim about every latch, so it seldom has a small reason.
        Question::Deadlock if task.is_design() => Bid::new(weight * Bid::LIKELY / 2, 0),
        // With no tester, there is no duration for zones to measure.
        Question::Violation(_) | Question::FairPath | Question::Hazards if task.is_design() => {
            Bid::new(8 * weight * Bid::LIKELY, 0)
        }
        _ if task.is_wide() => Bid::new(weight * Bid::LIKELY / 4, 20),
        _ => Bid::new(weight * Bid::LIKELY / 8, 100),
    }
}

fn question(task: &Task) -> Option<circuit::Question<'_>> {
    Some(match task.question {
        Question::Trace(ref formula, wanted) => circuit::Question::Trace(formula, wanted),
        Question::Violation(invariant) => circuit::Question::Violation(invariant),
        Question::Deadlock => circuit::Question::Deadlock,
        Question::FairPath => circuit::Question::FairPath,
        Question::Branching(..) | Question::Compute(_) | Question::Count | Question::Hazards => return None,
    })
}

fn run(task: &Task, method: Method, budget: &Budget) -> Result<Answer, Stop> {
    Ok(match question(task) {
        Some(question) => Search::new(method, task.tuning, budget).find(&task.model, question)?.into(),
        None => Answer::Hazards(sat::hazards(&task.model, task.tuning, budget)?),
    })
}
