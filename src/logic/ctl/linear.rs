//! The CTL formulas that say the same as the LTL formula left when their path quantifiers are dropped.
//!
//! `A` can be pulled out of `&`, `AX` and `AG`, and out of a choice that the present state settles: `p | f`, and
//! `A[f U p]`. That is Maidl's deterministic ACTL. Under a negation the same goes for `E`. Fairness does no harm,
//! since any path to a fair state goes on as a fair path.

use rustc_hash::FxHashMap;

use super::{Ctl, Paths};
use crate::logic::{Dag, Direction::Future, Formula, Ltl, Node, NodeId, Quantified, Rooted};

/// Which single quantifier, put before a subformula's LTL reading, gives back its meaning.
#[derive(Clone, Copy)]
struct Readings {
    is_condition: bool,
    all: bool,
    some: bool,
}

impl Readings {
    const CONDITION: Readings = Readings { is_condition: true, all: true, some: true };

    fn negated(self) -> Readings {
        Readings { all: self.some, some: self.all, ..self }
    }

    fn of_conjunction(parts: impl Iterator<Item = Readings>) -> Readings {
        parts.fold(Readings::CONDITION, |a, b| Readings {
            is_condition: a.is_condition && b.is_condition,
            all: a.all && b.all,
            some: a.some && b.some && (a.is_condition || b.is_condition),
        })
    }

    fn of_disjunction(parts: impl Iterator<Item = Readings>) -> Readings {
        Readings::of_conjunction(parts.map(Readings::negated)).negated()
    }

    fn of(node: &Node<Ctl>, known: &FxHashMap<NodeId, Readings>) -> Readings {
        let parts = node.children().into_iter().map(|child| known[&child]);
        match *node {
            Node::Const(_) | Node::Atom(_) => Readings::CONDITION,
            Node::Not(a) => known[&a].negated(),
            Node::And(_) | Node::Quantified(Quantified { universal: true, .. }) => Readings::of_conjunction(parts),
            Node::Or(_) | Node::Quantified(_) => Readings::of_disjunction(parts),
            Node::Implies(a, b) => Readings::of_disjunction([known[&a].negated(), known[&b]].into_iter()),
            Node::Iff(a, b) | Node::Xor(a, b) => {
                let is_condition = known[&a].is_condition && known[&b].is_condition;
                Readings { is_condition, all: is_condition, some: is_condition }
            }
            Node::Temporal(operator) => {
                let (all, some) = match operator {
                    Ctl::Next(_, a) => (known[&a].all, known[&a].some),
                    Ctl::Eventually(_, _, a) => (known[&a].is_condition, known[&a].some),
                    Ctl::Globally(_, _, a) => (known[&a].all, known[&a].is_condition),
                    Ctl::Until(_, _, a, b) => {
                        (known[&a].all && known[&b].is_condition, known[&a].is_condition && known[&b].some)
                    }
                };
                let is_universal = operator.paths() == Paths::All;
                Readings { is_condition: false, all: all && is_universal, some: some && !is_universal }
            }
        }
    }
}

impl Rooted<Ctl> {
    /// An LTL formula that holds on a trace iff this one holds wherever it starts, if the syntax shows one.
    /// Its subformulas keep their places in the text, so a failure is explained in the words of the CTL spec.
    pub fn linear_reading(&self) -> Option<Formula> {
        let mut known = FxHashMap::default();
        for id in self.dag.below(self.root) {
            known.insert(id, Readings::of(&self.dag[id], &known));
        }
        known[&self.root].all.then(|| self.without_quantifiers())
    }

    pub fn without_quantifiers(&self) -> Formula {
        let (mut images, mut dag) = (FxHashMap::default(), Dag::default());
        for id in self.dag.below(self.root) {
            let node = without_quantifier(&self.dag[id], |child| images[&child]);
            let image = match self.dag.span(id) {
                Some(span) => dag.add_at(node, span),
                None => dag.add(node),
            };
            images.insert(id, image);
        }
        Formula::Ltl(Rooted { dag, root: images[&self.root] })
    }
}

fn without_quantifier(node: &Node<Ctl>, image: impl Fn(NodeId) -> NodeId) -> Node<Ltl> {
    match *node {
        Node::Const(value) => Node::Const(value),
        Node::Atom(atom) => Node::Atom(atom),
        Node::Not(a) => Node::Not(image(a)),
        Node::And(ref parts) => Node::And(parts.iter().map(|&part| image(part)).collect()),
        Node::Or(ref parts) => Node::Or(parts.iter().map(|&part| image(part)).collect()),
        Node::Implies(a, b) => Node::Implies(image(a), image(b)),
        Node::Iff(a, b) => Node::Iff(image(a), image(b)),
        Node::Xor(a, b) => Node::Xor(image(a), image(b)),
        Node::Quantified(ref quantified) => {
            let mut quantified = quantified.clone();
            quantified.instances.iter_mut().for_each(|(_, body)| *body = image(*body));
            Node::Quantified(quantified)
        }
        Node::Temporal(operator) => Node::Temporal(match operator {
            Ctl::Next(_, a) => Ltl::Step(Future, image(a)),
            Ctl::Eventually(_, window, a) => Ltl::Eventually(Future, window, image(a)),
            Ctl::Globally(_, window, a) => Ltl::Globally(Future, window, image(a)),
            Ctl::Until(_, window, a, b) => Ltl::Until(Future, window, image(a), image(b)),
        }),
    }
}
