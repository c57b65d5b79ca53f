//! DHS with difference constraints on `A`, `L`, `O` or an inverse, which the paper proves undecidable.
//!
//! Each stage answers only what it proves: an exact rewrite, then a formula that implies the goal and one
//! that the goal implies, then a search of short lassos.

use super::solver::Solver;
use crate::budget::{Budget, Stop, StopCode};
use crate::explicit::find_short_lasso;
use crate::logic::{
    Approximation, Dhs, Formula, Rooted, UndecidableConstraint, approximate, remove_bounded_constraints,
    undecidable_constraints,
};
use crate::portfolio::Question;
use crate::trace::{Effort, Lasso, evaluate};

/// The search of short lassos evaluates the formula on at most this many.
const MAX_SHORT_LASSOS: usize = 5_000;

/// A stage that cannot handle its formula proves nothing, and the next one gets its turn.
fn attempt<T>(stage: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match stage {
        Err(Stop {
            code: StopCode::Limit | StopCode::Unsupported | StopCode::Undecidable | StopCode::Untraced,
            ..
        }) => Ok(None),
        other => other.map(Some),
    }
}

impl Solver<'_> {
    /// `dhs` is the content of `formula`.
    pub(in crate::check) fn find_full_dhs_trace(
        &mut self,
        formula: &Formula,
        dhs: &Rooted<Dhs>,
        wanted: bool,
        budget: &Budget,
    ) -> Result<Option<Lasso>, Stop> {
        let exact = attempt(remove_bounded_constraints(dhs, budget))?.unwrap_or_else(|| dhs.clone());
        let Some(culprit) = undecidable_constraints(&exact).into_iter().next() else {
            return self.find(Question::Trace(Formula::Dhs(exact), wanted), budget);
        };
        let model = &self.problem.model;
        let mut is_wanted =
            |lasso: &Lasso| Ok(attempt(evaluate(model, formula, lasso, Effort::Replay, budget))? == Some(wanted));
        let mut search = |side| {
            let approximation = approximate(&exact, side, budget);
            attempt(approximation.and_then(|simple| self.find(Question::Trace(Formula::Dhs(simple), wanted), budget)))
        };
        let (sufficient, necessary) = match wanted {
            true => (Approximation::Stronger, Approximation::Weaker),
            false => (Approximation::Weaker, Approximation::Stronger),
        };
        match search(necessary)? {
            Some(None) => return Ok(None),
            Some(Some(candidate)) if is_wanted(&candidate)? => return Ok(Some(candidate)),
            _ => {}
        }
        if let Some(Some(lasso)) = search(sufficient)? {
            return Ok(Some(lasso));
        }
        budget.phase("searching short lassos");
        let short = attempt(find_short_lasso(model, MAX_SHORT_LASSOS, budget, &mut is_wanted))?;
        short.flatten().map(Some).ok_or_else(|| self.problem.undecidable(&culprit))
    }
}

impl crate::check::problem::Problem {
    pub(in crate::check) fn undecidable(&self, culprit: &UndecidableConstraint) -> Stop {
        let place = culprit.span.map(|span| format!(" at {}", self.place(span))).unwrap_or_default();
        let UndecidableConstraint { modality, advice, .. } = culprit;
        Stop::new(StopCode::Undecidable, format!("`{modality}`{place} makes the formula undecidable: {advice}"))
    }
}
