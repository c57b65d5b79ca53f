//! The model's variables and expressions, as SMV's operators build them. Each result has a sort, and knows
//! where it fails. Nothing here reads a syntax tree or a name.

mod arithmetic;
mod cells;
mod faults;
mod fitting;
mod items;
mod sets;
mod store;
mod words;

pub use items::{Compound, Item, Scalar, Sort};
pub use store::Values;
pub use words::unsigned;
