//! Variables that pick one of several others, by a `case` or as an index. They belong above those others in
//! the order: below them, a BDD has to remember all the candidates, and is exponential in their number.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::bdd::Manager;
use crate::model::{Expr, ExprId, Model, VarId};

/// Fewer candidates, or fewer bits in all, are cheap to remember.
const LEAST_CANDIDATES: usize = 3;
const LEAST_BITS: usize = 8;
/// How much of a condition or a value is read, which keeps nested cases from costing quadratic time.
const GLANCE: usize = 32;
/// Each costs a pass over the order, so only the heaviest are heeded.
const MAX_SELECTIONS: usize = 1_000;

struct Selection {
    selectors: Vec<VarId>,
    candidates: Vec<VarId>,
}

/// Moves each selector to just above its candidates. `order` lists groups of variables from the top.
pub fn raise_selectors(order: &mut [usize], model: &Model, widths: &[usize], group_of: &[usize], manager: &Manager) {
    let bits = |variables: &[VarId]| variables.iter().map(|variable| widths[variable.index()]).sum::<usize>();
    let is_heavy = |Selection { selectors, candidates }: &Selection| {
        candidates.len() >= LEAST_CANDIDATES && bits(candidates) >= LEAST_BITS.max(bits(selectors) + 1)
    };
    let conditions = model.trans.iter().chain(&model.invar).map(|condition| condition.expr);
    let expressions = model.exprs.below(conditions.chain(model.atoms.iter().map(|atom| atom.expr)));
    let selections = expressions.into_iter().filter_map(|id| selection(model, id, manager)).filter(is_heavy);
    // Where two disagree, the later one wins.
    for selection in selections.sorted_by_cached_key(|selection| bits(&selection.candidates)).tail(MAX_SELECTIONS) {
        manager.poll();
        let [selectors, candidates] = [selection.selectors, selection.candidates].map(|variables| {
            variables.into_iter().map(|variable| group_of[variable.index()]).collect::<FxHashSet<_>>()
        });
        if let Some(first) = order.iter().position(|group| candidates.contains(group)) {
            order[first..].sort_by_key(|group| !selectors.contains(group));
        }
    }
}

fn selection(model: &Model, id: ExprId, manager: &Manager) -> Option<Selection> {
    let Expr::Case { ref branches, otherwise } = model.exprs[id] else { return None };
    if branches.len() + 1 < LEAST_CANDIDATES {
        return None;
    }
    let glance = |root| {
        manager.poll();
        first_variables(model, root)
    };
    let selectors: IndexSet<_, FxBuildHasher> = branches.iter().flat_map(|&(test, _)| glance(test)).collect();
    let values = branches.iter().map(|&(_, value)| value).chain([otherwise]);
    let candidates = values.flat_map(glance).filter(|variable| !selectors.contains(variable)).unique().collect();
    Some(Selection { selectors: selectors.into_iter().collect(), candidates })
}

/// The variables among the first subexpressions of `root`, breadth first.
fn first_variables(model: &Model, root: ExprId) -> Vec<VarId> {
    let (mut found, mut variables) = (vec![root], Vec::new());
    let mut next = 0;
    while let Some(&id) = found.get(next) {
        match model.exprs[id] {
            Expr::Var(variable) | Expr::Next(variable) => variables.push(variable),
            ref other if found.len() < GLANCE => found.extend(other.children().into_iter().take(GLANCE)),
            _ => {}
        }
        next += 1;
    }
    variables
}
