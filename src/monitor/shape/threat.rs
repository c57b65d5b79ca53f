//! Whether a clause can be met after any log, so that a spec never `holds` for good. The proof is an example.

use itertools::{Itertools, iproduct};

use super::{Clause, Look};
use crate::bdd::Bdd;
use crate::logic::Direction;

/// An example is built from at most this many kinds of step.
const MAX_KINDS: usize = 16;

/// Steps that are alike to every count and to the sum.
struct Kind {
    steps: Bdd,
    is_counted: Vec<bool>,
    weight: i128,
}

/// An interval, as so many steps of each of some kinds.
type Example<'a> = Vec<(&'a Kind, i128)>;

fn total(example: &Example, of: impl Fn(&Kind) -> i128) -> i128 {
    example.iter().map(|&(kind, steps)| steps.saturating_mul(of(kind))).fold(0, i128::saturating_add)
}

impl Clause {
    /// True only if some steps after any log meet the clause.
    pub fn is_threat(&self) -> bool {
        if self.first.before.is_false() {
            return false;
        }
        if let Some(look) = &self.first.look {
            return self.can_see(look);
        }
        let kinds = self.kinds();
        let at = |end: Bdd| kinds.iter().filter(move |kind| kind.steps.intersects(&end));
        let single = at(self.first.now.and(&self.last.now)).map(|only| vec![(only, 1)]);
        let ends = iproduct!(at(self.first.now.clone()), at(self.last.now.clone())).map(|(a, b)| vec![(a, 1), (b, 1)]);
        single.into_iter().any(|example| self.admits(&example))
            || iproduct!(ends, &kinds).any(|(ends, filler)| self.admits(&self.filled(ends, filler, &kinds)))
    }

    fn can_see(&self, look: &Look) -> bool {
        let (Look { hold, goal, distance, .. }, now, before) = (look, &self.first.now, &self.first.before);
        let is_near = distance.least == 0;
        let unmet = if is_near { now.and_not(goal) } else { now.clone() };
        match (look.exists, look.direction) {
            (true, _) if is_near && now.intersects(goal) => true,
            (true, Direction::Future) => now.intersects(hold),
            (true, Direction::Past) => now.intersects(hold) && before.and(hold).intersects(goal),
            (false, _) if !unmet.is_within(hold) => true,
            (false, Direction::Future) => !unmet.is_false() && !goal.is_true(),
            (false, Direction::Past) => !unmet.is_false() && distance.most.is_some() && !before.is_within(goal),
        }
    }

    fn kinds(&self) -> Vec<Kind> {
        let weights = self.sum.as_ref().map_or(vec![(0, self.manager().constant(true))], |sum| sum.weights.clone());
        let throughout = self.throughout();
        let kind =
            |(weight, steps): (i128, Bdd)| Kind { steps: steps.and(&throughout), is_counted: Vec::new(), weight };
        let mut kinds = weights.into_iter().rev().map(kind).filter(|kind| !kind.steps.is_false()).collect_vec();
        for (counted, times) in &self.counts {
            let halves = iproduct!(&kinds, [times.least > 0, times.least == 0]).map(|(kind, is_counted)| Kind {
                steps: if is_counted { kind.steps.and(counted) } else { kind.steps.and_not(counted) },
                is_counted: [&kind.is_counted[..], &[is_counted]].concat(),
                weight: kind.weight,
            });
            kinds = halves.filter(|kind| !kind.steps.is_false()).take(MAX_KINDS).collect();
        }
        kinds.truncate(MAX_KINDS);
        kinds
    }

    /// Adds steps between the ends until each lower bound is met, of the kind `filler` where that helps.
    fn filled<'a>(&self, mut example: Example<'a>, filler: &'a Kind, kinds: &'a [Kind]) -> Example<'a> {
        for (index, (_, times)) in self.counts.iter().enumerate() {
            let missing = i128::from(times.least) - total(&example, |kind| kind.is_counted[index].into());
            let counted = [filler].into_iter().chain(kinds).find(|kind| kind.is_counted[index]);
            example.extend(counted.map(|kind| (kind, missing.max(0))));
        }
        example.push((filler, (i128::from(self.length.least) - total(&example, |_| 1)).max(0)));
        if let Some(sum) = self.sum.as_ref().filter(|_| filler.weight > 0) {
            let missing = (sum.least - total(&example, |kind| kind.weight)).max(0);
            example.push((filler, (missing + filler.weight - 1) / filler.weight));
        }
        example
    }

    fn admits(&self, example: &Example) -> bool {
        let count = |of: &dyn Fn(&Kind) -> i128| i64::try_from(total(example, of)).unwrap_or(i64::MAX);
        let mut counts = self.counts.iter().enumerate();
        self.length.admits(count(&|_| 1))
            && counts.all(|(index, (_, times))| times.admits(count(&|kind| kind.is_counted[index].into())))
            && self.sum.as_ref().is_none_or(|sum| total(example, |kind| kind.weight) >= sum.least)
    }
}
