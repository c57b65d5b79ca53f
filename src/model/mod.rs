//! SMV flattened to typed scalar variables and Boolean constraints, and its evaluation on
//! concrete states. Modules, arrays, sets and processes are gone at this level.

mod assigned;
mod blame;
mod build;
mod eval;
mod expr;
mod hazard;
mod paths;
mod print;
mod rewrite;
mod spec;
mod system;
mod table;
mod value;

pub use assigned::Assigned;
pub use eval::Evaluator;
pub use expr::{Arithmetic, Bitwise, Expr, ExprId, Exprs, Shift, Type};
pub use hazard::{Cause, Fault, Faults, Hazard};
pub use print::SmvText;
pub use spec::{AtomDefinition, Define, Invariant, Property, Spec, Trend};
pub use system::{Condition, Model, Reading, ReadingKind, Valuation, Variable};
pub use value::{Domain, State, Symbol, Value, VarId, WordType};
