//! How far back a formula looks.

use crate::logic::{Dhs, Direction, Formula, Ltl, Node, NodeId, Operator, Relation, Rooted};

/// At least as many steps as a formula can look before its interval.
pub fn reach_back(formula: &Formula) -> u64 {
    fn total<T: Operator>(formula: &Rooted<T>, own: impl Fn(&T) -> u64) -> u64 {
        let each = formula.dag.below(formula.root).into_iter();
        each.map(|id| if let Node::Temporal(operator) = &formula.dag[id] { own(operator) } else { 0 })
            .fold(0, u64::saturating_add)
    }
    match formula {
        Formula::Dhs(rooted) => total(rooted, |operator| match *operator {
            Dhs::Maximal(_) => 1,
            Dhs::Modal(modality, body) => match modality.relation {
                Relation::A | Relation::L | Relation::B | Relation::E | Relation::D | Relation::O | Relation::Bbar => 0,
                Relation::Lbar => u64::MAX,
                _ => longest(rooted, body, modality.universal).unwrap_or(u64::MAX),
            },
            _ => 0,
        }),
        Formula::Ltl(rooted) => total(rooted, |operator| match *operator {
            Ltl::Step(Direction::Past, _) | Ltl::WeakPrevious(_) => 1,
            Ltl::Eventually(Direction::Past, window, _)
            | Ltl::Globally(Direction::Past, window, _)
            | Ltl::Until(Direction::Past, window, ..) => window.to.unwrap_or(u64::MAX),
            Ltl::Release(Direction::Past, ..) => u64::MAX,
            _ => 0,
        }),
        Formula::Hybrid(_) => u64::MAX,
    }
}

/// The bound on the length in `len <= c & f` under a diamond, or in `len <= c -> f` under a box.
fn longest(formula: &Rooted<Dhs>, body: NodeId, is_box: bool) -> Option<u64> {
    match (&formula.dag[body], is_box) {
        (Node::Implies(premise, _), true) => longest(formula, *premise, false),
        (Node::And(parts), false) => parts.iter().find_map(|&part| longest(formula, part, false)),
        (Node::Temporal(Dhs::Len(bound)), false) => bound.largest().map(|most| most.max(0) as u64),
        _ => None,
    }
}
