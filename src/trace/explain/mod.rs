//! Why a formula has its value on a lasso: a walk from the root through the subformulas that decide it.
//!
//! Invariant: every step is true by the evaluator, and follows from its reasons and its detail.

mod grounds;
mod operators;
mod step;
mod summary;

pub use step::{Detail, Explanation, Step};

use super::evaluate::{Effort, Evaluation, STEPS_BEFORE_A_BEAT, Task, signals};
use super::lasso::Lasso;
use super::semantics::Semantics;
use crate::budget::{Budget, Stop};
use crate::logic::{Formula, Rooted};
use crate::model::Model;
use grounds::{Claim, Explainer, Grounds, MAX_STEPS};
use summary::{deciding_atoms, leading_choices};

/// The reasons may take this much work at most, whatever the value took.
const MAX_WORK: u64 = 4_000_000;

/// `evaluate`, with the reasons. It stops only if the value itself is out of reach.
pub fn explain(
    model: &Model,
    formula: &Formula,
    lasso: &Lasso,
    effort: Effort,
    budget: &Budget,
) -> Result<Explanation, Stop> {
    explain_at(model, formula, lasso, (0, 0), effort, budget)
}

/// `explain`, with a formula of DHS read on this interval, or one of LTL at its first position.
pub fn explain_at(
    model: &Model,
    formula: &Formula,
    lasso: &Lasso,
    interval: (u64, u64),
    effort: Effort,
    budget: &Budget,
) -> Result<Explanation, Stop> {
    let signals = &signals(model, formula, lasso, budget)?;
    match formula {
        Formula::Dhs(formula) => explained(Task { formula, signals, interval, effort, budget }),
        Formula::Hybrid(formula) => explained(Task { formula, signals, interval, effort, budget }),
        Formula::Ltl(formula) => explained(Task { formula, signals, interval, effort, budget }),
    }
}

/// The reasons may need a beat where the value did not.
fn explained<T: Semantics>(task: Task<T>) -> Result<Explanation, Stop> {
    let (holds, evaluation) = Evaluation::run(task)?;
    let mut explainer = Explainer { evaluation };
    explainer.evaluation.solver.ran_out = false;
    let quick = walk(&mut explainer, task.formula, holds, 2 * STEPS_BEFORE_A_BEAT);
    if !explainer.evaluation.solver.ran_out {
        return Ok(quick);
    }
    match explainer.evaluation.on_a_beat() {
        Ok(Some((_, evaluation))) => explainer = Explainer { evaluation },
        Ok(None) => {}
        Err(_) => return Ok(quick),
    }
    Ok(walk(&mut explainer, task.formula, holds, MAX_WORK))
}

fn walk<T: Semantics>(explainer: &mut Explainer<T>, formula: &Rooted<T>, holds: bool, work: u64) -> Explanation {
    explainer.evaluation.solver.allow(work);
    let root = Claim { node: formula.root, point: explainer.evaluation.start.clone(), holds };
    let (mut steps, mut pending, mut complete) = (Vec::new(), vec![(0, root)], true);
    while let Some((depth, claim)) = pending.pop() {
        if steps.len() == MAX_STEPS {
            complete = false;
            break;
        }
        let Grounds { detail, reasons } = explainer.grounds(&claim).unwrap_or_else(|_| {
            complete = false;
            Grounds::default()
        });
        pending.extend(reasons.into_iter().rev().map(|reason| (depth + 1, reason)));
        let (node, place) = (claim.node, explainer.place(&claim));
        steps.push(Step { depth, node, span: formula.dag.span(node), place, holds: claim.holds, detail });
    }
    let (interval, bindings) = leading_choices(formula, &steps);
    let atoms = deciding_atoms(formula, &steps, complete);
    Explanation { holds, steps, complete, interval, bindings, atoms }
}
