//! What models and formulas mean, and what is said of bad ones.

mod errors;
mod formulas;
mod limits;
mod meaning;
mod mutations;
mod reading;
mod requests;
mod traps;
mod warnings;

use crate::{Checker, Report, Source, Verdict};

/// `MODULE main` with these sections, which start on line 2.
fn main_with(sections: &str) -> String {
    format!("MODULE main\n{sections}")
}

fn source(sections: &str) -> Source {
    Source::new("model.smv", main_with(sections))
}

fn report(sections: &str) -> Report {
    Checker::new().check(&source(sections)).unwrap_or_else(|error| panic!("{error}"))
}

/// A letter for each specification: `T` holds, `F` violated, `-` anything else.
fn verdicts(sections: &str) -> String {
    let letter = |outcome: &crate::Outcome| match outcome.verdict() {
        Verdict::Holds => 'T',
        Verdict::Violated => 'F',
        _ => '-',
    };
    report(sections).outcomes().iter().map(letter).collect()
}

fn states(sections: &str) -> u64 {
    let report = Checker::new().info(&source(sections)).unwrap_or_else(|error| panic!("{error}"));
    report.reachable_states().unwrap().parse().unwrap()
}

/// Asserts that the model is refused, with a place, and with each of the parts in the message.
#[track_caller]
fn assert_refused(sections: &str, parts: &[&str]) {
    let Err(error) = Checker::new().info(&source(sections)) else { panic!("accepted: {sections}") };
    let message = error.to_string();
    assert!(["model.smv:"].iter().chain(parts).all(|part| message.contains(part)), "{sections}\n{message}");
}
