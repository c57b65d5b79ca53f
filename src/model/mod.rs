//! SMV flattened to typed scalar variables and Boolean constraints, and its evaluation on
//! concrete states. Modules, arrays, sets, processes and `DEFINE`s are gone at this level.

mod build;
mod eval;
mod expr;
pub mod hazard;
mod print;
mod system;
mod value;

#[cfg(test)]
pub use crate::elaborate::testing;
pub use crate::elaborate::{LoadError, Loaded, Request, Universe, load};
pub use eval::Evaluator;
pub use expr::{Arithmetic, Bitwise, Expr, ExprId, Exprs, Shift, Type};
pub use hazard::{Faults, Hazard};
pub use print::SmvText;
pub use system::*;
pub use value::{Domain, State, Symbol, Value, WordType};
