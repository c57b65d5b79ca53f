//! The semantics of each operator, as a first-order statement about positions.
//!
//! A subformula is read at a place: the variables from [`HERE`] on. An operator may choose up to two
//! more positions, [`FIRST`] and [`SECOND`], and says at which places its operands are then read.

mod dhs;
mod pointwise;
mod reader;

pub use dhs::{LEFT, RIGHT, on_point};
pub use reader::{Reader, Scope, narrowest_scope};

use super::explain::Place;
use super::solver::{Choice, Limits, Side, Var};
use crate::logic::{Atom, Bound, Dag, Linear, NodeId, Operator};

pub const FIRST: Var = 1;
pub const SECOND: Var = 2;
/// The current position, or the left end of the current interval.
pub const HERE: Var = 3;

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
    fn new(universal: bool, choices: Vec<Choice>, operand: Operand) -> Quantifier {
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
