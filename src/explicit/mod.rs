//! The paper's procedure on enumerated atoms and model states.

use crate::budget::{Budget, Stop};
use crate::logic::Formula;
use crate::model::{Invariant, Model};
use crate::trace::Lasso;

/// A trace of the model on which the formula has the value `wanted`, if there is one.
pub fn find_trace(_model: &Model, _formula: &Formula, _wanted: bool, _budget: &Budget) -> Result<Option<Lasso>, Stop> {
    todo!()
}

/// A shortest finite path that breaks the invariant in its last state, or on its last step if the
/// invariant is over steps. The inputs of the last state are arbitrary.
pub fn find_violation(_model: &Model, _invariant: Invariant, _budget: &Budget) -> Result<Option<Lasso>, Stop> {
    todo!()
}

/// Offers the model's fair lassos to `accept`, shortest first, and gives the first that it takes.
/// It tries at most `max_lassos`, with bounded effort for each, so `None` proves nothing.
pub fn find_short_lasso(
    _model: &Model,
    _max_lassos: usize,
    _budget: &Budget,
    _accept: &mut dyn FnMut(&Lasso) -> Result<bool, Stop>,
) -> Result<Option<Lasso>, Stop> {
    todo!()
}

/// Whether the model has an infinite fair path.
pub fn has_trace(_model: &Model, _budget: &Budget) -> Result<bool, Stop> {
    todo!()
}
