//! The files that a command writes beside its results. None replaces a file of the user's or another output, and none
//! is left over from an earlier run, however this one ends.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use dhs_sym::{Outcome, Report, Style};
use itertools::Itertools;

use super::args::{OrderArgs, OutputArgs};
use super::console::Console;
use super::inputs::is_standard_stream;
use super::log_folder::replace_logs;
use super::replace::{Format, Identity};

/// JUnit comes last, so that it can tell of any other that failed.
const FILES: [(&str, Format); 5] = [
    ("--html", Format::Html),
    ("--vcd", Format::Vcd),
    ("--witness", Format::Witness),
    ("--write-order", Format::Order),
    ("--junit", Format::Junit),
];

struct Output {
    flag: &'static str,
    format: Format,
    path: PathBuf,
}

pub struct Outputs {
    files: Vec<Output>,
    waveform_folder: Option<PathBuf>,
    log_folder: Option<PathBuf>,
    /// The order file that is read, which the new order may replace.
    old_order: Option<PathBuf>,
}

fn files(paths: [Option<PathBuf>; FILES.len()]) -> Vec<Output> {
    FILES
        .into_iter()
        .zip(paths)
        .filter_map(|((flag, format), path)| Some(Output { flag, format, path: path? }))
        .collect()
}

impl Outputs {
    pub fn new(args: &OutputArgs, order: &OrderArgs, log_folder: Option<&Path>) -> Outputs {
        let files = files([&args.html, &args.vcd, &args.witness, &order.write_order, &args.junit].map(Option::clone));
        Outputs {
            files,
            waveform_folder: args.vcd_dir.clone(),
            log_folder: log_folder.map(Into::into),
            old_order: order.order.clone(),
        }
    }

    /// For a command line that was not understood: the outputs that it seems to name, and that exist.
    pub fn left_over(value_of: impl Fn(&str) -> Option<PathBuf>) -> Outputs {
        let files = files(FILES.map(|(flag, _)| value_of(flag).filter(|path| path.is_file())));
        Outputs { files, waveform_folder: value_of("--vcd-dir"), log_folder: value_of("--tests"), old_order: None }
    }

    /// Whether a file named `-` takes standard output in place of the results.
    pub fn takes_stdout(&self, prints_json: bool) -> Result<bool, String> {
        let dashes = self.files.iter().filter(|file| is_standard_stream(&file.path));
        let flags = dashes.map(|file| format!("{} -", file.flag)).collect_vec();
        match flags.iter().map(String::as_str).chain(prints_json.then_some("--json")).next_tuple() {
            Some((first, second)) => Err(format!("{first} and {second} would both write to standard output")),
            None => Ok(!flags.is_empty()),
        }
    }

    /// Fails if writing the file would lose another.
    fn guard(&self, output: &Output) -> Result<(), String> {
        let Output { flag, format, path } = output;
        let Some(target) = Identity::of(path) else { return Ok(()) };
        let is_target = |other: &Path| Identity::of(other).is_some_and(|other| other == target);
        let is_update = *format == Format::Order && self.old_order.as_deref().is_some_and(is_target);
        let own_mentions = usize::from(self.files.iter().any(|file| file.flag == *flag)) + usize::from(is_update);
        let what = match &target {
            _ if self.files.iter().any(|other| other.flag != *flag && is_target(&other.path)) => "is another output",
            _ if target.mentions() > own_mentions => "is an input",
            Identity::Existing(_) if !format.may_replace(path) => {
                "dhs-sym did not write. The flag takes the name of a new file, or of an earlier result"
            }
            _ => return Ok(()),
        };
        Err(format!("{flag} would overwrite {}, which {what}", path.display()))
    }

    /// The reports that are files of their own, and may be written.
    fn reports(&self) -> impl Iterator<Item = &Output> {
        let is_report = |file: &&Output| file.format != Format::Order && Identity::of(&file.path).is_some();
        self.files.iter().filter(is_report).filter(|file| self.guard(file).is_ok())
    }

    /// Before any work: refuses a file that would replace another, and empties the reports of an earlier run, since
    /// this one may be killed.
    pub fn clear(&self) -> Result<(), String> {
        self.files.iter().try_for_each(|file| self.guard(file))?;
        // One that cannot be written is told of at the end, beside the results.
        self.reports().filter(|file| file.path.exists()).for_each(|file| drop(File::create(&file.path)));
        Ok(())
    }

    /// Leaves the error in the reports, for a command that has no results.
    pub fn fail(&self, report: &Report, style: &Style) {
        for file in
            self.reports().filter(|file| !matches!(file.format, Format::Vcd | Format::Witness) || file.path.exists())
        {
            file.write(report, style).ok();
        }
        self.remove_waveforms(|_| true);
        self.log_folder.iter().for_each(|folder| drop(replace_logs(folder, &[])));
    }

    /// Writes every file that can be written, and says what went wrong with the others.
    pub fn write(&self, report: &mut Report, console: &Console) -> Vec<String> {
        let mut errors = self.write_waveforms(report, &console.style);
        errors.extend(self.log_folder.iter().flat_map(|folder| replace_logs(folder, report.logs())));
        errors.extend(console.finish().err());
        for file in &self.files {
            match file.format {
                // An order that is not known must not empty the file that has the last one.
                Format::Order if report.order().is_none() => continue,
                Format::Junit => errors.iter().for_each(|error| report.add_error(error)),
                _ => {}
            }
            match file.write(report, &console.style) {
                Ok(true) => {}
                Ok(false) if report.outcomes().iter().any(Outcome::has_trace) => {
                    let why = "no trace breaks a property of an AIGER or BTOR2 file, or is one of Verilog";
                    console.message(&format!("note: {why}, so {} is empty\n", file.path.display()))
                }
                Ok(false) => {
                    console.message(&format!("note: there is no trace, so {} is empty\n", file.path.display()))
                }
                Err(error) => errors.push(error),
            }
        }
        errors
    }

    fn write_waveforms(&self, report: &Report, style: &Style) -> Vec<String> {
        let Some(folder) = &self.waveform_folder else { return Vec::new() };
        if let Err(error) = fs::create_dir_all(folder) {
            return vec![format!("cannot make the folder {}: {error}", folder.display())];
        }
        let stems = report.outcomes().iter().map(Outcome::file_stem).collect_vec();
        self.remove_waveforms(|old| stems.iter().any(|stem| stem == old));
        let write = |(index, outcome): (usize, &Outcome)| {
            // The result's number keeps the names apart.
            let file = waveform(folder.join(format!("{}-{}.vcd", index + 1, stems[index])));
            self.guard(&file)?;
            write_to(&file.path, |out| outcome.write_vcd(out, style).map(drop))
        };
        let traced = report.outcomes().iter().enumerate().filter(|(_, outcome)| outcome.has_trace());
        traced.map(write).filter_map(Result::err).collect()
    }

    /// Removes what earlier runs put into the folder for some specs, under whatever number.
    fn remove_waveforms(&self, is_stale: impl Fn(&str) -> bool) {
        for entry in self.waveform_folder.iter().flat_map(fs::read_dir).flatten().flatten() {
            let (name, file) = (entry.file_name(), waveform(entry.path()));
            let parts = name.to_str().and_then(|name| name.strip_suffix(".vcd")?.split_once('-'));
            if parts.is_some_and(|(number, stem)| number.parse::<usize>().is_ok() && is_stale(stem))
                && file.path.is_file()
                && self.guard(&file).is_ok()
            {
                fs::remove_file(file.path).ok();
            }
        }
    }
}

impl Output {
    /// Tells whether there was anything to write.
    fn write(&self, report: &Report, style: &Style) -> Result<bool, String> {
        let mut has_content = true;
        write_to(&self.path, |out| match self.format {
            Format::Html => out.write_all(report.html(style).as_bytes()),
            Format::Order => out.write_all(report.order().unwrap_or_default().as_bytes()),
            Format::Junit => out.write_all(report.junit(style).as_bytes()),
            Format::Witness => report.write_witness(out).map(|has_one| has_content = has_one),
            Format::Vcd => report.write_vcd_with(out, style).map(|has_trace| has_content = has_trace),
        })?;
        Ok(has_content)
    }
}

fn waveform(path: PathBuf) -> Output {
    Output { flag: "--vcd-dir", format: Format::Vcd, path }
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
