//! A duration within a window, where both constants are large. The plain search can take these too, with a step for
//! each point of the window.

use super::case::within_limits;
use crate::budget::{Budget, Stop};
use crate::logic::Formula;
use crate::logic::weighted::{Split, Target, split};
use crate::symbolic::Engine;
use crate::trace::Lasso;

/// If a window or its duration is smaller than this, a counter for it is as fast.
const LEAST_WINDOW: i64 = 32;
/// About what one case costs, in steps of the plain search, which takes many cases at once.
const STEPS_PER_CASE: u64 = 8;

impl Engine<'_> {
    /// The answer of `find_trace`, if the formula has a linear comparison, or windows that stay within the limits.
    pub(in crate::symbolic) fn find_weighed(
        &mut self,
        formula: &Formula,
        wanted: bool,
        budget: &Budget,
    ) -> Option<Result<Option<Lasso>, Stop>> {
        self.find_linear(formula, wanted, budget).or_else(|| {
            let split = self.windows(formula, wanted, budget).transpose()?;
            within_limits(split.and_then(|split| self.find_split(split, budget))).transpose()
        })
    }

    /// The formula's windows, if it has any that are worth a search of their own.
    pub fn windows(&self, formula: &Formula, wanted: bool, budget: &Budget) -> Result<Option<Split>, Stop> {
        let (Formula::Dhs(formula), true) = (formula, self.tuning.weights) else { return Ok(None) };
        let (least, steps_per_case) = if self.tuning.eager { (1, 0) } else { (LEAST_WINDOW, STEPS_PER_CASE) };
        Ok(within_limits(split(formula, wanted, Target::Windows { least }, budget))?.filter(|split| {
            split.cases.iter().any(|(_, measure)| measure.window() >= steps_per_case * split.cases.len() as u64)
        }))
    }
}
