//! Syntactic facts about the subformulas of a DHS formula, which keep the warnings quiet where they do not apply.

use crate::logic::{Bound, Comparison, Dhs, Modality, Node, NodeId, Quantified, Relation, Rooted};

/// How a formula of atoms and connectives depends on its atoms, most restricted first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// No atom has to hold for it to hold.
    Negative,
    /// A Horn formula. If it holds on every point of an interval, it holds on the interval.
    Horn,
    Other,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    /// It holds only on points.
    pub forces_point: bool,
    /// It fails only on points.
    pub excuses_longer: bool,
    /// The classes of it and of its negation, if it has only atoms, constants and connectives.
    pub classes: Option<(Class, Class)>,
    pub has_atom: bool,
}

impl Facts {
    pub fn is_propositional(self) -> bool {
        self.has_atom && self.classes.is_some()
    }
}

pub struct Shape(Vec<Facts>);

impl std::ops::Index<NodeId> for Shape {
    type Output = Facts;

    fn index(&self, id: NodeId) -> &Facts {
        &self.0[id.index()]
    }
}

type Classes = (Class, Class);

fn negation((own, negated): Classes) -> Classes {
    (negated, own)
}

fn conjunction(a: Classes, b: Classes) -> Classes {
    let either = if a.1.min(b.1) == Class::Negative { a.1.max(b.1) } else { Class::Other };
    (a.0.max(b.0), either)
}

fn implication(a: Classes, b: Classes) -> Classes {
    negation(conjunction(a, negation(b)))
}

fn equivalence(a: Classes, b: Classes) -> Classes {
    conjunction(implication(a, b), implication(b, a))
}

/// Whether a bound on a length admits a number above 1, and whether it admits all of them.
fn longer_lengths(Bound { comparison, constant }: Bound) -> (bool, bool) {
    match comparison {
        Comparison::Less => (constant > 2, false),
        Comparison::AtMost | Comparison::Equal => (constant > 1, false),
        Comparison::AtLeast => (true, constant <= 2),
        Comparison::Greater => (true, constant <= 1),
    }
}

impl Shape {
    pub fn of(formula: &Rooted<Dhs>) -> Shape {
        let mut shape = Shape(vec![Facts::default(); formula.dag.size()]);
        for id in formula.dag.below(formula.root) {
            let node = &formula.dag[id];
            let any = |fact: fn(Facts) -> bool| node.children().into_iter().any(|child| fact(shape[child]));
            let (forces_point, excuses_longer) = match *node {
                Node::Temporal(Dhs::Point) => (true, false),
                Node::Temporal(Dhs::Len(bound)) => (!longer_lengths(bound).0, longer_lengths(bound).1),
                // The paper writes `[B] false` for a point.
                Node::Temporal(Dhs::Modal(
                    Modality { universal, relation: Relation::B | Relation::E, constraint: None },
                    body,
                )) if formula.dag[body] == Node::Const(!universal) => (universal, !universal),
                Node::Not(a) => (shape[a].excuses_longer, shape[a].forces_point),
                Node::And(_) => (any(|facts| facts.forces_point), false),
                Node::Or(_) => (false, any(|facts| facts.excuses_longer)),
                Node::Implies(a, b) => (false, shape[a].forces_point || shape[b].excuses_longer),
                _ => (false, false),
            };
            let has_atom = matches!(node, Node::Atom(_)) || any(|facts| facts.has_atom);
            shape.0[id.index()] = Facts { forces_point, excuses_longer, classes: shape.classes(node), has_atom };
        }
        shape
    }

    fn classes(&self, node: &Node<Dhs>) -> Option<Classes> {
        let constant = (Class::Negative, Class::Negative);
        let parts: Vec<Classes> =
            node.children().into_iter().map(|child| self[child].classes).collect::<Option<_>>()?;
        Some(match node {
            Node::Temporal(_) => return None,
            Node::Const(_) => constant,
            Node::Atom(_) => (Class::Horn, Class::Negative),
            Node::Not(_) => negation(parts[0]),
            Node::Implies(..) => implication(parts[0], parts[1]),
            Node::Iff(..) => equivalence(parts[0], parts[1]),
            Node::Xor(..) => negation(equivalence(parts[0], parts[1])),
            Node::And(_) | Node::Quantified(Quantified { universal: true, .. }) => {
                parts.into_iter().fold(constant, conjunction)
            }
            Node::Or(_) | Node::Quantified(_) => negation(parts.into_iter().map(negation).fold(constant, conjunction)),
        })
    }
}
