//! The files that a command writes beside its results. None replaces an input or another output.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use dhs_sym::{Outcome, Report};
use itertools::Itertools;
use same_file::Handle;

use super::args::{OrderArgs, OutputArgs};
use super::console::Console;
use super::inputs::{Inputs, is_standard_stream};

/// A file's name has at most this many characters of a spec's name.
const MAX_STEM: usize = 80;
const WRITE_ORDER: &str = "--write-order";

#[derive(Clone, Copy)]
enum Format {
    Html,
    Vcd,
    Junit,
    Order,
}

/// What a path leads to, whatever links are on the way.
#[derive(PartialEq)]
enum Identity {
    Existing(Handle),
    Planned(PathBuf),
}

impl Identity {
    /// `None` for a device such as /dev/null, which loses nothing.
    fn of(path: &Path) -> Option<Identity> {
        if path.exists() {
            return path.is_file().then(|| Handle::from_path(path).ok().map(Identity::Existing))?;
        }
        let path = std::path::absolute(path).ok()?;
        Some(Identity::Planned(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?)))
    }
}

pub struct Outputs<'a> {
    files: Vec<(&'static str, Format, &'a Path)>,
    waveform_folder: Option<&'a Path>,
    /// The order file that was read, which the new order may replace.
    old_order: Option<&'a Path>,
    inputs: Inputs,
}

impl<'a> Outputs<'a> {
    pub fn new(args: &'a OutputArgs, order: &'a OrderArgs) -> Outputs<'a> {
        let all = [
            ("--html", Format::Html, &args.html),
            ("--vcd", Format::Vcd, &args.vcd),
            ("--junit", Format::Junit, &args.junit),
            (WRITE_ORDER, Format::Order, &order.write_order),
        ];
        let files = all.into_iter().filter_map(|(flag, format, path)| Some((flag, format, path.as_deref()?))).collect();
        Outputs {
            files,
            waveform_folder: args.vcd_dir.as_deref(),
            old_order: order.order.as_deref(),
            inputs: Inputs::default(),
        }
    }

    /// Whether a file named `-` takes standard output in place of the results.
    pub fn takes_stdout(&self, prints_json: bool) -> Result<bool, String> {
        let dashes = self.files.iter().filter(|(_, _, path)| is_standard_stream(path));
        let flags = dashes.map(|(flag, ..)| format!("{flag} -")).collect_vec();
        match flags.iter().map(String::as_str).chain(prints_json.then_some("--json")).next_tuple() {
            Some((first, second)) => Err(format!("{first} and {second} would both write to standard output")),
            None => Ok(!flags.is_empty()),
        }
    }

    /// Refuses, before any work is done, a file that would replace another.
    pub fn spare(&mut self, inputs: Inputs) -> Result<(), String> {
        self.inputs = inputs;
        self.files.iter().enumerate().try_for_each(|(index, (flag, _, path))| self.guard(flag, path, index))
    }

    /// Fails if the path is an input, or one of the first `earlier` files.
    fn guard(&self, flag: &str, path: &Path, earlier: usize) -> Result<(), String> {
        let identity = |path: &Path| if is_standard_stream(path) { None } else { Identity::of(path) };
        let Some(target) = identity(path) else { return Ok(()) };
        let mut others = self.files[..earlier].iter().filter_map(|(_, _, other)| identity(other));
        let is_update = flag == WRITE_ORDER && self.old_order.and_then(identity).is_some_and(|old| old == target);
        let what = match &target {
            Identity::Existing(file) if !is_update && self.inputs.includes(file) => "an input",
            _ if others.any(|other| other == target) => "another output",
            _ => return Ok(()),
        };
        Err(format!("{flag} would overwrite {}, which is {what}", path.display()))
    }

    /// Writes every file that can be written, and says what went wrong with the others.
    pub fn write(&self, report: &Report, console: &Console) -> Vec<String> {
        let style = &console.style;
        let write_file = |&(_, format, path): &(_, Format, &Path)| {
            write_to(path, |out| match format {
                Format::Html => out.write_all(report.html(style).as_bytes()),
                Format::Order => out.write_all(report.order().unwrap_or_default().as_bytes()),
                Format::Junit => out.write_all(report.junit(style).as_bytes()),
                Format::Vcd => report.write_vcd_with(out, style).map(|has_trace| {
                    if !has_trace {
                        console.message(&format!("note: there is no trace, so {} is empty\n", path.display()));
                    }
                }),
            })
        };
        // An order that is not known must not empty the file that has the last one.
        let files =
            self.files.iter().filter(|(_, format, _)| !matches!(format, Format::Order) || report.order().is_some());
        let mut results = files.map(write_file).collect_vec();
        if let Some(folder) = self.waveform_folder {
            let write_waveform = |(index, outcome): (usize, &Outcome)| {
                let path = folder.join(waveform_name(index, outcome));
                self.guard("--vcd-dir", &path, self.files.len())?;
                write_to(&path, |out| outcome.write_vcd(out, style).map(drop))
            };
            let traced = report.outcomes().iter().enumerate().filter(|(_, outcome)| outcome.has_trace());
            match fs::create_dir_all(folder) {
                Ok(()) => results.extend(traced.map(write_waveform)),
                Err(error) => results.push(Err(format!("cannot make the folder {}: {error}", folder.display()))),
            }
        }
        results.into_iter().filter_map(Result::err).collect()
    }
}

/// `3-patience.vcd`. The result's number keeps the names apart.
fn waveform_name(index: usize, outcome: &Outcome) -> String {
    let instance = Some(outcome.instance()).filter(|&instance| instance != "main");
    let parts = instance.into_iter().chain([outcome.name().unwrap_or("spec")]);
    let words = parts.flat_map(|part| part.split(|symbol: char| !symbol.is_ascii_alphanumeric()));
    format!("{}-{:.MAX_STEM$}.vcd", index + 1, words.filter(|word| !word.is_empty()).join("_"))
}

fn write_to(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), String> {
    let write = || {
        let target: Box<dyn Write> =
            if is_standard_stream(path) { Box::new(io::stdout()) } else { Box::new(File::create(path)?) };
        let mut out = BufWriter::new(target);
        content(&mut out)?;
        out.flush()
    };
    match write() {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write {}: {error}", path.display())),
        _ => Ok(()),
    }
}
