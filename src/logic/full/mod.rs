//! Full DHS: difference constraints on `A`, `L`, `O` and their inverses, which are undecidable in general.

use super::{Dhs, NodeId, Rooted};
use crate::budget::{Budget, Stop};
use crate::syntax::Span;

/// A modality that keeps a formula out of simple DHS.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UndecidableConstraint {
    pub node: NodeId,
    /// Of the modality with its operand.
    pub span: Option<Span>,
    /// The modality alone, such as `<A>{<= 5}`.
    pub modality: String,
    /// A sentence that gives a decidable way to say what was probably meant.
    pub advice: String,
}

/// In source order. There is none iff the symbolic engine can take the formula as it stands.
pub fn undecidable_constraints(_formula: &Rooted<Dhs>) -> Vec<UndecidableConstraint> {
    todo!()
}

/// An equivalent formula without the constraints that are only apparently undecidable.
/// The others stay, with their spans.
pub fn remove_bounded_constraints(_formula: &Rooted<Dhs>, _budget: &Budget) -> Result<Rooted<Dhs>, Stop> {
    todo!()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Approximation {
    /// True on every trace where the formula is: a trace that breaks it breaks the formula.
    Weaker,
    /// True only on traces where the formula is: if it holds, so does the formula.
    Stronger,
}

/// A formula without undecidable constraints that is implied by, or implies, the given one.
pub fn approximate(_formula: &Rooted<Dhs>, _side: Approximation, _budget: &Budget) -> Result<Rooted<Dhs>, Stop> {
    todo!()
}
