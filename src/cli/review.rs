//! `review`.

use std::path::{Path, PathBuf};

use clap::Args;
use dhs_sym::Checker;

use super::args::{CommonArgs, EngineArgs, OutputArgs};
use super::inputs::Inputs;
use super::task::{Task, Work};

#[derive(Debug, Args)]
pub struct Review {
    /// A file of specs, or - for standard input. Undeclared names are Booleans
    #[arg(value_name = "SPECS")]
    file: PathBuf,
    /// A signal that the system cannot control, so it must be free to keep any value; * and ? are wildcards. May be repeated
    #[arg(long = "input", value_name = "NAME")]
    inputs: Vec<String>,
    /// Also write, for each spec, a CSV log that just passes and one that just fails
    #[arg(long, value_name = "FOLDER")]
    tests: Option<PathBuf>,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten)]
    outputs: OutputArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Task for Review {
    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>) {
        (&self.common, Some(&self.outputs))
    }

    fn log_folder(&self) -> Option<&Path> {
        self.tests.as_deref()
    }

    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String> {
        let (checker, specs) = (checker.engine(self.engine.engine), inputs.file(&self.file)?);
        let (names, wants_logs) = (self.inputs.clone(), self.tests.is_some());
        Ok(Box::new(move || checker.review(&specs, &names.iter().map(String::as_str).collect::<Vec<_>>(), wants_logs)))
    }
}
