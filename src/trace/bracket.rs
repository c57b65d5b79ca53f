//! A question that no search takes, settled by two that enclose it.

use super::evaluate::{Effort, evaluate};
use super::lasso::Lasso;
use crate::budget::{Budget, Stop, StopCode};
use crate::logic::{Approximation, Formula};
use crate::model::Model;

/// Is there a trace of the model on which the formula has the value `wanted`?
#[derive(Clone, Copy)]
pub struct Bracket<'a> {
    pub model: &'a Model,
    pub formula: &'a Formula,
    pub wanted: bool,
    pub budget: &'a Budget,
}

/// A stage that cannot handle its formula proves nothing, and the next one gets its turn.
pub fn unless_refused<T>(stage: Result<T, Stop>) -> Result<Option<T>, Stop> {
    use StopCode::{Limit, Undecidable, Unsupported, Untraced};
    match stage {
        Err(Stop { code: Limit | Unsupported | Undecidable | Untraced, .. }) => Ok(None),
        other => other.map(Some),
    }
}

impl Bracket<'_> {
    pub fn is_met_by(&self, lasso: &Lasso) -> Result<bool, Stop> {
        Ok(unless_refused(evaluate(self.model, self.formula, lasso, Effort::Replay, self.budget))? == Some(self.wanted))
    }

    /// The answer, if `find` shows it. That asks a weaker question, which every such trace answers, or a stronger one,
    /// which only such traces do.
    pub fn settle(
        &self,
        mut find: impl FnMut(Approximation) -> Result<Option<Lasso>, Stop>,
    ) -> Result<Option<Option<Lasso>>, Stop> {
        match unless_refused(find(Approximation::Weaker))? {
            Some(None) => Ok(Some(None)),
            Some(Some(candidate)) if self.is_met_by(&candidate)? => Ok(Some(Some(candidate))),
            _ => Ok(unless_refused(find(Approximation::Stronger))?.filter(Option::is_some)),
        }
    }
}
