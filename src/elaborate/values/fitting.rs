//! An assignment as the condition "the variable is one of these values", and the fault of a value
//! that its variable cannot hold.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Item, Scalar, Sort};
use super::sets::{Member, Test};
use super::store::Values;
use crate::elaborate::diagnostics::Lowered;
use crate::model::{Domain, Expr, ExprId, Fault, Model, Value, VarId, Variable};
use crate::syntax::Span;

impl Values<'_> {
    pub fn membership(&mut self, target: ExprId, set: Item, span: Span) -> Lowered<Scalar> {
        let mut known = FxHashMap::default();
        let passes = &mut |this: &mut Self, member| {
            let expr = match member {
                Member::Value(value) => {
                    this.by_cases(value, &mut known, span, &mut |this, value| this.exprs().equal(target, value))?
                }
                Member::Range(low, high) => this.in_range(target, low, high, span)?,
            };
            Ok(Scalar::new(expr, Sort::Bool))
        };
        self.test_members(set, Test { every: false, passes, span })
    }

    pub fn misfit(&mut self, variable: VarId, set: Item, span: Span) -> Lowered<Option<Fault>> {
        if let Domain::Enum(values) = &self.model.variable(variable).domain {
            self.members.entry(variable).or_insert_with(|| values.iter().cloned().collect());
        }
        let mut known = FxHashMap::default();
        let passes = &mut |this: &mut Self, member| {
            let value = match member {
                Member::Value(value) => value,
                // One that does not fit, if there is any. An enumeration is soon used up.
                Member::Range(low, high) => {
                    let listed = this.members.get(&variable).map_or(0, FxHashSet::len);
                    let mut suspects = [high].into_iter().chain((low..=high).take(listed + 1));
                    let misfit = suspects.find(|&number| !this.fits(variable, &Value::Int(number)));
                    this.exprs().integer(misfit.unwrap_or(low))
                }
            };
            let outside = this.by_cases(value, &mut known, span, &mut |this, value| {
                let inside = this.is_in_domain(value, variable);
                this.exprs().not(inside)
            })?;
            let fault = this.site(outside, span, Some(value), |model| {
                let Variable { name, domain, .. } = model.variable(variable);
                format!("cannot assign the value {{}} to `{name}`, whose type is {}", domain_text(model, domain))
            });
            Ok(Scalar { fault, ..this.truth(true) })
        };
        Ok(self.test_members(set, Test { every: true, passes, span })?.fault)
    }

    fn fits(&self, variable: VarId, value: &Value) -> bool {
        let domain = &self.model.variable(variable).domain;
        self.members.get(&variable).map_or_else(|| domain.contains(value), |members| members.contains(value))
    }

    fn is_in_domain(&mut self, value: ExprId, variable: VarId) -> ExprId {
        let certain = match self.model.exprs[value] {
            Expr::Const(ref constant) => Some(self.fits(variable, constant)),
            Expr::Var(other) | Expr::Next(other) if let Domain::Enum(own) = &self.model.variable(other).domain => {
                (other == variable || own.iter().all(|option| self.fits(variable, option))).then_some(true)
            }
            _ => None,
        };
        let Model { exprs, variables, .. } = &mut self.model;
        match (&variables[variable.index()].domain, certain) {
            (Domain::Bool | Domain::Word(_), _) => exprs.truth(true),
            (&Domain::Range { low, high }, _) => exprs.within(value, low, high),
            (Domain::Enum(_), Some(is_inside)) => exprs.truth(is_inside),
            (Domain::Enum(values), None) => exprs.is_one_of(value, values),
        }
    }
}

fn domain_text(model: &Model, domain: &Domain) -> String {
    const SHOWN: usize = 8;
    match domain {
        Domain::Range { low, high } => format!("{low}..{high}"),
        Domain::Enum(values) => {
            let listed = values.iter().take(SHOWN).map(|value| model.show(value)).join(", ");
            format!("{{{listed}{}}}", if values.len() > SHOWN { ", ..." } else { "" })
        }
        Domain::Bool => "boolean".into(),
        Domain::Word(word) => word.to_string(),
    }
}
