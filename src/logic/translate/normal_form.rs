//! The monotonic normal form of the paper's appendix.
//!
//! A lower bound becomes an upper one: `F{> c} f` is `G{<= c} F f`. Its past twin also needs `P true`,
//! and so its dual needs `H false`, which the paper's equivalence (v) leaves out.

use super::fold::{each, fold};
use crate::budget::{Budget, Stop};
use crate::logic::build::Builder;
use crate::logic::range::Range;
use crate::logic::variables::free_variables;
use crate::logic::{Direction, Hybrid, Node, NodeId, Rooted};

/// The formula must be monotonic CHL1 over x.
pub(super) fn translate(source: &Rooted<Hybrid>, budget: &Budget) -> Result<Rooted<Hybrid>, Stop> {
    let out = Builder::new(budget);
    let free = free_variables(source);
    // An image is the normal form and its dual, indexed by whether it is negated.
    let [root, _] = fold(source, &out, |_, node, children: &[[NodeId; 2]]| {
        Ok([false, true].map(|negated| {
            let child = |index: usize, flip: bool| children[index][usize::from(negated != flip)];
            let all_children = || each(children, |images| images[usize::from(negated)]);
            let agree = |flip: bool| {
                out.or([out.and([children[0][0], child(1, flip)]), out.and([children[0][1], child(1, !flip)])])
            };
            match *node {
                Node::Const(value) => out.constant(value != negated),
                Node::Atom(atom) => out.not_if(negated, out.add(Node::Atom(atom))),
                Node::Not(_) => child(0, true),
                Node::And(_) => out.junction(!negated, all_children()),
                Node::Or(_) => out.junction(negated, all_children()),
                Node::Quantified(ref quantified) => out.junction(quantified.universal != negated, all_children()),
                Node::Implies(..) => out.junction(negated, [child(0, true), child(1, false)]),
                Node::Iff(..) => agree(false),
                Node::Xor(..) => agree(true),
                Node::Temporal(Hybrid::At(_)) => out.not_if(negated, out.x()),
                Node::Temporal(Hybrid::Bind(_, body)) if free[body.index()].is_empty() => child(0, false),
                Node::Temporal(Hybrid::Bind(..)) => out.bind(child(0, false)),
                Node::Temporal(Hybrid::Swap(..)) => out.swap(child(0, false)),
                Node::Temporal(Hybrid::Modal { universal, direction, bound, .. }) => {
                    modal(&out, universal != negated, direction, Range::distances(bound), child(0, false))
                }
            }
        }))
    })?;
    Ok(out.finish(root))
}

fn modal(out: &Builder<Hybrid>, universal: bool, direction: Direction, distances: Range, body: NodeId) -> NodeId {
    if distances.low() == 1 {
        return out.modal(universal, direction, distances, body);
    }
    let beyond = out.modal(universal, direction, Range::POSITIVE, body);
    let skipped = out.modal(!universal, direction, Range::at_most(distances.low() - 1), beyond);
    match direction {
        Direction::Future => skipped,
        Direction::Past => {
            let at_start = out.modal(universal, direction, Range::POSITIVE, out.constant(!universal));
            out.junction(!universal, [at_start, skipped])
        }
    }
}
