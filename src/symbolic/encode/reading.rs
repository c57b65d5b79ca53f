//! What the encoding reads off a model's text.

use rustc_hash::FxHashSet;

use crate::model::{Domain, Expr, ExprId, Model, VarId};
use crate::symbolic::number::width_of;

/// The variables that an expression reads, each with whether it is read in the next state.
pub fn readings(model: &Model, root: ExprId) -> Vec<(VarId, bool)> {
    let reading = |id| match model.exprs[id] {
        Expr::Var(variable) => Some((variable, false)),
        Expr::Next(variable) => Some((variable, true)),
        _ => None,
    };
    model.exprs.below([root]).into_iter().filter_map(reading).collect()
}

/// Expressions, each with the value that it must have, that together say `root` is true.
pub fn conjuncts(model: &Model, root: ExprId) -> Vec<(ExprId, bool)> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![(root, true)], FxHashSet::default());
    while let Some((id, value)) = pending.pop() {
        match (&model.exprs[id], value) {
            _ if !seen.insert((id, value)) => {}
            (Expr::Not(inner), _) => pending.push((*inner, !value)),
            (Expr::And(parts), true) | (Expr::Or(parts), false) => {
                pending.extend(parts.iter().rev().map(|&part| (part, value)))
            }
            _ => found.push((id, value)),
        }
    }
    found
}

/// The bits of a variable in binary.
pub fn width(domain: &Domain) -> usize {
    match domain {
        Domain::Bool => 1,
        Domain::Range { low, high } => width_of(high.abs_diff(*low)),
        Domain::Enum(values) => width_of(values.len() as u64 - 1),
        Domain::Word(word) => word.width as usize,
    }
}

/// The number of values, or 0 for a word.
pub fn size(domain: &Domain) -> u64 {
    match domain {
        Domain::Bool => 2,
        Domain::Range { low, high } => high.abs_diff(*low).saturating_add(1),
        Domain::Enum(values) => values.len() as u64,
        Domain::Word(_) => 0,
    }
}
