//! The library's public face: one file for each command, over one way to `decide` a question.

mod bound;
mod certify;
mod checker;
mod control;
mod decide;
mod design;
mod equiv;
mod eval;
mod export;
mod info;
mod modelless;
mod monitor;
mod order;
mod problem;
mod review;
mod sat;
mod simulate;
mod specs;
mod texts;
mod translate;
mod verify;

pub use checker::{Checker, Engine, Event, Logic, Source, Target};
pub use control::Control;
pub use monitor::Log;
