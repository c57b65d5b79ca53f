//! Terms lowered to values, with SMV's type rules. The files are the cases of one recursive descent.

mod arrays;
mod functions;
mod misplaced;
mod names;
mod operators;
mod parts;
mod reads;
mod signals;
mod state;
mod terms;

pub use reads::Reads;
pub use state::Expressions;
