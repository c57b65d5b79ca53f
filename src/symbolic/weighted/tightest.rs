//! The tightest constant of a comparison is the greatest weight of an interval.

use super::case::{Case, reroot, within_limits};
use super::heaviest::Greatest;
use crate::budget::{Budget, Stop};
use crate::logic::weighted::{Measure, Target, has_linear_comparison, split};
use crate::logic::{Approximation, Formula};
use crate::symbolic::Engine;

impl Engine<'_> {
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
        let mut offsets = Vec::new();
        let mut formula = Formula::Dhs(here.rest);
        for ((root, measure), (_, next)) in here.cases.iter().zip(&there.cases) {
            // A larger parameter asks this much more of an interval that breaks the spec.
            let slope = next.least - measure.least;
            if measure.is_exact || *measure != (Measure { least: measure.least, ..next.clone() }) {
                return Ok(None);
            }
            if slope == 0 {
                continue;
            }
            let case = Case { formula: reroot(&mut formula, *root), measure };
            match within_limits(self.ask(budget, |session| session.weigh_case(&case)))? {
                Some(Greatest::NoPath) => {}
                Some(Greatest::Weight(most)) => {
                    offsets.push(((most - measure.least).div_euclid(slope.abs()) + 1, slope.signum()));
                }
                _ => return Ok(None),
            }
        }
        Ok(offsets.into_iter().max().and_then(|(distance, sign)| (distance * sign).try_into().ok()))
    }
}
