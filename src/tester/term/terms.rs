//! The terms, and the table that holds each once.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::steps::Steps;
use crate::budget::Budget;
use crate::logic::{Atom, Direction};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(pub(super) u32);

/// The four modalities that move one endpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Move {
    B,
    E,
    Bbar,
    Ebar,
}

/// Which endpoints of an interval count among its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ends {
    pub first: bool,
    pub last: bool,
}

impl Ends {
    pub const BOTH: Ends = Ends { first: true, last: true };
    pub const FIRST: Ends = Ends { first: true, last: false };
    pub const LAST: Ends = Ends { first: false, last: true };
    pub const NEITHER: Ends = Ends { first: false, last: false };
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Const(bool),
    Not(TermId),
    And(Vec<TermId>),
    Iff(TermId, TermId),

    /// On a point.
    Atom(Atom),
    /// On a point: the interval term holds between it and a point so many steps away.
    Look(Direction, Steps, TermId),

    /// On an interval: the point term holds at its first point.
    Left(TermId),
    Right(TermId),
    Every(Ends, TermId),
    /// The interval spans at least this many steps, which is not 0.
    Spans(u64),
    /// The point term holds at least this many times, which is not 0.
    Count(TermId, u64),
    Chop(TermId, TermId),
    /// The term holds once an endpoint has moved by so many steps, which exclude 0.
    Moved(Move, Steps, TermId),
    /// The term's monitor is in this state at the interval's last point.
    Reaches(TermId, usize),
    /// The term's monitor accepts the interval if it starts in this state.
    Resumes(TermId, usize),
}

/// What a term costs if it must have a value at every position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Weight {
    /// No tester bit.
    Free,
    /// About a bit for each operator, as in an LTL tableau.
    Light,
    /// Counters, or a bit for each state of a monitor.
    Heavy,
}

pub struct Terms {
    pub(super) terms: IndexSet<Term, FxBuildHasher>,
    /// Whether constructors simplify beyond the Boolean laws.
    pub(super) rewrite: bool,
    pub(super) at_points: FxHashMap<TermId, TermId>,
    pub(super) weights: FxHashMap<TermId, Weight>,
    pub(super) budget: Budget,
}

impl std::ops::Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.0 as usize]
    }
}

pub const FALSE: TermId = TermId(0);
pub const TRUE: TermId = TermId(1);
