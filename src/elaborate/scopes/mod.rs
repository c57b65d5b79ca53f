//! What each name means: the tree of declared names, the names that quantifiers and `FORMULA`s bind, and the
//! constants. No other part resolves a name.

mod formulas;
mod hints;
mod places;
mod scope;
mod table;

pub use formulas::NamedFormula;
pub use places::{Entry, Key, MAIN, PlaceId};
pub use scope::{Bound, Closure, Scope};
pub use table::{Instance, Meaning, Scopes};
