//! A symbolic model checker for DHS, the interval temporal logic with duration constraints.
//!
//! A [`Checker`] holds the settings and runs the commands. Each gives a [`Report`], or an [`Error`] for bad
//! input. The library does not print or exit, and every trace is replayed before it is reported.
//!
//! ```
//! use dhs_sym::{Checker, Source, Style, Verdict};
//!
//! let model = "
//!     MODULE main
//!     VAR timer : 0..3;
//!     ASSIGN init(timer) := 0; next(timer) := (timer + 1) mod 4;
//!     DHSSPEC NAME short := always(all(timer > 0) -> len <= K)";
//! let model = Source::new("timer.smv", model);
//!
//! let report = Checker::new().define("K", 2).check(&model)?;
//! let outcome = &report.outcomes()[0];
//! assert_eq!((outcome.verdict(), outcome.interval()), (Verdict::Violated, Some((1, 3))));
//! assert!(outcome.text(&Style::new()).contains("the length is 3 and K is 2"));
//! # Ok::<(), dhs_sym::Error>(())
//! ```
//!
//! Later releases may add methods, enum variants, codes and JSON fields. Text and HTML are for people, and may
//! change: a program should read the accessors or [`Report::json`]. Every type is `Send` and `Sync`.
#![warn(missing_docs)]
// The caller owns the terminal.
#![cfg_attr(not(test), warn(clippy::dbg_macro, clippy::print_stderr, clippy::print_stdout))]

mod bdd;
mod bisection;
mod bits;
mod budget;
mod check;
mod circuit;
#[cfg(test)]
mod crosscheck;
mod cut;
mod elaborate;
mod explicit;
mod import;
mod log;
mod logic;
mod model;
mod monitor;
mod outcome;
mod portfolio;
mod proof;
mod report;
mod sat;
mod symbolic;
mod syntax;
mod tester;
mod trace;
mod tuning;
mod zone;

pub use check::{Checker, Control, Engine, Event, Log, Logic, Source, Target};
pub use import::Format;
pub use outcome::{Error, Message, Outcome, Report, Verdict};
pub use report::Style;
pub use syntax::duration::{Period, constant as parse_constant, parse as parse_duration};
