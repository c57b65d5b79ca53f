//! What most requirements come down to: a kind of stretch of time that must never occur. One clock can watch for it.

use crate::logic::Atom;

/// Something that is true or false at a step.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Atom(Atom),
    /// It held at the step before. This is false at step 0.
    Before(Box<Condition>),
    Not(Box<Condition>),
    All(Vec<Condition>),
}

impl Default for Condition {
    fn default() -> Condition {
        Condition::All(Vec::new())
    }
}

impl Condition {
    pub fn constant(value: bool) -> Condition {
        Condition::default().is(value)
    }

    pub fn is_true(&self) -> bool {
        *self == Condition::default()
    }

    /// Itself, or its negation.
    pub fn is(self, value: bool) -> Condition {
        match self {
            _ if value => self,
            Condition::Not(inner) => *inner,
            _ => Condition::Not(self.into()),
        }
    }

    pub fn and(self, other: Condition) -> Condition {
        match (self, other) {
            (only, other) | (other, only) if other.is_true() => only,
            (Condition::All(mut parts), other) => {
                parts.push(other);
                Condition::All(parts)
            }
            (first, second) => Condition::All(vec![first, second]),
        }
    }

    pub fn before(self) -> Condition {
        Condition::Before(self.into())
    }
}

/// From the start of a stretch to its end, in steps. It is never negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Distance {
    AtLeast(i64),
    AtMost(i64),
    /// It never ends.
    Forever,
}

/// Steps i <= j at such a distance, with `start` at i, `during` from i up to but not at j, and `end` at j.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stretch {
    pub start: Condition,
    pub during: Condition,
    pub end: Condition,
    pub distance: Distance,
}

impl Stretch {
    /// One step.
    pub fn step(start: Condition) -> Stretch {
        Stretch { start, during: Condition::constant(false), end: Condition::default(), distance: Distance::AtMost(0) }
    }

    /// `during` holds at its end too.
    pub fn throughout(start: Condition, during: Condition, distance: Distance) -> Stretch {
        Stretch { start, end: during.clone(), during, distance }
    }

    /// A maximal run of p, whose length is the distance.
    pub fn run(p: &Condition, distance: Distance) -> Stretch {
        let start = p.clone().and(p.clone().before().is(false));
        Stretch { start, during: p.clone(), end: p.clone().is(false), distance }
    }

    /// The steps between two runs of p, whose number is the distance.
    pub fn gap(p: &Condition, distance: Distance) -> Stretch {
        let during = p.clone().is(false);
        Stretch { start: p.clone().before().and(during.clone()), during, end: p.clone(), distance }
    }

    pub fn steps(&self) -> i64 {
        if let Distance::AtLeast(steps) | Distance::AtMost(steps) = self.distance { steps } else { 0 }
    }
}

/// A trace meets it if it has none of the avoided stretches, and each of the wanted ones.
#[derive(Clone, Debug, Default)]
pub struct Demand {
    pub avoided: Vec<Stretch>,
    pub wanted: Vec<Stretch>,
}

impl Demand {
    pub fn avoiding(avoided: impl IntoIterator<Item = Stretch>) -> Demand {
        Demand { avoided: avoided.into_iter().collect(), wanted: Vec::new() }
    }

    pub fn wanting(wanted: Stretch) -> Demand {
        Demand { avoided: Vec::new(), wanted: vec![wanted] }
    }

    pub fn and(mut self, other: &Demand) -> Demand {
        self.avoided.extend_from_slice(&other.avoided);
        self.wanted.extend_from_slice(&other.wanted);
        self
    }
}
