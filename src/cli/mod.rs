//! The command line: arguments, files, the terminal and exit codes.

mod args;
mod console;
mod inputs;
mod run;
mod usage;

use std::io::{self, Write};
use std::panic;
use std::process::ExitCode;

const INTERNAL_ERROR: u8 = 4;

pub fn main() -> ExitCode {
    // The library turns a panic into a message of its own, which lacks only the place.
    panic::set_hook(Box::new(|panic| {
        writeln!(io::stderr(), "dhs-sym: internal error: {panic}").ok();
    }));
    let command = usage::parse();
    ExitCode::from(panic::catch_unwind(|| run::run(&command)).unwrap_or(INTERNAL_ERROR))
}
