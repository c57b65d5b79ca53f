//! A formula as a conjunction, and which of its conjuncts say "on every interval".

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{
    Atom, Dag, Dhs, Direction, Formula, Ltl, Modality, Node, NodeId, Operator, Relation, Rooted, Window,
};

/// A subformula must have a value at the start of the trace.
#[derive(Clone, Debug)]
pub struct Demand {
    pub node: NodeId,
    pub value: bool,
    /// The values of the quantifiers around it.
    pub bindings: Vec<(String, String)>,
}

/// A subformula has `failing` as its value on no interval, or in LTL at no step.
#[derive(Clone, Debug)]
pub struct Always {
    pub body: NodeId,
    pub failing: bool,
    pub bindings: Vec<(String, String)>,
}

macro_rules! in_any_logic {
    ($formula:expr, $rooted:ident => $work:expr) => {
        match $formula {
            Formula::Dhs($rooted) => $work,
            Formula::Hybrid($rooted) => $work,
            Formula::Ltl($rooted) => $work,
        }
    };
}

/// A subformula as a formula.
pub fn rerooted(formula: &Formula, root: NodeId) -> Formula {
    let mut formula = formula.clone();
    in_any_logic!(&mut formula, rooted => rooted.root = root);
    formula
}

/// The formula that holds if all the demands are met.
pub fn conjunction(formula: &Formula, demands: &[Demand]) -> Formula {
    let mut formula = formula.clone();
    in_any_logic!(&mut formula, rooted => {
        let met = |demand: &Demand| if demand.value { demand.node } else { rooted.dag.add(Node::Not(demand.node)) };
        let all = demands.iter().map(met).collect();
        rooted.root = rooted.dag.add(Node::And(all));
    });
    formula
}

impl Demand {
    pub fn whole(formula: &Formula) -> Demand {
        Demand { node: in_any_logic!(formula, rooted => rooted.root), value: true, bindings: Vec::new() }
    }

    pub fn negated(&self) -> Demand {
        Demand { value: !self.value, ..self.clone() }
    }

    /// Its conjuncts, less those that constants meet.
    pub fn split(&self, formula: &Formula, constants: &[Option<bool>]) -> Vec<Demand> {
        in_any_logic!(formula, rooted => conjuncts(&rooted.dag, self.clone(), constants))
    }

    pub fn as_always(&self, formula: &Formula) -> Option<Always> {
        let body = match formula {
            Formula::Dhs(Rooted { dag, .. }) => {
                let meets = Modality { universal: self.value, relation: Relation::A, constraint: None };
                let under_meets = |id: NodeId| match dag[id] {
                    Node::Temporal(Dhs::Modal(modality, body)) if modality == meets => Some(body),
                    _ => None,
                };
                match (&dag[self.node], self.value) {
                    (Node::Temporal(Dhs::Always(body)), true) | (Node::Temporal(Dhs::Sometime(body)), false) => *body,
                    _ => under_meets(under_meets(self.node)?)?,
                }
            }
            Formula::Ltl(Rooted { dag, .. }) => match (&dag[self.node], self.value) {
                (Node::Temporal(Ltl::Globally(Direction::Future, Window::UNBOUNDED, body)), true)
                | (Node::Temporal(Ltl::Eventually(Direction::Future, Window::UNBOUNDED, body)), false) => *body,
                _ => return None,
            },
            Formula::Hybrid(_) => return None,
        };
        Some(Always { body, failing: !self.value, bindings: self.bindings.clone() })
    }
}

fn conjuncts<T: Operator>(dag: &Dag<T>, root: Demand, constants: &[Option<bool>]) -> Vec<Demand> {
    let constant = |id: NodeId| match dag[id] {
        Node::Const(value) => Some(value),
        Node::Atom(atom) => constants[atom.0 as usize],
        _ => None,
    };
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![root], FxHashSet::default());
    while let Some(demand) = pending.pop() {
        let Demand { node, value, .. } = demand;
        if !seen.insert((node, value)) || constant(node) == Some(value) {
            continue;
        }
        let part = |node, value| Demand { node, value, bindings: demand.bindings.clone() };
        match (&dag[node], value) {
            (Node::Not(a), _) => pending.push(part(*a, !value)),
            (Node::And(all), true) | (Node::Or(all), false) => {
                pending.extend(all.iter().rev().map(|&a| part(a, value)))
            }
            (Node::Implies(a, b), false) => pending.extend([part(*b, false), part(*a, true)]),
            (Node::Implies(a, b), true) if let Some(applies) = constant(*a) => {
                pending.extend(applies.then(|| part(*b, true)));
            }
            (Node::Quantified(quantified), _) if quantified.universal == value => {
                for (text, instance) in quantified.instances.iter().rev() {
                    pending.push_mut(part(*instance, value)).bindings.push((quantified.variable.clone(), text.clone()));
                }
            }
            _ => found.push(demand),
        }
    }
    found
}

/// The atoms under a node that are not constant.
pub fn free_atoms(formula: &Formula, root: NodeId, constants: &[Option<bool>]) -> Vec<Atom> {
    in_any_logic!(formula, rooted => {
        let atom = |id| if let Node::Atom(atom) = rooted.dag[id] { Some(atom) } else { None };
        rooted.dag.below(root).into_iter().filter_map(atom).filter(|atom| constants[atom.0 as usize].is_none()).collect()
    })
}

/// The indices of the demands, in groups that share no atom. So each group has its own future.
pub fn groups(formula: &Formula, demands: &[Demand], constants: &[Option<bool>]) -> Vec<Vec<usize>> {
    let (mut linked, mut readers) = (UnionFind::new(demands.len()), FxHashMap::default());
    for (index, demand) in demands.iter().enumerate() {
        for atom in free_atoms(formula, demand.node, constants) {
            linked.union(index, *readers.entry(atom).or_insert(index));
        }
    }
    let mut groups = indexmap::IndexMap::<_, Vec<_>>::new();
    (0..demands.len()).for_each(|index| groups.entry(linked.find_mut(index)).or_default().push(index));
    groups.into_values().collect()
}
