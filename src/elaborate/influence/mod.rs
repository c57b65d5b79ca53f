//! What the parameter of `bound` does: whether it shapes the model, and in which direction it loosens each spec.

mod flow;
mod motion;
mod names;
mod rules;
mod shape;

pub use flow::Influence;
