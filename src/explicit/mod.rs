//! The paper's procedure for monotonic CHL1, on enumerated atoms and model states.
//!
//! A formula goes to its monotonic normal form, and that to an automaton. The product of the automaton
//! and the model is searched for an accepting cycle. Both are built only as far as the search goes.

mod automaton;
mod ctl;
mod kripke;
mod search;

pub use ctl::{compute, refute_ctl};
pub use search::{count_reachable, find_deadlock, find_short_lasso, find_violation};

use crate::budget::{Budget, Stop, StopCode};
use crate::logic::{Dag, Formula, Node, Rooted, monotonic_normal_form};
use crate::model::Model;
use crate::trace::Lasso;
use automaton::Automaton;

/// A trace of the model on which the formula has the value `wanted`, if there is one.
/// Stops with `Unsupported` if the formula has no monotonic normal form.
pub fn find_trace(model: &Model, formula: &Formula, wanted: bool, budget: &Budget) -> Result<Option<Lasso>, Stop> {
    budget.phase("building the closure");
    let normal_form = monotonic_normal_form(formula, budget).map_err(|stop| match stop.code {
        StopCode::Unsupported => Stop::new(stop.code, format!("the explicit engine cannot take it: {stop}")),
        _ => stop,
    })?;
    search::find_accepted(model, Automaton::new(&normal_form, wanted, budget)?, budget)
}

/// Whether the model has an infinite fair path.
pub fn has_trace(model: &Model, budget: &Budget) -> Result<bool, Stop> {
    let mut dag = Dag::default();
    let root = dag.add(Node::Const(true));
    Ok(find_trace(model, &Formula::Hybrid(Rooted { dag, root }), true, budget)?.is_some())
}
