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
use crate::trace::{Bracket, Lasso, unless_refused};

/// The search of short lassos evaluates the formula on at most this many.
const MAX_SHORT_LASSOS: usize = 5_000;

impl Solver<'_> {
    /// `dhs` is the content of `formula`.
    pub(in crate::check) fn find_full_dhs_trace(
        &mut self,
        formula: &Formula,
        dhs: &Rooted<Dhs>,
        wanted: bool,
        budget: &Budget,
    ) -> Result<Option<Lasso>, Stop> {
        let exact = unless_refused(remove_bounded_constraints(dhs, budget))?.unwrap_or_else(|| dhs.clone());
        let Some(culprit) = undecidable_constraints(&exact).into_iter().next() else {
            return self.find(Question::Trace(Formula::Dhs(exact), wanted), budget);
        };
        let model = &self.problem.model;
        let bracket = Bracket { model, formula, wanted, budget };
        let settled = bracket.settle(|side| {
            // To ask less of a formula's negation is to ask more of the formula.
            let side =
                if (side == Approximation::Weaker) == wanted { Approximation::Weaker } else { Approximation::Stronger };
            self.find(Question::Trace(Formula::Dhs(approximate(&exact, side, budget)?), wanted), budget)
        })?;
        if let Some(answer) = settled {
            return Ok(answer);
        }
        budget.phase("searching short lassos");
        let short =
            unless_refused(find_short_lasso(model, MAX_SHORT_LASSOS, budget, &mut |lasso| bracket.is_met_by(lasso)))?;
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
