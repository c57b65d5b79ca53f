//! SMV flattened to typed scalar variables and Boolean constraints, and its evaluation on
//! concrete states. Modules, arrays, sets, processes and `DEFINE`s are gone at this level.

mod eval;
mod expr;
mod load;
mod system;
mod value;

pub use eval::Evaluator;
pub use expr::{Arithmetic, Bitwise, Expr, ExprId, Exprs, Shift, Type};
pub use load::{LoadError, Loaded, Request, Universe, load};
pub use system::*;
pub use value::{Domain, State, Symbol, Value, WordType};
