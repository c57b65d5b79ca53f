//! The temporal operators of DHS, hybrid logic and LTL, as the user writes them.

use super::{NodeId, Operator};

/// Constants in formulas lie within plus and minus this, so sums of a few never overflow.
pub const MAX_CONSTANT: i64 = 1 << 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
}

/// The condition `~ c` on a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub comparison: Comparison,
    pub constant: i64,
}

impl Bound {
    pub fn new(comparison: Comparison, constant: i64) -> Bound {
        Bound { comparison, constant }
    }

    pub fn admits(self, number: i64) -> bool {
        match self.comparison {
            Comparison::Less => number < self.constant,
            Comparison::AtMost => number <= self.constant,
            Comparison::Equal => number == self.constant,
            Comparison::AtLeast => number >= self.constant,
            Comparison::Greater => number > self.constant,
        }
    }
}

/// Allen's relations but equality (the paper's Table 1), and their inverses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    A,
    L,
    B,
    E,
    D,
    O,
    Abar,
    Lbar,
    Bbar,
    Ebar,
    Dbar,
    Obar,
}

/// A condition on the lengths of the current interval I and the chosen interval J.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constraint {
    /// On |J| - |I|.
    Difference(Bound),
    /// On |J| + |I|.
    Sum(Bound),
}

/// `<X>{..}`, or `[X]{..}` if universal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Modality {
    pub universal: bool,
    pub relation: Relation,
    pub constraint: Option<Constraint>,
}

/// `len != c` and `dur(f) != c` are negations, and `len in a..b` is a conjunction.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Dhs {
    Modal(Modality, NodeId),
    Always(NodeId),
    Sometime(NodeId),
    Len(Bound),
    Point,
    Left(NodeId),
    Right(NodeId),
    All(NodeId),
    Some(NodeId),
    Inner(NodeId),
    LeftNext(NodeId),
    RightNext(NodeId),
    Maximal(NodeId),
    Dur(NodeId, Bound),
    Chop(NodeId, NodeId),
    Linear(Box<Linear>),
}

/// `length * len + k1 * dur(f1) + k2 * dur(f2) + ... ~ c`, where no `Len` or `Dur` says the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear {
    pub length: i64,
    /// Each coefficient, never 0, with the formula whose points it counts. There is at least one.
    pub durations: Vec<(i64, NodeId)>,
    pub bound: Bound,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Future,
    Past,
}

/// A position variable. Those of one formula are numbered from 0, one number for each name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PositionVar(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hybrid {
    /// The current position is the variable's.
    At(PositionVar),
    /// Strict `F` and `P`, or `G` and `H` if universal. The bound is on the distance.
    Modal {
        universal: bool,
        direction: Direction,
        bound: Option<Bound>,
        body: NodeId,
    },
    Bind(PositionVar, NodeId),
    Swap(PositionVar, NodeId),
}

/// The distances `from..=to` in steps, where `None` is no upper end. Invariant: `from <= to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    pub from: u64,
    pub to: Option<u64>,
}

impl Window {
    pub const UNBOUNDED: Window = Window { from: 0, to: None };
}

/// NuSMV's LTL. Positions before 0 do not exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ltl {
    /// `X`, and `Y`, which is false at position 0.
    Step(Direction, NodeId),
    /// `Z`, which is true at position 0.
    WeakPrevious(NodeId),
    /// `F` and `O`.
    Eventually(Direction, Window, NodeId),
    /// `G` and `H`.
    Globally(Direction, Window, NodeId),
    /// `U` and `S`. The left side holds from now, not from the window's start.
    Until(Direction, Window, NodeId, NodeId),
    /// `V` and `T`: `!(!a U !b)` and `!(!a S !b)`.
    Release(Direction, NodeId, NodeId),
}

impl Operator for Dhs {
    fn children(&self) -> Vec<NodeId> {
        match *self {
            Dhs::Len(_) | Dhs::Point => Vec::new(),
            Dhs::Modal(_, a)
            | Dhs::Always(a)
            | Dhs::Sometime(a)
            | Dhs::Left(a)
            | Dhs::Right(a)
            | Dhs::All(a)
            | Dhs::Some(a)
            | Dhs::Inner(a)
            | Dhs::LeftNext(a)
            | Dhs::RightNext(a)
            | Dhs::Maximal(a)
            | Dhs::Dur(a, _) => vec![a],
            Dhs::Chop(a, b) => vec![a, b],
            Dhs::Linear(ref sum) => sum.durations.iter().map(|&(_, counted)| counted).collect(),
        }
    }
}

impl Operator for Hybrid {
    fn children(&self) -> Vec<NodeId> {
        match *self {
            Hybrid::At(_) => Vec::new(),
            Hybrid::Modal { body, .. } | Hybrid::Bind(_, body) | Hybrid::Swap(_, body) => vec![body],
        }
    }
}

impl Operator for Ltl {
    fn children(&self) -> Vec<NodeId> {
        match *self {
            Ltl::Step(_, a) | Ltl::WeakPrevious(a) | Ltl::Eventually(_, _, a) | Ltl::Globally(_, _, a) => vec![a],
            Ltl::Until(_, _, a, b) | Ltl::Release(_, a, b) => vec![a, b],
        }
    }
}
