//! What the encoding reads off a model's text.

use itertools::Itertools;

pub use crate::bits::width;
use crate::model::{Domain, ExprId, Model, VarId};

/// A Boolean expression, and the value that it must have.
pub type Literal = (ExprId, bool);

/// The variable that an expression is, and whether in the next state.
pub fn reading(model: &Model, id: ExprId) -> Option<(VarId, bool)> {
    model.exprs[id].as_variable()
}

/// The variables that an expression reads, each with whether it is read in the next state.
pub fn readings(model: &Model, root: ExprId) -> Vec<(VarId, bool)> {
    readings_of(model, [root])
}

pub fn readings_of(model: &Model, roots: impl IntoIterator<Item = ExprId>) -> Vec<(VarId, bool)> {
    model.exprs.below(roots).into_iter().filter_map(|id| reading(model, id)).collect()
}

/// Literals that together say `root` is true.
pub fn conjuncts(model: &Model, root: ExprId) -> Vec<Literal> {
    model.exprs.conjuncts((root, true))
}

/// Literals of which one holds iff this one does.
fn alternatives(model: &Model, (root, value): Literal) -> Vec<Literal> {
    model.exprs.conjuncts((root, !value)).into_iter().map(|(id, value)| (id, !value)).collect()
}

/// As `conjuncts`, where each is a disjunction, and with `split` a long `g -> a & b & ...` is `g -> a`, `g -> b`, ...
/// Those are small whatever the order, and they show which variables belong together.
pub fn clauses(model: &Model, root: ExprId, split: Option<usize>) -> Vec<Vec<Literal>> {
    let mut pending = conjuncts(model, root).into_iter().rev().map(|literal| (Vec::new(), literal)).collect_vec();
    let (mut found, mut size) = (Vec::new(), 0);
    while let Some((mut guards, literal)) = pending.pop() {
        // Shared subexpressions could unfold into exponentially many clauses.
        let least = split.filter(|_| size < model.exprs.size());
        let options = least.map_or_else(Vec::new, |_| alternatives(model, literal));
        let split = options.iter().map(|&option| model.exprs.conjuncts(option)).enumerate();
        match split.filter(|(_, parts)| Some(parts.len()) >= least).exactly_one() {
            Ok((place, parts)) => {
                guards.extend(options[..place].iter().chain(&options[place + 1..]));
                size += parts.len() * (1 + guards.len() / 8);
                pending.extend(parts.into_iter().rev().map(|part| (guards.clone(), part)));
            }
            Err(_) => found.push(guards.into_iter().chain([literal]).collect()),
        }
    }
    found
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
