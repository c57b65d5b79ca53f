//! Two formulas in one DAG, for `equiv`.

use rustc_hash::FxHashMap;

use super::{Dhs, Formula, Hybrid, Ltl, Node, NodeId, Operator, Rooted};

/// True where exactly one of two formulas of one logic is.
///
/// Position variables of the same number become one. That is harmless, since all start at position 0.
pub fn difference(first: &Formula, second: &Formula) -> Formula {
    match (first, second) {
        (Formula::Dhs(first), Formula::Dhs(second)) => Formula::Dhs(exactly_one(first, second)),
        (Formula::Hybrid(first), Formula::Hybrid(second)) => Formula::Hybrid(exactly_one(first, second)),
        (Formula::Ltl(first), Formula::Ltl(second)) => Formula::Ltl(exactly_one(first, second)),
        _ => unreachable!("both formulas are read in one logic"),
    }
}

/// Not an `xor`: under `&`, `|` and `!` an engine can guess a modality once, and take each case on its own.
fn exactly_one<T: Operands>(first: &Rooted<T>, second: &Rooted<T>) -> Rooted<T> {
    let mut dag = first.dag.clone();
    let mut copies = FxHashMap::default();
    for id in second.dag.below(second.root) {
        let mut node = second.dag[id].clone();
        operands(&mut node).into_iter().for_each(|operand| *operand = copies[operand]);
        let copy = match second.dag.span(id) {
            Some(span) => dag.add_at(node, span),
            None => dag.add(node),
        };
        copies.insert(id, copy);
    }
    let (first, second) = (first.root, copies[&second.root]);
    let cases = [(first, second), (second, first)].map(|(holding, failing)| {
        let failing = dag.add(Node::Not(failing));
        dag.add(Node::And(vec![holding, failing]))
    });
    let root = dag.add(if first == second { Node::Const(false) } else { Node::Or(cases.to_vec()) });
    Rooted { dag, root }
}

trait Operands: Operator {
    fn operands(&mut self) -> Vec<&mut NodeId>;
}

fn operands<T: Operands>(node: &mut Node<T>) -> Vec<&mut NodeId> {
    match node {
        Node::Const(_) | Node::Atom(_) => Vec::new(),
        Node::Not(only) => vec![only],
        Node::And(all) | Node::Or(all) => all.iter_mut().collect(),
        Node::Implies(left, right) | Node::Iff(left, right) | Node::Xor(left, right) => vec![left, right],
        Node::Quantified(quantified) => quantified.instances.iter_mut().map(|(_, body)| body).collect(),
        Node::Temporal(operator) => operator.operands(),
    }
}

impl Operands for Dhs {
    fn operands(&mut self) -> Vec<&mut NodeId> {
        use Dhs::*;
        match self {
            Len(_) | Point => Vec::new(),
            Modal(_, body) | Always(body) | Sometime(body) | Maximal(body) | Dur(body, _) => vec![body],
            Left(at) | Right(at) | All(at) | Some(at) | Inner(at) | LeftNext(at) | RightNext(at) => vec![at],
            Linear(sum) => sum.durations.iter_mut().map(|(_, counted)| counted).collect(),
            Chop(left, right) => vec![left, right],
        }
    }
}

impl Operands for Hybrid {
    fn operands(&mut self) -> Vec<&mut NodeId> {
        match self {
            Hybrid::At(_) => Vec::new(),
            Hybrid::Modal { body, .. } | Hybrid::Bind(_, body) | Hybrid::Swap(_, body) => vec![body],
        }
    }
}

impl Operands for Ltl {
    fn operands(&mut self) -> Vec<&mut NodeId> {
        use Ltl::*;
        match self {
            Step(_, body) | WeakPrevious(body) | Eventually(_, _, body) | Globally(_, _, body) => vec![body],
            Until(_, _, left, right) | Release(_, left, right) => vec![left, right],
        }
    }
}
