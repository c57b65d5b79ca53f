mod step;

pub use step::{Detail, Explanation, Place, Step};

use super::{Effort, Lasso};
use crate::budget::{Budget, Stop};
use crate::logic::Formula;
use crate::model::Model;

/// `evaluate`, with the reasons. It stops only if the value itself is out of reach.
pub fn explain(_: &Model, _: &Formula, _: &Lasso, _: Effort, _: &Budget) -> Result<Explanation, Stop> {
    todo!()
}
