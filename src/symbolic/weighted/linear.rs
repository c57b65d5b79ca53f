//! A formula with a linear comparison, which no other search takes.
//!
//! Where its split is not exact, a weaker formula can show that there is no trace. A trace of a stronger one is an
//! answer, and so is one of the weaker that the evaluator bears out.

use super::case::{Case, reroot, within_limits};
use crate::budget::{Budget, Stop, StopCode};
use crate::logic::weighted::{Split, Target, has_linear_comparison, split};
use crate::logic::{Approximation, Formula, Node};
use crate::symbolic::Engine;
use crate::trace::{Bracket, Lasso};

/// A comparison that is needed on many intervals is spelt out up to these lengths in turn.
const UNFOLDINGS: [i64; 2] = [2, 6];
/// It is spelt out further than that only if it is then exact.
const LONGEST_UNFOLDING: i64 = 24;

const UNDECIDED: &str = "a linear comparison of durations is needed on many intervals, or two are needed at once: \
                         it is decided in `always(premise -> comparison)`, where the premise has none";

impl Engine<'_> {
    /// The answer of `find_trace`, if the formula has a linear comparison.
    pub(super) fn find_linear(
        &mut self,
        formula: &Formula,
        wanted: bool,
        budget: &Budget,
    ) -> Option<Result<Option<Lasso>, Stop>> {
        let (Formula::Dhs(dhs), true) = (formula, has_linear_comparison(formula)) else { return None };
        let unfolded = |side, longest| split(dhs, wanted, Target::Linear { side, longest }, budget);
        Some(self.find_unfolded(unfolded, Bracket { model: self.model, formula, wanted, budget }))
    }

    fn find_unfolded(
        &mut self,
        unfolded: impl Fn(Approximation, i64) -> Result<Split, Stop>,
        bracket: Bracket,
    ) -> Result<Option<Lasso>, Stop> {
        let budget = bracket.budget;
        for longest in UNFOLDINGS {
            let weaker = unfolded(Approximation::Weaker, longest)?;
            if weaker.is_exact {
                return self.find_split(weaker, budget);
            }
            if let Some(answer) = bracket.settle(|side| self.find_split(unfolded(side, longest)?, budget))? {
                return Ok(answer);
            }
        }
        let exact = within_limits(unfolded(Approximation::Weaker, LONGEST_UNFOLDING))?.filter(|split| split.is_exact);
        self.find_split(exact.ok_or_else(|| Stop::new(StopCode::Unsupported, UNDECIDED))?, budget)
    }

    pub(super) fn find_split(
        &mut self,
        Split { rest, cases, .. }: Split,
        budget: &Budget,
    ) -> Result<Option<Lasso>, Stop> {
        let rest_root = Some(rest.root).filter(|&root| rest.dag[root] != Node::Const(false));
        let (mut formula, mut limit) = (Formula::Dhs(rest), None);
        for (root, measure) in &cases {
            let case = Case { formula: reroot(&mut formula, *root), measure };
            match self.ask(budget, |session| session.find_case(&case)) {
                Ok(None) => {}
                // Another case may still have a trace.
                Err(stop @ Stop { code: StopCode::Limit, .. }) => limit = Some(stop),
                answer => return answer,
            }
        }
        let found = rest_root.map_or(Ok(None), |root| self.find_trace(reroot(&mut formula, root), true, budget))?;
        limit.filter(|_| found.is_none()).map_or(Ok(found), Err)
    }
}
