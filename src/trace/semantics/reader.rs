//! Turns the subformulas of one formula into terms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dhs::on_point;
use super::meaning::{FIRST, HERE, LEFT, Meaning, Operand, Quantifier, RIGHT, Scope, Semantics, Until};
use crate::budget::{Budget, Stop, deep};
use crate::logic::{Dag, Linear, Node, NodeId, Rooted};
use crate::trace::solver::{Call, Choice, Limits, Side, Solver, Terms, Weights};

fn narrower(a: Scope, b: Scope) -> Scope {
    a.into_iter().chain(b).min()
}

pub struct Reader<'a, T> {
    pub dag: &'a Dag<T>,
    pub terms: Terms,
    budget: &'a Budget,
    known: FxHashMap<(NodeId, Scope), Call>,
    /// The subformulas in which a scope makes a difference.
    scoped: FxHashSet<NodeId>,
    /// The subformulas that are false on all intervals past some length, with that length.
    longest: FxHashMap<NodeId, i64>,
    /// For each linear comparison, what `Solver::turns_to_settle` says.
    turns: FxHashMap<Linear, i64>,
    width: usize,
}

impl<'a, T: Semantics> Reader<'a, T> {
    pub fn new(formula: &'a Rooted<T>, terms: Terms, budget: &'a Budget) -> Reader<'a, T> {
        let dag = &formula.dag;
        let (mut scoped, mut longest, mut width) = (FxHashSet::default(), FxHashMap::default(), RIGHT + 1);
        for id in dag.below(formula.root) {
            let mut needs_scope = dag[id].children().iter().any(|child| scoped.contains(child));
            let length = match &dag[id] {
                Node::And(parts) => parts.iter().filter_map(|part| longest.get(part).copied()).min(),
                Node::Temporal(operator) => {
                    width = width.max(operator.width());
                    needs_scope |= operator.needs_scope();
                    operator.longest()
                }
                _ => None,
            };
            longest.extend(length.map(|length| (id, length)));
            scoped.extend(needs_scope.then_some(id));
        }
        Reader { dag, terms, budget, known: FxHashMap::default(), scoped, longest, turns: FxHashMap::default(), width }
    }

    /// The point of an interval. For the other logics that is its first position, with their first variable at its last.
    pub fn point(&self, first: i64, last: i64) -> Vec<i64> {
        let mut point = vec![0; self.width];
        (point[LEFT], point[RIGHT]) = (first, last);
        point
    }

    /// Comes before any reading. When a linear comparison is settled depends on what the lasso's loop adds to it.
    pub fn survey(&mut self, root: NodeId, solver: &mut Solver) -> Result<(), Stop> {
        for id in self.dag.below(root) {
            if let Node::Temporal(operator) = &self.dag[id]
                && let Meaning::Linear(sum) = operator.meaning(None)
            {
                let weights = self.weights(&sum)?;
                let turns = solver.turns_to_settle(&self.terms, &weights, sum.bound.constant.abs() + 1)?;
                self.turns.insert(sum, turns);
            }
        }
        Ok(())
    }

    pub fn weights(&mut self, sum: &Linear) -> Result<Weights, Stop> {
        let parts = sum.durations.iter().map(|&(amount, body)| Ok((amount, self.operand(&on_point(body, FIRST))?)));
        Ok(Weights::new(sum.length, parts.collect::<Result<Vec<_>, Stop>>()?))
    }

    pub fn read(&mut self, id: NodeId, scope: Scope) -> Result<Call, Stop> {
        let scope = scope.filter(|_| self.scoped.contains(&id));
        if let Some(call) = self.known.get(&(id, scope)) {
            return Ok(call.clone());
        }
        self.budget.tick()?;
        let call = deep(|| self.read_anew(id, scope))?;
        self.known.insert((id, scope), call.clone());
        Ok(call)
    }

    fn read_all(&mut self, ids: &[NodeId], scope: Scope) -> Result<Vec<Call>, Stop> {
        ids.iter().map(|&id| self.read(id, scope)).collect()
    }

    /// The scope outside which `guard` is false, so that its neighbours do not matter.
    fn guarded(&self, scope: Scope, guard: NodeId) -> Scope {
        narrower(scope, self.longest.get(&guard).copied())
    }

    fn read_anew(&mut self, id: NodeId, scope: Scope) -> Result<Call, Stop> {
        let dag = self.dag;
        Ok(match &dag[id] {
            Node::Const(value) => self.terms.constant(*value),
            Node::Atom(atom) => self.state(T::atom(*atom))?,
            Node::Temporal(operator) => self.state(operator.meaning(scope))?,
            Node::Not(a) => self.read(*a, scope)?.negated(),
            Node::And(parts) => {
                let parts = self.read_all(parts, self.guarded(scope, id))?;
                self.terms.all(parts)
            }
            Node::Or(parts) => {
                let guards =
                    parts.iter().filter_map(|&part| if let Node::Not(guard) = dag[part] { Some(guard) } else { None });
                let parts = self.read_all(parts, guards.fold(scope, |scope, guard| self.guarded(scope, guard)))?;
                self.terms.any(parts)
            }
            Node::Implies(a, b) => {
                let parts = vec![self.read(*a, scope)?.negated(), self.read(*b, self.guarded(scope, *a))?];
                self.terms.any(parts)
            }
            node @ (Node::Iff(a, b) | Node::Xor(a, b)) => {
                let (a, b) = (self.read(*a, scope)?, self.read(*b, scope)?);
                self.terms.same(&a, &b).negated_if(matches!(node, Node::Xor(..)))
            }
            node @ Node::Quantified(quantified) => {
                let parts = self.read_all(&node.children(), scope)?;
                if quantified.universal { self.terms.all(parts) } else { self.terms.any(parts) }
            }
        })
    }

    /// An operand, over its parent's variables.
    pub fn operand(&mut self, operand: &Operand) -> Result<Call, Stop> {
        Ok(self.read(operand.node, operand.scope)?.renamed(|var| operand.source(var)))
    }

    /// What a witness satisfies once all but the `open` choices are made. A universal's witness refutes it.
    pub fn witness(&mut self, quantifier: &Quantifier, open: &[Choice]) -> Result<Call, Stop> {
        let operands = quantifier.operands.iter().map(|operand| self.operand(operand)).collect::<Result<_, _>>()?;
        let body = self.terms.all(operands).negated_if(quantifier.universal);
        Ok(open.iter().rev().fold(body, |body, choice| self.terms.exists(choice, body)))
    }

    /// The until's goal is at `FIRST`, and nothing fails on the way there.
    pub fn reaches_goal(&mut self, until: &Until) -> Result<Call, Stop> {
        let fails = self.operand(&until.hold)?.negated_if(!until.is_release);
        let parts = vec![
            self.operand(&until.goal)?.negated_if(until.is_release),
            self.terms.exists(&until.on_the_way(), fails).negated(),
        ];
        Ok(self.terms.all(parts))
    }

    fn state(&mut self, meaning: Meaning) -> Result<Call, Stop> {
        Ok(match meaning {
            Meaning::Atom(atom, None) => self.terms.signal(atom, HERE),
            Meaning::Atom(atom, Some(positions)) => {
                let fails = self.terms.signal(atom, positions.var).negated();
                self.terms.exists(&positions, fails).negated()
            }
            Meaning::At(var) => self.terms.distance(HERE, var, Limits::exactly(0)),
            Meaning::Length(bound) => self.terms.distance(LEFT, RIGHT, Limits::from(bound).plus(-1)),
            Meaning::Duration(body, bound) => {
                let body = self.operand(&on_point(body, FIRST))?;
                self.terms.count(&body, LEFT, RIGHT, bound.into())
            }
            Meaning::Linear(sum) => {
                let weights = self.weights(&sum)?;
                self.terms.sum(&weights, self.turns[&sum], LEFT, RIGHT, sum.bound.into())
            }
            // If the body holds throughout, a longer such interval exists just if it holds at a neighbour.
            Meaning::Maximal(body) => {
                let body = self.operand(&on_point(body, FIRST))?;
                let flaws = vec![
                    self.terms.exists(&Choice::inside(0), body.clone().negated()),
                    self.terms.exists(&Choice::neighbour(Side::Before), body.clone()),
                    self.terms.exists(&Choice::neighbour(Side::After), body),
                ];
                self.terms.any(flaws).negated()
            }
            Meaning::Quantifier(quantifier) => {
                let in_scope = |length| Limits { min: None, max: Some(length - 1) };
                let guard = quantifier.scope.map(|length| self.terms.distance(LEFT, RIGHT, in_scope(length)));
                let found = self.witness(&quantifier, &quantifier.choices)?;
                self.terms.all(guard.into_iter().chain([found]).collect()).negated_if(quantifier.universal)
            }
            Meaning::Until(until) => {
                let reached = self.reaches_goal(&until)?;
                let found = self.terms.exists(&until.goal_choice(), reached);
                if until.side == Side::After {
                    let (hold, goal) = (self.operand(&until.hold)?, self.operand(&until.goal)?);
                    self.terms.looks_only_ahead(&found, [&hold, &goal]);
                }
                found.negated_if(until.is_release)
            }
        })
    }
}
