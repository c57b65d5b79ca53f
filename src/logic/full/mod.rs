//! Full DHS: difference constraints on `A`, `L`, `O` and their inverses, which are undecidable in general.

mod lengths;
mod rewrite;
mod split;

use super::range::Range;
use super::{Bound, Dhs, Modality, Node, NodeId, Rooted};
use crate::budget::{Budget, Stop};
use crate::syntax::Span;
pub use lengths::Lengths;
use rewrite::{Goal, rewrite};
pub use split::Approximation;
use split::undecidable_bound;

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
pub fn undecidable_constraints(formula: &Rooted<Dhs>) -> Vec<UndecidableConstraint> {
    let found = formula.dag.below(formula.root).into_iter().filter_map(|node| {
        let Node::Temporal(Dhs::Modal(modality, _)) = formula.dag[node] else {
            return None;
        };
        let advice = advice(modality, undecidable_bound(modality)?);
        Some(UndecidableConstraint { node, span: formula.dag.span(node), modality: modality.to_string(), advice })
    });
    let mut found: Vec<_> = found.collect();
    found.sort_by_key(|constraint| constraint.span);
    found
}

/// Most who write such a constraint mean a bound on the chosen interval alone.
fn advice(modality: Modality, bound: Bound) -> String {
    let bare = Modality { constraint: None, ..modality };
    let connective = if modality.universal { "->" } else { "&" };
    let from_point = Bound { constant: bound.constant + 1, ..bound };
    let lengths = Range::from(from_point).meet(Range::POSITIVE);
    let example = if lengths.is_empty() || lengths == Range::POSITIVE { "<= k".into() } else { from_point.to_string() };
    format!(
        "to bound the length of the chosen interval itself, write `{bare}(len {example} {connective} ...)`; \
         to compare the two lengths, bound the current one with `point` or `len <= k` beside `{modality}`"
    )
}

/// An equivalent formula without the constraints that are only apparently undecidable.
/// The others stay, with their spans.
pub fn remove_bounded_constraints(formula: &Rooted<Dhs>, budget: &Budget) -> Result<Rooted<Dhs>, Stop> {
    rewrite(formula, Goal::RemoveDifferences, None, budget)
}

/// An equivalent formula without sum constraints.
pub(super) fn remove_sums(formula: &Rooted<Dhs>, budget: &Budget) -> Result<Rooted<Dhs>, Stop> {
    rewrite(formula, Goal::RemoveSums, None, budget)
}

/// A formula without undecidable constraints that is implied by, or implies, the given one.
pub fn approximate(formula: &Rooted<Dhs>, side: Approximation, budget: &Budget) -> Result<Rooted<Dhs>, Stop> {
    rewrite(formula, Goal::RemoveDifferences, Some(side), budget)
}
