//! A model's variables as bits, and its expressions as BDDs.

mod expression;
mod layout;
mod movers;
mod order;
mod selectors;
#[cfg(test)]
mod tests;

pub use expression::Encoder;
pub use layout::Layout;
pub use movers::movers;

use rustc_hash::FxHashSet;

use crate::model::{Expr, ExprId, Model, VarId};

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
