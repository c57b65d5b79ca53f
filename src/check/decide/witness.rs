//! An engine's trace, replayed and explained.

use std::sync::Arc;

use itertools::Itertools;

use super::reasons::reasons;
use crate::budget::Budget;
use crate::check::problem::Problem;
use crate::logic::{Atom, Formula};
use crate::model::{Expr, ExprId, Invariant, Model, VarId};
use crate::outcome::{Failure, Signal, Witness};
use crate::trace::{Effort, Explanation, Lasso, ReplayError, explain, replay, replay_violation};

/// This many of a spec's atoms bring their signals to the top of a table.
const MAX_ATOMS_SHOWN: usize = 40;
/// Of those, this many may get a row of their own.
const MAX_CONDITION_ROWS: usize = 4;

/// Whether a replay finished. One that finds a fault is an internal error.
fn finished(replay: Result<(), ReplayError>) -> Result<bool, Failure> {
    match replay {
        Err(ReplayError::Stopped(_)) => Ok(false),
        other => Ok(other.map(|()| true)?),
    }
}

impl Witness {
    /// A trace that the user gave, so there is nothing to replay it on.
    pub(in crate::check) fn given(problem: &Problem, lasso: Lasso) -> Witness {
        let model = Arc::clone(&problem.model);
        let (relevant, underlying, bindings, reasons) = Default::default();
        Witness { model, lasso, relevant, underlying, replayed: true, interval: None, bindings, reasons }
    }

    /// A path or lasso of the model.
    pub(in crate::check) fn of_model(problem: &Problem, lasso: Lasso, budget: &Budget) -> Result<Witness, Failure> {
        budget.phase("replaying the trace");
        let lasso = lasso.tidied();
        let replayed = finished(replay(&problem.model, &lasso, budget))?;
        Ok(Witness { replayed, ..Witness::given(problem, lasso) })
    }

    pub(in crate::check) fn of_invariant(
        problem: &Problem,
        invariant: Invariant,
        path: Lasso,
        budget: &Budget,
    ) -> Result<Witness, Failure> {
        budget.phase("replaying the trace");
        let path = path.tidied();
        let replayed = finished(replay_violation(&problem.model, invariant, &path, budget))?;
        let relevant = variables_read(&problem.model, [invariant.expr]).map(Signal::Variable).collect();
        let last = path.length().saturating_sub(1);
        let interval = Some((last.saturating_sub(invariant.over_steps.into()), last));
        Ok(Witness { replayed, relevant, interval, ..Witness::given(problem, path) })
    }

    /// A lasso of the model on which an engine says that the formula has the value `claimed`.
    pub(in crate::check) fn of_formula(
        problem: &Problem,
        formula: &Formula,
        claimed: bool,
        lasso: Lasso,
        budget: &Budget,
    ) -> Result<Witness, Failure> {
        let mut witness = Witness::of_model(problem, lasso, budget)?;
        if witness.replay_formula(problem, formula, budget)? == Some(!claimed) {
            return Err(Failure::Internal(format!("a trace failed its replay: the formula is not {claimed} on it")));
        }
        Ok(witness)
    }

    /// The formula's value by the evaluator, if that can be afforded. Its reasons are added.
    pub(in crate::check) fn replay_formula(
        &mut self,
        problem: &Problem,
        formula: &Formula,
        budget: &Budget,
    ) -> Result<Option<bool>, Failure> {
        if self.lasso.cycle.is_empty() {
            return Err(Failure::Internal("a trace failed its replay: it has no loop".into()));
        }
        let Ok(explanation) = explain(&self.model, formula, &self.lasso, Effort::Replay, budget) else {
            self.replayed = false;
            self.add_atoms(&[], formula);
            return Ok(None);
        };
        self.add_explanation(problem, formula, &explanation);
        Ok(Some(explanation.holds))
    }

    pub(in crate::check) fn add_explanation(
        &mut self,
        problem: &Problem,
        formula: &Formula,
        explanation: &Explanation,
    ) {
        if self.interval.is_none() {
            self.interval = explanation.interval;
            self.bindings.clone_from(&explanation.bindings);
        }
        self.reasons.extend(reasons(problem, formula, explanation));
        self.add_atoms(&explanation.atoms, formula);
    }

    pub(super) fn add_atoms(&mut self, decisive: &[Atom], formula: &Formula) {
        let model = &*self.model;
        let all = formula.atoms();
        let read = |atom: Atom| variables_read(model, [model.atom(atom).expr]).map(Signal::Variable);
        // Under a quantifier, the other instances' variables would only be in the way.
        let others = if self.bindings.is_empty() || decisive.is_empty() { &all[..] } else { &[] };
        let mut conditions = 0;
        for &atom in decisive.iter().chain(others).unique().take(MAX_ATOMS_SHOWN) {
            if conditions < MAX_CONDITION_ROWS && deserves_a_row(model, atom) {
                conditions += 1;
                self.relevant.push(Signal::Condition(atom));
                self.underlying.extend(read(atom));
            } else {
                self.relevant.extend(read(atom));
            }
        }
        self.relevant = self.relevant.iter().copied().unique().collect();
    }
}

/// In declaration order.
fn variables_read(model: &Model, roots: impl IntoIterator<Item = ExprId>) -> std::vec::IntoIter<VarId> {
    let read = model.exprs.below(roots).into_iter().filter_map(|id| match model.exprs[id] {
        Expr::Var(variable) | Expr::Next(variable) => Some(variable),
        _ => None,
    });
    read.unique().sorted()
}

/// Whether an atom has a value in each state that cannot be read off the row of one variable.
fn deserves_a_row(model: &Model, atom: Atom) -> bool {
    let atom = model.atom(atom);
    let reads_next = model.exprs.below([atom.expr]).into_iter().any(|id| matches!(model.exprs[id], Expr::Next(_)));
    !reads_next
        && match variables_read(model, [atom.expr]).as_slice() {
            [] => false,
            // Indices are left out of the comparison, since the text may compute them.
            [only] => !model.variable(*only).name.split(['[', ']']).step_by(2).all(|part| atom.text.contains(part)),
            _ => true,
        }
}
