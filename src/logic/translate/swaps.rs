//! Binders to swaps and back (the paper's Proposition on CHL1, SCHL1 and CHL2).
//!
//! Both rest on `F P (x & f)`, which reads f at x from anywhere.

use super::fold::{each, fold};
use crate::budget::{Budget, Stop};
use crate::logic::Direction::{Future, Past};
use crate::logic::build::{Builder, X};
use crate::logic::variables::unbound_variables;
use crate::logic::{Hybrid, Node, NodeId, PositionVar, Rooted};

/// A copy of `node` with other children, and with `variable` for its own.
fn rename(out: &Builder<Hybrid>, node: &Node<Hybrid>, children: &[NodeId], variable: PositionVar) -> NodeId {
    let Node::Temporal(operator) = *node else {
        return out.boolean(node, children);
    };
    out.temporal(match operator {
        Hybrid::At(_) => Hybrid::At(variable),
        Hybrid::Bind(..) => Hybrid::Bind(variable, children[0]),
        Hybrid::Swap(..) => Hybrid::Swap(variable, children[0]),
        Hybrid::Modal { universal, direction, bound, .. } => {
            Hybrid::Modal { universal, direction, bound, body: children[0] }
        }
    })
}

fn read_at(out: &Builder<Hybrid>, variable: PositionVar, body: NodeId) -> NodeId {
    out.eventually(Future, out.eventually(Past, out.and([out.temporal(Hybrid::At(variable)), body])))
}

/// The formula with every variable named x. It must need only one.
pub(super) fn with_one_name(source: &Rooted<Hybrid>, budget: &Budget) -> Result<Rooted<Hybrid>, Stop> {
    let out = Builder::new(budget);
    let root = fold(source, &out, |_, node, children| Ok(rename(&out, node, children, X)))?;
    Ok(out.finish(root))
}

/// A formula over x, as a sentence without `bind`.
pub(super) fn binders_to_swaps(source: &Rooted<Hybrid>, budget: &Budget) -> Result<Rooted<Hybrid>, Stop> {
    let out = Builder::new(budget);
    let root = fold(source, &out, |_, node, children| {
        Ok(match node {
            Node::Temporal(Hybrid::Bind(..)) => out.swap(read_at(&out, X, children[0])),
            _ => rename(&out, node, children, X),
        })
    })?;
    // At position 0, where x starts, a swap changes nothing.
    let is_open = !unbound_variables(source).is_empty();
    let root = if is_open { out.swap(root) } else { root };
    Ok(out.finish(root))
}

/// A formula over x, with two variables and no swap. They take turns at standing for x.
pub(super) fn swaps_to_binders(source: &Rooted<Hybrid>, budget: &Budget) -> Result<Rooted<Hybrid>, Stop> {
    let out = Builder::new(budget);
    let names = [X, PositionVar(1)];
    let [root, _] = fold(source, &out, |_, node, children: &[[NodeId; 2]]| {
        Ok([(0, 1), (1, 0)].map(|(own, other)| match node {
            Node::Temporal(Hybrid::Swap(..)) => {
                out.temporal(Hybrid::Bind(names[other], read_at(&out, names[own], children[0][other])))
            }
            _ => rename(&out, node, &each(children, |child| child[own]), names[own]),
        }))
    })?;
    Ok(out.finish(root))
}
