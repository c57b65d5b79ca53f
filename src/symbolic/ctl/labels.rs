//! The states in which each subformula holds.
//!
//! Paths run through *fair* states: the reachable ones that start a fair path. A label is right on those. Elsewhere an
//! `E` is false and an `A` true, so a label is cut down to the fair states only where it is an operand of one.

use rustc_hash::FxHashMap;

use super::fairness::Fairness;
use super::orbit::Orbit;
use crate::bdd::Bdd;
use crate::budget::deep;
use crate::logic::ctl::{Ctl, Paths};
use crate::logic::{Dag, Node, NodeId, Window};
use crate::model::ExprId;
use crate::symbolic::encode::Encoder;
use crate::symbolic::search::System;

pub struct Labels<'a> {
    pub system: &'a System,
    pub fairness: Fairness<'a>,
    pub fair: Bdd,
    known: FxHashMap<NodeId, Bdd>,
    /// `EG` of each set. `AF f` and `EG !f` share it, and so does the path that shows either.
    staying: FxHashMap<Bdd, Bdd>,
}

impl<'a> Labels<'a> {
    /// No other atom may be asked for.
    pub fn new(
        system: &'a System,
        fair: Bdd,
        encoder: &mut Encoder,
        atoms: impl Iterator<Item = (NodeId, ExprId)>,
    ) -> Labels<'a> {
        let atoms = atoms.map(|(id, expr)| (id, encoder.boolean(expr)));
        let (known, fairness) = (atoms.collect(), Fairness::new(system, encoder));
        encoder.forget();
        Labels { system, fairness, fair, known, staying: FxHashMap::default() }
    }

    /// The fair states in which a subformula holds.
    pub fn states(&mut self, dag: &Dag<Ctl>, id: NodeId) -> Bdd {
        self.label(dag, id).and(&self.fair)
    }

    pub fn label(&mut self, dag: &Dag<Ctl>, id: NodeId) -> Bdd {
        if let Some(known) = self.known.get(&id) {
            return known.clone();
        }
        let manager = &self.system.manager;
        let mut of = |part| deep(|| self.label(dag, part));
        let label = match dag[id] {
            Node::Const(value) => manager.constant(value),
            Node::Atom(_) => unreachable!("the atoms were labelled first"),
            Node::Not(a) => of(a).not(),
            Node::And(ref parts) => manager.all(parts.iter().copied().map(of)),
            Node::Or(ref parts) => manager.any(parts.iter().copied().map(of)),
            Node::Quantified(ref all) if all.universal => manager.all(dag[id].children().into_iter().map(of)),
            Node::Quantified(_) => manager.any(dag[id].children().into_iter().map(of)),
            Node::Implies(a, b) => of(a).implies(&of(b)),
            Node::Iff(a, b) => of(a).iff(&of(b)),
            Node::Xor(a, b) => of(a).xor(&of(b)),
            Node::Temporal(operator) => deep(|| self.temporal(dag, operator)),
        };
        self.known.insert(id, label.clone());
        label
    }

    fn temporal(&mut self, dag: &Dag<Ctl>, operator: Ctl) -> Bdd {
        let (fair, is_some) = (self.fair.clone(), operator.paths() == Paths::Some);
        // An `A` is the negation of an `E` of the negated operand.
        let mut operand = |a| if is_some { self.states(dag, a) } else { fair.and_not(&self.label(dag, a)) };
        let some = match (operator, is_some) {
            (Ctl::Next(_, a), _) => {
                let goal = operand(a);
                self.before(&fair, &goal)
            }
            (Ctl::Eventually(_, window, a), true) | (Ctl::Globally(_, window, a), false) => {
                let goal = operand(a);
                self.some_until(&fair, window, goal)
            }
            (Ctl::Globally(_, window, a), true) | (Ctl::Eventually(_, window, a), false) => {
                let inside = operand(a);
                let kept = match window.to {
                    None => self.staying(inside),
                    Some(to) => converge(inside, to - window.from, |kept| self.before(kept, kept)),
                };
                self.exactly(&fair, window.from, kept)
            }
            (Ctl::Until(_, window, a, b), true) => {
                let (through, goal) = (operand(a), operand(b));
                self.some_until(&through, window, goal)
            }
            (Ctl::Until(_, window, a, b), false) => {
                let (ended, waiting) = (self.label(dag, a).not(), fair.and_not(&self.label(dag, b)));
                return self.all_until(&ended, window, waiting);
            }
        };
        if is_some { some } else { some.not() }
    }

    /// The states of `through` with a step into `states`.
    pub fn before(&self, through: &Bdd, states: &Bdd) -> Bdd {
        self.system.manager.report(1);
        self.system.preimage(&self.system.manager.constant(true), states).and(through)
    }

    /// The states that start a fair path inside a set of fair states.
    pub fn staying(&mut self, inside: Bdd) -> Bdd {
        if inside == self.fair {
            return inside;
        }
        self.staying.entry(inside).or_insert_with_key(|inside| self.fairness.staying(inside)).clone()
    }

    fn some_until(&self, through: &Bdd, window: Window, goal: Bdd) -> Bdd {
        let near = match window.to {
            None => self.system.reaching(goal.clone(), &through.or(&goal)),
            Some(to) => converge(goal, to - window.from, |near| near.or(&self.before(through, near))),
        };
        self.exactly(through, window.from, near)
    }

    /// `ended` is where the left side is false, and `waiting` the fair states where the right side is.
    fn all_until(&mut self, ended: &Bdd, window: Window, waiting: Bdd) -> Bdd {
        let broken = match window.to {
            None => self.system.reaching(waiting.and(ended), &waiting).or(&self.staying(waiting)),
            // With no fair state at all, NuSMV is left with the left side. `COMPUTE MAX` can see that.
            Some(to) if self.fair.is_false() => return ended.not().and(&ended.manager().constant(to > 0)),
            Some(to) => converge(waiting, to - window.from, |open| open.and(ended).or(&self.before(open, open))),
        };
        let ended = ended.and(&self.fair);
        let layers = Orbit::new(broken, window.from, |broken| ended.or(&self.before(&self.fair, broken)));
        layers.at(window.from).not()
    }

    fn exactly(&self, through: &Bdd, steps: u64, goal: Bdd) -> Bdd {
        Orbit::new(goal, steps, |layer| self.before(through, layer)).at(steps).clone()
    }
}

/// A set after so many rounds that only add to it, or only take away.
fn converge(mut set: Bdd, rounds: u64, round: impl Fn(&Bdd) -> Bdd) -> Bdd {
    for _ in 0..rounds {
        let next = round(&set);
        if next == set {
            break;
        }
        set = next;
    }
    set
}
