//! A long `case` on the values of one expression, as a table. A trace through all its branches would otherwise take
//! quadratic time to replay.

use rustc_hash::FxHashMap;

use super::{Expr, ExprId, Exprs, Value};

const LEAST_BRANCHES: usize = 32;

#[derive(Clone, Debug)]
pub struct Table {
    pub subject: ExprId,
    /// For a value of the subject, the first branch whose guard asks for it, as one of its conjuncts.
    first_branch: FxHashMap<Value, usize>,
    /// So many leading branches have such a guard.
    covered: usize,
}

impl Table {
    pub fn of(exprs: &Exprs, id: ExprId) -> Option<Table> {
        let Expr::Case { branches, .. } = &exprs[id] else { return None };
        let test = |&(guard, _): &(ExprId, ExprId)| {
            let first = if let Expr::And(parts) = &exprs[guard] { parts[0] } else { guard };
            let Expr::Equal(subject, value) = exprs[first] else { return None };
            Some((subject, exprs.as_constant(value)?))
        };
        let (subject, _) = test(branches.get(LEAST_BRANCHES - 1)?)?;
        let values: Vec<_> =
            branches.iter().map_while(|branch| test(branch).filter(|test| test.0 == subject)).collect();
        let first_branch = values.iter().enumerate().rev().map(|(index, &(_, value))| (value.clone(), index)).collect();
        (values.len() >= LEAST_BRANCHES).then_some(Table { subject, first_branch, covered: values.len() })
    }

    /// How many leading branches cannot be taken when the subject has this value.
    pub fn skipped(&self, value: &Value) -> usize {
        self.first_branch.get(value).copied().unwrap_or(self.covered)
    }
}
