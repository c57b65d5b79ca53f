//! Slips on the command line that the parser alone would not explain.

use std::env;
use std::io::{self, Write};
use std::path::Path;

use clap::Parser;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use itertools::Itertools;

use super::commands::{Cli, Command};
use super::errors::json_line;
use super::run::BAD_INPUT;

/// The command, or the exit code once help or a complaint has been printed.
pub fn parse() -> Result<Command, u8> {
    Cli::try_parse().map(|parsed| parsed.command).map_err(|mut error| {
        if let Some(tip) = tip(&error) {
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        let printed = error.print().and_then(|()| io::stdout().flush());
        if error.use_stderr() && asks_for_json_errors() {
            let text = error.to_string();
            let words = text.lines().take_while(|line| !line.is_empty()).map(str::trim).join(" ");
            write!(io::stdout(), "{}", json_line([words.trim_start_matches("error: ").to_owned()])).ok();
        }
        match printed {
            Err(failure) if failure.kind() != io::ErrorKind::BrokenPipe => {
                writeln!(io::stderr(), "error: cannot write the help: {failure}").ok();
                BAD_INPUT
            }
            _ if error.use_stderr() => BAD_INPUT,
            _ => 0,
        }
    })
}

/// The parser gives no flags back when it fails.
fn asks_for_json_errors() -> bool {
    let mut pairs = env::args_os().tuple_windows();
    pairs.any(|(first, second)| second == "--error-format=json" || (first == "--error-format" && second == "json"))
}

fn tip(error: &clap::Error) -> Option<String> {
    let given = |kind| error.get(kind).map(ContextValue::to_string);
    match error.kind() {
        ErrorKind::InvalidSubcommand => {
            let path = given(ContextKind::InvalidSubcommand).filter(|path| Path::new(path).is_file())?;
            Some(format!("to check a model, run 'dhs-sym check {path}'"))
        }
        ErrorKind::UnknownArgument if !given(ContextKind::InvalidArg)?.starts_with('-') => {
            let tip = match env::args_os().nth(1)?.to_str()? {
                "check" | "simulate" | "info" | "bound" | "export" => {
                    "there is one model; a formula goes in quotes after -f, and a file of specs after --specs"
                }
                "eval" => "a formula goes in quotes after -f, and a word in quotes after --word",
                "sat" | "valid" | "equiv" | "implies" | "translate" => "a formula with spaces needs quotes",
                _ => return None,
            };
            Some(tip.into())
        }
        _ => None,
    }
}
