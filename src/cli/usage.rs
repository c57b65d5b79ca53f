//! Slips on the command line that the parser alone would not explain, or would let through.

use std::path::{Path, PathBuf};
use std::{env, fs};

use clap::Parser;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use itertools::Itertools;

use super::args::{Cli, Command, CommonArgs, TraceArgs};

/// The command. Bad usage ends the process.
pub fn parse() -> Command {
    let parsed = Cli::try_parse().unwrap_or_else(|mut error| {
        if let Some(tip) = tip(&error) {
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error.exit()
    });
    parsed.command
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
                "check" | "info" | "bound" | "export" => {
                    "there is one model; a formula goes in quotes after -f, and a file of specs after --specs"
                }
                "eval" => "a formula goes in quotes after -f, and a word in quotes after --word",
                "sat" | "equiv" | "translate" => "a formula with spaces needs quotes",
                _ => return None,
            };
            Some(tip.into())
        }
        _ => None,
    }
}

/// The files that a command reads, with `-` for standard input.
fn inputs<'a>(command: &'a Command, common: &'a CommonArgs) -> Vec<&'a Path> {
    let (file, texts): (_, Vec<_>) = match command {
        Command::Check { model, .. }
        | Command::Info { model, .. }
        | Command::Bound { model, .. }
        | Command::Export { model, .. } => (Some(&model.model), model.formulas.iter().collect()),
        Command::Eval { subject, formulas, .. } => {
            (subject.trace.as_ref(), formulas.iter().chain(&subject.word).collect())
        }
        Command::Sat { formula, .. } | Command::Translate { formula, .. } => (None, vec![formula]),
        Command::Equiv { first, second, .. } => (None, vec![first, second]),
        Command::Completions { .. } => (None, Vec::new()),
    };
    let named = texts.into_iter().filter_map(|text| text.strip_prefix('@')).map(Path::new);
    file.into_iter().chain(&common.spec_files).map(PathBuf::as_path).chain(named).collect()
}

/// Refuses to read standard input twice, and to write over an input or another output.
pub fn check_files(command: &Command, common: &CommonArgs, traces: &TraceArgs) -> Result<(), String> {
    let (stdin, files): (Vec<_>, Vec<_>) = inputs(command, common).into_iter().partition(|&path| path == "-");
    if stdin.len() > 1 {
        return Err("standard input can be read only once: put the other text in a file".into());
    }
    let resolved = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    let mut taken = files.into_iter().map(|path| (resolved(path), "an input")).collect_vec();
    for (flag, path) in [("--html", &traces.html), ("--vcd", &traces.vcd)] {
        // A device such as /dev/null loses nothing.
        let Some(path) = path.as_deref().filter(|path| path.is_file() || !path.exists()) else { continue };
        let place = resolved(path);
        if let Some((_, what)) = taken.iter().find(|(other, _)| *other == place) {
            return Err(format!("{flag} would overwrite {}, which is {what}", path.display()));
        }
        taken.push((place, "another output"));
    }
    Ok(())
}
