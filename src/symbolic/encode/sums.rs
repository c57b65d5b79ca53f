//! A long sum that is compared with a constant, such as `count(...) <= 1`.
//!
//! Adders need every bit of every partial sum, each quadratic in the number of terms. The comparison needs only
//! the partial sums up to the constant.

use crate::model::{Arithmetic, Expr, ExprId, Exprs};

const LEAST_TERMS: usize = 8;
/// A larger constant, for each term, is better met with adders.
const MOST_PER_TERM: i64 = 16;

/// The sum of `terms`, none of which can be negative, lies in `least..=most`.
pub struct BoundedSum {
    pub terms: Vec<ExprId>,
    pub least: u64,
    pub most: u64,
}

pub fn bounded_sum(exprs: &Exprs, id: ExprId, is_eager: bool) -> Option<BoundedSum> {
    let (Expr::Equal(a, b) | Expr::Less(a, b)) = exprs[id] else { return None };
    let (sum, constant) = exprs.as_integer(b).map(|b| (a, b)).or_else(|| Some((b, exprs.as_integer(a)?)))?;
    let (mut terms, mut pending) = (Vec::new(), vec![sum]);
    while let Some(part) = pending.pop() {
        match exprs[part] {
            // Shared subexpressions could unfold into exponentially many terms.
            _ if terms.len() > exprs.size() => return None,
            Expr::Arithmetic(Arithmetic::Add, a, b) => pending.extend([b, a]),
            _ => terms.push(exprs.bounds(part).filter(|&(low, high)| low >= 0 && high < 1 << 32).map(|_| part)?),
        }
    }
    let is_long = terms.len() >= if is_eager { 2 } else { LEAST_TERMS };
    let constant =
        u64::try_from(constant).ok().filter(|_| is_long && constant <= MOST_PER_TERM * terms.len() as i64)?;
    let (least, most) = match exprs[id] {
        Expr::Equal(..) => (constant, constant),
        _ if sum == a => (0, constant.checked_sub(1)?),
        _ => (constant + 1, u64::MAX),
    };
    Some(BoundedSum { terms, least, most })
}
