//! From a false formula down to its reasons. Where a reason is that some path exists, the path is extended along it.
//!
//! Invariant: a subformula is only ever claimed to have the value that the engine's labels give it.

use super::{Claim, Remark};
use crate::budget::{Stop, deep};
use crate::logic::ctl::{Ctl, Paths};
use crate::logic::{Dag, Node, NodeId, Rooted, Window};

/// Once there are so many claims, the parts of a conjunction are left out.
const MAX_CLAIMS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Steps {
    Exactly(u64),
    /// As few as possible.
    Fewest,
}

/// An engine that labels the fair states, with a path through them. The path starts in an initial state that
/// breaks the formula. What `walk` and `stay` ask for always exists. The DAG only grows from call to call.
pub trait Guide {
    /// The value of a subformula at step 0, or where a walk ended.
    fn holds(&mut self, dag: &Dag<Ctl>, node: NodeId, step: u64) -> Result<bool, Stop>;

    /// Extends the path to a state where `goal` holds, leaving only states where `through` does.
    /// Gives the step at which the path now ends.
    fn walk(&mut self, dag: &Dag<Ctl>, through: NodeId, goal: NodeId, steps: Steps) -> Result<u64, Stop>;

    /// Ends the path with a fair lasso on which `inside` always holds.
    fn stay(&mut self, dag: &Dag<Ctl>, inside: NodeId) -> Result<(), Stop>;
}

/// Why the formula is false at step 0. Unless `may_extend`, the path stays that one state.
pub fn steer(formula: &Rooted<Ctl>, guide: &mut dyn Guide, may_extend: bool) -> Result<Vec<Claim>, Stop> {
    let (end, excuse) = if may_extend { (Some(0), Remark::AnotherPath) } else { (None, Remark::TooLong) };
    let mut pilot = Pilot { dag: formula.dag.clone(), guide, claims: Vec::new(), end, excuse };
    pilot.explain(0, (formula.root, false), 0)?;
    Ok(pilot.claims)
}

/// A subformula with a value.
type Literal = (NodeId, bool);

struct Pilot<'a> {
    /// The formula, and the goals of walks.
    dag: Dag<Ctl>,
    guide: &'a mut dyn Guide,
    claims: Vec<Claim>,
    /// The step from which the path can go on.
    end: Option<u64>,
    /// Why it cannot go on from another.
    excuse: Remark,
}

impl Pilot<'_> {
    fn explain(&mut self, depth: usize, (node, holds): Literal, step: u64) -> Result<(), Stop> {
        self.claims.push(Claim::at(depth, node, holds, step));
        let (own, depth) = (self.claims.len() - 1, depth + 1);
        let with_value = |parts: &[NodeId]| parts.iter().map(|&part| (part, holds)).collect::<Vec<_>>();
        let (needs_all, parts) = match self.dag[node].clone() {
            Node::Const(_) | Node::Atom(_) => return Ok(()),
            Node::Not(a) if matches!(self.dag[a], Node::Atom(_)) => return Ok(()),
            Node::Not(a) => (true, vec![(a, !holds)]),
            Node::And(parts) => (holds, with_value(&parts)),
            Node::Or(parts) => (!holds, with_value(&parts)),
            Node::Implies(a, b) => (!holds, vec![(a, !holds), (b, holds)]),
            Node::Iff(a, b) | Node::Xor(a, b) => {
                (true, vec![(a, self.guide.holds(&self.dag, a, step)?), (b, self.guide.holds(&self.dag, b, step)?)])
            }
            Node::Quantified(quantified) if quantified.universal == holds => return Ok(()),
            Node::Quantified(quantified) => {
                let chosen = self.choose(with_value(&self.dag[node].children()), step)?;
                let instance = quantified.instances.into_iter().find(|(_, body)| *body == chosen.0);
                let binding = |(value, _)| Remark::Binding { variable: quantified.variable, value };
                self.claims[own].remark = instance.map(binding);
                (true, vec![chosen])
            }
            Node::Temporal(operator) => {
                if (operator.paths() == Paths::Some) != holds {
                    self.claims[own].remark = Some(Remark::EveryPath);
                } else if self.end != Some(step) {
                    self.claims[own].remark = Some(self.excuse.clone());
                } else {
                    deep(|| self.follow(depth, operator, holds))?;
                }
                return Ok(());
            }
        };
        let parts = if needs_all { parts } else { vec![self.choose(parts, step)?] };
        for (index, part) in parts.into_iter().enumerate() {
            if index < 2 || self.claims.len() < MAX_CLAIMS {
                deep(|| self.explain(depth, part, step))?;
            }
        }
        Ok(())
    }

    /// One of the literals that is true at `step`: if possible, one that a path can show.
    fn choose(&mut self, literals: Vec<Literal>, step: u64) -> Result<Literal, Stop> {
        let mut unshowable = None;
        for (node, holds) in literals {
            if self.guide.holds(&self.dag, node, step)? == holds {
                match self.dag[node] {
                    Node::Temporal(operator) if (operator.paths() == Paths::Some) != holds => {
                        unshowable.get_or_insert((node, holds));
                    }
                    _ => return Ok((node, holds)),
                }
            }
        }
        Ok(unshowable.expect("a part decides the value of the whole"))
    }

    /// Follows a path that makes an `E` true or an `A` false.
    fn follow(&mut self, depth: usize, operator: Ctl, holds: bool) -> Result<(), Stop> {
        match (operator, holds) {
            (Ctl::Next(_, a), _) => self.reach(depth, None, Window { from: 1, to: Some(1) }, (a, holds)),
            (Ctl::Eventually(_, window, a), true) | (Ctl::Globally(_, window, a), false) => {
                self.reach(depth, None, window, (a, holds))
            }
            (Ctl::Globally(_, window, a), true) | (Ctl::Eventually(_, window, a), false) => {
                let kept = self.node((a, holds));
                let rest = self.skip_to(window, None, |rest| Ctl::Globally(Paths::Some, rest, kept), true)?;
                self.keep(depth, rest, (a, holds))
            }
            (Ctl::Until(_, window, a, b), true) => self.reach(depth, Some(a), window, (b, true)),
            (Ctl::Until(_, window, a, b), false) => self.break_until(depth, window, a, b),
        }
    }

    fn reach(&mut self, depth: usize, through: Option<NodeId>, window: Window, goal: Literal) -> Result<(), Stop> {
        let (first, target) = (self.last_step(), self.node(goal));
        let meanwhile = through.unwrap_or_else(|| self.dag.add(Node::Const(true)));
        self.skip_to(window, through, |rest| Ctl::Until(Paths::Some, rest, meanwhile, target), true)?;
        let last = self.walk(through, target, Steps::Fewest)?;
        if let Some(through) = through {
            self.claim_before(depth, (through, true), first, last);
        }
        self.explain(depth, goal, last)
    }

    /// Keeps a literal true through a window that starts now.
    fn keep(&mut self, depth: usize, window: Window, literal: Literal) -> Result<(), Stop> {
        let (first, kept) = (self.last_step(), self.node(literal));
        let last = match window.to {
            Some(0) => return self.explain(depth, literal, first),
            Some(steps) => Some(self.walk(Some(kept), kept, Steps::Exactly(steps))?),
            None => {
                self.guide.stay(&self.dag, kept)?;
                self.end = None;
                None
            }
        };
        self.claims.push(Claim { last, ..Claim::at(depth, literal.0, literal.1, first) });
        Ok(())
    }

    /// `a` ends before the window, or inside it before `b` has come, or `b` never comes in it.
    fn break_until(&mut self, depth: usize, window: Window, a: NodeId, b: NodeId) -> Result<(), Stop> {
        let (ended, waiting) = (self.node((a, false)), self.node((b, false)));
        if let Some(last) = window.from.checked_sub(1) {
            let before = Window { from: 0, to: Some(last) };
            if self.holds_now(Ctl::Eventually(Paths::Some, before, ended))? {
                return self.reach(depth, None, before, (a, false));
            }
        }
        let rest = self.skip_to(window, None, |rest| Ctl::Until(Paths::All, rest, a, b), false)?;
        let broken = self.dag.add(Node::And(vec![ended, waiting]));
        if !self.holds_now(Ctl::Until(Paths::Some, rest, waiting, broken))? {
            return self.keep(depth, rest, (b, false));
        }
        let (first, last) = (self.last_step(), self.walk(Some(waiting), broken, Steps::Fewest)?);
        self.claim_before(depth, (b, false), first, last + 1);
        self.explain(depth, (a, false), last)
    }

    /// Walks to the start of a window, where `onwards` of the rest of it has the value `holds`. Gives that rest.
    fn skip_to(
        &mut self,
        window: Window,
        through: Option<NodeId>,
        onwards: impl Fn(Window) -> Ctl,
        holds: bool,
    ) -> Result<Window, Stop> {
        let rest = Window { from: 0, to: window.to.map(|to| to - window.from) };
        if window.from > 0 {
            let onwards = self.dag.temporal(onwards(rest));
            let goal = self.node((onwards, holds));
            self.walk(through, goal, Steps::Exactly(window.from))?;
        }
        Ok(rest)
    }

    fn walk(&mut self, through: Option<NodeId>, goal: NodeId, steps: Steps) -> Result<u64, Stop> {
        let through = through.unwrap_or_else(|| self.dag.add(Node::Const(true)));
        Ok(*self.end.insert(self.guide.walk(&self.dag, through, goal, steps)?))
    }

    fn holds_now(&mut self, operator: Ctl) -> Result<bool, Stop> {
        let node = self.dag.temporal(operator);
        self.guide.holds(&self.dag, node, self.last_step())
    }

    fn claim_before(&mut self, depth: usize, (node, holds): Literal, first: u64, end: u64) {
        self.claims
            .extend((first < end).then(|| Claim { last: Some(end - 1), ..Claim::at(depth, node, holds, first) }));
    }

    fn last_step(&self) -> u64 {
        self.end.expect("only an open path is extended")
    }

    fn node(&mut self, (node, holds): Literal) -> NodeId {
        if holds { node } else { self.dag.add(Node::Not(node)) }
    }
}
