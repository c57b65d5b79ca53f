//! The part of reading that all logics share. `None` always means that a formula has no form that is known here.

use std::cell::Cell;

use itertools::iproduct;

use super::shape::Shape;
use super::window::Window;
use crate::budget::deep;
use crate::check::review::stretch::{Condition, Stretch};
use crate::logic::{Dag, Node, NodeId, Operator, Quantified};
use crate::model::Model;
use crate::trace::reads_next;

/// Reading unfolds a DAG into a tree, so it gives up after so many visits, or so many cases.
const MAX_VISITS: usize = 4_000;
const MAX_CASES: usize = 64;

pub trait Logic: Operator {
    /// Whether its formulas are read at steps, and not on intervals.
    const IS_POINTWISE: bool;

    /// The operator's value on one step, if that rests on no later one.
    fn condition(&self, reader: &Reader<Self>) -> Option<Condition>;

    /// The intervals on which the operator has this value.
    fn shapes(&self, reader: &Reader<Self>, value: bool) -> Option<Vec<Shape>>;

    /// For `always(f)` and `sometime(f)` at the start of a trace: whether it is the first, and f.
    fn everywhere(&self, reader: &Reader<Self>) -> Option<(bool, NodeId)>;

    /// The bound that `always(body)` is.
    fn window(_: &Reader<Self>, _body: NodeId) -> Option<Window> {
        None
    }
}

pub struct Reader<'a, T> {
    model: &'a Model,
    pub dag: &'a Dag<T>,
    visits: Cell<usize>,
}

impl<'a, T: Logic> Reader<'a, T> {
    pub fn new(model: &'a Model, dag: &'a Dag<T>) -> Self {
        Reader { model, dag, visits: Cell::new(0) }
    }

    fn visit<R>(&self, work: impl FnOnce() -> Option<R>) -> Option<R> {
        self.visits.update(|visits| visits + 1);
        if self.visits.get() > MAX_VISITS { None } else { deep(work) }
    }

    /// The formula's value on one step.
    pub fn condition(&self, id: NodeId) -> Option<Condition> {
        let (node, literal) = (&self.dag[id], |id, value| Some(self.condition(id)?.is(value)));
        let each = |value| {
            let all = |so_far: Condition, id| Some(so_far.and(literal(id, value)?));
            node.children().into_iter().try_fold(Condition::default(), all)
        };
        self.visit(|| match *node {
            Node::Const(value) => Some(Condition::constant(value)),
            Node::Atom(atom) => (!reads_next(self.model, self.model.atom(atom).expr)).then_some(Condition::Atom(atom)),
            Node::Not(inner) => literal(inner, false),
            Node::And(_) | Node::Quantified(Quantified { universal: true, .. }) => each(true),
            Node::Or(_) | Node::Quantified(_) => Some(each(false)?.is(false)),
            Node::Implies(a, b) => Some(literal(a, true)?.and(literal(b, false)?).is(false)),
            Node::Iff(..) | Node::Xor(..) => {
                Some(each(true)?.is(false).and(each(false)?.is(false)).is(matches!(node, Node::Xor(..))))
            }
            Node::Temporal(ref operator) => operator.condition(self),
        })
    }

    /// The disjunctive form of "the formula has this value". `whole` is tried on each subformula. One that it does
    /// not take, and that has no connective on top, is `other`.
    pub fn cases<C: Clone + Default>(
        &self,
        id: NodeId,
        value: bool,
        whole: &dyn Fn(NodeId, bool) -> Option<Vec<C>>,
        other: &dyn Fn() -> Option<Vec<C>>,
        and: fn(C, &C) -> C,
    ) -> Option<Vec<C>> {
        let join = |is_conjunction: bool, literals: Vec<(NodeId, bool)>| {
            let start = if is_conjunction { vec![C::default()] } else { Vec::new() };
            literals.into_iter().try_fold(start, |so_far, (id, value)| {
                let more = self.cases(id, value, whole, other, and)?;
                let joined: Vec<C> = match is_conjunction {
                    true => iproduct!(so_far, &more).map(|(first, second)| and(first, second)).collect(),
                    false => [so_far, more].concat(),
                };
                (joined.len() <= MAX_CASES).then_some(joined)
            })
        };
        let node = &self.dag[id];
        let children = || node.children().into_iter().map(|child| (child, value)).collect();
        self.visit(|| {
            whole(id, value).or_else(|| match *node {
                Node::Const(own) => join(own == value, Vec::new()),
                Node::Not(inner) => join(true, vec![(inner, !value)]),
                Node::And(_) | Node::Quantified(Quantified { universal: true, .. }) => join(value, children()),
                Node::Or(_) | Node::Quantified(_) => join(!value, children()),
                Node::Implies(a, b) => join(!value, vec![(a, !value), (b, value)]),
                Node::Iff(a, b) | Node::Xor(a, b) => {
                    let agree = matches!(node, Node::Iff(..)) == value;
                    Some(
                        [join(true, vec![(a, true), (b, agree)])?, join(true, vec![(a, false), (b, !agree)])?].concat(),
                    )
                }
                Node::Atom(_) | Node::Temporal(_) => other(),
            })
        })
    }

    /// Stretches of which a trace has one iff the formula has this value somewhere on it.
    pub fn stretches(&self, id: NodeId, value: bool) -> Option<Vec<Stretch>> {
        let whole = |id: NodeId, value: bool| match &self.dag[id] {
            _ if T::IS_POINTWISE
                && let Some(condition) = self.condition(id) =>
            {
                Some(vec![Shape::at_step(condition.is(value))])
            }
            Node::Atom(_) => Some(vec![Shape::all(self.condition(id)?, value)]),
            Node::Temporal(operator) => operator.shapes(self, value),
            _ => None,
        };
        let shapes = self.cases(id, value, &whole, &|| None, Shape::and)?;
        shapes.into_iter().filter(Shape::has_a_length).map(Shape::stretch).collect()
    }
}
