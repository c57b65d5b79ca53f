//! Ranges of distances, and the ways to share one between two parts of an interval.

use crate::bdd::halt;
use crate::budget::Stop;
use crate::logic::{Bound, Comparison, Window};

/// The distances `least..=most`, where `None` is no upper end. It may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Steps {
    pub least: u64,
    pub most: Option<u64>,
}

/// A constraint on the sum of two lengths becomes at most this many alternatives.
const MAX_SHARES: u64 = 4096;

impl From<Window> for Steps {
    fn from(window: Window) -> Steps {
        Steps { least: window.from, most: window.to }
    }
}

impl Steps {
    pub const ANY: Steps = Steps::at_least(0);
    pub const SOME: Steps = Steps::at_least(1);
    const NONE: Steps = Steps::between(1, 0);

    pub const fn at_least(least: u64) -> Steps {
        Steps { least, most: None }
    }

    pub const fn between(least: u64, most: u64) -> Steps {
        Steps { least, most: Some(most) }
    }

    pub const fn exactly(steps: u64) -> Steps {
        Steps::between(steps, steps)
    }

    /// The k for which `k + offset` meets the bound.
    pub fn meeting(bound: Bound, offset: i64) -> Steps {
        let constant = bound.constant - offset;
        let (least, most) = match bound.comparison {
            Comparison::Less => (0, Some(constant - 1)),
            Comparison::AtMost => (0, Some(constant)),
            Comparison::Equal => (constant, Some(constant)),
            Comparison::AtLeast => (constant, None),
            Comparison::Greater => (constant + 1, None),
        };
        match most.map(u64::try_from).transpose() {
            Ok(most) => Steps { least: least.max(0) as u64, most },
            Err(_) => Steps::NONE,
        }
    }

    /// The k for which `-k` meets the bound.
    pub fn meeting_negated(bound: Bound) -> Steps {
        let comparison = match bound.comparison {
            Comparison::Less => Comparison::Greater,
            Comparison::AtMost => Comparison::AtLeast,
            Comparison::Equal => Comparison::Equal,
            Comparison::AtLeast => Comparison::AtMost,
            Comparison::Greater => Comparison::Less,
        };
        Steps::meeting(Bound::new(comparison, -bound.constant), 0)
    }

    pub fn is_empty(self) -> bool {
        self.most.is_some_and(|most| most < self.least)
    }

    pub fn is_exact(self) -> bool {
        self.most == Some(self.least)
    }

    /// The largest constant in the range's description.
    pub fn magnitude(self) -> u64 {
        self.most.unwrap_or(self.least)
    }

    pub fn and(self, other: Steps) -> Steps {
        Steps { least: self.least.max(other.least), most: self.most.into_iter().chain(other.most).min() }
    }

    /// What remains after `done` steps, which must not pass the upper end.
    pub fn after(self, done: u64) -> Steps {
        Steps { least: self.least.saturating_sub(done), most: self.most.map(|most| most - done) }
    }

    /// Pairs of ranges that cover just the pairs of distances, each at least `floor`, whose sum is in this one.
    pub fn shares(self, floor: u64) -> Vec<(Steps, Steps)> {
        let whole = self.and(Steps::at_least(2 * floor));
        if whole.is_empty() {
            return Vec::new();
        }
        if whole.magnitude() > MAX_SHARES {
            halt(Stop::limit(format!(
                "a bound of {} is shared between two lengths (the limit on shared bounds is {MAX_SHARES})",
                whole.magnitude()
            )));
        }
        let share = |first| match whole.most {
            None => (Steps::at_least(first), whole.after(first)),
            Some(most) if whole.least == 2 * floor => {
                (Steps::between(floor, first), Steps::between(floor, most - first))
            }
            Some(_) => (Steps::exactly(first), whole.after(first).and(Steps::at_least(floor))),
        };
        (floor..=whole.magnitude() - floor).map(share).collect()
    }
}
