//! Numbers and a model's expressions on bits. It is written once, for any [`Algebra`]: BDDs, or gates.

mod algebra;
mod code;
mod expression;
mod number;

pub use algebra::{Algebra, Boolean};
pub use code::{code_of, codes, value_of, width};
pub use expression::{Encode, Encoded};
pub use number::{Number, width_of};
