use super::Lasso;
use crate::budget::{Budget, Stop};
use crate::logic::Formula;
use crate::model::Model;

/// How much work an evaluation may do before it stops with `Limit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A second opinion on an engine's trace. The allowance does not grow with repeats or constants.
    Replay,
    /// The evaluation is itself the answer.
    Full,
}

/// The formula's value on a lasso with a cycle. Stops with `Limit` or `Undecidable`, or as the budget says.
pub fn evaluate(_: &Model, _: &Formula, _: &Lasso, _: Effort, _: &Budget) -> Result<bool, Stop> {
    todo!()
}
