//! Constructors for generated formulas. Unlike [`Dag::add`], they fold constants and double negations.

use std::cell::RefCell;

use itertools::Itertools;

use super::range::Range;
use super::{Constraint, Dag, Dhs, Direction, Hybrid, Modality, Node, NodeId, Operator, PositionVar, Relation, Rooted};
use crate::budget::{Budget, Stop};
use crate::syntax::Span;

/// The most subformulas that a translation or a rewriting may add.
const MAX_GENERATED_NODES: usize = 1_000_000;

/// It is shared, not borrowed mutably, so that calls can nest as the formula does.
pub(super) struct Builder<'a, T> {
    dag: RefCell<Dag<T>>,
    given: usize,
    budget: &'a Budget,
}

impl<'a, T: Operator> Builder<'a, T> {
    pub fn new(budget: &'a Budget) -> Self {
        Builder::extending(Dag::default(), budget)
    }

    pub fn extending(dag: Dag<T>, budget: &'a Budget) -> Self {
        Builder { given: dag.size(), dag: RefCell::new(dag), budget }
    }

    pub fn finish(self, root: NodeId) -> Rooted<T> {
        Rooted { dag: self.dag.into_inner(), root }
    }

    /// Polls the budget, and fails if `more` nodes would pass the size limit.
    pub fn reserve(&self, more: i64) -> Result<(), Stop> {
        if (self.dag.borrow().size() - self.given) as i64 + more > MAX_GENERATED_NODES as i64 {
            let reason = format!("the result would pass the limit of {MAX_GENERATED_NODES} generated subformulas");
            return Err(Stop::limit(reason));
        }
        self.budget.tick()
    }

    pub fn add(&self, node: Node<T>) -> NodeId {
        self.dag.borrow_mut().add(node)
    }

    pub fn temporal(&self, operator: T) -> NodeId {
        self.add(Node::Temporal(operator))
    }

    pub fn temporal_at(&self, operator: T, span: Option<Span>) -> NodeId {
        match span {
            Some(span) => self.dag.borrow_mut().add_at(Node::Temporal(operator), span),
            None => self.temporal(operator),
        }
    }

    pub fn constant(&self, value: bool) -> NodeId {
        self.add(Node::Const(value))
    }

    pub fn is(&self, id: NodeId, value: bool) -> bool {
        self.dag.borrow()[id] == Node::Const(value)
    }

    pub fn not(&self, id: NodeId) -> NodeId {
        let negation = match self.dag.borrow()[id] {
            Node::Not(operand) => return operand,
            Node::Const(value) => Node::Const(!value),
            _ => Node::Not(id),
        };
        self.add(negation)
    }

    pub fn not_if(&self, negated: bool, id: NodeId) -> NodeId {
        if negated { self.not(id) } else { id }
    }

    pub fn and(&self, parts: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.junction(true, parts)
    }

    pub fn or(&self, parts: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.junction(false, parts)
    }

    /// The conjunction if `all`, and otherwise the disjunction.
    pub fn junction(&self, all: bool, parts: impl IntoIterator<Item = NodeId>) -> NodeId {
        let parts = parts.into_iter().filter(|&part| !self.is(part, all)).unique().collect_vec();
        match parts[..] {
            [] => self.constant(all),
            [only] => only,
            _ if parts.iter().any(|&part| self.is(part, !all)) => self.constant(!all),
            _ => self.add(if all { Node::And(parts) } else { Node::Or(parts) }),
        }
    }

    /// The image of a node that is not temporal, under a translation that respects the Boolean layer.
    pub fn boolean<S: Operator>(&self, node: &Node<S>, images: &[NodeId]) -> NodeId {
        match node {
            Node::Const(value) => self.constant(*value),
            Node::Atom(atom) => self.add(Node::Atom(*atom)),
            Node::Not(_) => self.not(images[0]),
            Node::And(_) => self.and(images.iter().copied()),
            Node::Or(_) => self.or(images.iter().copied()),
            Node::Quantified(quantified) => self.junction(quantified.universal, images.iter().copied()),
            Node::Implies(..) => self.or([self.not(images[0]), images[1]]),
            Node::Iff(..) => self.add(Node::Iff(images[0], images[1])),
            Node::Xor(..) => self.add(Node::Xor(images[0], images[1])),
            Node::Temporal(_) => unreachable!("each translation treats the temporal operators itself"),
        }
    }
}

impl Builder<'_, Dhs> {
    pub fn diamond(&self, relation: Relation, constraint: Option<Constraint>, body: NodeId) -> NodeId {
        if self.is(body, false) {
            return body;
        }
        self.temporal(Dhs::Modal(Modality { universal: false, relation, constraint }, body))
    }

    /// `None` if a number passes the limit on constants.
    pub fn compare(&self, sum: &super::Sum, bound: super::Bound) -> Option<NodeId> {
        let node = sum.compared(bound, &mut self.dag.borrow_mut())?;
        Some(self.add(node))
    }

    /// Says that the length is in `wanted`, given that it is in `known`.
    pub fn length(&self, wanted: Range, known: Range) -> NodeId {
        let wanted = wanted.meet(known);
        if wanted.is_empty() {
            return self.constant(false);
        }
        if wanted == Range::ONE && known != Range::ONE {
            return self.temporal(Dhs::Point);
        }
        self.and(wanted.bounds_within(known).into_iter().map(|bound| self.temporal(Dhs::Len(bound))))
    }

    /// Says that `body` holds and that the length is in `lengths`.
    pub fn of_length(&self, lengths: Range, body: NodeId) -> NodeId {
        self.and([self.length(lengths, Range::POSITIVE), body])
    }

    /// `left(body)` for the past, and `right(body)` for the future.
    pub fn at_end(&self, end: Direction, body: NodeId) -> NodeId {
        if self.is(body, true) || self.is(body, false) {
            return body;
        }
        self.temporal(if end == Direction::Past { Dhs::Left(body) } else { Dhs::Right(body) })
    }
}

/// The variable of the one-variable logics.
pub(super) const X: PositionVar = PositionVar(0);

impl Builder<'_, Hybrid> {
    pub fn x(&self) -> NodeId {
        self.temporal(Hybrid::At(X))
    }

    pub fn bind(&self, body: NodeId) -> NodeId {
        if self.is(body, true) || self.is(body, false) { body } else { self.temporal(Hybrid::Bind(X, body)) }
    }

    pub fn swap(&self, body: NodeId) -> NodeId {
        if self.is(body, true) || self.is(body, false) { body } else { self.temporal(Hybrid::Swap(X, body)) }
    }

    /// `F` or `P` over `distances`, or `G` or `H` if `universal`. One bound must describe them.
    pub fn modal(&self, universal: bool, direction: Direction, distances: Range, body: NodeId) -> NodeId {
        let distances = distances.meet(Range::POSITIVE);
        if distances.is_empty() || self.is(body, universal) {
            return self.constant(universal);
        }
        let bound = distances.bounds_within(Range::POSITIVE).into_iter().at_most_one().expect("one bound suffices");
        self.temporal(Hybrid::Modal { universal, direction, bound, body })
    }

    pub fn within(&self, direction: Direction, distances: Range, body: NodeId) -> NodeId {
        self.modal(false, direction, distances, body)
    }

    pub fn eventually(&self, direction: Direction, body: NodeId) -> NodeId {
        self.within(direction, Range::POSITIVE, body)
    }

    pub fn now_or(&self, direction: Direction, body: NodeId) -> NodeId {
        self.or([body, self.eventually(direction, body)])
    }

    /// Says that x lies at one of `distances` in `direction`, where 0 is here.
    pub fn x_at(&self, direction: Direction, distances: Range) -> NodeId {
        let here = self.and([self.constant(distances.includes(Range::exactly(0))), self.x()]);
        let away = distances.meet(Range::POSITIVE);
        // There is one x, so the two ends of the range can be asked apart, and each is monotonic.
        let not_far = away.high().map(|high| self.within(direction, Range::at_most(high), self.x()));
        let not_near = (away.low() > 1 || not_far.is_none()).then(|| Range::at_least(away.low()));
        let not_near = not_near.map(|distances| self.within(direction, distances, self.x()));
        self.or([here, self.and(not_far.into_iter().chain(not_near))])
    }
}
