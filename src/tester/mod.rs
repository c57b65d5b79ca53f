//! From a formula to a tester: a symbolic automaton over the formula's atoms whose fair runs are the
//! traces that satisfy it. It knows no model, and has a BDD manager of its own.

mod circuit;
mod compile;
mod counter;
mod distance;
mod export;
mod gadget;
mod guess;
mod guesser;
mod history;
mod minimise;
mod monitor;
mod prophecy;
mod subset;
pub mod term;

pub use compile::Compiler;
pub use export::tester_sections;
pub use gadget::{Clock, Gadget, Tester};
