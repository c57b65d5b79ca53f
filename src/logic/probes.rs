//! Formulas that hold exactly when a spec passes for a doubtful reason.
//!
//! A probe is the spec with one implication or negation changed and its sibling conjuncts dropped. Only those
//! that the spec demands everywhere count: those under `&`, `forall`, boxes and other implications' right sides.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::ctl::{Ctl, Paths};
use super::{
    Bound, Comparison, Dag, Dhs, Direction, Formula, Hybrid, Ltl, Modality, Node, NodeId, Operator, Relation, Rooted,
};
use crate::budget::deep;
use crate::syntax::Span;

/// Implications past this many in one spec are not examined.
const MAX_PROBES: usize = 32;

pub struct Probe<F = Formula> {
    /// The part of the spec that a warning points at.
    pub span: Option<Span>,
    /// Its text, if it lies inside a `FORMULA` or a pattern.
    pub text: Option<String>,
    pub formula: F,
}

/// For each implication, a formula that holds iff its premise is never true. Outer ones come first.
pub fn premise_probes(formula: &Formula) -> Box<dyn Iterator<Item = Probe>> {
    match formula {
        Formula::Dhs(formula) => Box::new(probes(formula, never, Formula::Dhs)),
        Formula::Hybrid(formula) => Box::new(probes(formula, never, Formula::Hybrid)),
        Formula::Ltl(formula) => Box::new(probes(formula, never, Formula::Ltl)),
    }
}

/// As `premise_probes`, for CTL.
pub fn branching_premise_probes(formula: &Rooted<Ctl>) -> impl Iterator<Item = Probe<Rooted<Ctl>>> + use<> {
    probes(formula, never, |probe| probe)
}

fn never<T: Operator>(dag: &mut Dag<T>, demand: NodeId) -> Option<(NodeId, NodeId)> {
    let Node::Implies(premise, _) = dag[demand] else { return None };
    Some((premise, dag.add(Node::Not(premise))))
}

/// For each `maximal(f) -> len <= K`, a formula that holds iff no such run of f lasts for ever. It points at f.
pub fn endless_run_probes(formula: &Rooted<Dhs>) -> impl Iterator<Item = Probe> + use<> {
    let mut dag = formula.dag.clone();
    let demands = conjuncts(&dag, formula.root).into_iter().map(|id| as_implication(&mut dag, id).unwrap_or(id));
    let demands = Node::And(demands.collect());
    probes(&Rooted { root: dag.add(demands), dag }, never_endless, Formula::Dhs)
}

/// `!sometime(f & len > K)` as `always(f -> len <= K)`.
fn as_implication(dag: &mut Dag<Dhs>, id: NodeId) -> Option<NodeId> {
    let Node::Not(inner) = dag[id] else { return None };
    let Node::Temporal(Dhs::Sometime(body)) = dag[inner] else { return None };
    let mut conditions = conjuncts(dag, body);
    let (index, within) = conditions.iter().enumerate().find_map(|(index, &id)| match dag[id] {
        Node::Temporal(Dhs::Len(Bound { comparison: Comparison::Greater, constant })) => {
            Some((index, Bound::new(Comparison::AtMost, constant)))
        }
        Node::Temporal(Dhs::Len(Bound { comparison: Comparison::AtLeast, constant })) => {
            Some((index, Bound::new(Comparison::Less, constant)))
        }
        _ => None,
    })?;
    conditions.remove(index);
    let implication = Node::Implies(dag.add(Node::And(conditions)), dag.temporal(Dhs::Len(within)));
    let implication = dag.add(implication);
    Some(dag.temporal(Dhs::Always(implication)))
}

/// For each forbidden pattern with bounds, as in `!sometime(chop(p, len < 9))`, a formula that holds iff the pattern
/// does not occur at any length either.
pub fn pattern_probes(formula: &Rooted<Dhs>) -> impl Iterator<Item = Probe> + use<> {
    fn never_at_all(dag: &mut Dag<Dhs>, demand: NodeId) -> Option<(NodeId, NodeId)> {
        let Node::Not(pattern) = dag[demand] else { return None };
        let unbounded = Some(without_bounds(dag, pattern)).filter(|&unbounded| unbounded != pattern)?;
        let culprit = if let Node::Temporal(Dhs::Sometime(body)) = dag[pattern] { body } else { pattern };
        Some((culprit, dag.add(Node::Not(unbounded))))
    }
    probes(formula, never_at_all, Formula::Dhs)
}

/// A weaker formula: the bounds on `len` and `dur` that it asks for are true. Those that only ask for a point stay.
fn without_bounds(dag: &mut Dag<Dhs>, root: NodeId) -> NodeId {
    let mut weaker = FxHashMap::default();
    for id in dag.below(root) {
        let node = match dag[id].clone() {
            Node::Temporal(Dhs::Len(bound)) if bound.largest().is_none_or(|most| most > 1) => Node::Const(true),
            Node::Temporal(Dhs::Dur(..) | Dhs::Linear(_)) => Node::Const(true),
            Node::And(parts) => Node::And(parts.iter().map(|part| weaker[part]).collect()),
            Node::Or(parts) => Node::Or(parts.iter().map(|part| weaker[part]).collect()),
            Node::Temporal(Dhs::Chop(first, second)) => Node::Temporal(Dhs::Chop(weaker[&first], weaker[&second])),
            Node::Temporal(Dhs::Sometime(body)) => Node::Temporal(Dhs::Sometime(weaker[&body])),
            Node::Temporal(Dhs::Modal(modality, body)) if !modality.universal => {
                Node::Temporal(Dhs::Modal(modality, weaker[&body]))
            }
            Node::Quantified(mut quantified) => {
                quantified.instances.iter_mut().for_each(|(_, body)| *body = weaker[body]);
                Node::Quantified(quantified)
            }
            other => other,
        };
        weaker.insert(id, dag.add(node));
    }
    weaker[&root]
}

fn never_endless(dag: &mut Dag<Dhs>, demand: NodeId) -> Option<(NodeId, NodeId)> {
    let Node::Implies(premise, conclusion) = dag[demand] else { return None };
    let mut conditions = conjuncts(dag, premise);
    let (index, run) = conditions.iter().enumerate().find_map(|(index, &id)| match dag[id] {
        Node::Temporal(Dhs::Maximal(run)) => Some((index, run)),
        _ => None,
    })?;
    let limits_length = |&id: &NodeId| match dag[id] {
        Node::Temporal(Dhs::Len(bound)) => bound.largest().is_some(),
        Node::Temporal(Dhs::Dur(counted, bound)) => counted == run && bound.largest().is_some(),
        _ => matches!(dag[id], Node::Temporal(Dhs::Point)),
    };
    conjuncts(dag, conclusion).into_iter().find(limits_length)?;
    let (throughout, modality) =
        (dag.temporal(Dhs::All(run)), |universal, relation| Modality { universal, relation, constraint: None });
    let starts_earlier = dag.temporal(Dhs::Modal(modality(false, Relation::Ebar), throughout));
    conditions[index] = dag.temporal(Dhs::Modal(modality(true, Relation::Bbar), throughout));
    // With nothing else asked of the run, it does not matter where it starts.
    if conditions.len() > 1 {
        conditions.push(dag.add(Node::Not(starts_earlier)));
    }
    let endless = dag.add(Node::And(conditions));
    Some((run, dag.add(Node::Not(endless))))
}

fn conjuncts<T: Operator>(dag: &Dag<T>, root: NodeId) -> Vec<NodeId> {
    let mut found = indexmap::IndexSet::from([root]);
    let mut next = 0;
    while let Some(&id) = found.get_index(next) {
        if let Node::And(parts) = &dag[id] {
            found.extend(parts);
        }
        next += 1;
    }
    found.into_iter().filter(|&id| !matches!(dag[id], Node::And(_))).collect()
}

/// An operator that may demand its one operand at every place where it looks.
trait Boxed: Operator {
    /// This operator around another operand, if it is of that kind.
    fn around(&self, body: NodeId) -> Option<Self>;
}

impl Boxed for Dhs {
    fn around(&self, body: NodeId) -> Option<Dhs> {
        Some(match *self {
            Dhs::Modal(modality, _) if modality.universal => Dhs::Modal(modality, body),
            Dhs::Always(_) => Dhs::Always(body),
            Dhs::All(_) => Dhs::All(body),
            Dhs::Left(_) => Dhs::Left(body),
            Dhs::Right(_) => Dhs::Right(body),
            _ => return None,
        })
    }
}

impl Boxed for Hybrid {
    fn around(&self, body: NodeId) -> Option<Hybrid> {
        Some(match *self {
            Hybrid::Modal { universal, direction, bound, .. } if universal => {
                Hybrid::Modal { universal, direction, bound, body }
            }
            Hybrid::Bind(variable, _) => Hybrid::Bind(variable, body),
            Hybrid::Swap(variable, _) => Hybrid::Swap(variable, body),
            _ => return None,
        })
    }
}

impl Boxed for Ltl {
    fn around(&self, body: NodeId) -> Option<Ltl> {
        Some(match *self {
            Ltl::Globally(direction, window, _) => Ltl::Globally(direction, window, body),
            Ltl::Step(Direction::Future, _) => Ltl::Step(Direction::Future, body),
            _ => return None,
        })
    }
}

impl Boxed for Ctl {
    fn around(&self, body: NodeId) -> Option<Ctl> {
        Some(match *self {
            Ctl::Globally(Paths::All, window, _) => Ctl::Globally(Paths::All, window, body),
            Ctl::Next(Paths::All, _) => Ctl::Next(Paths::All, body),
            _ => return None,
        })
    }
}

/// From an implication or a negation to the node to point at, and the formula that takes its place.
type Change<T> = fn(&mut Dag<T>, NodeId) -> Option<(NodeId, NodeId)>;

#[derive(Clone, Copy)]
struct Changed {
    demand: NodeId,
    culprit: NodeId,
    root: NodeId,
}

struct Walk<T> {
    dag: Dag<T>,
    change: Change<T>,
    known: FxHashMap<NodeId, Vec<Changed>>,
}

fn probes<T: Boxed, F>(
    formula: &Rooted<T>,
    change: Change<T>,
    wrap: fn(Rooted<T>) -> F,
) -> impl Iterator<Item = Probe<F>> + use<T, F> {
    let mut walk = Walk { dag: formula.dag.clone(), change, known: FxHashMap::default() };
    let found = walk.below(formula.root);
    found.into_iter().map(move |Changed { culprit, root, .. }| Probe {
        span: walk.dag.span(culprit),
        text: walk.dag.text(culprit).map(String::from),
        formula: wrap(Rooted { dag: walk.dag.clone(), root }),
    })
}

impl<T: Boxed> Walk<T> {
    fn below(&mut self, id: NodeId) -> Vec<Changed> {
        if let Some(known) = self.known.get(&id) {
            return known.clone();
        }
        let mut found = deep(|| match self.dag[id].clone() {
            Node::And(parts) => parts.into_iter().flat_map(|part| self.below(part)).take(MAX_PROBES).collect(),
            Node::Quantified(all) if all.universal => self.in_every_instance(all.instances.iter().map(|(_, id)| *id)),
            Node::Implies(premise, conclusion) => {
                let here = self.changed(id);
                here.into_iter().chain(self.inside(conclusion, |body| Some(Node::Implies(premise, body)))).collect()
            }
            Node::Not(_) => self.changed(id).into_iter().collect(),
            Node::Temporal(operator) if operator.around(id).is_some() => {
                self.inside(operator.children()[0], |body| operator.around(body).map(Node::Temporal))
            }
            _ => Vec::new(),
        });
        found.truncate(MAX_PROBES);
        self.known.insert(id, found.clone());
        found
    }

    fn changed(&mut self, demand: NodeId) -> Option<Changed> {
        (self.change)(&mut self.dag, demand).map(|(culprit, root)| Changed { demand, culprit, root })
    }

    fn inside(&mut self, body: NodeId, context: impl Fn(NodeId) -> Option<Node<T>>) -> Vec<Changed> {
        let found = self.below(body).into_iter();
        found.filter_map(|changed| Some(Changed { root: self.dag.add(context(changed.root)?), ..changed })).collect()
    }

    /// An implication is changed in all instances at once: that some do not use it is normal, as in `i != j -> f`.
    fn in_every_instance(&mut self, instances: impl Iterator<Item = NodeId>) -> Vec<Changed> {
        let mut by_text: IndexMap<_, Vec<Changed>> = IndexMap::new();
        for instance in instances {
            for changed in self.below(instance) {
                by_text.entry(self.dag.span(changed.demand)).or_default().push(changed);
            }
        }
        let conjoined = |group: Vec<Changed>| Changed {
            root: self.dag.add(Node::And(group.iter().map(|changed| changed.root).collect())),
            ..group[0]
        };
        by_text.into_values().map(conjoined).collect()
    }
}
