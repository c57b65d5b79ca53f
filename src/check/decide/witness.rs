//! An engine's trace, replayed and explained.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::reasons::reasons;
use crate::budget::Budget;
use crate::check::problem::Problem;
use crate::logic::{Atom, Formula};
use crate::model::{AtomDefinition, Define, Expr, Invariant, Model};
use crate::outcome::{Failure, Signal, Witness};
use crate::trace::{
    Effort, Explanation, Lasso, ReplayError, explain, reads_next, replay, replay_violation, variables_read,
};

/// This many of a spec's atoms bring their signals to the top of a table.
const MAX_ATOMS_SHOWN: usize = 40;
/// Of those, this many may get a row of their own.
const MAX_CONDITION_ROWS: usize = 4;
const MAX_DEFINE_ROWS: usize = 8;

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
        let design = problem.design.clone();
        Witness { model, design, lasso, relevant, underlying, replayed: true, interval: None, bindings, reasons }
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
        let at = path.length().saturating_sub(1 + u64::from(invariant.over_steps));
        Ok(Witness { replayed, ..Witness::about_invariant(problem, invariant, path, Some(at)) })
    }

    /// A trace with what an invariant reads, and the state or step that breaks it, if one does.
    pub(in crate::check) fn about_invariant(
        problem: &Problem,
        invariant: Invariant,
        lasso: Lasso,
        at: Option<u64>,
    ) -> Witness {
        let model = &*problem.model;
        let own = problem.specs.iter().filter(|spec| spec.invariant().is_some_and(|own| own.expr == invariant.expr));
        let named: FxHashSet<&str> = own.flat_map(|spec| &spec.defines).map(|define| &*define.name).collect();
        let defines = defines_shown(model, |define| named.contains(&*define.name)).take(MAX_DEFINE_ROWS);
        let relevant = defines.chain(variables_read(model, [invariant.expr]).map(Signal::Variable)).collect();
        let interval = at.map(|at| (at, at + u64::from(invariant.over_steps)));
        Witness { relevant, interval, ..Witness::given(problem, lasso) }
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
        let (mut conditions, mut define_rows) = (0, Vec::new());
        for &atom in decisive.iter().chain(others).unique().take(MAX_ATOMS_SHOWN) {
            let AtomDefinition { expr, text } = model.atom(atom);
            let parts = model.exprs.below([*expr]);
            let is_named = |define: &Define| parts.binary_search(&define.expr).is_ok() && text.contains(&define.name);
            let defines = defines_shown(model, is_named).filter(|define| !define_rows.contains(define));
            let defines = defines.take(MAX_DEFINE_ROWS - define_rows.len()).collect_vec();
            self.relevant.extend(&defines);
            define_rows.extend(defines);
            let is_define = |row: &Signal| matches!(*row, Signal::Define(index) if model.defines[index].name == *text);
            if define_rows.iter().any(is_define) {
                self.underlying.extend(read(atom));
            } else if conditions < MAX_CONDITION_ROWS && deserves_a_row(model, atom) {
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

/// The wanted `DEFINE`s that have a value in each state, and not always the same.
fn defines_shown(model: &Model, is_wanted: impl Fn(&Define) -> bool) -> impl Iterator<Item = Signal> {
    let is_shown = move |define: &Define| {
        is_wanted(define) && !matches!(model.exprs[define.expr], Expr::Const(_)) && !reads_next(model, define.expr)
    };
    model.defines.iter().positions(is_shown).map(Signal::Define)
}

/// Whether an atom has a value in each state that cannot be read off the row of one variable.
fn deserves_a_row(model: &Model, atom: Atom) -> bool {
    let atom = model.atom(atom);
    !reads_next(model, atom.expr)
        && match variables_read(model, [atom.expr]).as_slice() {
            [] => false,
            // Indices are left out of the comparison, since the text may compute them.
            [only] => !model.variable(*only).name.split(['[', ']']).step_by(2).all(|part| atom.text.contains(part)),
            _ => true,
        }
}
