//! Files, standard input and arguments as the library's sources.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use dhs_sym::{Checker, Report, Source};
use sha2::{Digest, Sha256};

/// Reading stops here, so that an endless stream is refused by the library's own, lower limit.
const MAX_BYTES_READ: u64 = 1 << 27;

/// Opens a command's inputs, and hashes them for a report that may be filed.
#[derive(Default)]
pub struct Inputs {
    /// `None` if no output would show them.
    hashes: Option<Vec<(String, Hash)>>,
    has_used_stdin: bool,
}

/// The state of a hash, and the thread that feeds it unless the command's own reading does.
struct Hash(Arc<Mutex<Sha256>>, Option<JoinHandle<io::Result<u64>>>);

/// Hashes what is read through it.
struct Hashing<R>(R, Arc<Mutex<Sha256>>);

impl<R: Read> Read for Hashing<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.lock().unwrap_or_else(PoisonError::into_inner).update(&buffer[..count]);
        Ok(count)
    }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn hexadecimal(hash: Sha256) -> String {
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Inputs {
    pub fn new(wants_hashes: bool) -> Inputs {
        Inputs { hashes: wants_hashes.then(Vec::new), has_used_stdin: false }
    }

    /// The name for messages and the content of a file, or of standard input for `-`. The caller may read a regular
    /// file in part, twice or by its path, so that is hashed by a thread of its own.
    pub fn open(&mut self, path: &Path) -> Result<(String, Box<dyn Read + Send>), String> {
        self.reader(path, !is_standard_stream(path) && path.is_file())
    }

    fn reader(&mut self, path: &Path, is_hashed_apart: bool) -> Result<(String, Box<dyn Read + Send>), String> {
        let open = || File::open(path).map_err(|error| format!("cannot read {}: {error}", path.display()));
        let (name, content): (String, Box<dyn Read + Send>) = match is_standard_stream(path) {
            true if std::mem::replace(&mut self.has_used_stdin, true) => {
                return Err("standard input can be read only once: put the other text in a file".into());
            }
            true => ("<stdin>".into(), Box::new(io::stdin())),
            false => (path.display().to_string(), Box::new(open()?)),
        };
        let Some(hashes) = &mut self.hashes else { return Ok((name, content)) };
        let state = Arc::default();
        if !is_hashed_apart {
            hashes.push((name.clone(), Hash(Arc::clone(&state), None)));
            return Ok((name, Box::new(Hashing(content, state))));
        }
        let mut whole = io::BufReader::with_capacity(1 << 16, Hashing(open()?, Arc::clone(&state)));
        let feeder = thread::Builder::new().spawn(move || io::copy(&mut whole, &mut io::sink()));
        let feeder = feeder.map_err(|error| format!("cannot hash {name}: {error}"))?;
        hashes.push((name.clone(), Hash(state, Some(feeder))));
        Ok((name, content))
    }

    pub fn file(&mut self, path: &Path) -> Result<Source, String> {
        let ((name, reader), mut bytes) = (self.reader(path, false)?, Vec::new());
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

    /// Lists the files in the report. A command that was cut short does not wait for the hash of a huge log.
    pub fn list_in(self, report: &mut Report) {
        let is_cut_short = report.error().is_some()
            || report.outcomes().iter().any(|outcome| matches!(outcome.code(), Some("timeout" | "interrupted")));
        for (name, Hash(state, feeder)) in self.hashes.into_iter().flatten() {
            let is_whole = feeder.is_none_or(|feeder| {
                (feeder.is_finished() || !is_cut_short) && feeder.join().is_ok_and(|fed| fed.is_ok())
            });
            let state = state.lock().unwrap_or_else(PoisonError::into_inner).clone();
            report.add_input(name, is_whole.then(|| hexadecimal(state)));
        }
    }
}
