//! The claims of a path that is already known: one whose last state breaks `AG p`.

use super::{Demonstration, Guide, Steps, steer};
use crate::budget::{Stop, deep};
use crate::logic::ctl::Ctl;
use crate::logic::{Dag, Node, NodeId, Rooted};
use crate::model::{Evaluator, Model};
use crate::trace::Lasso;

impl Demonstration {
    /// The formula demands a condition everywhere, and the last state of the finite path does not meet it.
    pub fn of_broken_invariant(model: &Model, formula: &Rooted<Ctl>, path: Lasso) -> Result<Demonstration, Stop> {
        let claims = steer(formula, &mut Fixed { model, path: &path }, true)?;
        Ok(Demonstration { path, claims })
    }
}

struct Fixed<'a> {
    model: &'a Model,
    path: &'a Lasso,
}

impl Fixed<'_> {
    fn value(&self, dag: &Dag<Ctl>, node: NodeId, state: &mut Evaluator) -> bool {
        let mut value = |part| deep(|| self.value(dag, part, state));
        match dag[node] {
            Node::Const(value) => value,
            Node::Atom(atom) => state.holds(self.model.atom(atom).expr),
            Node::Not(a) => !value(a),
            Node::Implies(a, b) => !value(a) || value(b),
            Node::Iff(a, b) => value(a) == value(b),
            Node::Xor(a, b) => value(a) != value(b),
            Node::And(ref parts) => parts.iter().copied().all(value),
            Node::Or(ref parts) => parts.iter().copied().any(value),
            Node::Quantified(ref all) if all.universal => dag[node].children().into_iter().all(value),
            Node::Quantified(_) => dag[node].children().into_iter().any(value),
            Node::Temporal(_) => unreachable!("an invariant is a condition"),
        }
    }
}

impl Guide for Fixed<'_> {
    fn holds(&mut self, dag: &Dag<Ctl>, node: NodeId, step: u64) -> Result<bool, Stop> {
        let state = self.path.state(step).expect("the step is on the path");
        Ok(self.value(dag, node, &mut Evaluator::new(self.model, &state[..], &[])))
    }

    fn walk(&mut self, _: &Dag<Ctl>, _: NodeId, _: NodeId, _: Steps) -> Result<u64, Stop> {
        Ok(self.path.length() - 1)
    }

    fn stay(&mut self, _: &Dag<Ctl>, _: NodeId) -> Result<(), Stop> {
        unreachable!("an invariant is broken by a finite path")
    }
}
