//! Hybrid logic, with any number of variables, as terms.
//!
//! Under each order of its free positions (ties included), a subformula is a Boolean combination of
//! terms on the intervals between them. `F` and `P` add a position, and it is eliminated at once:
//! terms that reach it across a neighbour are cut there, and what is left is a chop if it lies
//! between two others, prophecy if it is the rightmost, and history if it is the leftmost.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::mixed::{Mixed, Rank};
use super::steps::Steps;
use super::terms::{Ends, FALSE, Move, TRUE, Term, TermId, Terms};
use crate::budget::deep;
use crate::logic::{Direction, Hybrid, Node, NodeId, PositionVar, Rooted};

/// Cutting an interval term in two takes its monitor.
pub trait Splitter {
    fn terms(&mut self) -> &mut Terms;
    fn monitor_states(&mut self, term: TermId) -> usize;
}

/// The ranks of the current position and of some variables.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Places {
    current: Rank,
    variables: BTreeMap<PositionVar, Rank>,
}

/// A position to eliminate, and its neighbours.
#[derive(Clone, Copy)]
struct Gap {
    before: Option<Rank>,
    fresh: Rank,
    after: Option<Rank>,
}

struct Lowering<'a, S> {
    formula: &'a Rooted<Hybrid>,
    splitter: &'a mut S,
    free: FxHashMap<NodeId, BTreeSet<PositionVar>>,
    memo: FxHashMap<(NodeId, Places), Mixed>,
}

pub fn lower(formula: &Rooted<Hybrid>, splitter: &mut impl Splitter) -> TermId {
    let mut free: FxHashMap<NodeId, BTreeSet<PositionVar>> = FxHashMap::default();
    for id in formula.dag.below(formula.root) {
        let mut variables: BTreeSet<_> =
            formula.dag[id].children().iter().flat_map(|child| &free[child]).copied().collect();
        match formula.dag[id] {
            Node::Temporal(Hybrid::At(variable) | Hybrid::Swap(variable, _)) => variables.insert(variable),
            Node::Temporal(Hybrid::Bind(variable, _)) => variables.remove(&variable),
            _ => false,
        };
        free.insert(id, variables);
    }
    let start = Places { current: 0, variables: free[&formula.root].iter().map(|&variable| (variable, 0)).collect() };
    match (Lowering { formula, splitter, free, memo: FxHashMap::default() }).at(formula.root, &start) {
        Mixed::Const(value) => {
            if value {
                TRUE
            } else {
                FALSE
            }
        }
        Mixed::Leaf(_, _, point) => point,
        Mixed::Junction(..) => unreachable!("a junction mentions three ranks"),
    }
}

impl<S: Splitter> Lowering<'_, S> {
    fn terms(&mut self) -> &mut Terms {
        self.splitter.terms()
    }

    fn all(&mut self, parts: Vec<Mixed>) -> Mixed {
        Mixed::junction(self.terms(), true, parts)
    }

    fn any(&mut self, parts: Vec<Mixed>) -> Mixed {
        Mixed::junction(self.terms(), false, parts)
    }

    fn iff(&mut self, a: Mixed, b: Mixed) -> Mixed {
        let neither = vec![a.not(self.terms()), b.not(self.terms())];
        let cases = vec![self.all(vec![a, b]), self.all(neither)];
        self.any(cases)
    }

    fn at(&mut self, id: NodeId, places: &Places) -> Mixed {
        let free = &self.free[&id];
        let ranks = free.iter().map(|variable| places.variables[variable]).chain([places.current]);
        let ranks = ranks.sorted().dedup().collect_vec();
        // Odd ranks leave room for a new position between any two.
        let spread = |rank: Rank| 2 * ranks.partition_point(|&other| other < rank) + 1;
        let variables = free.iter().map(|variable| (*variable, spread(places.variables[variable]))).collect();
        let key = (id, Places { current: spread(places.current), variables });
        if !self.memo.contains_key(&key) {
            let lowered = deep(|| self.node(id, &key.1, ranks.len()));
            self.memo.insert(key.clone(), lowered);
        }
        self.memo[&key].renamed(&ranks.iter().flat_map(|&rank| [rank, rank]).collect_vec())
    }

    /// `places` uses the first `count` odd ranks.
    fn node(&mut self, id: NodeId, places: &Places, count: usize) -> Mixed {
        let node = &self.formula.dag[id];
        let operands = |this: &mut Self| node.children().into_iter().map(|child| this.at(child, places)).collect_vec();
        match *node {
            Node::Const(value) => Mixed::Const(value),
            Node::Atom(atom) => Mixed::Leaf(places.current, places.current, self.terms().add(Term::Atom(atom))),
            Node::Not(a) => self.at(a, places).not(self.terms()),
            Node::And(_) | Node::Or(_) | Node::Quantified(_) => {
                let is_and = matches!(node, Node::And(_)) || matches!(node, Node::Quantified(q) if q.universal);
                let parts = operands(self);
                Mixed::junction(self.terms(), is_and, parts)
            }
            Node::Implies(a, b) => {
                let parts = vec![self.at(a, places).not(self.terms()), self.at(b, places)];
                self.any(parts)
            }
            Node::Iff(a, b) | Node::Xor(a, b) => {
                let (a, b) = (self.at(a, places), self.at(b, places));
                let same = self.iff(a, b);
                if matches!(node, Node::Iff(..)) { same } else { same.not(self.terms()) }
            }
            Node::Temporal(Hybrid::At(variable)) => Mixed::Const(places.variables[&variable] == places.current),
            Node::Temporal(Hybrid::Bind(variable, body)) => {
                let mut inner = places.clone();
                inner.variables.insert(variable, places.current);
                self.at(body, &inner)
            }
            Node::Temporal(Hybrid::Swap(variable, body)) => {
                let mut inner = Places { current: places.variables[&variable], ..places.clone() };
                inner.variables.insert(variable, places.current);
                self.at(body, &inner)
            }
            Node::Temporal(Hybrid::Modal { universal, direction, bound, body }) => {
                let steps = bound.map_or(Steps::ANY, |bound| Steps::meeting(bound, 0));
                let distance = self.terms().spans(if steps.least == 1 { Steps { least: 0, ..steps } } else { steps });
                let here = places.current;
                let targets = if direction == Direction::Future { here + 1..2 * count + 1 } else { 0..here };
                let mut cases = Vec::new();
                for fresh in targets.filter(|_| !steps.and(Steps::SOME).is_empty()) {
                    let there = self.at(body, &Places { current: fresh, ..places.clone() });
                    let there = if universal { there.not(self.terms()) } else { there };
                    let case = self.all(vec![there, Mixed::leaf(here.min(fresh), here.max(fresh), distance)]);
                    let gap =
                        Gap { before: fresh.checked_sub(1), fresh, after: (fresh < 2 * count).then_some(fresh + 1) };
                    cases.push(if fresh % 2 == 1 { case } else { self.eliminate(case, gap) });
                }
                let exists = self.any(cases);
                if universal { exists.not(self.terms()) } else { exists }
            }
        }
    }

    /// "For some position in the gap", without that position.
    fn eliminate(&mut self, body: Mixed, gap: Gap) -> Mixed {
        let conjuncts = match body {
            Mixed::Junction(false, cases) => {
                let cases = cases.into_iter().map(|case| deep(|| self.eliminate(case, gap))).collect();
                return self.any(cases);
            }
            Mixed::Junction(true, parts) => parts,
            Mixed::Const(false) => return body,
            single => vec![single],
        };
        let (mut bound, mut outside): (Vec<_>, Vec<_>) =
            conjuncts.into_iter().partition(|part| part.mentions(gap.fresh));
        let is_near = |rank| rank == gap.fresh || Some(rank) == gap.before || Some(rank) == gap.after;
        let obstacle = bound.iter().position(|part| matches!(part, Mixed::Junction(..))).or_else(|| {
            bound.iter().position(|part| matches!(*part, Mixed::Leaf(from, to, _) if !is_near(from) || !is_near(to)))
        });
        let inside = match obstacle.map(|index| bound.swap_remove(index)) {
            None => self.between_neighbours(&bound, gap),
            Some(Mixed::Leaf(from, to, term)) => self.by_growing((from, to, term), &bound, gap).unwrap_or_else(|| {
                let neighbour = if to == gap.fresh { gap.before } else { gap.after };
                bound.push(self.cut(term, from, neighbour.expect("a far rank lies beyond a neighbour"), to));
                let body = self.all(bound);
                deep(|| self.eliminate(body, gap))
            }),
            Some(Mixed::Junction(_, cases)) => {
                let case = |case| {
                    let body = self.all(bound.iter().cloned().chain([case]).collect());
                    deep(|| self.eliminate(body, gap))
                };
                let cases = cases.into_iter().map(case).collect();
                self.any(cases)
            }
            Some(Mixed::Const(_)) => unreachable!("a constant mentions no rank"),
        };
        outside.push(inside);
        self.all(outside)
    }

    /// The terms on the intervals up to the fresh position and on from it, given leaves that read nothing else.
    fn halves(&mut self, leaves: &[Mixed], gap: Gap) -> (TermId, TermId) {
        let terms = self.terms();
        let proper = terms.spans(Steps::SOME);
        let (mut first, mut second) = (vec![proper], vec![proper]);
        for leaf in leaves {
            match *leaf {
                Mixed::Leaf(from, to, point) if from == to && gap.before.is_some() => first.push(terms.right(point)),
                Mixed::Leaf(from, to, point) if from == to => second.push(terms.left(point)),
                Mixed::Leaf(_, to, term) if to == gap.fresh => first.push(term),
                Mixed::Leaf(_, _, term) => second.push(term),
                _ => unreachable!("only leaves are left"),
            }
        }
        (terms.and(first), terms.and(second))
    }

    fn between_neighbours(&mut self, leaves: &[Mixed], gap: Gap) -> Mixed {
        let (first, second) = self.halves(leaves, gap);
        let terms = self.terms();
        match (gap.before, gap.after) {
            (Some(before), Some(after)) => Mixed::leaf(before, after, terms.chop(first, second)),
            (Some(last), None) => Mixed::leaf(last, last, terms.look(Direction::Future, Steps::SOME, first)),
            (None, Some(first)) => Mixed::leaf(first, first, terms.look(Direction::Past, Steps::SOME, second)),
            (None, None) => unreachable!("the current position is a neighbour"),
        }
    }

    /// The usual case of one variable, which needs no cut: `far` is stretched over the outermost
    /// position, and the other leaves only say by how much.
    fn by_growing(&mut self, far: (Rank, Rank, TermId), others: &[Mixed], gap: Gap) -> Option<Mixed> {
        let (direction, near, kept) = match (gap.before, gap.after) {
            (Some(last), None) => (Direction::Future, (last, gap.fresh), (far.0, last)),
            (None, Some(first)) => (Direction::Past, (gap.fresh, first), (first, far.1)),
            _ => return None,
        };
        let terms = self.terms();
        let (mut steps, mut body) = (Steps::SOME, vec![far.2]);
        for leaf in others {
            match *leaf {
                Mixed::Leaf(from, to, point) if from == to => body.push(terms.at_end(direction, point)),
                Mixed::Leaf(from, to, term) if (from, to) == near => {
                    let (span, rest) = terms.separate_span(terms.conjuncts(term));
                    steps = steps.and(rest.is_empty().then_some(span)?);
                }
                _ => return None,
            }
        }
        let body = terms.and(body);
        Some(Mixed::leaf(kept.0, kept.1, terms.moved(Move::growing(direction), steps, body)))
    }

    /// An interval term between `from` and `to`, by terms that stay on one side of `middle`.
    fn cut(&mut self, term: TermId, from: Rank, middle: Rank, to: Rank) -> Mixed {
        let pairs = |this: &mut Self, pairs: Vec<(TermId, TermId)>| {
            let pair =
                |(first, second)| this.all(vec![Mixed::leaf(from, middle, first), Mixed::leaf(middle, to, second)]);
            let cases = pairs.into_iter().map(pair).collect();
            this.any(cases)
        };
        let terms = self.terms();
        let (span, rest) = terms.separate_span(terms.conjuncts(term));
        if span != Steps::ANY || rest.len() != 1 {
            let shares =
                span.shares(1).into_iter().map(|(first, second)| (terms.spans(first), terms.spans(second))).collect();
            let mut parts = vec![pairs(self, shares)];
            parts.extend(rest.into_iter().map(|part| deep(|| self.cut(part, from, middle, to))));
            return self.all(parts);
        }
        match terms[term] {
            Term::Left(point) => Mixed::leaf(from, from, point),
            Term::Right(point) => Mixed::leaf(to, to, point),
            Term::Every(ends, point) => {
                let first = terms.every(Ends { last: true, ..ends }, point);
                let second = terms.every(Ends { first: true, ..ends }, point);
                pairs(self, vec![(first, second)])
            }
            Term::Not(inner) if matches!(terms[inner], Term::Every(..)) => {
                self.cut(inner, from, middle, to).not(self.terms())
            }
            Term::Not(inner) if matches!(terms[inner], Term::And(_)) => {
                let cases =
                    terms.disjuncts(term).into_iter().map(|case| deep(|| self.cut(case, from, middle, to))).collect();
                self.any(cases)
            }
            _ => {
                let states = 0..self.splitter.monitor_states(term);
                let terms = self.terms();
                let through = |state| (terms.add(Term::Reaches(term, state)), terms.add(Term::Resumes(term, state)));
                let through = states.map(through).collect();
                pairs(self, through)
            }
        }
    }
}
