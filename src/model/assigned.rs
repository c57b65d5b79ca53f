//! An assignment as a function. A [`Condition`](super::Condition) says which values are allowed, and this reads off
//! it how to produce just those. It relies on what an assignment promises where no hazard occurs: it reads its target
//! only to give it a value, and every value that it offers is in the domain.

use super::{Domain, Expr, ExprId, Model, VarId};

/// The values that a condition allows. Each `ExprId` that is not said to be a value or a guard is a condition again.
pub enum Assigned<'m> {
    Value(ExprId),
    Truth(bool),
    /// All of the domain.
    Any,
    /// Part of a range.
    Within(i64, i64),
    /// That of the first branch whose guard holds.
    Case(&'m [(ExprId, ExprId)], ExprId),
    /// Those of all `options`, and all of the domain where one of `guards` holds.
    Union {
        options: Vec<ExprId>,
        guards: Vec<ExprId>,
    },
}

impl Model {
    /// The variables that are assigned their own value in every step.
    pub fn frozen(&self) -> impl Iterator<Item = VarId> {
        self.trans.iter().filter_map(|condition| {
            let id = condition.assigns?;
            let Assigned::Value(value) = self.assigned((id, true), condition.expr)? else { return None };
            (self.exprs[value] == Expr::Var(id)).then_some(id)
        })
    }

    /// What an assignment, or a part of one that this gave, allows for `target`: a variable, now or in the next
    /// state. `None` if it has another form.
    pub fn assigned(&self, target: (VarId, bool), condition: ExprId) -> Option<Assigned<'_>> {
        let exprs = &self.exprs;
        let is_target = |id: ExprId| exprs[id].as_variable() == Some(target);
        let reads_target = |id: ExprId| exprs.below([id]).into_iter().any(is_target);
        Some(match exprs[condition] {
            _ if is_target(condition) => Assigned::Truth(true),
            Expr::Not(inner) if is_target(inner) => Assigned::Truth(false),
            Expr::Equal(a, value) | Expr::Equal(value, a) if is_target(a) => Assigned::Value(value),
            Expr::Case { ref branches, otherwise } => Assigned::Case(branches, otherwise),
            _ if !reads_target(condition) => Assigned::Any,
            Expr::Or(ref parts) => {
                let (options, guards) = parts.iter().partition(|&&part| reads_target(part));
                Assigned::Union { options, guards }
            }
            _ => {
                let Domain::Range { mut low, mut high } = self.variable(target.0).domain else { return None };
                for (bound, value) in exprs.conjuncts((condition, true)) {
                    match (&exprs[bound], value) {
                        (&Expr::Less(a, least), false) if is_target(a) => low = low.max(exprs.as_integer(least)?),
                        (&Expr::Less(most, a), false) if is_target(a) => high = high.min(exprs.as_integer(most)?),
                        _ => return None,
                    }
                }
                (low <= high).then_some(Assigned::Within(low, high))?
            }
        })
    }
}
