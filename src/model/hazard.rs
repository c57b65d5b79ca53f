//! Model errors that depend on a valuation: a `case` that misses a value, an assignment out of range,
//! a division by zero.
//!
//! As in NuSMV, such an error is a value that spreads through operators, unless a `case` does not take
//! its branch or another operand decides an `&` or `|`. Each expression has one condition for "some
//! error spreads to here", built from its operands', so the conditions are linear in the model.

use itertools::Itertools;

use super::{Evaluator, Expr, ExprId, Model, State, Valuation, Value, VarId};
use crate::syntax::{Diagnostic, Span};

/// A message shows the values of at most this many variables.
const MAX_SHOWN: usize = 12;

/// The model is rejected if `occurs` is true for any values in the domains.
#[derive(Clone, Debug)]
pub struct Hazard {
    pub occurs: ExprId,
    /// One of the operators that may be to blame.
    pub span: Span,
    pub(super) cause: CauseId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CauseId(u32);

/// When an expression fails, and whom to blame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fault {
    pub occurs: ExprId,
    pub cause: CauseId,
}

#[derive(Clone, Debug)]
pub enum Cause {
    /// A `{}` in the message stands for the value.
    Site { span: Span, message: String, value: Option<ExprId> },
    /// That of the first condition that holds.
    First(Vec<(ExprId, CauseId)>),
}

#[derive(Clone, Debug, Default)]
pub struct Faults(Vec<Cause>);

impl Faults {
    pub fn hazard(&self, Fault { occurs, cause }: Fault) -> Hazard {
        let mut suspect = cause;
        loop {
            match self.0[suspect.0 as usize] {
                Cause::Site { span, .. } => return Hazard { occurs, span, cause },
                Cause::First(ref options) => suspect = options[0].1,
            }
        }
    }

    pub fn add(&mut self, cause: Cause) -> CauseId {
        if let Cause::First(options) = &cause
            && let Ok(only) = options.iter().map(|&(_, cause)| cause).all_equal_value()
        {
            return only;
        }
        self.0.push(cause);
        CauseId(self.0.len() as u32 - 1)
    }
}

impl Model {
    /// The error for a hazard that occurs under `valuation`.
    pub fn hazard_error(&self, hazard: &Hazard, valuation: &Valuation) -> Diagnostic {
        let (now, next) = (self.completed(&valuation.now), self.completed(&valuation.next));
        let mut evaluator = Evaluator::new(self, &now, &next);
        let (mut cause, mut trigger) = (hazard.cause, hazard.occurs);
        let (span, message, value) = loop {
            match &self.faults.0[cause.0 as usize] {
                Cause::Site { span, message, value } => break (*span, message, *value),
                Cause::First(options) => {
                    (trigger, cause) = *options.iter().find(|option| evaluator.holds(option.0)).unwrap_or(&options[0]);
                }
            }
        };
        let message = match value {
            Some(value) => message.replace("{}", &self.show(&evaluator.value(value))),
            None => message.clone(),
        };
        // What the failing operator itself reads comes first, in case the list is cut.
        let near = self.exprs.below(value.into_iter().chain([trigger]));
        let read = near.into_iter().chain(self.exprs.below([hazard.occurs])).unique();
        let mut shown = read.filter_map(|id| match self.exprs[id] {
            Expr::Var(id) => Some(format!("{} = {}", self.variable(id).name, self.show(&now[id.index()]))),
            Expr::Next(id) => Some(format!("next({}) = {}", self.variable(id).name, self.show(&next[id.index()]))),
            _ => None,
        });
        let error = Diagnostic::error(span, message);
        match shown.by_ref().take(MAX_SHOWN).join(", ") {
            list if list.is_empty() => error,
            list => error
                .with_note(format!("for example when {list}{}", if shown.next().is_some() { ", ..." } else { "" }))
                .with_note("as in NuSMV, this is an error even if no such state is reachable"),
        }
    }

    fn completed(&self, given: &[(VarId, Value)]) -> State {
        let mut state = self.variables.iter().map(|variable| variable.domain.any_value()).collect_vec();
        for (variable, value) in given {
            state[variable.index()] = value.clone();
        }
        state
    }
}
