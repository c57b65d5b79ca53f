//! Ranges of integers, for reasoning about lengths, distances and bounds.

use std::ops::{Add, Neg, Sub};

use super::{Bound, Comparison, Constraint, Modality, Relation};

/// Stands for an open end. Sums of constants stay far below half of it.
const INFINITY: i64 = 1 << 60;

/// The integers `low..=high`. Invariant: an empty range is [`Range::EMPTY`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Range {
    low: i64,
    high: i64,
}

impl Range {
    pub const EMPTY: Range = Range { low: 1, high: 0 };
    pub const ALL: Range = Range { low: -INFINITY, high: INFINITY };
    /// The lengths of intervals, and the distances of strict modalities.
    pub const POSITIVE: Range = Range { low: 1, high: INFINITY };
    pub const ONE: Range = Range { low: 1, high: 1 };

    pub fn new(low: i64, high: i64) -> Range {
        let low = if low < -INFINITY / 2 { -INFINITY } else { low };
        let high = if high > INFINITY / 2 { INFINITY } else { high };
        if low > high { Range::EMPTY } else { Range { low, high } }
    }

    pub fn exactly(number: i64) -> Range {
        Range::new(number, number)
    }

    pub fn at_least(low: i64) -> Range {
        Range::new(low, INFINITY)
    }

    pub fn at_most(high: i64) -> Range {
        Range::new(-INFINITY, high)
    }

    pub fn low(self) -> i64 {
        self.low
    }

    pub fn high(self) -> Option<i64> {
        (self.high < INFINITY).then_some(self.high)
    }

    pub fn is_empty(self) -> bool {
        self == Range::EMPTY
    }

    pub fn includes(self, other: Range) -> bool {
        self.meet(other) == other
    }

    pub fn meet(self, other: Range) -> Range {
        Range::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// The least range that includes both.
    pub fn hull(self, other: Range) -> Range {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Range::new(self.low.min(other.low), self.high.max(other.high)),
        }
    }

    /// The least range that includes the numbers of this one that `other` lacks.
    pub fn without(self, other: Range) -> Range {
        let below = if other.low > -INFINITY { Range::at_most(other.low - 1) } else { Range::EMPTY };
        let above = other.high().map_or(Range::EMPTY, |high| Range::at_least(high + 1));
        self.meet(below).hull(self.meet(above))
    }

    /// The numbers n for which `self + n` includes `other`. Neither may be empty.
    pub fn shifts_covering(self, other: Range) -> Range {
        let low = match (self.high(), other.high()) {
            (None, _) => -INFINITY,
            (Some(_), None) => return Range::EMPTY,
            (Some(own), Some(needed)) => needed - own,
        };
        match (self.low > -INFINITY, other.low > -INFINITY) {
            (false, _) => Range::at_least(low),
            (true, false) => Range::EMPTY,
            (true, true) => Range::new(low, other.low - self.low),
        }
    }

    /// These lengths, widened so that repeated sums cannot overflow.
    pub fn as_lengths(self) -> Range {
        const LONGEST: i64 = 2 * super::MAX_CONSTANT;
        let lengths = self.meet(Range::POSITIVE);
        if lengths.high > LONGEST { Range::at_least(lengths.low.min(LONGEST)) } else { lengths }
    }

    /// The bounds that single out this range among the numbers of `known`. They must overlap.
    pub fn bounds_within(self, known: Range) -> Vec<Bound> {
        let lower = (self.low > known.low).then_some(Bound::new(Comparison::AtLeast, self.low));
        let upper = (self.high < known.high).then_some(Bound::new(Comparison::AtMost, self.high));
        match (lower, upper) {
            (Some(_), Some(_)) if self.low == self.high => vec![Bound::new(Comparison::Equal, self.low)],
            _ => lower.into_iter().chain(upper).collect(),
        }
    }

    /// The distances that a strict hybrid modality looks at.
    pub fn distances(bound: Option<Bound>) -> Range {
        bound.map_or(Range::ALL, Range::from).meet(Range::POSITIVE)
    }

    /// The values of |J| - |I| that the relation and its difference constraint allow.
    pub fn differences(modality: Modality) -> Range {
        let by_relation = match modality.relation {
            Relation::B | Relation::E => Range::at_most(-1),
            Relation::D => Range::at_most(-2),
            Relation::Bbar | Relation::Ebar => Range::at_least(1),
            Relation::Dbar => Range::at_least(2),
            _ => Range::ALL,
        };
        match modality.constraint {
            Some(Constraint::Difference(bound)) => by_relation.meet(bound.into()),
            _ => by_relation,
        }
    }
}

impl Bound {
    /// The largest number that it admits, or `None` for a lower bound.
    pub fn largest(self) -> Option<i64> {
        Range::from(self).high()
    }
}

impl From<Bound> for Range {
    fn from(Bound { comparison, constant }: Bound) -> Range {
        match comparison {
            Comparison::Less => Range::at_most(constant - 1),
            Comparison::AtMost => Range::at_most(constant),
            Comparison::Equal => Range::exactly(constant),
            Comparison::AtLeast => Range::at_least(constant),
            Comparison::Greater => Range::at_least(constant + 1),
        }
    }
}

impl Neg for Range {
    type Output = Range;

    fn neg(self) -> Range {
        Range::new(-self.high, -self.low)
    }
}

impl Add for Range {
    type Output = Range;

    fn add(self, other: Range) -> Range {
        if self.is_empty() || other.is_empty() {
            return Range::EMPTY;
        }
        Range::new(self.low + other.low, self.high + other.high)
    }
}

impl Sub for Range {
    type Output = Range;

    fn sub(self, other: Range) -> Range {
        self + -other
    }
}
