//! What the encoding reads off a model's text.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::bits::width_of;
use crate::model::{Domain, Expr, ExprId, Model, VarId};

/// A Boolean expression, and the value that it must have.
pub type Literal = (ExprId, bool);

/// The variable that an expression is, and whether in the next state.
pub fn reading(model: &Model, id: ExprId) -> Option<(VarId, bool)> {
    match model.exprs[id] {
        Expr::Var(variable) => Some((variable, false)),
        Expr::Next(variable) => Some((variable, true)),
        _ => None,
    }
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
    parts(model, (root, true))
}

/// Literals of which one holds iff this one does.
fn alternatives(model: &Model, (root, value): Literal) -> Vec<Literal> {
    parts(model, (root, !value)).into_iter().map(|(id, value)| (id, !value)).collect()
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
        let split = options.iter().map(|&option| parts(model, option)).enumerate();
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

fn parts(model: &Model, root: Literal) -> Vec<Literal> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![root], FxHashSet::default());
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

/// The bits of a variable in binary.
pub fn width(domain: &Domain) -> usize {
    match domain {
        Domain::Bool => 1,
        Domain::Range { low, high } => width_of(high.abs_diff(*low)),
        Domain::Enum(values) => width_of(values.len() as u64 - 1),
        Domain::Word(word) => word.width as usize,
    }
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
