//! The position variables of hybrid formulas.

use itertools::Itertools;

use super::{Hybrid, Node, PositionVar, Rooted};

/// For each node, by index, the variables whose positions its value depends on. A swap reads its variable.
pub(super) fn free_variables(formula: &Rooted<Hybrid>) -> Vec<Vec<PositionVar>> {
    variables_below(formula, true)
}

/// The variables that are named outside every `bind` and `swap` of theirs.
pub(super) fn unbound_variables(formula: &Rooted<Hybrid>) -> Vec<PositionVar> {
    variables_below(formula, false).swap_remove(formula.root.index())
}

fn variables_below(formula: &Rooted<Hybrid>, swap_reads: bool) -> Vec<Vec<PositionVar>> {
    let mut free = vec![Vec::new(); formula.dag.size()];
    for id in formula.dag.below(formula.root) {
        let node = &formula.dag[id];
        let inherited = node.children().into_iter().flat_map(|child| free[child.index()].clone());
        let own = match *node {
            Node::Temporal(Hybrid::At(variable)) => vec![variable],
            Node::Temporal(Hybrid::Swap(variable, _)) if swap_reads => inherited.chain([variable]).collect(),
            Node::Temporal(Hybrid::Bind(variable, _) | Hybrid::Swap(variable, _)) => {
                inherited.filter(|&other| other != variable).collect()
            }
            _ => inherited.collect_vec(),
        };
        free[id.index()] = own.into_iter().sorted().dedup().collect();
    }
    free
}

/// How many variables the formula needs: one if all can take the same name, and otherwise all that it names.
pub(super) fn variables_needed(formula: &Rooted<Hybrid>) -> usize {
    let free = free_variables(formula);
    let mut named = Vec::new();
    let mut one_name_captures = false;
    for id in formula.dag.below(formula.root) {
        match formula.dag[id] {
            Node::Temporal(Hybrid::At(variable)) => named.push(variable),
            Node::Temporal(Hybrid::Bind(variable, body) | Hybrid::Swap(variable, body)) => {
                named.push(variable);
                one_name_captures |= free[body.index()].iter().any(|&other| other != variable);
            }
            _ => {}
        }
    }
    if one_name_captures { named.into_iter().unique().count() } else { 1 }
}
