//! The command line: arguments, files, the terminal and exit codes.

mod args;
mod certificates;
mod commands;
mod console;
mod design;
mod errors;
mod formulas;
mod inputs;
mod log_folder;
mod models;
mod monitor;
mod outputs;
mod replace;
mod review;
mod run;
mod signals;
mod task;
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
    let code = panic::catch_unwind(|| usage::parse().map_or_else(|code| code, |command| run::run(&command)));
    ExitCode::from(code.unwrap_or(INTERNAL_ERROR))
}
