//! Skips the values of a variable that a condition rules out, so that `next(x) := x + 1` costs one try
//! however wide x is.

use super::coding::Coding;
use super::partial::{Partial, TermId};
use crate::budget::deep;
use crate::model::Expr;

/// Looks at the first unknown without a value, which is at `level`.
pub struct Seeker<'s, 'a> {
    pub partial: &'s mut Partial<'a>,
    pub coding: &'s Coding<'a>,
    pub level: usize,
    /// How many more subexpressions it may visit. It walks a DAG as a tree, and may always give up.
    pub fuel: usize,
}

impl Seeker<'_, '_> {
    /// A code c such that none in `from..c` lets the term be `wanted`. `None` if none from `from` on does.
    pub fn seek(&mut self, term: TermId, wanted: bool, from: u64) -> Option<u64> {
        if let Some(value) = self.partial.truth(term) {
            return (value == wanted).then_some(from);
        }
        if self.fuel == 0 {
            return Some(from);
        }
        self.fuel -= 1;
        deep(|| match self.partial.expr(term) {
            Expr::Not(_) => self.seek(self.partial.child(term, 0), !wanted, from),
            expr @ (Expr::And(parts) | Expr::Or(parts)) => {
                let mut part = |index, from| self.seek(self.partial.child(term, index), wanted, from);
                if matches!(expr, Expr::And(_)) == wanted {
                    (0..parts.len()).try_fold(from, |from, index| part(index, from))
                } else {
                    (0..parts.len()).filter_map(|index| part(index, from)).min()
                }
            }
            Expr::Case { .. } => self.partial.branch(term).map_or(Some(from), |branch| self.seek(branch, wanted, from)),
            Expr::Equal(..) | Expr::Less(..) => self.compare(term, wanted, from),
            _ => Some(from),
        })
    }

    fn compare(&mut self, term: TermId, wanted: bool, from: u64) -> Option<u64> {
        let is_own = |&side: &usize| {
            let operand = self.partial.child(term, side);
            matches!(self.partial.expr(operand), Expr::Var(_) | Expr::Next(_))
                && self.partial.level(operand) == self.level
        };
        let Some(side) = (0..2).find(is_own) else { return Some(from) };
        let Some(other) = self.partial.value(self.partial.child(term, 1 - side)) else { return Some(from) };
        if matches!(self.partial.expr(term), Expr::Equal(..)) {
            return if wanted { self.coding.code(&other).filter(|&code| code >= from) } else { Some(from) };
        }
        let Some(rank) = self.coding.rank(&other) else { return Some(from) };
        // The comparison changes its value at this code.
        let threshold = if side == 0 { rank } else { rank + 1 };
        if wanted == (side == 0) {
            (i128::from(from) < threshold).then_some(from)
        } else {
            u64::try_from(threshold.max(from.into())).ok()
        }
    }
}
