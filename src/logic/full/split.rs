//! Removes one constraint by a case for each length of the current interval.
//!
//! Where the length is n, `<X>{~ c} f` is `<X>(len ~ n + c & f)`. Lengths at which the constraint always
//! or never holds need no case of their own, so the cases are finite if either interval is bounded.

use crate::budget::Stop;
use crate::logic::build::Builder;
use crate::logic::range::Range;
use crate::logic::{Bound, Constraint, Dhs, Modality, NodeId, Relation};

/// The most cases into which a difference constraint is split exactly.
const MAX_CASES: i64 = 4096;
/// How many of the shortest lengths an approximation still treats exactly.
const APPROXIMATION_CASES: i64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Approximation {
    /// True on every trace where the formula is: a trace that breaks it breaks the formula.
    Weaker,
    /// True only on traces where the formula is: if it holds, so does the formula.
    Stronger,
}

/// The constraint of a modality, if it is one that makes DHS undecidable.
pub(super) fn undecidable_bound(modality: Modality) -> Option<Bound> {
    match modality.constraint {
        Some(Constraint::Difference(bound)) if !modality.relation.keeps_simple() => Some(bound),
        _ => None,
    }
}

/// The diamond of `modality` over `witness`.
pub(super) struct Split<'a> {
    pub out: &'a Builder<'a, Dhs>,
    pub modality: Modality,
    /// The lengths of the current interval for which the result must be right.
    pub current: Range,
    /// Every witness for those has one of these lengths. At others, `witness` means nothing.
    pub chosen: Range,
    pub witness: NodeId,
}

impl Split<'_> {
    /// A formula without the constraint. `None` if it must be exact, and that takes too many cases.
    pub fn by_length(&self, side: Option<Approximation>) -> Result<Option<NodeId>, Stop> {
        let out = self.out;
        if self.chosen.is_empty() {
            return Ok(Some(out.constant(false)));
        }
        let (possible, certain, most_cases) = match self.modality.constraint {
            Some(Constraint::Sum(bound)) => {
                let sums = Range::from(bound);
                (sums - self.chosen, -sums.shifts_covering(self.chosen), i64::MAX)
            }
            _ => {
                let differences = Range::differences(self.modality);
                (self.chosen - differences, differences.shifts_covering(self.chosen), MAX_CASES)
            }
        };
        let open = self.current.meet(possible).without(certain);
        let last = match open.high() {
            Some(high) if high - open.low() < most_cases => high,
            _ if side.is_some() => open.low() + APPROXIMATION_CASES - 1,
            _ => return Ok(None),
        };
        out.reserve(last - open.low())?;
        let mut cases = vec![self.case(certain, self.some(self.chosen))];
        for length in (open.low()..=last).map(Range::exactly) {
            out.reserve(0)?;
            cases.push(self.case(length, self.some(self.allowed(length))));
        }
        let rest = open.meet(Range::at_least(last + 1));
        cases.push(match side {
            Some(Approximation::Weaker) => self.case(rest, self.some(self.allowed(rest))),
            Some(Approximation::Stronger) if !rest.is_empty() => self.case(rest, self.for_all_of(rest)),
            _ => out.constant(false),
        });
        Ok(Some(out.or(cases)))
    }

    /// The lengths that the constraint allows the chosen interval, for some of the `current` lengths.
    fn allowed(&self, current: Range) -> Range {
        match self.modality.constraint {
            Some(Constraint::Sum(bound)) => Range::from(bound) - current,
            _ => current + Range::differences(self.modality),
        }
    }

    fn case(&self, current: Range, then: NodeId) -> NodeId {
        self.out.and([self.out.length(current, self.current), then])
    }

    fn witness_of(&self, lengths: Range) -> NodeId {
        self.out.of_length(lengths.meet(self.chosen), self.witness)
    }

    fn some(&self, lengths: Range) -> NodeId {
        self.out.diamond(self.modality.relation, None, self.witness_of(lengths))
    }

    /// Says that there is a witness for each of the `current` lengths at once.
    fn for_all_of(&self, current: Range) -> NodeId {
        let (out, relation) = (self.out, self.modality.relation);
        let differences = Range::differences(self.modality);
        let common = (-differences).shifts_covering(current);
        // These relations stay true when the chosen interval is extended to the right.
        let extends = matches!(relation, Relation::A | Relation::L | Relation::O);
        if !extends || differences.high().is_some() && !common.is_empty() {
            return self.some(common);
        }
        let witness = self.witness_of(Range::POSITIVE);
        let every_extension = |body| out.not(out.diamond(Relation::Bbar, None, out.not(body)));
        let unending = match differences.high() {
            None => every_extension(out.diamond(Relation::Bbar, None, witness)),
            Some(difference) => {
                out.and([self.witness_of(Range::at_most(current.low() + difference)), every_extension(witness)])
            }
        };
        out.or([self.some(common), out.diamond(relation, None, unending)])
    }
}
