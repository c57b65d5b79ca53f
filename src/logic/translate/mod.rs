//! The paper's translations between its logics.

use super::Formula;
use crate::budget::{Budget, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Dhs,
    Chl,
    Schl,
    Chl2,
    Mnf,
}

/// An equivalent formula of the target logic, over the same atoms.
/// Stops with `Unsupported` if no construction leads there, and with `Limit` if the result would be too large.
pub fn translate(_formula: &Formula, _target: Target, _budget: &Budget) -> Result<Formula, Stop> {
    todo!()
}
