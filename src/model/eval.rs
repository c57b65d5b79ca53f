//! Expressions evaluated on concrete states.

use super::{ExprId, Model, Value};

/// Evaluates expressions on one step, each shared subexpression once.
pub struct Evaluator<'a> {
    model: &'a Model,
}

impl<'a> Evaluator<'a> {
    /// `next` may be empty if no expression reads the next state.
    pub fn new(_model: &'a Model, _now: &'a [Value], _next: &'a [Value]) -> Evaluator<'a> {
        todo!()
    }

    pub fn value(&mut self, _expr: ExprId) -> Value {
        todo!()
    }

    pub fn holds(&mut self, expr: ExprId) -> bool {
        self.value(expr) == Value::Bool(true)
    }
}
