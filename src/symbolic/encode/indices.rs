//! Process indices: variables that many constraints each compare with a constant of their own.
//!
//! In binary, every process has to see all the bits of such a variable, and a diagram holds a copy of the others
//! for each value. With one bit for each value, beside the process that tests it, the diagram is linear.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::reading::{conjuncts, reading, size};
use crate::bdd::Manager;
use crate::model::{Domain, Expr, ExprId, Model, Property, Value, VarId};

/// With fewer processes than this, the copies cost less than the further bits.
const LEAST_PROCESSES: usize = 16;
const MOST_VALUES: u64 = 1 << 17;
/// A constraint that tests more values than this belongs to no one process.
const MOST_TESTS: usize = 3;
/// With `eager`, any variable of up to this many values will do.
const MOST_EAGER_VALUES: u64 = 6;

pub struct Index {
    pub variable: VarId,
    /// For each value, in the order of the domain, variables of the process that tests it.
    pub testers: Vec<Vec<VarId>>,
    is_eager: bool,
}

impl Index {
    /// Whether one bit for each value pays in the part of the model that is `inside`.
    pub fn pays(&self, inside: impl Fn(VarId) -> bool) -> bool {
        let processes =
            self.testers.iter().filter_map(|testers| testers.iter().copied().find(|&tester| inside(tester)));
        let least = if self.is_eager { 1 } else { LEAST_PROCESSES.max(self.testers.len() / 4) };
        inside(self.variable) && processes.unique().count() >= least
    }
}

/// The constraints that test one value, and the fewest values besides.
#[derive(Clone, Default)]
struct Testers {
    tests: usize,
    variables: Vec<VarId>,
}

pub fn find(model: &Model, is_eager: bool, manager: &Manager) -> Vec<Index> {
    let sizes = if is_eager { 2..=MOST_EAGER_VALUES } else { LEAST_PROCESSES as u64..=MOST_VALUES };
    let domain = |variable| &model.variable(variable).domain;
    let mut found: FxHashMap<VarId, FxHashMap<&Value, Testers>> = FxHashMap::default();
    let candidates: FxHashSet<VarId> =
        model.variable_ids().filter(|&id| *domain(id) != Domain::Bool && sizes.contains(&size(domain(id)))).collect();
    if candidates.is_empty() {
        return Vec::new();
    }
    for condition in model.trans.iter().chain(&model.invar) {
        for (expr, _) in conjuncts(model, condition.expr) {
            manager.poll();
            let below = model.exprs.below([expr]);
            let tests = below.iter().filter_map(|&id| test(model, id)).filter(|test| candidates.contains(&test.0));
            for (variable, values) in tests.unique().into_group_map() {
                let read = below.iter().filter_map(|&id| Some(reading(model, id)?.0));
                let own = condition.assigns.into_iter().chain(read.sorted().rev()).find(|&other| other != variable);
                let Some(own) = own.filter(|_| values.len() <= MOST_TESTS) else { continue };
                for &value in &values {
                    let best = found.entry(variable).or_default().entry(value).or_default();
                    if best.variables.is_empty() || values.len() < best.tests {
                        *best = Testers { tests: values.len(), variables: vec![own] };
                    } else if values.len() == best.tests {
                        best.variables.push(own);
                    }
                }
            }
        }
    }
    let index = |(variable, mut by_value): (VarId, FxHashMap<&Value, Testers>)| {
        let testers =
            values(domain(variable)).iter().map(|value| by_value.remove(value).unwrap_or_default().variables).collect();
        Index { variable, testers, is_eager }
    };
    let mut indices = found.into_iter().map(index).filter(|index| index.pays(|_| true)).collect_vec();
    indices.sort_by_key(|index| index.variable);
    if !is_eager {
        drop_numbers(model, &mut indices);
    }
    indices
}

/// The values of a range or an enumeration, in order.
pub fn values(domain: &Domain) -> Vec<Value> {
    match domain {
        &Domain::Range { low, high } => (low..=high).map(Value::Int).collect(),
        Domain::Enum(values) => values.clone(),
        Domain::Bool | Domain::Word(_) => unreachable!("an index is a range or an enumeration"),
    }
}

fn test(model: &Model, id: ExprId) -> Option<(VarId, &Value)> {
    let Expr::Equal(a, b) = model.exprs[id] else { return None };
    Some((reading(model, a)?.0, model.exprs.as_constant(b)?))
}

/// Keeps the indices that, even after arithmetic with constants, meet only constants and other indices.
fn drop_numbers(model: &Model, indices: &mut Vec<Index>) {
    if indices.is_empty() {
        return;
    }
    let conditions = model.init.iter().chain(&model.invar).chain(&model.trans).map(|condition| condition.expr);
    let invariants = model.specs.iter().filter_map(|spec| match spec.property {
        Property::Invariant(invariant) => Some(invariant.expr),
        _ => None,
    });
    let atoms = model.atoms.iter().map(|atom| atom.expr).chain(model.justice.iter().copied());
    let used = model.exprs.below(conditions.chain(invariants).chain(atoms));
    loop {
        let kept: FxHashSet<VarId> = indices.iter().map(|index| index.variable).collect();
        let (mut sources, mut numbers) = (FxHashMap::<ExprId, VarId>::default(), FxHashSet::default());
        for &id in &used {
            let operands = model.exprs[id].children();
            let read = operands.iter().filter_map(|operand| sources.get(operand).copied()).collect_vec();
            let has_constant = || operands.iter().any(|&operand| model.exprs.as_constant(operand).is_some());
            match (&model.exprs[id], &read[..]) {
                (Expr::Var(variable) | Expr::Next(variable), _) if kept.contains(variable) => {
                    _ = sources.insert(id, *variable)
                }
                (Expr::Arithmetic(..), &[source]) if has_constant() => _ = sources.insert(id, source),
                (Expr::Equal(..) | Expr::Less(..), [_]) if has_constant() => {}
                (Expr::Equal(..), [_, _]) => {}
                _ => numbers.extend(read),
            }
        }
        if numbers.is_empty() {
            return;
        }
        indices.retain(|index| !numbers.contains(&index.variable));
    }
}
