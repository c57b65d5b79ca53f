//! An inequality on a sum, spelt out in bounds on its single terms.
//!
//! That is exact if all coefficients have one sign and the constant is small, and on short intervals. On the longer
//! ones it is replaced by something that implies it, or that it implies.

use super::sum::Sum;
use crate::budget::Stop;
use crate::logic::build::Builder;
use crate::logic::range::Range;
use crate::logic::{Approximation, Bound, Comparison, Dhs, MAX_CONSTANT, NodeId};

/// A sum of one sign is spelt out in full if that takes at most this many alternatives.
const MAX_ALTERNATIVES: i128 = 64;

/// A coefficient, and the formula whose points it counts. `None` is the length.
type Summand = (i128, Option<NodeId>);

pub(super) struct Unfolder<'a> {
    pub out: &'a Builder<'a, Dhs>,
    pub side: Approximation,
    /// The longest interval that is spelt out.
    pub longest: i64,
}

impl Unfolder<'_> {
    /// A formula that stands for the inequality on intervals of these lengths, and whether it is equivalent there.
    pub fn inequality(&self, sum: &Sum, lengths: Range) -> Result<(NodeId, bool), Stop> {
        let out = self.out;
        if let Some(exact) = self.of_one_sign(sum)? {
            return Ok((exact, true));
        }
        if let Some(opposite) = self.of_one_sign(&sum.negated())? {
            return Ok((out.not(opposite), true));
        }
        let summands: Vec<_> = sum.durations.iter().map(|&(factor, counted)| (factor, Some(counted))).collect();
        let mut alternatives = Vec::new();
        for length in lengths.low()..=lengths.high().map_or(self.longest, |high| high.min(self.longest)) {
            let reaches = self.at_least(&summands, sum.least - sum.length * i128::from(length), length.into())?;
            alternatives.push(out.and([out.length(Range::exactly(length), lengths), reaches]));
        }
        let long = lengths.meet(Range::at_least(self.longest + 1));
        if !long.is_empty() {
            let stand_in = match self.side {
                Approximation::Stronger => self.sufficient(sum, long),
                Approximation::Weaker => out.not(self.sufficient(&sum.negated(), long)),
            };
            alternatives.push(out.and([out.length(long, lengths), stand_in]));
        }
        Ok((out.or(alternatives), long.is_empty()))
    }

    /// The inequality on any length, if its coefficients are positive and few counts matter.
    fn of_one_sign(&self, sum: &Sum) -> Result<Option<NodeId>, Stop> {
        let durations = sum.durations.iter().map(|&(factor, counted)| (factor, Some(counted)));
        let summands: Vec<_> = durations.chain((sum.length != 0).then_some((sum.length, None))).collect();
        if summands.iter().any(|&(factor, _)| factor < 0) {
            return Ok(None);
        }
        let counts = summands.iter().rev().skip(1).map(|&(factor, _)| sum.least.max(0) / factor + 2);
        let is_small = counts.fold(1, i128::saturating_mul) <= MAX_ALTERNATIVES;
        // No term has to count further than the constant.
        is_small.then(|| self.at_least(&summands, sum.least, sum.least.max(0))).transpose()
    }

    /// The summands add up to `least` or more, where none counts past `most`, or need not.
    fn at_least(&self, summands: &[Summand], least: i128, most: i128) -> Result<NodeId, Stop> {
        let out = self.out;
        out.reserve(0)?;
        let extreme = |pick: fn(i128, i128) -> i128| summands.iter().map(|&(factor, _)| pick(factor, 0) * most).sum();
        let (lowest, highest): (i128, i128) = (extreme(i128::min), extreme(i128::max));
        let Some((&(factor, counted), rest)) = summands.split_first().filter(|_| lowest < least && least <= highest)
        else {
            return Ok(out.constant(least <= lowest));
        };
        let counts = |times: i128| {
            let comparison = if factor > 0 { Comparison::AtLeast } else { Comparison::AtMost };
            let bound = Bound::new(comparison, times.min((MAX_CONSTANT + 1).into()) as i64);
            out.temporal(counted.map_or(Dhs::Len(bound), |counted| Dhs::Dur(counted, bound)))
        };
        // The count at which this summand is enough by itself.
        let enough = if factor > 0 { -(-least).div_euclid(factor) } else { (-least).div_euclid(-factor) };
        if rest.is_empty() {
            return Ok(counts(enough));
        }
        let is_rest_positive = rest.iter().all(|&(factor, _)| factor > 0);
        let last = if factor > 0 && is_rest_positive { enough.min(most) } else { most };
        let with_rest = |times| Ok(out.and([counts(times), self.at_least(rest, least - factor * times, most)?]));
        Ok(out.or((0..=last).map(with_rest).collect::<Result<Vec<_>, Stop>>()?))
    }

    /// A formula that implies the inequality on these lengths: nothing counts against it, and all for it if need be.
    fn sufficient(&self, sum: &Sum, lengths: Range) -> NodeId {
        let out = self.out;
        let is_enough = |rate: i128| match lengths.high() {
            _ if rate >= 0 => rate * i128::from(lengths.low()) >= sum.least,
            high => high.is_some_and(|high| rate * i128::from(high) >= sum.least),
        };
        let gains: i128 = sum.durations.iter().map(|&(factor, _)| factor.max(0)).sum();
        if !is_enough(sum.length + gains) {
            return out.constant(false);
        }
        let needed = sum.durations.iter().filter(|&&(factor, _)| factor < 0 || !is_enough(sum.length));
        out.and(needed.map(|&(factor, counted)| out.temporal(Dhs::All(out.not_if(factor < 0, counted)))))
    }
}
