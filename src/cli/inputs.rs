//! Files, standard input and arguments as the library's sources.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use dhs_sym::{Checker, Source};

use super::args::{CommonArgs, ModelArgs};

/// Reading stops here, so that an endless stream is refused by the library's own, lower limit.
const MAX_BYTES_READ: u64 = 1 << 27;

/// The file's content, or that of standard input for `-`.
pub fn file(path: &Path) -> Result<Source, String> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".into() } else { path.display().to_string() };
    let mut bytes = Vec::new();
    let read = match is_stdin {
        true => io::stdin().take(MAX_BYTES_READ).read_to_end(&mut bytes),
        false => File::open(path).and_then(|file| file.take(MAX_BYTES_READ).read_to_end(&mut bytes)),
    };
    read.map_err(|error| format!("cannot read {name}: {error}"))?;
    Ok(Source::new(name, bytes))
}

/// The argument itself, known in messages as `<name>`, or the file that `@path` names.
pub fn text(name: &str, argument: &str) -> Result<Source, String> {
    match argument.strip_prefix('@') {
        Some(path) => file(Path::new(path)),
        None if argument.ends_with(".smv") && Path::new(argument).is_file() => Err(format!(
            "{argument} is a file: give its sections with `--specs {argument}`, or one formula with `@{argument}`"
        )),
        None => Ok(Source::new(format!("<{name}>"), argument)),
    }
}

pub fn with_formulas(checker: Checker, formulas: &[String]) -> Result<Checker, String> {
    formulas.iter().zip(1..).try_fold(checker, |checker, (formula, number)| {
        let name = if formulas.len() == 1 { "formula".into() } else { format!("formula {number}") };
        Ok(checker.formula(text(&name, formula)?))
    })
}

impl ModelArgs {
    /// The model, and the checker with its specs selected.
    pub fn read(&self, checker: Checker) -> Result<(Checker, Source), String> {
        let checker = self.names.iter().fold(checker, Checker::spec);
        Ok((with_formulas(checker, &self.formulas)?, file(&self.model)?))
    }
}

impl CommonArgs {
    pub fn checker(&self) -> Result<Checker, String> {
        let mut checker = Checker::new().logic(self.logic).jobs(self.jobs.into());
        checker = self.defines.iter().fold(checker, |checker, (name, value)| checker.define(name, *value));
        checker = self.timeout.into_iter().fold(checker, Checker::timeout);
        checker = self.max_memory.into_iter().fold(checker, Checker::max_memory);
        self.spec_files.iter().try_fold(checker, |checker, path| Ok(checker.specs(file(path)?)))
    }
}
