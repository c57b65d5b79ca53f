//! Why a formula has its value on a lasso: a walk from the root through the subformulas that decide it.
//!
//! Invariant: every step is true by the evaluator, and follows from its reasons and its detail.

mod operators;
mod step;

pub use step::{Detail, Explanation, Place, Step};

use itertools::Itertools;

use super::evaluate::{Evaluation, signals};
use super::semantics::{Lead, Operand, Semantics, narrowest_scope};
use super::{Effort, Lasso};
use crate::budget::{Budget, Stop};
use crate::logic::{Formula, Node, NodeId, Quantified, Rooted};
use crate::model::Model;

/// An explanation is for reading, so it ends after this many steps.
const MAX_STEPS: usize = 200;
/// The reasons may take this much work at most, whatever the value took.
const MAX_WORK: u64 = 4_000_000;

/// `evaluate`, with the reasons. It stops only if the value itself is out of reach.
pub fn explain(
    model: &Model,
    formula: &Formula,
    lasso: &Lasso,
    effort: Effort,
    budget: &Budget,
) -> Result<Explanation, Stop> {
    explain_at(model, formula, lasso, (0, 0), effort, budget)
}

/// `explain`, with a formula of DHS read on this interval, or one of LTL at its first position.
pub fn explain_at(
    model: &Model,
    formula: &Formula,
    lasso: &Lasso,
    at: (u64, u64),
    effort: Effort,
    budget: &Budget,
) -> Result<Explanation, Stop> {
    let signals = signals(model, formula, lasso, budget)?;
    Ok(match formula {
        Formula::Dhs(root) => Explainer::run(root, Evaluation::run(root, &signals, at, effort, budget)?),
        Formula::Hybrid(root) => Explainer::run(root, Evaluation::run(root, &signals, at, effort, budget)?),
        Formula::Ltl(root) => Explainer::run(root, Evaluation::run(root, &signals, at, effort, budget)?),
    })
}

/// A subformula, the point at which it is read, and its value there.
#[derive(Clone, Debug)]
struct Claim {
    node: NodeId,
    point: Vec<i64>,
    holds: bool,
}

/// What makes a claim true.
#[derive(Default)]
struct Grounds {
    detail: Option<Detail>,
    reasons: Vec<Claim>,
}

impl Grounds {
    fn because(reasons: impl IntoIterator<Item = Claim>) -> Grounds {
        Grounds { detail: None, reasons: reasons.into_iter().collect() }
    }

    fn with(self, detail: Detail) -> Grounds {
        Grounds { detail: Some(detail), ..self }
    }
}

struct Explainer<'a, T> {
    evaluation: Evaluation<'a, T>,
}

impl<'a, T: Semantics> Explainer<'a, T> {
    fn run(formula: &Rooted<T>, (holds, mut evaluation): (bool, Evaluation<'a, T>)) -> Explanation {
        evaluation.solver.allow(MAX_WORK);
        let root = Claim { node: formula.root, point: evaluation.start.clone(), holds };
        let mut complete = true;
        let mut explainer = Explainer { evaluation };
        let (mut steps, mut pending) = (Vec::new(), vec![(0, root)]);
        while let Some((depth, claim)) = pending.pop() {
            if steps.len() == MAX_STEPS {
                complete = false;
                break;
            }
            let Grounds { detail, reasons } = explainer.grounds(&claim).unwrap_or_else(|_| {
                complete = false;
                Grounds::default()
            });
            pending.extend(reasons.into_iter().rev().map(|reason| (depth + 1, reason)));
            let (node, place) = (claim.node, explainer.place(&claim));
            steps.push(Step { depth, node, span: formula.dag.span(node), place, holds: claim.holds, detail });
        }
        let (interval, bindings) = leading_choices(formula, &steps);
        let atoms = deciding_atoms(formula, &steps, complete);
        Explanation { holds, steps, complete, interval, bindings, atoms }
    }

    fn place(&mut self, claim: &Claim) -> Place {
        let call = self.evaluation.reader.read(claim.node, None);
        T::place(&claim.point, call.iter().flat_map(|call| call.variables()))
    }

    fn claim(&mut self, node: NodeId, point: &[i64]) -> Result<Claim, Stop> {
        let Evaluation { reader, solver, .. } = &mut self.evaluation;
        let call = reader.read(node, narrowest_scope(point))?;
        Ok(Claim { node, point: point.to_vec(), holds: solver.holds(&reader.terms, &call, point)? })
    }

    fn operand_claim(&mut self, operand: &Operand, point: &[i64]) -> Result<Claim, Stop> {
        let moved: Vec<i64> = (0..point.len()).map(|var| point[operand.source(var)]).collect();
        self.claim(operand.node, &moved)
    }

    /// The first of the nodes that has its wanted value. One whose value is out of reach is passed over.
    fn first_with(
        &mut self,
        wanted: impl IntoIterator<Item = (NodeId, bool)>,
        point: &[i64],
    ) -> Result<Option<(usize, Claim)>, Stop> {
        let mut outcome = Ok(None);
        for (index, (node, value)) in wanted.into_iter().enumerate() {
            match self.claim(node, point) {
                Ok(claim) if claim.holds == value => return Ok(Some((index, claim))),
                Ok(_) => {}
                Err(stop) => outcome = Err(stop),
            }
        }
        outcome
    }

    fn grounds(&mut self, claim: &Claim) -> Result<Grounds, Stop> {
        let Claim { ref point, holds, .. } = *claim;
        let known = |node: NodeId, holds: bool| Claim { node, point: point.clone(), holds };
        let dag = self.evaluation.reader.dag;
        Ok(match &dag[claim.node] {
            Node::Const(_) => Grounds::default(),
            Node::Not(a) => Grounds::because([known(*a, !holds)]),
            node @ (Node::And(parts) | Node::Or(parts)) if holds == matches!(node, Node::And(_)) => {
                Grounds::because(parts.iter().take(MAX_STEPS).map(|&part| known(part, holds)))
            }
            Node::And(parts) | Node::Or(parts) => {
                let decisive = self.first_with(parts.iter().map(|&part| (part, holds)), point)?;
                Grounds::because(decisive.map(|(_, claim)| claim))
            }
            Node::Implies(a, b) if holds => {
                Grounds::because(self.first_with([(*a, false), (*b, true)], point)?.map(|(_, claim)| claim))
            }
            Node::Implies(a, b) => Grounds::because([known(*a, true), known(*b, false)]),
            Node::Iff(a, b) | Node::Xor(a, b) => Grounds::because([self.claim(*a, point)?, self.claim(*b, point)?]),
            Node::Quantified(quantified) => self.instances(quantified, claim)?,
            Node::Atom(atom) => self.operator(T::atom(*atom), Lead::None, claim)?,
            Node::Temporal(operator) => {
                self.operator(operator.meaning(narrowest_scope(point)), operator.lead(dag), claim)?
            }
        })
    }

    fn instances(&mut self, quantified: &Quantified, claim: &Claim) -> Result<Grounds, Stop> {
        if claim.holds == quantified.universal {
            return Ok(Grounds::default().with(Detail::EveryInstance(quantified.instances.len())));
        }
        let wanted = quantified.instances.iter().map(|&(_, node)| (node, claim.holds));
        Ok(self.first_with(wanted, &claim.point)?.map_or_else(Grounds::default, |(index, instance)| {
            let (variable, value) = (quantified.variable.clone(), quantified.instances[index].0.clone());
            Grounds::because([instance]).with(Detail::Binding { variable, value })
        }))
    }
}

/// The reasons of a step, by their indices.
fn reasons(steps: &[Step], index: usize) -> impl Iterator<Item = usize> {
    let depth = steps[index].depth;
    let below = (index + 1..steps.len()).take_while(move |&other| steps[other].depth > depth);
    below.filter(move |&other| steps[other].depth == depth + 1)
}

type Bindings = Vec<(String, String)>;

/// Follows the one deciding part of each connective down to the first modalities, and then those.
fn leading_choices<T: Semantics>(formula: &Rooted<T>, steps: &[Step]) -> (Option<(u64, u64)>, Bindings) {
    let (mut interval, mut bindings) = (None, Vec::new());
    let mut index = 0;
    while let Some(next) = reasons(steps, index).last() {
        let step = &steps[index];
        match (&formula.dag[step.node], &step.detail) {
            (_, Some(Detail::Binding { variable, value })) => bindings.push((variable.clone(), value.clone())),
            (Node::Temporal(operator), None) if operator.lead(&formula.dag) != Lead::None => {
                interval = Some(match steps[next].place {
                    Place::Interval(from, to) => (from, to),
                    Place::Position(at, _) => (at, at),
                });
            }
            _ if interval.is_some() => break,
            (Node::Implies(..), _) if !step.holds => {}
            (Node::Not(_) | Node::And(_) | Node::Or(_), _) if next == index + 1 => {}
            _ => break,
        }
        index = next;
    }
    (interval, bindings)
}

/// The atoms under the steps that their reasons do not fully account for.
fn deciding_atoms<T: Semantics>(formula: &Rooted<T>, steps: &[Step], complete: bool) -> Vec<crate::logic::Atom> {
    let is_open = |index: usize| match steps[index].detail {
        Some(Detail::EveryCandidate { .. } | Detail::FailsAt(_)) => true,
        Some(Detail::NoCandidate) => false,
        _ => reasons(steps, index).next().is_none() || is_until(formula, &steps[index]),
    };
    let open = (0..steps.len()).filter(|&index| is_open(index)).map(|index| steps[index].node);
    let roots = open.chain((!complete).then_some(formula.root)).unique();
    let nodes = roots.flat_map(|root| formula.dag.below(root));
    nodes.filter_map(|id| if let Node::Atom(atom) = formula.dag[id] { Some(atom) } else { None }).unique().collect()
}

fn is_until<T: Semantics>(formula: &Rooted<T>, step: &Step) -> bool {
    let meaning = |operator: &T| matches!(operator.meaning(None), super::semantics::Meaning::Until(_));
    matches!(&formula.dag[step.node], Node::Temporal(operator) if meaning(operator))
}
