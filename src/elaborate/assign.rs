//! An assignment as the condition "the variable is one of these values", and the fault of a value
//! that its variable cannot hold.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Item, Scalar, Sort};
use super::names::Scope;
use super::places::{Entry, Key, PlaceId};
use super::sets::{Member, Test};
use super::{Flattener, Lowered};
use crate::model::hazard::Fault;
use crate::model::{Domain, Expr, ExprId, Value, VarId};
use crate::syntax::Span;
use crate::syntax::ast::{Builtin, Term, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Time {
    Init,
    /// `x := e`.
    Always,
    Next,
}

pub struct Assignment {
    pub variable: VarId,
    pub time: Time,
    pub process: usize,
    /// Of the target.
    pub span: Span,
    /// It fails where the assigned expression does.
    pub condition: Scalar,
    /// Where the expression fails, or has a value outside the variable's domain.
    pub fault: Option<Fault>,
    /// What the assigned value depends on.
    pub ingredients: Vec<ExprId>,
}

impl Time {
    pub fn target(self, name: &str) -> String {
        match self {
            Time::Init => format!("init({name})"),
            Time::Always => name.to_string(),
            Time::Next => format!("next({name})"),
        }
    }
}

/// One `target := value`, which assigns many variables if the target is an array.
#[derive(Clone, Copy)]
struct Statement {
    time: Time,
    process: usize,
    span: Span,
    value: TermId,
}

impl Flattener<'_> {
    pub(super) fn assign(&mut self, target: TermId, value: TermId, scope: Scope) -> Lowered<Vec<Assignment>> {
        let span = self.ast.span(target);
        let (time, name) = match self.ast[target] {
            Term::Builtin(Builtin::Init, ref inner) if inner.len() == 1 => (Time::Init, inner[0]),
            Term::Builtin(Builtin::Next, ref inner) if inner.len() == 1 => (Time::Next, inner[0]),
            _ => (Time::Always, target),
        };
        let (place, lowered) = (self.target(name, scope), self.reading(|this| this.value(value, scope)));
        let (place, (item, reads)) = (place?, lowered?);
        if time != Time::Next {
            let what = format!("the value of `{}`", self.quote(target));
            self.check_reads_only_state(reads, &what, self.ast.span(value))?;
        }
        let mut assignments = Vec::new();
        let statement = Statement { time, process: self.instances[scope.instance].process, span, value };
        self.assign_place(place, item, statement, &mut assignments)?;
        Ok(assignments)
    }

    fn target(&mut self, name: TermId, scope: Scope) -> Lowered<PlaceId> {
        let span = self.ast.span(name);
        let item = self.item(name, scope)?;
        let is_define = matches!(item, Item::Place(place, _) if matches!(self.places[place].entry, Entry::Define(..)));
        match self.follow(item, span)? {
            Item::Place(place, false) if !is_define => Ok(place),
            _ => {
                let is_indexed = self.ast.below(name).any(|term| matches!(self.ast[term], Term::Index(..)));
                let note = is_indexed.then(|| "an index to the left of `:=` must be constant and within bounds".into());
                self.fail_with(
                    span,
                    format!("`{}` is not a variable, so it cannot be assigned", self.quote(name)),
                    note,
                )
            }
        }
    }

    fn assign_place(
        &mut self,
        place: PlaceId,
        value: Item,
        statement: Statement,
        all: &mut Vec<Assignment>,
    ) -> Lowered<()> {
        let Statement { time, process, span, .. } = statement;
        let name = |this: &Self| this.places.full_name(place);
        let value = self.open(value, span)?;
        let variable = match self.places[place].entry {
            Entry::Variable(variable) => variable,
            Entry::Array { low, high } if self.array_bounds(value) == Some((low, high)) => {
                for key in (low..=high).map(Key::Index) {
                    let (Some(element), Some(part)) = (self.places.child(place, key), self.part(value, key, span)?)
                    else {
                        unreachable!("an array has every element within its bounds");
                    };
                    self.nested(span, |this| this.assign_place(element, part, statement, all))?;
                }
                return Ok(());
            }
            Entry::Array { low, high } => {
                return self.fail(
                    span,
                    format!("`{}` can only be assigned an array with the bounds {low}..{high}", name(self)),
                );
            }
            _ => return self.fail(span, format!("`{}` is not a variable, so it cannot be assigned", name(self))),
        };
        if self.model.variable(variable).is_input {
            return self.fail_with(
                span,
                format!("`{}` is an input, so it cannot be assigned", name(self)),
                ["constrain it with TRANS".into()],
            );
        }
        if time != Time::Init && self.frozen.contains(&variable) {
            return self.fail(span, format!("`{}` is frozen, so only its `init` value can be assigned", name(self)));
        }
        let target = self.variable(variable, time == Time::Next);
        let (value, sort) = self.as_set(value, statement.value)?;
        if !target.sort.accepts(sort) {
            let message = format!("cannot assign {sort} to `{}`, which is {}", name(self), target.sort);
            return self.fail_with(span, message, self.sort_hint(target.sort, sort));
        }
        let condition = self.membership(target.expr, value, span)?;
        let fault = self.misfit(variable, value, span)?;
        all.push(Assignment { variable, time, process, span, condition, fault, ingredients: self.ingredients(value) });
        Ok(())
    }

    fn membership(&mut self, target: ExprId, set: Item, span: Span) -> Lowered<Scalar> {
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

    fn misfit(&mut self, variable: VarId, set: Item, span: Span) -> Lowered<Option<Fault>> {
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
            let fault = this.site(outside, span, Some(value), |this| {
                let name = &this.model.variable(variable).name;
                format!("cannot assign the value {{}} to `{name}`, whose type is {}", this.domain_text(&domain))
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

    fn domain_text(&self, domain: &Domain) -> String {
        const SHOWN: usize = 8;
        match domain {
            Domain::Range { low, high } => format!("{low}..{high}"),
            Domain::Enum(values) => {
                let listed = values.iter().take(SHOWN).map(|value| self.model.show(value)).join(", ");
                format!("{{{listed}{}}}", if values.len() > SHOWN { ", ..." } else { "" })
            }
            Domain::Bool => "boolean".into(),
            Domain::Word(word) => word.to_string(),
        }
    }
}
