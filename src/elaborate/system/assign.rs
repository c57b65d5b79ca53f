//! One statement under `ASSIGN`, as a condition on each variable that it assigns.

use crate::elaborate::diagnostics::{Diagnostics, Lowered};
use crate::elaborate::expressions::Expressions;
use crate::elaborate::request::Universe;
use crate::elaborate::scopes::{Entry, Key, PlaceId, Scope};
use crate::elaborate::values::{Item, Scalar};
use crate::model::{ExprId, Fault, VarId};
use crate::syntax::Span;
use crate::syntax::ast::{Ast, Builtin, Term, TermId};

/// The texts that may read inputs and the next state.
pub const READERS_OF_STEPS: &str = "TRANS, a `next` assignment or a specification";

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

pub struct Assigner<'e, 'a> {
    diag: &'a Diagnostics<'a>,
    ast: &'a Ast<'a>,
    lower: &'e mut Expressions<'a>,
}

impl<'e, 'a> Assigner<'e, 'a> {
    pub fn new(lower: &'e mut Expressions<'a>) -> Self {
        Assigner { diag: lower.diag, ast: lower.ast, lower }
    }

    pub fn assign(&mut self, target: TermId, value: TermId, scope: Scope) -> Lowered<Vec<Assignment>> {
        let span = self.ast.span(target);
        let (time, name) = match self.ast[target] {
            Term::Builtin(Builtin::Init, ref inner) if inner.len() == 1 => (Time::Init, inner[0]),
            Term::Builtin(Builtin::Next, ref inner) if inner.len() == 1 => (Time::Next, inner[0]),
            _ => (Time::Always, target),
        };
        let statement = Statement { time, process: self.lower.scopes.instances[scope.instance].process, span, value };
        let (place, mut assignments) = (self.target(name, scope), Vec::new());
        let (place, reads) = self.lower.reading(|lower| {
            let item = lower.value(value, scope)?;
            Assigner::new(lower).assign_place(place?, item, statement, &mut assignments).and(place)
        })?;
        if time != Time::Next {
            let what = format!("the value of `{}`", self.diag.quote(target));
            self.lower.check_reads_only_state(reads, &what, READERS_OF_STEPS, self.ast.span(value))?;
        }
        self.warn_of_observer(place, statement);
        Ok(assignments)
    }

    /// An assignment in a `--specs` file that does not simply watch the model.
    fn warn_of_observer(&self, place: PlaceId, Statement { time, span, .. }: Statement) {
        let Universe::Model(model) = self.lower.request.universe else { return };
        let places = &self.lower.scopes.places;
        if span.file == model {
            return;
        }
        if places[place].declared_at.is_some_and(|declared| declared.file == model) {
            let message = format!(
                "`{}` is a variable of the model, so this takes some of its traces away",
                places.full_name(place)
            );
            self.diag.lint("observer", Some(span), message, "an observer assigns only the variables of its own file");
        } else if time == Time::Next && self.lower.values.selector.is_some() {
            let message = "this observer is part of `main`, so it moves only in the steps of that process";
            self.diag.lint(
                "observer",
                Some(span),
                message,
                "state it in the formula, or with `x := ...` if it has no memory",
            );
        }
    }

    fn target(&mut self, name: TermId, scope: Scope) -> Lowered<PlaceId> {
        let span = self.ast.span(name);
        let item = self.lower.item(name, scope)?;
        let is_define =
            matches!(item, Item::Place(place, _) if matches!(self.lower.scopes[place].entry, Entry::Define(..)));
        match self.lower.follow(item, span)? {
            Item::Place(place, false) if !is_define => Ok(place),
            _ => {
                let is_indexed = self.ast.below(name).any(|term| matches!(self.ast[term], Term::Index(..)));
                let note = is_indexed.then(|| "an index to the left of `:=` must be constant and within bounds".into());
                let message = format!("`{}` is not a variable, so it cannot be assigned", self.diag.quote(name));
                self.diag.fail_with(span, message, note)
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
        let value = self.lower.open(value, span)?;
        let variable = match self.lower.scopes[place].entry {
            Entry::Variable(variable) => variable,
            Entry::Array { low, high } if self.lower.array_bounds(value) == Some((low, high)) => {
                for key in (low..=high).map(Key::Index) {
                    let (Some(element), Some(part)) =
                        (self.lower.scopes.places.child(place, key), self.lower.part(value, key, span)?)
                    else {
                        unreachable!("an array has every element within its bounds");
                    };
                    self.diag.nested(span, || self.assign_place(element, part, statement, all))?;
                }
                return Ok(());
            }
            Entry::Array { low, high } => {
                return self.diag.fail(
                    span,
                    format!(
                        "`{}` can only be assigned an array with the bounds {low}..{high}",
                        self.lower.scopes.places.full_name(place)
                    ),
                );
            }
            _ => {
                return self.diag.fail(
                    span,
                    format!(
                        "`{}` is not a variable, so it cannot be assigned",
                        self.lower.scopes.places.full_name(place)
                    ),
                );
            }
        };
        if self.lower.values.model.variable(variable).is_input {
            return self.diag.fail_with(
                span,
                format!("`{}` is an input, so it cannot be assigned", self.lower.scopes.places.full_name(place)),
                ["constrain it with TRANS".into()],
            );
        }
        if time != Time::Init && self.lower.values.frozen.contains(&variable) {
            return self.diag.fail(
                span,
                format!(
                    "`{}` is frozen, so only its `init` value can be assigned",
                    self.lower.scopes.places.full_name(place)
                ),
            );
        }
        let target = self.lower.values.variable(variable, time == Time::Next);
        let (value, sort) = self.lower.as_set(value, statement.value)?;
        if !target.sort.accepts(sort) {
            let message = format!(
                "cannot assign {sort} to `{}`, which is {}",
                self.lower.scopes.places.full_name(place),
                target.sort
            );
            return self.diag.fail_with(span, message, self.lower.sort_hint(target.sort, sort));
        }
        let condition = self.lower.values.membership(target.expr, value, span)?;
        let fault = self.lower.values.misfit(variable, value, span)?;
        all.push(Assignment {
            variable,
            time,
            process,
            span,
            condition,
            fault,
            ingredients: self.lower.values.ingredients(value),
        });
        Ok(())
    }
}
