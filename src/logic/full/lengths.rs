//! The lengths of the intervals on which each subformula can be true, and can be false.
//!
//! Invariant: each range includes all such lengths, on every trace. It may include more.

use crate::logic::range::Range;
use crate::logic::{Constraint, Dhs, Modality, Node, NodeId, Relation, Rooted};

/// For each node, by index: where it can be false, and where it can be true.
pub struct Lengths(Vec<[Range; 2]>);

impl Lengths {
    pub fn of(formula: &Rooted<Dhs>) -> Lengths {
        let mut lengths = Lengths(vec![[Range::POSITIVE; 2]; formula.dag.size()]);
        for id in formula.dag.below(formula.root) {
            lengths.0[id.index()] = [false, true].map(|value| lengths.work_out(&formula.dag[id], value).as_lengths());
        }
        lengths
    }

    /// The lengths at which the node can have this value.
    pub(super) fn when(&self, id: NodeId, value: bool) -> Range {
        self.0[id.index()][usize::from(value)]
    }

    /// The least of those lengths and the greatest, if there is one. `None` if it never has this value.
    pub fn span_with(&self, id: NodeId, value: bool) -> Option<(i64, Option<i64>)> {
        Some(self.when(id, value)).filter(|lengths| !lengths.is_empty()).map(|lengths| (lengths.low(), lengths.high()))
    }

    fn work_out(&self, node: &Node<Dhs>, value: bool) -> Range {
        let junction = |all: bool| {
            let parts = node.children().into_iter().map(|part| self.when(part, value));
            if all == value { parts.fold(Range::POSITIVE, Range::meet) } else { parts.fold(Range::EMPTY, Range::hull) }
        };
        let among = |lengths: Range| if value { lengths } else { Range::POSITIVE.without(lengths) };
        match *node {
            Node::Const(constant) => among(if constant { Range::POSITIVE } else { Range::EMPTY }),
            Node::Not(a) => self.when(a, !value),
            Node::And(_) => junction(true),
            Node::Or(_) => junction(false),
            Node::Quantified(ref quantified) => junction(quantified.universal),
            Node::Implies(a, b) if value => self.when(a, false).hull(self.when(b, true)),
            Node::Implies(a, b) => self.when(a, true).meet(self.when(b, false)),
            Node::Temporal(Dhs::Len(bound)) => among(bound.into()),
            Node::Temporal(Dhs::Point) => among(Range::ONE),
            Node::Temporal(Dhs::Chop(a, b)) if value => self.when(a, true) + self.when(b, true) - Range::ONE,
            Node::Temporal(Dhs::Modal(modality, body)) if modality.universal != value => {
                related(modality, self.when(body, value), Side::Current)
            }
            Node::Temporal(Dhs::Modal(modality, body)) => without_witness(modality, self.when(body, value)),
            _ => Range::POSITIVE,
        }
    }
}

/// One of a modality's two intervals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Current,
    Chosen,
}

/// The lengths that the interval on `side` can have, when the other has one of `lengths`.
pub(super) fn related(modality: Modality, lengths: Range, side: Side) -> Range {
    let differences = Range::differences(modality);
    let by_difference = if side == Side::Chosen { lengths + differences } else { lengths - differences };
    let by_sum = match modality.constraint {
        Some(Constraint::Sum(bound)) => Range::from(bound) - lengths,
        _ => Range::ALL,
    };
    by_difference.meet(by_sum).as_lengths()
}

/// The lengths at which the modality can find no witness, if only intervals of `failing` lengths can
/// fail to be one. This reads the paper's ways to write a length, such as `[B] false`.
fn without_witness(modality: Modality, failing: Range) -> Range {
    let shrinks = matches!(modality.relation, Relation::B | Relation::E | Relation::D);
    let steps = -Range::differences(modality);
    match failing.high() {
        Some(longest) if shrinks && !steps.is_empty() && !matches!(modality.constraint, Some(Constraint::Sum(_))) => {
            Range::at_most(longest + steps.low())
        }
        _ => Range::POSITIVE,
    }
}
