//! What can be read off a model's expressions: the numbers that each is made of, and the values of an assignment.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::WIDE;
use super::sum::Reading;
use crate::budget::deep;
use crate::model::{Expr, ExprId, Exprs, Model, Type, VarId};
use crate::symbolic::encode::conjuncts;
use crate::symbolic::register::{number_of, values_of};
use crate::zone::Span;

/// An expression of more variables is no sum that a link could hold, so its list is cut off.
const MAX_OPERANDS: usize = 16;

/// For each number and each comparison, the variables whose values flow into it. A condition inside it has its own.
#[derive(Default)]
pub struct Operands {
    of: FxHashMap<ExprId, Rc<[VarId]>>,
    pub comparisons: Vec<ExprId>,
}

impl Operands {
    /// Of the expressions below `roots`.
    pub fn new(exprs: &Exprs, roots: impl IntoIterator<Item = ExprId>) -> Operands {
        let mut operands = Operands::default();
        for id in exprs.below(roots) {
            let is_number = |id: &ExprId| matches!(exprs.type_of(*id), Type::Int { .. } | Type::Word(_));
            let is_comparison = matches!(exprs[id], Expr::Equal(a, _) | Expr::Less(a, _) if is_number(&a));
            let read = match exprs[id] {
                _ if !is_number(&id) && !is_comparison => continue,
                Expr::Var(variable) | Expr::Next(variable) => vec![variable],
                ref expr => expr
                    .children()
                    .into_iter()
                    .filter(is_number)
                    .flat_map(|child| operands.of(child))
                    .copied()
                    .collect(),
            };
            operands.of.insert(id, read.into_iter().sorted().dedup().take(MAX_OPERANDS).collect());
            operands.comparisons.extend(is_comparison.then_some(id));
        }
        operands
    }

    pub fn of(&self, id: ExprId) -> &[VarId] {
        self.of.get(&id).map_or(&[], |read| read)
    }

    /// The variables of a comparison, unless they are best left in the BDD: all narrow, and more than one to a side.
    pub fn joined(&self, model: &Model, comparison: ExprId, is_eager: bool) -> &[VarId] {
        let is_wide = |&id: &VarId| values_of(&model.variable(id).domain).is_some_and(|values| values.size() >= WIDE);
        let is_simple = model.exprs[comparison].children().into_iter().all(|side| self.of(side).len() <= 1);
        Some(self.of(comparison)).filter(|read| is_eager || is_simple || read.iter().any(is_wide)).unwrap_or_default()
    }
}

/// The bounds that `INIT` puts on frozen numbers. A word has no other way to say that it is a setting within limits.
pub fn settings(model: &Model) -> FxHashMap<VarId, Span> {
    let (exprs, mut settings) = (&model.exprs, FxHashMap::default());
    let frozen: FxHashSet<_> = model.frozen().collect();
    let bound = |(id, holds): (ExprId, bool)| {
        let Expr::Less(a, b) = exprs[id] else { return None };
        let number = |value| number_of(value).filter(|number| Span::ALL.contains(*number));
        let (variable, edge, is_below) = match (&exprs[a], &exprs[b]) {
            (&Expr::Var(variable), Expr::Const(value)) => (variable, number(value)?, holds),
            (Expr::Const(value), &Expr::Var(variable)) => (variable, number(value)? + 1, !holds),
            _ => return None,
        };
        let span = if is_below { Span { high: edge - 1, ..Span::ALL } } else { Span { low: edge, ..Span::ALL } };
        frozen.contains(&variable).then_some((variable, span))
    };
    let shared = model.init.iter().filter(|part| part.assigns.is_none());
    for (variable, span) in shared.flat_map(|part| conjuncts(model, part.expr)).filter_map(bound) {
        let known = settings.get(&variable).copied().or(values_of(&model.variable(variable).domain));
        settings.extend(known.and_then(|known| known.and(span)).map(|span| (variable, span)));
    }
    settings
}

/// The value in a condition that only says that `target` has it.
fn equated(exprs: &Exprs, (variable, is_next): Reading, condition: ExprId) -> Option<ExprId> {
    let target = if is_next { Expr::Next(variable) } else { Expr::Var(variable) };
    match exprs[condition] {
        Expr::Equal(a, value) | Expr::Equal(value, a) if exprs[a] == target => Some(value),
        _ => None,
    }
}

/// The leaves of an assignment's cases and choices that give its target one value, each with that value.
pub fn offered(exprs: &Exprs, target: Reading, condition: ExprId) -> Vec<(ExprId, ExprId)> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![condition], FxHashSet::default());
    while let Some(id) = pending.pop() {
        match &exprs[id] {
            _ if !seen.insert(id) => {}
            Expr::Case { branches, otherwise } => {
                pending.extend(branches.iter().map(|branch| branch.1).chain([*otherwise]))
            }
            Expr::Or(parts) => pending.extend(parts),
            _ => found.extend(equated(exprs, target, id).map(|value| (id, value))),
        }
    }
    found
}

/// The value of an assignment that leaves no choice.
pub fn function(exprs: &mut Exprs, target: Reading, condition: ExprId) -> Option<ExprId> {
    fn of(exprs: &mut Exprs, target: Reading, id: ExprId, known: &mut FxHashMap<ExprId, ExprId>) -> Option<ExprId> {
        let Expr::Case { branches, otherwise } = exprs[id].clone() else { return equated(exprs, target, id) };
        if !known.contains_key(&id) {
            let mut value = |id| deep(|| of(exprs, target, id, known));
            let branches: Vec<_> = branches.into_iter().map(|(a, b)| Some((a, value(b)?))).collect::<Option<_>>()?;
            let otherwise = value(otherwise)?;
            known.insert(id, exprs.case(branches, otherwise));
        }
        Some(known[&id])
    }
    of(exprs, target, condition, &mut FxHashMap::default())
}

/// The expression with `replaced` in the place of those parts for which that has an answer.
pub fn substituted(exprs: &mut Exprs, root: ExprId, replaced: impl Fn(&Expr) -> Option<Expr>) -> ExprId {
    let mut images = FxHashMap::default();
    for id in exprs.below([root]) {
        let expr = replaced(&exprs[id]).unwrap_or_else(|| exprs[id].with_children(|child| images[&child]));
        images.insert(id, exprs.add(expr, exprs.type_of(id)));
    }
    images[&root]
}
