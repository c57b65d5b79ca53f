//! The error for a hazard: which operator fails, and under which values.

use itertools::Itertools;

use super::{Cause, Evaluator, Expr, Hazard, Model, State, Valuation, Value, VarId};
use crate::syntax::Diagnostic;

/// A message shows the values of at most this many variables.
const MAX_SHOWN: usize = 12;

impl Model {
    /// The error for a hazard that occurs under `valuation`.
    pub fn hazard_error(&self, hazard: &Hazard, valuation: &Valuation) -> Diagnostic {
        let (now, next) = (self.completed(&valuation.now), self.completed(&valuation.next));
        let mut evaluator = Evaluator::new(self, &now, &next);
        let (mut cause, mut trigger) = (hazard.cause, hazard.occurs);
        let (span, message, value) = loop {
            match &self.faults[cause] {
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
