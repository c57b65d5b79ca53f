//! A model's variables as bits, and its expressions as BDDs.

mod expression;
mod indices;
mod layout;
mod one_hot;
mod order;
mod order_file;
mod reading;
mod selectors;
mod sums;
#[cfg(test)]
mod tests;

pub use expression::Encoder;
pub use layout::Layout;
pub use order_file::{IgnoredName, VariableOrder};
pub use reading::{clauses, conjuncts, readings};
