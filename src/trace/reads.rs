//! Which parts of a trace an expression looks at.

use itertools::Itertools;

use crate::model::{Expr, ExprId, Model, VarId};

/// In declaration order.
pub fn variables_read(model: &Model, roots: impl IntoIterator<Item = ExprId>) -> std::vec::IntoIter<VarId> {
    let read = model.exprs.below(roots).into_iter().filter_map(|id| match model.exprs[id] {
        Expr::Var(variable) | Expr::Next(variable) => Some(variable),
        _ => None,
    });
    read.unique().sorted()
}

/// Whether an expression is about a step, so that a single state gives it no value.
pub fn reads_next(model: &Model, expr: ExprId) -> bool {
    model.exprs.below([expr]).into_iter().any(|id| matches!(model.exprs[id], Expr::Next(_)))
}
