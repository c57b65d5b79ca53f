//! SMV flattened to typed scalar variables and Boolean constraints, and its evaluation on
//! concrete states. Modules, arrays, sets, processes and `DEFINE`s are gone at this level.

mod build;
mod eval;
mod expr;
mod flatten;
mod hazard;
mod load;
mod print;
mod system;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod value;

pub use eval::Evaluator;
pub use expr::{Arithmetic, Bitwise, Expr, ExprId, Exprs, Shift, Type};
pub use hazard::{Faults, Hazard};
pub use load::{LoadError, Loaded, Request, Universe, load};
pub use print::SmvText;
pub use system::*;
pub use value::{Domain, State, Symbol, Value, WordType};
