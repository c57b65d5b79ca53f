//! The CTL formulas whose syntax alone gives their value in every fair state, such as `AG (EX TRUE | p)`.

use rustc_hash::FxHashMap;

use super::Ctl;
use crate::logic::{Node, NodeId, Rooted};

impl Rooted<Ctl> {
    /// Whether it is true in every fair state of every model, since each such state has a fair path.
    pub fn is_trivially_true(&self) -> bool {
        let mut values = FxHashMap::<NodeId, Option<bool>>::default();
        for id in self.dag.below(self.root) {
            let of = |part: &NodeId| values[part];
            let parts = || self.dag[id].children().iter().map(of).collect();
            let value = match &self.dag[id] {
                Node::Const(value) => Some(*value),
                Node::Atom(_) => None,
                Node::Not(a) => of(a).map(|a| !a),
                Node::And(_) => junction(true, parts()),
                Node::Or(_) => junction(false, parts()),
                Node::Quantified(quantified) => junction(quantified.universal, parts()),
                Node::Implies(a, b) => junction(false, vec![of(a).map(|a| !a), of(b)]),
                Node::Iff(a, b) => of(a).zip(of(b)).map(|(a, b)| a == b),
                Node::Xor(a, b) => of(a).zip(of(b)).map(|(a, b)| a != b),
                Node::Temporal(Ctl::Until(_, window, a, b)) if window.from > 0 => junction(true, vec![of(a), of(b)]),
                Node::Temporal(
                    Ctl::Next(_, a) | Ctl::Eventually(_, _, a) | Ctl::Globally(_, _, a) | Ctl::Until(_, _, _, a),
                ) => of(a),
            };
            values.insert(id, value);
        }
        values[&self.root] == Some(true)
    }
}

/// A conjunction if `all`, and otherwise a disjunction.
fn junction(all: bool, parts: Vec<Option<bool>>) -> Option<bool> {
    if parts.contains(&Some(!all)) { Some(!all) } else { (!parts.contains(&None)).then_some(all) }
}
