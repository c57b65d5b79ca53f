//! The paper's procedure on enumerated atoms and model states.

use crate::budget::{Budget, Stop};
use crate::logic::Formula;
use crate::model::Model;
use crate::trace::Lasso;

/// A trace of the model on which the formula has the value `wanted`, if there is one.
pub fn find_trace(_model: &Model, _formula: &Formula, _wanted: bool, _budget: &Budget) -> Result<Option<Lasso>, Stop> {
    todo!()
}
