//! Constructors of terms but the modalities. They keep one form for equal things, so that equal
//! subformulas share their monitors and tester bits.

use itertools::Itertools;

use super::steps::Steps;
use super::terms::{Ends, FALSE, Move, TRUE, Term, TermId, Terms};
use crate::bdd::OrHalt;
use crate::budget::{Budget, deep};
use crate::logic::{Direction, Node, NodeId, Operator, Rooted};

impl Terms {
    pub fn new(rewrite: bool, budget: &Budget) -> Terms {
        let terms = [Term::Const(false), Term::Const(true)].into_iter().collect();
        Terms { terms, rewrite, at_points: Default::default(), weights: Default::default(), budget: budget.clone() }
    }

    pub(super) fn poll(&self) {
        self.budget.tick().or_halt();
    }

    pub(super) fn add(&mut self, term: Term) -> TermId {
        self.poll();
        TermId(self.terms.insert_full(term).0 as u32)
    }

    pub fn not(&mut self, id: TermId) -> TermId {
        match self[id] {
            Term::Const(value) => self.add(Term::Const(!value)),
            Term::Not(inner) => inner,
            Term::Left(point) => {
                let point = self.not(point);
                self.left(point)
            }
            Term::Right(point) => {
                let point = self.not(point);
                self.right(point)
            }
            _ => self.add(Term::Not(id)),
        }
    }

    pub fn conjuncts(&self, id: TermId) -> Vec<TermId> {
        match &self[id] {
            Term::And(parts) => parts.clone(),
            Term::Const(true) => Vec::new(),
            _ => vec![id],
        }
    }

    pub fn disjuncts(&mut self, id: TermId) -> Vec<TermId> {
        let negation = self.not(id);
        self.conjuncts(negation).into_iter().map(|part| self.not(part)).collect()
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = TermId>) -> TermId {
        let mut parts = parts.into_iter().flat_map(|part| self.conjuncts(part)).collect_vec();
        if self.rewrite && parts.len() > 1 {
            parts = self.merge_conjuncts(parts);
        }
        parts.retain(|&part| part != TRUE);
        parts.sort_unstable();
        parts.dedup();
        let is_refuted = |&part: &TermId| matches!(self[part], Term::Not(inner) if parts.binary_search(&inner).is_ok());
        match parts[..] {
            [] => TRUE,
            [only] => only,
            _ if parts[0] == FALSE || parts.iter().any(is_refuted) => FALSE,
            _ => self.add(Term::And(parts)),
        }
    }

    /// Leaves one term for each endpoint, one for all points, and at most two for the length.
    fn merge_conjuncts(&mut self, parts: Vec<TermId>) -> Vec<TermId> {
        let (span, parts) = self.separate_span(parts);
        if span.is_empty() {
            return vec![FALSE];
        }
        let (mut lefts, mut rights, mut everywhere, mut merged) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for part in parts {
            match self[part] {
                _ if span.most == Some(0) => lefts.push(self.at_point(part)),
                Term::Left(point) => lefts.push(point),
                Term::Right(point) => rights.push(point),
                Term::Every(Ends::BOTH, point) => everywhere.push(point),
                _ => merged.push(part),
            }
        }
        let [lefts, rights, everywhere] = [lefts, rights, everywhere].map(|points| self.and(points));
        merged.extend([self.left(lefts), self.right(rights), self.every(Ends::BOTH, everywhere)]);
        merged.extend(self.span_bounds(span));
        merged
    }

    /// What some conjuncts say of the length alone, and the other conjuncts.
    pub fn separate_span(&self, mut parts: Vec<TermId>) -> (Steps, Vec<TermId>) {
        let mut span = Steps::ANY;
        parts.retain(|&part| {
            let bound = match self[part] {
                Term::Spans(least) => Steps::at_least(least),
                Term::Not(inner) => match self[inner] {
                    Term::Spans(too_many) => Steps::between(0, too_many - 1),
                    _ => return true,
                },
                _ => return true,
            };
            span = span.and(bound);
            false
        });
        (span, parts)
    }

    fn span_bounds(&mut self, steps: Steps) -> [TermId; 2] {
        let long_enough = if steps.least == 0 { TRUE } else { self.add(Term::Spans(steps.least)) };
        let too_long = steps.most.map_or(FALSE, |most| self.add(Term::Spans(most + 1)));
        [long_enough, self.not(too_long)]
    }

    pub fn spans(&mut self, steps: Steps) -> TermId {
        let bounds = self.span_bounds(steps);
        self.and(bounds)
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = TermId>) -> TermId {
        let negations = parts.into_iter().map(|part| self.not(part)).collect_vec();
        let none = self.and(negations);
        self.not(none)
    }

    pub fn iff(&mut self, a: TermId, b: TermId) -> TermId {
        match (a.min(b), a.max(b)) {
            _ if a == b => TRUE,
            (TRUE, other) => other,
            (FALSE, other) => self.not(other),
            (a, b) => self.add(Term::Iff(a, b)),
        }
    }

    pub fn left(&mut self, point: TermId) -> TermId {
        if point <= TRUE { point } else { self.add(Term::Left(point)) }
    }

    pub fn right(&mut self, point: TermId) -> TermId {
        if point <= TRUE { point } else { self.add(Term::Right(point)) }
    }

    pub fn every(&mut self, ends: Ends, point: TermId) -> TermId {
        match point {
            TRUE => TRUE,
            FALSE if ends == Ends::BOTH => FALSE,
            _ => self.add(Term::Every(ends, point)),
        }
    }

    pub fn some(&mut self, ends: Ends, point: TermId) -> TermId {
        let fails = self.not(point);
        let never = self.every(ends, fails);
        self.not(never)
    }

    pub fn count(&mut self, point: TermId, times: Steps) -> TermId {
        let mut at_least = |times| match times {
            0 => TRUE,
            1 => self.some(Ends::BOTH, point),
            _ => self.add(Term::Count(point, times)),
        };
        let (enough, too_many) = (at_least(times.least), times.most.map_or(FALSE, |most| at_least(most + 1)));
        let few_enough = self.not(too_many);
        self.and([enough, few_enough])
    }

    /// The point term that says an interval term holds on a one-point interval.
    pub fn at_point(&mut self, id: TermId) -> TermId {
        if let Some(&known) = self.at_points.get(&id) {
            return known;
        }
        let point = deep(|| match self[id].clone() {
            Term::Const(_) => id,
            _ if !self.rewrite => self.add(Term::Look(Direction::Future, Steps::exactly(0), id)),
            Term::Not(inner) => {
                let inner = self.at_point(inner);
                self.not(inner)
            }
            Term::And(parts) => {
                let parts = parts.into_iter().map(|part| self.at_point(part)).collect_vec();
                self.and(parts)
            }
            Term::Iff(a, b) => {
                let (a, b) = (self.at_point(a), self.at_point(b));
                self.iff(a, b)
            }
            Term::Chop(a, b) => {
                let parts = [self.at_point(a), self.at_point(b)];
                self.and(parts)
            }
            Term::Left(point) | Term::Right(point) | Term::Every(Ends::BOTH, point) | Term::Count(point, 1) => point,
            Term::Every(..) | Term::Reaches(_, 0) => TRUE,
            Term::Spans(_) | Term::Count(..) | Term::Reaches(..) | Term::Moved(Move::B | Move::E, ..) => FALSE,
            Term::Moved(Move::Bbar, steps, body) => self.look(Direction::Future, steps, body),
            Term::Moved(Move::Ebar, steps, body) => self.look(Direction::Past, steps, body),
            Term::Resumes(..) => self.add(Term::Look(Direction::Future, Steps::exactly(0), id)),
            Term::Atom(_) | Term::Look(..) => unreachable!("a point term is never read on an interval"),
        });
        self.at_points.insert(id, point);
        point
    }

    /// Lowers a formula bottom up. `temporal` lowers one operator, given the terms of its operands.
    pub(super) fn lower_dag<T: Operator>(
        &mut self,
        formula: &Rooted<T>,
        atom: impl Fn(&mut Terms, TermId) -> TermId,
        temporal: impl Fn(&mut Terms, &T, &dyn Fn(NodeId) -> TermId) -> TermId,
    ) -> TermId {
        let mut lowered = vec![FALSE; formula.dag.size()];
        for id in formula.dag.below(formula.root) {
            let of = |id: NodeId| lowered[id.index()];
            let node = &formula.dag[id];
            let operands = node.children().into_iter().map(of);
            lowered[id.index()] = match node {
                Node::Const(value) => self.add(Term::Const(*value)),
                Node::Atom(name) => {
                    let point = self.add(Term::Atom(*name));
                    atom(self, point)
                }
                Node::Not(a) => self.not(of(*a)),
                Node::And(_) => self.and(operands),
                Node::Quantified(quantified) if quantified.universal => self.and(operands),
                Node::Or(_) | Node::Quantified(_) => self.or(operands),
                Node::Implies(a, b) => {
                    let fails = self.not(of(*a));
                    self.or([fails, of(*b)])
                }
                Node::Iff(a, b) => self.iff(of(*a), of(*b)),
                Node::Xor(a, b) => {
                    let same = self.iff(of(*a), of(*b));
                    self.not(same)
                }
                Node::Temporal(operator) => temporal(self, operator, &of),
            };
        }
        lowered[formula.root.index()]
    }
}
