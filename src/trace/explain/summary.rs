//! What the steps of an explanation come to: an interval, the values of quantified variables, and some atoms.

use itertools::Itertools;

use super::step::{Detail, Step};
use crate::logic::{Atom, Node, Rooted};
use crate::trace::semantics::{Lead, Meaning, Place, Semantics};

/// The reasons of a step, by their indices.
fn reasons(steps: &[Step], index: usize) -> impl Iterator<Item = usize> {
    let depth = steps[index].depth;
    let below = (index + 1..steps.len()).take_while(move |&other| steps[other].depth > depth);
    below.filter(move |&other| steps[other].depth == depth + 1)
}

type Bindings = Vec<(String, String)>;

/// Follows the one deciding part of each connective down to the first modalities, and then those.
pub fn leading_choices<T: Semantics>(formula: &Rooted<T>, steps: &[Step]) -> (Option<(u64, u64)>, Bindings) {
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
pub fn deciding_atoms<T: Semantics>(formula: &Rooted<T>, steps: &[Step], complete: bool) -> Vec<Atom> {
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
    let meaning = |operator: &T| matches!(operator.meaning(None), Meaning::Until(_));
    matches!(&formula.dag[step.node], Node::Temporal(operator) if meaning(operator))
}
