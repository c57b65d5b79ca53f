//! Atoms that are one at some value of a parameter only, as `x <= K` and `x <= 0` are at 0.
//!
//! After the log, distinct atoms are independent. So a spec can be violated at such a value and not at a tighter one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Formula, Node, Operator, Rooted};

/// Whether one atom of a formula stands where `other`, which is the same text with another value, has two.
pub fn joins_atoms(formula: &Formula, other: &Formula) -> bool {
    match (formula, other) {
        (Formula::Dhs(own), Formula::Dhs(other)) => joins(own, other),
        (Formula::Hybrid(own), Formula::Hybrid(other)) => joins(own, other),
        (Formula::Ltl(own), Formula::Ltl(other)) => joins(own, other),
        _ => false,
    }
}

fn joins<T: Operator>(own: &Rooted<T>, other: &Rooted<T>) -> bool {
    let (mut pending, mut seen, mut images) =
        (vec![(own.root, other.root)], FxHashSet::default(), FxHashMap::default());
    while let Some(pair) = pending.pop() {
        match (&own.dag[pair.0], &other.dag[pair.1]) {
            _ if !seen.insert(pair) => {}
            (Node::Atom(atom), Node::Atom(image)) => {
                if *images.entry(atom).or_insert(image) != image {
                    return true;
                }
            }
            // The parameter may move a range, so instances are paired by their values.
            (Node::Quantified(own), Node::Quantified(other)) => {
                let bodies: FxHashMap<_, _> = other.instances.iter().map(|(value, body)| (value, *body)).collect();
                pending.extend(own.instances.iter().filter_map(|(value, body)| Some((*body, *bodies.get(value)?))));
            }
            (own, other) => pending.extend(own.children().into_iter().zip(other.children())),
        }
    }
    false
}
