//! Diagrams and zones, on a smaller model than the one given.

use std::sync::Arc;

use crate::budget::{Budget, Stop, StopCode};
use crate::cut::{Oracle, find_in_cases, find_pinned, find_refining, settings, wide_variables};
use crate::model::{ExprId, Invariant, Model};
use crate::portfolio::strategy::{Bid, Family, Strategy};
use crate::portfolio::task::{Answer, Question, Task};
use crate::portfolio::{Cores, Portfolio};
use crate::trace::Lasso;
use crate::tuning::Tuning;

/// Without the timers and data that the question does not need. The more there are, the likelier that some are such.
pub const REFINING: Strategy = Strategy {
    name: "cut",
    family: Family::Symbolic,
    bid: |task| {
        let width = width(task).filter(|_| task.tuning.cuts)?;
        Some(Bid::new(Bid::LIKELY * (width.min(16) + width.min(512) / 16) / 4, 20))
    },
    run: |task, _, budget| Ok(find_refining(&task.model, &roots(task), task, task.tuning, budget)?.into()),
};

/// With most choices pinned. It is for deep traces: unrolling finds the shallow ones.
pub const PINNED: Strategy = Strategy {
    name: "pinned",
    family: Family::Symbolic,
    bid: |task| {
        let is_deep = || matches!(task.question, Question::Trace(..)) || task.engine().has_timers(&roots(task));
        let share = Bid::LIKELY * width(task).filter(|_| task.tuning.pins && is_deep())?.clamp(2, 8) / 4;
        Some(Bid::new(share, 100))
    },
    run: |task, _, budget| Ok(Answer::Trace(find_pinned(&task.model, &roots(task), task, task.tuning, budget)?)),
};

/// Once for each value of the settings. A timer that they select among is then a plain one.
pub const CASES: Strategy = Strategy {
    name: "cases",
    family: Family::Symbolic,
    bid: |task| {
        width(task).filter(|_| task.tuning.setting_cases && !settings(&task.model, &roots(task)).is_empty())?;
        task.engine().has_timers(&roots(task)).then(|| Bid::new(2 * Bid::LIKELY, 100))
    },
    run: |task, _, budget| Ok(find_in_cases(&task.model, &roots(task), task, budget)?.into()),
};

fn roots(task: &Task) -> Vec<ExprId> {
    task.question.roots(&task.model).unwrap_or_default()
}

/// The wide variables that a search for a trace or a violation depends on, if there are any.
pub fn width(task: &Task) -> Option<u64> {
    let is_sought = matches!(task.question, Question::Trace(..) | Question::Violation(_));
    is_sought.then(|| wide_variables(&task.model, &roots(task), task.tuning) as u64).filter(|&wide| wide > 0)
}

pub fn about(question: &Question, roots: &[ExprId]) -> Question {
    match *question {
        Question::Violation(invariant) => Question::Violation(Invariant { expr: roots[0], ..invariant }),
        ref other => other.clone(),
    }
}

impl Oracle for Task {
    fn find(&self, model: Model, roots: &[ExprId], budget: &Budget) -> Result<Option<Lasso>, Stop> {
        let model = Arc::new(model);
        let tuning = Tuning { cuts: false, pins: false, setting_cases: false, fresh_start: false, ..self.tuning };
        let mut portfolio = Portfolio::new(&model, Some(Family::Symbolic), Cores::new(1)).with_tuning(tuning);
        match portfolio.ask(about(&self.question, roots), budget) {
            // That another model has a trace is no answer.
            Err(Stop { code: StopCode::Untraced, reason }) => Err(Stop::limit(reason)),
            answer => Ok(answer?.into_trace()),
        }
    }

    fn accepts(&self, model: &Model, roots: &[ExprId], path: &Lasso, budget: &Budget) -> Result<bool, Stop> {
        about(&self.question, roots).is_answered_by(model, path, budget)
    }
}
