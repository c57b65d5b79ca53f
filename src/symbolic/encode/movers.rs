//! The variable that says who moves, in a model whose components take turns.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::layout::Layout;
use super::{conjuncts, readings};
use crate::bdd::Bdd;
use crate::model::{Domain, Model, VarId};

/// With fewer components there is little to gain, and a variable with more values is not a choice between them.
const LEAST_MOVERS: u64 = 3;
const MOST_MOVERS: u64 = 1 << 12;

/// For each value of the free variable that most constraints on steps read, the steps on which it has that value.
/// It is empty if none of `variables` is read widely enough to be a scheduler. With `any`, all are.
pub fn movers(layout: &Layout, variables: impl Iterator<Item = VarId>, any: bool) -> Vec<Bdd> {
    let (model, least) = (layout.model, if any { 2 } else { LEAST_MOVERS });
    let is_choice = |&variable: &VarId| (least..=MOST_MOVERS).contains(&size(model, variable));
    let mut readers: FxHashMap<VarId, u64> = variables.filter(is_choice).map(|variable| (variable, 0)).collect();
    for condition in &model.invar {
        condition.assigns.inspect(|variable| _ = readers.remove(variable));
    }
    for (expr, _) in model.trans.iter().flat_map(|condition| conjuncts(model, condition.expr)) {
        if readers.is_empty() {
            break;
        }
        layout.manager.poll();
        let read = readings(model, expr);
        for &(variable, is_next) in &read {
            if !is_next {
                readers.entry(variable).and_modify(|count| *count += 1);
            } else if read.len() > 1 {
                readers.remove(&variable);
            }
        }
    }
    let is_scheduler = |&(variable, count): &(VarId, u64)| any || count >= least.max(size(model, variable) / 2);
    let scheduler = readers.into_iter().filter(is_scheduler).max_by_key(|&(variable, count)| (count, variable));
    let Some((scheduler, _)) = scheduler else { return Vec::new() };
    let (in_domain, codes) = (layout.in_domain(scheduler, false), 0..1 << layout.bits(scheduler).len());
    codes.map(|code| layout.has_code(scheduler, false, code)).filter(|has| has.is_within(&in_domain)).collect_vec()
}

/// The number of values, or 0 for a word.
fn size(model: &Model, variable: VarId) -> u64 {
    match &model.variable(variable).domain {
        Domain::Bool => 2,
        Domain::Range { low, high } => high.abs_diff(*low).saturating_add(1),
        Domain::Enum(values) => values.len() as u64,
        Domain::Word(_) => 0,
    }
}
