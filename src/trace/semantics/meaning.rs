//! The terms in which an operator says what it means.
//!
//! A subformula is read at a place: the variables from [`HERE`] on. An operator may choose up to two
//! more positions, [`FIRST`] and [`SECOND`], and says at which places its operands are then read.

use crate::logic::{Atom, Bound, Dag, Linear, MAX_CONSTANT, NodeId, Operator, PositionVar};
use crate::trace::solver::{Choice, Limits, Side, Var};

pub const FIRST: Var = 1;
pub const SECOND: Var = 2;
/// The current position, or the left end of the current interval.
pub const HERE: Var = 3;

/// The ends of the current interval.
pub const LEFT: Var = HERE;
pub const RIGHT: Var = HERE + 1;

/// A length that the current interval is known not to pass. A term made for a scope is right inside it.
/// Only there does a difference constraint on `Abar`, `Lbar` or `Obar` repeat with the lasso.
pub type Scope = Option<i64>;

/// The narrowest scope that the point is in.
pub fn narrowest_scope(point: &[i64]) -> Scope {
    Some(point[RIGHT] - point[LEFT] + 1).filter(|length| (1..=MAX_CONSTANT).contains(length))
}

/// Positions count from 0 along the unrolled lasso, so they may lie in a later turn of the cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    /// DHS: both ends are included.
    Interval(u64, u64),
    /// LTL and hybrid logic: the current position, and those of the variables that the subformula reads.
    Position(u64, Vec<(PositionVar, u64)>),
}

/// An operand, with the variables of its place that differ from its parent's.
#[derive(Clone, Debug)]
pub struct Operand {
    pub node: NodeId,
    /// Pairs of the operand's variable and the parent's variable that it stands for.
    pub moves: Vec<(Var, Var)>,
    pub scope: Scope,
}

impl Operand {
    /// The parent's variable that one of the operand's stands for.
    pub fn source(&self, var: Var) -> Var {
        self.moves.iter().find(|&&(own, _)| own == var).map_or(var, |&(_, parents)| parents)
    }
}

/// For some choices all operands hold; or, if universal, the operand holds for all choices.
#[derive(Clone, Debug)]
pub struct Quantifier {
    pub universal: bool,
    pub choices: Vec<Choice>,
    pub operands: Vec<Operand>,
    /// The statement is meant only for intervals in this scope.
    pub scope: Scope,
}

impl Quantifier {
    pub(super) fn new(universal: bool, choices: Vec<Choice>, operand: Operand) -> Quantifier {
        Quantifier { universal, choices, operands: vec![operand], scope: None }
    }
}

/// `goal` holds at one of the distances, and `hold` from here up to just before it. In a release, that
/// is false of their negations.
#[derive(Clone, Debug)]
pub struct Until {
    pub is_release: bool,
    pub side: Side,
    pub distances: Limits,
    pub hold: Operand,
    pub goal: Operand,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    /// The atom holds at the current position, or at every position of the choice.
    Atom(Atom, Option<Choice>),
    Quantifier(Quantifier),
    Until(Until),
    /// The current position is the variable's.
    At(Var),
    Length(Bound),
    Duration(NodeId, Bound),
    Linear(Linear),
    Maximal(NodeId),
}

/// How an operator takes part in picking the interval that a result names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lead {
    /// It is no box or diamond.
    None,
    Modality,
    /// With the next operator if need be, it ranges over all intervals that start from the right end on:
    /// the operand of that range.
    AllIntervals(NodeId),
}

pub trait Semantics: Operator {
    fn meaning(&self, scope: Scope) -> Meaning;

    fn atom(atom: Atom) -> Meaning {
        Meaning::Atom(atom, None)
    }

    /// The place that a point stands for, for a subformula that reads these variables.
    fn place(point: &[i64], reads: impl Iterator<Item = Var>) -> Place;

    fn lead(&self, dag: &Dag<Self>) -> Lead;

    /// The number of variables that a point needs for this operator, the origin included.
    fn width(&self) -> usize {
        RIGHT + 1
    }

    /// The longest interval on which the operator can hold.
    fn longest(&self) -> Scope {
        None
    }

    /// Whether a scope helps to evaluate the operator itself.
    fn needs_scope(&self) -> bool {
        false
    }
}
