//! The variables that are worth examining, from one pass over the model's expressions. A model with no large
//! counter pays nothing more for zones.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Arithmetic, Domain, Expr, Model, Type, VarId};
use crate::symbolic::register::values_of;
use crate::tuning::Tuning;

/// A counter with fewer values is no reason to use zones.
const LARGE: u64 = 24;
/// One with fewer values stays in the BDD even beside a large timer.
const SMALL: u64 = 6;
/// With fewer values than this for each comparison, a variable numbers things and measures no time.
const VALUES_PER_COMPARISON: u64 = 4;

/// The fewest values that a timer has, and the fewest that make it large.
pub fn thresholds(tuning: Tuning) -> (u64, u64) {
    if tuning.eager { (3, 3) } else { (SMALL, LARGE) }
}

/// Saturates for a word that is too wide for a zone.
pub fn size(domain: &Domain) -> u64 {
    values_of(domain)
        .map_or(if matches!(domain, Domain::Bool | Domain::Enum(_)) { 0 } else { u64::MAX }, |span| span.size())
}

#[derive(Clone, Copy)]
pub struct Suspect {
    pub variable: VarId,
    pub size: u64,
    /// It is large, and most of its values are compared with, as a process index's are.
    pub is_index: bool,
}

/// The state variables that a step adds to or subtracts from. Empty unless one is large.
pub fn counters(model: &Model, tuning: Tuning) -> Vec<Suspect> {
    let (small, large) = thresholds(tuning);
    let size_of = |variable| {
        Some(model.variable(variable)).filter(|known| !known.is_input).map_or(0, |known| size(&known.domain))
    };
    if model.variable_ids().all(|variable| size_of(variable) < large) {
        return Vec::new();
    }
    let (mut summed, mut comparisons) = (FxHashSet::default(), FxHashMap::<VarId, u64>::default());
    let mut counters = model.counters.clone();
    // Parents come first, so a sum reaches every number below it.
    for id in model.exprs.below(model.trans.iter().map(|condition| condition.expr)).into_iter().rev() {
        match model.exprs[id] {
            Expr::Var(variable) if summed.contains(&id) && size_of(variable) >= small => counters.push(variable),
            Expr::Equal(a, b) | Expr::Less(a, b) => {
                for side in [a, b] {
                    if let Expr::Var(variable) = model.exprs[side] {
                        *comparisons.entry(variable).or_default() += 1;
                    }
                }
            }
            ref expr
                if summed.contains(&id)
                    || matches!(expr, Expr::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, ..)) =>
            {
                summed.extend(expr.children().into_iter().filter(|&child| model.exprs.type_of(child) != Type::Bool));
            }
            _ => {}
        }
    }
    counters.sort_unstable();
    counters.dedup();
    let counter = |variable| {
        let (size, compared) = (size_of(variable), comparisons.get(&variable).copied().unwrap_or(0));
        Suspect { variable, size, is_index: size >= LARGE && size < VALUES_PER_COMPARISON * compared }
    };
    counters.into_iter().map(counter).collect()
}
