//! `--certify`, the folder of `--certificate`, and `verify`.

use std::fs;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use dhs_sym::{Checker, Error, Report, Source};

use super::args::{CommonArgs, ModelArgs, OutputArgs};
use super::inputs::Inputs;
use super::task::{Task, Work};

const ENDINGS: [&str; 2] = ["model.aig", "witness.aig"];
/// The comment in each file that dhs-sym writes.
const SIGNATURE: &[u8] = b"c\nwritten by dhs-sym\n";

#[derive(Debug, Args)]
#[command(next_help_heading = "Certificates")]
pub struct CertifyArgs {
    /// Make a certificate of each proof, and check it
    #[arg(long)]
    certify: bool,
    /// Also save the certificates, as AIGER circuits
    #[arg(long, value_name = "FOLDER")]
    certificate: Option<PathBuf>,
}

impl CertifyArgs {
    pub fn work(&self, checker: Checker, command: impl FnOnce(Checker) -> Result<Report, Error> + 'static) -> Work {
        let (checker, folder) = (checker.certify(self.certify || self.certificate.is_some()), self.certificate.clone());
        Box::new(move || {
            let mut report = command(checker)?;
            if let Some(Err(error)) = folder.map(|folder| save(&report, &folder)) {
                fail(&mut report, error);
            }
            Ok(report)
        })
    }
}

/// `export --to aiger`.
pub fn export(checker: Checker, model: Source, justice: bool, wants_json: bool) -> Result<Work, String> {
    if wants_json || io::stdout().is_terminal() {
        return Err("--to aiger prints a binary file: send it to one with `> FILE.aig`, and leave out --json".into());
    }
    Ok(Box::new(move || {
        let (mut report, mut out) = (checker.export_aiger(&model, justice)?, io::stdout());
        match out.write_all(report.aiger().unwrap_or_default()).and_then(|()| out.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                fail(&mut report, format!("cannot write the circuit: {error}"))
            }
            _ => {}
        }
        Ok(report)
    }))
}

fn fail(report: &mut Report, error: String) {
    writeln!(io::stderr(), "error: {error}").ok();
    report.add_error(error);
}

fn is_ours(path: &Path) -> bool {
    fs::read(path).is_ok_and(|bytes| bytes.windows(SIGNATURE.len()).any(|part| part == SIGNATURE))
}

/// Replaces what earlier runs saved for the same specs, under whatever number.
fn save(report: &Report, folder: &Path) -> Result<(), String> {
    let failed = |path: &Path, error| format!("cannot write {}: {error}", path.display());
    let entries =
        fs::create_dir_all(folder).and_then(|()| fs::read_dir(folder)).map_err(|error| failed(folder, error))?;
    let names: Vec<_> = report
        .proved()
        .iter()
        .map(|outcome| ENDINGS.map(|ending| format!("{}.{ending}", outcome.file_stem())))
        .collect();
    for path in entries.flatten().map(|entry| entry.path()) {
        let parts = path.file_name().and_then(|name| name.to_str()?.split_once('-'));
        let is_stale = |(number, rest): (&str, &str)| {
            number.parse::<usize>().is_ok() && names.iter().flatten().any(|name| name == rest)
        };
        if parts.is_some_and(is_stale) && is_ours(&path) {
            fs::remove_file(&path).map_err(|error| failed(&path, error))?;
        }
    }
    for (index, (outcome, names)) in report.proved().iter().zip(names).enumerate() {
        for (name, content) in names.iter().zip(outcome.certificate().into_iter().flat_map(<[_; 2]>::from)) {
            let path = folder.join(format!("{}-{name}", index + 1));
            if path.exists() {
                return Err(format!("--certificate would overwrite {}, which dhs-sym did not write", path.display()));
            }
            fs::write(&path, content).map_err(|error| failed(&path, error))?;
        }
    }
    Ok(())
}

#[derive(Debug, Args)]
pub struct Verify {
    #[command(flatten)]
    model: ModelArgs,
    /// The folder that --certificate has filled
    folder: PathBuf,
    #[command(flatten)]
    outputs: OutputArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Task for Verify {
    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>) {
        (&self.common, Some(&self.outputs))
    }

    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String> {
        let ((checker, model), folder) = (self.model.read(checker, inputs)?, self.folder.clone());
        Ok(Box::new(move || checker.verify(&model, &folder)))
    }
}
