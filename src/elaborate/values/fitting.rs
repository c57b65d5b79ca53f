//! An assignment as the condition "the variable is one of these values", and the fault of a value
//! that its variable cannot hold.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Item, Scalar, Sort};
use super::sets::{Member, Test};
use super::store::Values;
use crate::elaborate::diagnostics::Lowered;
use crate::model::{Domain, Expr, ExprId, Fault, Model, Value, VarId};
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
        let domain = self.model.variable(variable).domain.clone();
        let members: FxHashSet<&Value> =
            if let Domain::Enum(values) = &domain { values.iter().collect() } else { FxHashSet::default() };
        let fits = |value: &Value| if members.is_empty() { domain.contains(value) } else { members.contains(value) };
        let mut known = FxHashMap::default();
        let passes = &mut |this: &mut Self, member| {
            let value = match member {
                Member::Value(value) => value,
                // One that does not fit, if there is any. An enumeration is soon used up.
                Member::Range(low, high) => {
                    let mut suspects = [high].into_iter().chain((low..=high).take(members.len() + 1));
                    this.exprs().integer(suspects.find(|&number| !fits(&Value::Int(number))).unwrap_or(low))
                }
            };
            let outside = this.by_cases(value, &mut known, span, &mut |this, value| {
                let inside = this.is_in_domain(value, &domain, &fits);
                this.exprs().not(inside)
            })?;
            let fault = this.site(outside, span, Some(value), |model| {
                let name = &model.variable(variable).name;
                format!("cannot assign the value {{}} to `{name}`, whose type is {}", domain_text(model, &domain))
            });
            Ok(Scalar { fault, ..this.truth(true) })
        };
        Ok(self.test_members(set, Test { every: true, passes, span })?.fault)
    }

    fn is_in_domain(&mut self, value: ExprId, domain: &Domain, fits: &dyn Fn(&Value) -> bool) -> ExprId {
        let values = match *domain {
            Domain::Bool | Domain::Word(_) => return self.exprs().truth(true),
            Domain::Range { low, high } => return self.exprs().within(value, low, high),
            Domain::Enum(ref values) => values,
        };
        let certain = match self.model.exprs[value] {
            Expr::Const(ref constant) => Some(fits(constant)),
            Expr::Var(other) | Expr::Next(other) => {
                matches!(&self.model.variable(other).domain, Domain::Enum(own) if own.iter().all(fits)).then_some(true)
            }
            _ => None,
        };
        match certain {
            Some(is_inside) => self.exprs().truth(is_inside),
            None => self.exprs().is_one_of(value, values),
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
