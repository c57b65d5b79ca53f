//! The library's public face. It loads texts, asks an engine, and replays every trace before reporting it.

mod bound;
mod checker;
mod combine;
mod control;
mod export;
mod formulas;
mod full_dhs;
mod info;
mod judge;
mod message;
mod model_checks;
mod outcome;
mod probes;
mod problem;
mod reasons;
mod results;
mod solver;
mod specs;
#[cfg(test)]
mod tests;
mod vacuity;
mod witness;

pub use checker::{Checker, Engine, Event, Logic, Source, Target};
pub use control::Control;
pub use message::{Error, Message};
pub use outcome::{Outcome, Verdict};
pub use results::Report;

pub(crate) use crate::budget::PhaseStats;
pub(crate) use crate::model::{Domain, State, Value};
pub(crate) use crate::trace::{Block, Lasso};
pub(crate) use bound::Tightest;
pub(crate) use info::Facts;
pub(crate) use outcome::{Subject, Unanswered, Vacuity};
pub(crate) use reasons::Reason;
pub(crate) use results::Finding;
pub(crate) use witness::{Signal, Witness};
