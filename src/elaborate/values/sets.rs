//! Sets. A set is never a value of the flat model: it only gives conditions, such as membership.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::items::{Compound, Item, Scalar, Sort};
use super::store::Values;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::limits::MAX_ELEMENTS;
use crate::model::{Domain, Expr, ExprId, Model, Type};
use crate::syntax::Span;

/// What a set is built from.
#[derive(Clone, Copy)]
pub enum Member {
    Value(ExprId),
    Range(i64, i64),
}

/// A condition on the members of a set.
pub struct Test<'t, 'a> {
    /// Whether every member has to pass it, or some.
    pub every: bool,
    pub passes: &'t mut dyn FnMut(&mut Values<'a>, Member) -> Lowered<Scalar>,
    pub span: Span,
}

impl<'a> Values<'a> {
    /// The result fails where the set does, or the test on one of its members.
    pub fn test_members(&mut self, set: Item, mut test: Test<'_, 'a>) -> Lowered<Scalar> {
        self.test_below(set, &mut test, &mut FxHashMap::default())
    }

    fn test_below(
        &mut self,
        set: Item,
        test: &mut Test<'_, 'a>,
        known: &mut FxHashMap<Item, Scalar>,
    ) -> Lowered<Scalar> {
        if let Some(&result) = known.get(&set) {
            return Ok(result);
        }
        let result = self.diag.nested(test.span, || match (set, self.compound(set).as_deref()) {
            (Item::Scalar(value), _) => {
                let result = (test.passes)(self, Member::Value(value.expr))?;
                Ok(self.strict(result.expr, Sort::Bool, &[value, result]))
            }
            (_, Some(&Compound::Range(low, high))) => (test.passes)(self, Member::Range(low, high)),
            (_, Some(Compound::Union(_, parts))) => {
                let results = self.diag.each(parts, |&part| self.test_below(part, test, known))?;
                let expr = self.exprs().junction(test.every, results.iter().map(|result| result.expr));
                Ok(self.strict(expr, Sort::Bool, &results))
            }
            (_, Some(Compound::Choice { branches, gap, .. })) => {
                let results = self
                    .diag
                    .each(branches, |&(condition, part)| Ok((condition, self.test_below(part, test, known)?)))?;
                Ok(self.case(&results, *gap, Sort::Bool))
            }
            _ => unreachable!("an item with a sort is a scalar or a set"),
        })?;
        known.insert(set, result);
        Ok(result)
    }

    /// A condition on a value, moved inside the value's `Case`s.
    pub fn by_cases(
        &mut self,
        value: ExprId,
        known: &mut FxHashMap<ExprId, ExprId>,
        span: Span,
        condition: &mut dyn FnMut(&mut Self, ExprId) -> ExprId,
    ) -> Lowered<ExprId> {
        if let Some(&result) = known.get(&value) {
            return Ok(result);
        }
        self.diag.step(span)?;
        let result = match self.model.exprs[value].clone() {
            Expr::Case { branches, otherwise } => crate::budget::deep(|| {
                let branches = self
                    .diag
                    .each(branches, |(guard, part)| Ok((guard, self.by_cases(part, known, span, condition)?)))?;
                let otherwise = self.by_cases(otherwise, known, span, condition)?;
                Ok(self.exprs().case(branches, otherwise))
            })?,
            _ => condition(self, value),
        };
        known.insert(value, result);
        Ok(result)
    }

    /// Bounds on an integer or an unsigned word, as far as `i64` goes.
    pub fn extent(&self, value: ExprId) -> Option<(i64, i64)> {
        match self.model.exprs.type_of(value) {
            Type::Word(word) => Some((0, word.bounds().1.try_into().unwrap_or(i64::MAX))),
            _ => self.model.exprs.bounds(value),
        }
    }

    /// An unsigned word is compared as a word, so that it may have any width.
    pub fn is_number_equal(&mut self, value: ExprId, number: i64) -> ExprId {
        let constant = match (self.model.exprs.type_of(value), self.extent(value)) {
            (Type::Word(word), Some((least, most))) if (least..=most).contains(&number) => {
                self.exprs().word(number, word)
            }
            (Type::Word(_), _) => return self.exprs().truth(false),
            _ => self.exprs().integer(number),
        };
        self.exprs().equal(value, constant)
    }

    /// Whether an integer, an unsigned word or a value of a mixed enumeration lies in `low..=high`.
    pub fn in_range(&mut self, value: ExprId, low: i64, high: i64, span: Span) -> Lowered<ExprId> {
        if self.model.exprs.bounds(value).is_some() {
            return Ok(self.exprs().within(value, low, high));
        }
        if let (Type::Word(word), Some((least, most))) = (self.model.exprs.type_of(value), self.extent(value)) {
            let exprs = self.exprs();
            let (low_end, high_end) = (exprs.word(low, word), exprs.word(high, word));
            let above =
                if low <= least || low > most { exprs.truth(low <= least) } else { exprs.at_most(low_end, value) };
            let covers_all = word.bounds().1 <= high.into();
            let below =
                if covers_all || high < least { exprs.truth(covers_all) } else { exprs.at_most(value, high_end) };
            return Ok(exprs.and([above, below]));
        }
        self.by_cases(value, &mut FxHashMap::default(), span, &mut |this, value| {
            let Model { exprs, variables, .. } = &mut this.model;
            let options = match exprs[value] {
                _ if exprs.bounds(value).is_some() => return exprs.within(value, low, high),
                Expr::Var(id) | Expr::Next(id) if let Domain::Enum(options) = &variables[id.index()].domain => {
                    &options[..]
                }
                _ => &[],
            };
            let inside = options.iter().filter(|option| Domain::Range { low, high }.contains(option));
            exprs.is_one_of(value, inside)
        })
    }

    fn contains(&mut self, set: Item, value: ExprId, span: Span) -> Lowered<Scalar> {
        let passes = &mut |this: &mut Self, member| {
            let expr = match member {
                Member::Value(other) => this.exprs().equal(value, other),
                Member::Range(low, high) => this.in_range(value, low, high, span)?,
            };
            Ok(Scalar::new(expr, Sort::Bool))
        };
        self.test_members(set, Test { every: false, passes, span })
    }

    /// Whether every member of `subset` is in `set`.
    pub fn includes(&mut self, set: Item, subset: Item, span: Span) -> Lowered<Scalar> {
        let passes = &mut |this: &mut Self, member| match member {
            Member::Value(value) => this.contains(set, value, span),
            Member::Range(low, high) if high.abs_diff(low) >= MAX_ELEMENTS as u64 => {
                this.diag.exceed(span, format!("a range to the left of `in` passes the limit of {MAX_ELEMENTS} values"))
            }
            Member::Range(low, high) => {
                let each = this.diag.each(low..=high, |number| {
                    let value = this.exprs().integer(number);
                    this.contains(set, value, span)
                })?;
                let expr = this.exprs().and(each.iter().map(|result| result.expr));
                Ok(this.strict(expr, Sort::Bool, &each))
            }
        };
        self.test_members(subset, Test { every: true, passes, span })
    }

    /// The scalar expressions that a set is built from, its conditions included.
    pub fn ingredients(&self, set: Item) -> Vec<ExprId> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![set], rustc_hash::FxHashSet::default());
        while let Some(item) = pending.pop() {
            match (item, self.compound(item).filter(|_| seen.insert(item)).as_deref()) {
                (Item::Scalar(scalar), _) => found.push(scalar.expr),
                (_, Some(Compound::Union(_, parts))) => pending.extend(parts),
                (_, Some(Compound::Choice { branches, .. })) => {
                    // As in a `case` of scalars, a branch that is never taken adds nothing.
                    let truth = |condition: Scalar| self.model.exprs.as_truth(condition.expr);
                    let possible = branches.iter().filter(|branch| truth(branch.0) != Some(false));
                    for &(condition, part) in possible.take_while_inclusive(|branch| truth(branch.0).is_none()) {
                        pending.extend([Item::Scalar(condition), part]);
                    }
                }
                _ => {}
            }
        }
        found
    }
}
