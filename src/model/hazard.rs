//! Model errors that depend on a valuation: a `case` that misses a value, an assignment out of range,
//! a division by zero.
//!
//! As in NuSMV, such an error is a value that spreads through operators, unless a `case` does not take
//! its branch or another operand decides an `&` or `|`. Each expression has one condition for "some
//! error spreads to here", built from its operands', so the conditions are linear in the model.

use itertools::Itertools;

use super::ExprId;
use crate::syntax::Span;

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

impl std::ops::Index<CauseId> for Faults {
    type Output = Cause;

    fn index(&self, id: CauseId) -> &Cause {
        &self.0[id.0 as usize]
    }
}

impl Faults {
    pub fn hazard(&self, Fault { occurs, cause }: Fault) -> Hazard {
        let mut suspect = cause;
        loop {
            match self[suspect] {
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
