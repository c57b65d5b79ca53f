//! Slips on the command line that the parser alone would not explain.

use std::env;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Parser;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use dhs_sym::{Report, Style};
use itertools::Itertools;

use super::commands::{Cli, Command};
use super::errors::json_line;
use super::outputs::Outputs;
use super::run::BAD_INPUT;

/// The command, or the exit code once help or a complaint has been printed.
pub fn parse() -> Result<Command, u8> {
    Cli::try_parse().map(|parsed| parsed.command).map_err(|mut error| {
        if let Some(tip) = tip(&error) {
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        let printed = error.print().and_then(|()| io::stdout().flush());
        if error.use_stderr() {
            let text = error.to_string();
            let words = text.lines().take_while(|line| !line.is_empty()).map(str::trim).join(" ");
            let (words, mut report) = (words.trim_start_matches("error: ").to_owned(), Report::default());
            report.add_error(&words);
            // `monitor --vcd run.vcd` was meant to read that file.
            let lacks_log = error.kind() == ErrorKind::MissingRequiredArgument && words.contains("<LOG>");
            Outputs::left_over(|flag| if lacks_log && flag == "--vcd" { None } else { value_of(flag) })
                .fail(&report, &Style::new());
            if value_of("--error-format").is_some_and(|format| format == Path::new("json")) {
                write!(io::stdout(), "{}", json_line(&report.json(&Style::new()), false, [words])).ok();
            }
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
fn value_of(flag: &str) -> Option<PathBuf> {
    let joined = env::args_os().find_map(|word| Some(word.to_str()?.strip_prefix(flag)?.strip_prefix('=')?.into()));
    joined.or_else(|| env::args_os().skip_while(|word| word != flag).nth(1).map(PathBuf::from))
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
