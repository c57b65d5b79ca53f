//! Formulas that are questions about longest paths.
//!
//! A sum of `len` and `dur` terms gives each point a weight. Where a formula asks for one interval whose weight is
//! large enough, the comparison is taken out, and free atoms that *label* the interval's ends and the points that
//! each `dur` counts are left in its place. A comparison that is needed on many intervals is spelt out for the short ones.

mod split;
mod sum;
mod unfold;

pub use split::{Split, Target, split};
pub use sum::{Label, Measure};

use super::{Dhs, Formula, Node};

pub fn has_linear_comparison(formula: &Formula) -> bool {
    let Formula::Dhs(formula) = formula else { return false };
    formula.dag.below(formula.root).into_iter().any(|id| matches!(formula.dag[id], Node::Temporal(Dhs::Linear(_))))
}
