//! Carries the possible lengths of the current interval, and the polarity, down to each constraint.
//!
//! Invariant: a node rewritten for some lengths agrees with the original on intervals of those lengths,
//! or is weaker or stronger there if that was asked. Nothing is promised on other intervals, so
//! whoever narrows the lengths also guards the result with them.

use rustc_hash::FxHashMap;

use super::lengths::{Lengths, Side, related};
use super::split::{Approximation, Split, undecidable_bound};
use crate::budget::{Budget, Stop, deep};
use crate::logic::build::Builder;
use crate::logic::range::Range;
use crate::logic::{
    Bound, Comparison, Constraint, Dhs, Linear, MAX_CONSTANT, Modality, Node, NodeId, Relation, Rooted, Sum,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    RemoveDifferences,
    RemoveSums,
}

impl Goal {
    fn removes(self, modality: Modality) -> bool {
        match self {
            Goal::RemoveDifferences => undecidable_bound(modality).is_some(),
            Goal::RemoveSums => matches!(modality.constraint, Some(Constraint::Sum(_))),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    lengths: Range,
    /// `None` asks for an equivalent formula.
    side: Option<Approximation>,
}

impl Context {
    fn on(self, lengths: Range) -> Context {
        Context { lengths, ..self }
    }

    fn negated_if(self, negated: bool) -> Context {
        use Approximation::{Stronger, Weaker};
        Context { side: self.side.map(|side| if (side == Weaker) == negated { Stronger } else { Weaker }), ..self }
    }
}

pub(super) fn rewrite(
    source: &Rooted<Dhs>,
    goal: Goal,
    side: Option<Approximation>,
    budget: &Budget,
) -> Result<Rooted<Dhs>, Stop> {
    let mut affected = vec![false; source.dag.size()];
    for id in source.dag.below(source.root) {
        let own = matches!(source.dag[id], Node::Temporal(Dhs::Modal(modality, _)) if goal.removes(modality));
        affected[id.index()] = own || source.dag[id].children().iter().any(|child| affected[child.index()]);
    }
    let out = Builder::extending(source.dag.clone(), budget);
    let lengths = Lengths::of(source);
    let mut rewriter = Rewriter { source, goal, affected, lengths, out: &out, done: FxHashMap::default() };
    let root = rewriter.node(source.root, Context { lengths: Range::ONE, side })?;
    Ok(out.finish(root))
}

struct Rewriter<'a> {
    source: &'a Rooted<Dhs>,
    goal: Goal,
    /// Whether a node has a constraint to remove in it. The others are kept, with their ids.
    affected: Vec<bool>,
    lengths: Lengths,
    out: &'a Builder<'a, Dhs>,
    done: FxHashMap<(NodeId, Context), NodeId>,
}

impl Rewriter<'_> {
    fn node(&mut self, id: NodeId, context: Context) -> Result<NodeId, Stop> {
        if !self.affected[id.index()] {
            return Ok(id);
        }
        if context.lengths.is_empty() {
            return Ok(self.out.constant(false));
        }
        if let Some(&done) = self.done.get(&(id, context)) {
            return Ok(done);
        }
        self.out.reserve(self.done.len() as i64)?;
        let done = deep(|| self.rebuild(id, context))?;
        self.done.insert((id, context), done);
        Ok(done)
    }

    /// The node, or its negation.
    fn literal(&mut self, id: NodeId, negated: bool, context: Context) -> Result<NodeId, Stop> {
        Ok(self.out.not_if(negated, self.node(id, context.negated_if(negated))?))
    }

    fn rebuild(&mut self, id: NodeId, context: Context) -> Result<NodeId, Stop> {
        let node = &self.source.dag[id];
        let plain = || node.children().into_iter().map(|part| (part, false)).collect::<Vec<_>>();
        match *node {
            Node::Const(_) | Node::Atom(_) => Ok(id),
            Node::Not(a) => self.literal(a, true, context),
            Node::And(_) => self.junction(id, true, &plain(), context),
            Node::Or(_) => self.junction(id, false, &plain(), context),
            Node::Quantified(ref quantified) => self.junction(id, quantified.universal, &plain(), context),
            Node::Implies(a, b) => self.junction(id, false, &[(a, true), (b, false)], context),
            Node::Iff(a, b) | Node::Xor(a, b) if context.side.is_none() => {
                Ok(self.out.boolean(node, &[self.node(a, context)?, self.node(b, context)?]))
            }
            Node::Iff(a, b) | Node::Xor(a, b) => {
                let differ = matches!(node, Node::Xor(..));
                let when_a = [self.literal(a, false, context)?, self.literal(b, differ, context)?];
                let otherwise = [self.literal(a, true, context)?, self.literal(b, !differ, context)?];
                Ok(self.out.or([self.out.and(when_a), self.out.and(otherwise)]))
            }
            Node::Temporal(ref operator) => self.temporal(id, operator.clone(), context),
        }
    }

    /// The parts of a conjunction matter only at lengths where it can be true. Dually for a disjunction.
    fn junction(&mut self, id: NodeId, all: bool, parts: &[(NodeId, bool)], context: Context) -> Result<NodeId, Stop> {
        let relevant = context.lengths.meet(self.lengths.when(id, all));
        let mut rewritten = vec![self.out.not_if(!all, self.out.length(relevant, context.lengths))];
        for &(part, negated) in parts {
            rewritten.push(self.literal(part, negated, context.on(relevant))?);
        }
        Ok(self.out.junction(all, rewritten))
    }

    fn temporal(&mut self, id: NodeId, operator: Dhs, context: Context) -> Result<NodeId, Stop> {
        let out = self.out;
        let (point, anywhere) = (context.on(Range::ONE), context.on(Range::POSITIVE));
        Ok(out.temporal(match operator {
            Dhs::Len(_) | Dhs::Point => operator,
            Dhs::Modal(modality, body) => return self.modal(id, modality, body, context),
            Dhs::Always(a) => Dhs::Always(self.node(a, anywhere)?),
            Dhs::Sometime(a) => Dhs::Sometime(self.node(a, anywhere)?),
            Dhs::Left(a) => Dhs::Left(self.node(a, point)?),
            Dhs::Right(a) => Dhs::Right(self.node(a, point)?),
            Dhs::All(a) => Dhs::All(self.node(a, point)?),
            Dhs::Some(a) => Dhs::Some(self.node(a, point)?),
            Dhs::Inner(a) => Dhs::Inner(self.node(a, point)?),
            Dhs::LeftNext(a) => Dhs::LeftNext(self.node(a, point)?),
            Dhs::RightNext(a) => Dhs::RightNext(self.node(a, point)?),
            Dhs::Chop(a, b) => {
                let part = context.on(context.lengths.hull(Range::ONE));
                Dhs::Chop(self.node(a, part)?, self.node(b, part)?)
            }
            Dhs::Linear(ref sum) => return self.linear(sum, point),
            // These two read their operand under both polarities.
            Dhs::Maximal(a) | Dhs::Dur(a, _) => {
                let (positive, negative) = (self.node(a, point)?, self.node(a, point.negated_if(true))?);
                match operator {
                    Dhs::Dur(_, bound) if positive == negative => Dhs::Dur(positive, bound),
                    Dhs::Dur(_, bound) => return Ok(count(out, bound.into(), positive, negative)),
                    _ if positive == negative => Dhs::Maximal(positive),
                    _ => return Ok(maximal(out, positive, negative)),
                }
            }
        }))
    }

    /// An equation is two inequalities. In each, an operand whose points make it harder to meet is read as negated.
    fn linear(&mut self, linear: &Linear, point: Context) -> Result<NodeId, Stop> {
        let allowed = Range::from(linear.bound);
        let mut sides = Vec::new();
        for (is_upper, side) in
            [(false, Some(Range::at_least(allowed.low()))), (true, allowed.high().map(Range::at_most))]
        {
            let Some(&bound) = side.map(|side| side.bounds_within(Range::ALL)).unwrap_or_default().first() else {
                continue;
            };
            let mut sum = Sum::default().plus(linear.length, &Sum::length());
            for &(coefficient, counted) in &linear.durations {
                let counted = self.node(counted, point.negated_if(is_upper == (coefficient > 0)))?;
                sum = sum.and_then(|sum| sum.plus(coefficient, &Sum::duration(counted)));
            }
            let side = sum.and_then(|sum| self.out.compare(&sum, bound));
            sides.push(
                side.ok_or_else(|| Stop::limit(format!("a coefficient would pass the limit of {MAX_CONSTANT}")))?,
            );
        }
        Ok(self.out.and(sides))
    }

    fn modal(&mut self, id: NodeId, modality: Modality, body: NodeId, context: Context) -> Result<NodeId, Stop> {
        let (out, universal) = (self.out, modality.universal);
        let reachable = related(modality, context.lengths, Side::Chosen);
        if self.goal.removes(modality) {
            // A box is the negation of a diamond, whose witnesses break the body.
            let diamond = context.negated_if(universal);
            let chosen = reachable.meet(self.lengths.when(body, !universal));
            let witness = self.literal(body, universal, diamond.on(chosen))?;
            let split = Split { out, modality, current: context.lengths, chosen, witness };
            if let Some(cases) = split.by_length(diamond.side)? {
                return Ok(out.not_if(universal, cases));
            }
        }
        let body = self.node(body, context.on(reachable))?;
        Ok(out.temporal_at(Dhs::Modal(modality, body), self.source.dag.span(id)))
    }
}

/// Says that `positive` holds at enough points for `counts`, and `negative` at few enough.
fn count(out: &Builder<Dhs>, counts: Range, positive: NodeId, negative: NodeId) -> NodeId {
    let enough = Range::at_least(counts.low()).bounds_within(Range::ALL).into_iter().map(|at| Dhs::Dur(positive, at));
    let few = counts.high().into_iter().flat_map(|high| Range::at_most(high).bounds_within(Range::ALL));
    out.and(enough.chain(few.map(|at| Dhs::Dur(negative, at))).map(|part| out.temporal(part)))
}

/// Says that `positive` holds at every point, and `negative` at neither neighbour.
fn maximal(out: &Builder<Dhs>, positive: NodeId, negative: NodeId) -> NodeId {
    let one_step = Some(Constraint::Difference(Bound::new(Comparison::AtMost, 1)));
    let before = out.diamond(Relation::Ebar, one_step, out.temporal(Dhs::Left(negative)));
    let after = out.temporal(Dhs::RightNext(negative));
    out.and([out.temporal(Dhs::All(positive)), out.not(before), out.not(after)])
}
