//! Two formulas in one DAG, for `equiv`, `implies` and `simulate`.

use rustc_hash::FxHashMap;

use super::translate::{Target, translate};
use super::{Dag, Dhs, Formula, Hybrid, Ltl, Node, NodeId, Operator, Rooted};
use crate::budget::{Budget, Stop};

/// True where the first formula is and the second is not, or with `both_ways` where exactly one is.
///
/// Formulas of two logics are translated into one. Position variables of the same number become one, which is
/// harmless, since all start at position 0.
pub fn difference(first: &Formula, second: &Formula, both_ways: bool, budget: &Budget) -> Result<Formula, Stop> {
    let in_logic = |formula: &Formula, target| match (formula, target) {
        (Formula::Hybrid(_), Target::Chl2) => Ok(formula.clone()),
        _ => translate(formula, target, budget),
    };
    let through = |target| difference(&in_logic(first, target)?, &in_logic(second, target)?, both_ways, budget);
    Ok(match (first, second) {
        (Formula::Dhs(first), Formula::Dhs(second)) => Formula::Dhs(only_one(first, second, both_ways)),
        (Formula::Hybrid(first), Formula::Hybrid(second)) => Formula::Hybrid(only_one(first, second, both_ways)),
        (Formula::Ltl(first), Formula::Ltl(second)) => Formula::Ltl(only_one(first, second, both_ways)),
        // DHS takes hybrid formulas with one variable only, and hybrid logic takes no chop.
        _ => through(Target::Dhs).or_else(|stop| through(Target::Chl2).map_err(|_| stop))?,
    })
}

/// True where both are. `None` if they are of two logics.
pub fn conjunction(first: &Formula, second: &Formula) -> Option<Formula> {
    fn both<T: Operands>(first: &Rooted<T>, second: &Rooted<T>) -> Rooted<T> {
        let (mut dag, second) = together(first, second);
        Rooted { root: dag.add(Node::And(vec![first.root, second])), dag }
    }
    match (first, second) {
        (Formula::Dhs(first), Formula::Dhs(second)) => Some(Formula::Dhs(both(first, second))),
        (Formula::Hybrid(first), Formula::Hybrid(second)) => Some(Formula::Hybrid(both(first, second))),
        (Formula::Ltl(first), Formula::Ltl(second)) => Some(Formula::Ltl(both(first, second))),
        _ => None,
    }
}

/// Not an `xor`: under `&`, `|` and `!` an engine can guess a modality once, and take each case on its own.
fn only_one<T: Operands>(first: &Rooted<T>, second: &Rooted<T>, both_ways: bool) -> Rooted<T> {
    let (mut dag, second) = together(first, second);
    let first = first.root;
    let cases = [(first, second), (second, first)].map(|(holding, failing)| {
        let failing = dag.add(Node::Not(failing));
        dag.add(Node::And(vec![holding, failing]))
    });
    let root =
        dag.add(if first == second { Node::Const(false) } else { Node::Or(cases[..=usize::from(both_ways)].to_vec()) });
    Rooted { dag, root }
}

/// The DAG of the first formula with the second added, and the root of the second in it.
fn together<T: Operands>(first: &Rooted<T>, second: &Rooted<T>) -> (Dag<T>, NodeId) {
    let mut dag = first.dag.clone();
    let second = graft(&mut dag, second);
    (dag, second)
}

/// Adds a copy of the formula to the DAG, and gives its root there.
pub fn graft<T: Operands>(dag: &mut Dag<T>, formula: &Rooted<T>) -> NodeId {
    let mut copies = FxHashMap::default();
    for id in formula.dag.below(formula.root) {
        let mut node = formula.dag[id].clone();
        operands(&mut node).into_iter().for_each(|operand| *operand = copies[operand]);
        let copy = dag.add(node);
        if let (Some(span), None) = (formula.dag.span(id), dag.span(copy)) {
            dag.locate(copy, span, formula.dag.text(id).map(String::from));
        }
        copies.insert(id, copy);
    }
    copies[&formula.root]
}

pub trait Operands: Operator {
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
