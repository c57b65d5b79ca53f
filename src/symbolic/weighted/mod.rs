//! Sums of durations, as longest paths.
//!
//! `logic::weighted` splits a formula into cases that each ask for one interval of enough weight. A `case` becomes a
//! `graph` of such intervals. A `layer` holds the greatest weight of a path to each state, and an `orbit` follows the
//! layers and jumps once they repeat. From these come the `heaviest` interval, and bounds for an `exact` weight.

mod case;
mod exact;
mod graph;
mod heaviest;
mod layer;
mod orbit;

use self::case::{Case, GaveWay};
use self::heaviest::Greatest;
use super::Engine;
use crate::budget::{Budget, Stop, StopCode};
use crate::logic::weighted::{Measure, Split, Target, has_linear_comparison, split};
use crate::logic::{Approximation, Dhs, Formula, Node, NodeId, Rooted};
use crate::trace::{Effort, Lasso, evaluate};

/// If a window or its duration is smaller than this, a counter for it is as fast.
const LEAST_WINDOW: i64 = 32;
/// About what one case costs, in steps of the plain search.
const STEPS_PER_CASE: u64 = 8;
/// A comparison that is needed on many intervals is spelt out up to these lengths in turn.
const UNFOLDINGS: [i64; 2] = [2, 6];
/// It is spelt out further than that only if it is then exact.
const LONGEST_UNFOLDING: i64 = 24;

impl Engine<'_> {
    /// The answer of `find_trace`, unless the formula is one for the other searches.
    pub(super) fn find_weighted(
        &mut self,
        formula: &Formula,
        wanted: bool,
        budget: &Budget,
    ) -> Result<Option<Option<Lasso>>, Stop> {
        match formula {
            Formula::Dhs(dhs) if has_linear_comparison(formula) => {
                self.find_linear(formula, dhs, wanted, budget).map(Some)
            }
            Formula::Dhs(dhs) if self.tuning.weights => {
                let least = if self.tuning.eager { 1 } else { LEAST_WINDOW };
                match within_limits(split(dhs, wanted, Target::Windows { least }, budget))? {
                    Some(split) if self.tuning.eager && !split.cases.is_empty() || pays(&split) => {
                        Ok(self.find_split(split, true, budget)?.ok())
                    }
                    _ => Ok(None),
                }
            }
            _ => Ok(None),
        }
    }

    /// Where the split is not exact, a weaker formula can show that there is no trace, and either can yield one.
    fn find_linear(
        &mut self,
        formula: &Formula,
        dhs: &Rooted<Dhs>,
        wanted: bool,
        budget: &Budget,
    ) -> Result<Option<Lasso>, Stop> {
        let model = self.model;
        let unfolded = |side, longest| split(dhs, wanted, Target::Linear { side, longest }, budget);
        let mut find = |split| Ok(self.find_split(split, false, budget)?.ok().expect("no other search can take it"));
        for longest in UNFOLDINGS {
            let weaker = unfolded(Approximation::Weaker, longest)?;
            if weaker.is_exact {
                return find(weaker);
            }
            let is_wanted = |lasso| within_limits(evaluate(model, formula, lasso, Effort::Replay, budget));
            match within_limits(find(weaker))? {
                Some(None) => return Ok(None),
                Some(Some(ref lasso)) if is_wanted(lasso)? == Some(wanted) => return Ok(Some(lasso.clone())),
                _ => {}
            }
            if let Some(Some(lasso)) = within_limits(unfolded(Approximation::Stronger, longest).and_then(&mut find))? {
                return Ok(Some(lasso));
            }
        }
        let exact = within_limits(unfolded(Approximation::Weaker, LONGEST_UNFOLDING))?.filter(|split| split.is_exact);
        let reason = "a linear comparison of durations is needed on many intervals, or two are needed at once: \
                      it is decided in `always(premise -> comparison)`, where the premise has none";
        find(exact.ok_or_else(|| Stop::new(StopCode::Unsupported, reason))?)
    }

    fn find_split(
        &mut self,
        Split { rest, cases, .. }: Split,
        is_optional: bool,
        budget: &Budget,
    ) -> Result<Result<Option<Lasso>, GaveWay>, Stop> {
        let (rest_root, has_rest) = (rest.root, rest.dag[rest.root] != Node::Const(false));
        let (mut formula, mut limit) = (Formula::Dhs(rest), None);
        for (root, measure) in &cases {
            let case = Case { formula: reroot(&mut formula, *root), measure, is_optional };
            match self.ask(budget, |session| session.unspoilt(|session| session.find_case(&case))) {
                Ok(Ok(None)) => {}
                Err(Stop { code: StopCode::Limit, .. }) if is_optional => return Ok(Err(GaveWay)),
                // Another case may still have a trace.
                Err(stop @ Stop { code: StopCode::Limit, .. }) => limit = Some(stop),
                answer => return answer,
            }
        }
        let found = if has_rest { self.find_trace(reroot(&mut formula, rest_root), true, budget)? } else { None };
        limit.filter(|_| found.is_none()).map_or(Ok(Ok(found)), Err)
    }

    /// For a spec at two values k and k + 1 of a parameter that is only the constant of its duration bounds: the d for
    /// which it holds at k + d and no tighter, from one search. It is `None` where that is not so simple. It is advice
    /// on where to look, which does not check that the two formulas are alike.
    pub fn tightest_offset(&mut self, at: &Formula, at_next: &Formula, budget: &Budget) -> Result<Option<i64>, Stop> {
        let (Formula::Dhs(dhs), Formula::Dhs(next)) = (at, at_next) else { return Ok(None) };
        let target = match has_linear_comparison(at) {
            true => Target::Linear { side: Approximation::Weaker, longest: 1 },
            false => Target::Windows { least: i64::MIN },
        };
        let [here, there] = [dhs, next].map(|formula| within_limits(split(formula, false, target, budget)));
        let (Some(here), Some(there)) = (here?, there?) else { return Ok(None) };
        if !self.tuning.weight_jumps || !here.is_exact || here.cases.len() != there.cases.len() {
            return Ok(None);
        }
        let (mut formula, mut offsets) = (Formula::Dhs(here.rest), Vec::new());
        for ((root, measure), (_, next)) in here.cases.iter().zip(&there.cases) {
            // A larger parameter asks this much more of an interval that breaks the spec.
            let slope = next.least - measure.least;
            if measure.is_exact || *measure != (Measure { least: measure.least, ..next.clone() }) {
                return Ok(None);
            }
            if slope == 0 {
                continue;
            }
            let case = Case { formula: reroot(&mut formula, *root), measure, is_optional: !has_linear_comparison(at) };
            match within_limits(self.ask(budget, |session| session.weigh_case(&case)))? {
                Some(Ok(Greatest::NoPath)) => {}
                Some(Ok(Greatest::Weight(most))) => {
                    offsets.push(((most - measure.least).div_euclid(slope.abs()) + 1, slope.signum()));
                }
                _ => return Ok(None),
            }
        }
        Ok(offsets.into_iter().max().and_then(|(distance, sign)| (distance * sign).try_into().ok()))
    }
}

/// Each case is a search of its own here. The plain search takes many at once, with a step for each point of a window.
fn pays(split: &Split) -> bool {
    split.cases.iter().any(|(_, measure)| measure.window() >= STEPS_PER_CASE * split.cases.len() as u64)
}

fn reroot(formula: &mut Formula, root: NodeId) -> &Formula {
    if let Formula::Dhs(rooted) = formula {
        rooted.root = root;
    }
    formula
}

/// A stage that passes a limit proves nothing, and the next one gets its turn.
fn within_limits<T>(stage: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match stage {
        Err(Stop { code: StopCode::Limit | StopCode::Undecidable, .. }) => Ok(None),
        other => other.map(Some),
    }
}
