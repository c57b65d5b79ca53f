//! Files, standard input and arguments as the library's sources.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use dhs_sym::{Checker, Source};
use same_file::Handle;

/// Reading stops here, so that an endless stream is refused by the library's own, lower limit.
const MAX_BYTES_READ: u64 = 1 << 27;

/// Opens a command's inputs, and remembers them so that no output replaces one.
#[derive(Default)]
pub struct Inputs {
    opened: Vec<Handle>,
    has_used_stdin: bool,
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

impl Inputs {
    /// The name for messages and the content of a file, or of standard input for `-`.
    pub fn open(&mut self, path: &Path) -> Result<(String, Box<dyn Read + Send>), String> {
        if is_standard_stream(path) {
            if std::mem::replace(&mut self.has_used_stdin, true) {
                return Err("standard input can be read only once: put the other text in a file".into());
            }
            self.opened.extend(Handle::stdin().ok());
            return Ok(("<stdin>".into(), Box::new(io::stdin())));
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| format!("cannot read {name}: {error}"))?;
        self.opened.extend(file.try_clone().and_then(Handle::from_file).ok());
        Ok((name, Box::new(file)))
    }

    pub fn file(&mut self, path: &Path) -> Result<Source, String> {
        let ((name, reader), mut bytes) = (self.open(path)?, Vec::new());
        reader.take(MAX_BYTES_READ).read_to_end(&mut bytes).map_err(|error| format!("cannot read {name}: {error}"))?;
        Ok(Source::new(name, bytes))
    }

    /// The argument itself, known in messages as `<name>`, or the file that `@path` names.
    pub fn text(&mut self, name: &str, argument: &str) -> Result<Source, String> {
        match argument.strip_prefix('@') {
            Some(path) => self.file(Path::new(path)),
            None if argument.ends_with(".smv") && Path::new(argument).is_file() => Err(format!(
                "{argument} is a file: give its sections with `--specs {argument}`, or one formula with `@{argument}`"
            )),
            None => Ok(Source::new(format!("<{name}>"), argument)),
        }
    }

    /// The checker with these formulas selected.
    pub fn formulas(&mut self, checker: Checker, formulas: &[String]) -> Result<Checker, String> {
        formulas.iter().zip(1..).try_fold(checker, |checker, (formula, number)| {
            let name = if formulas.len() == 1 { "formula".into() } else { format!("formula {number}") };
            Ok(checker.formula(self.text(&name, formula)?))
        })
    }

    /// Whether this file was read, under any name or through a redirection.
    pub fn includes(&self, file: &Handle) -> bool {
        self.opened.contains(file)
    }
}
