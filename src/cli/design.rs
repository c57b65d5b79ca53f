//! The flags that say how to read a hardware design.

use std::path::PathBuf;

use clap::{Arg, ArgGroup, Args};
use dhs_sym::{Checker, Format};

use super::inputs::Inputs;

/// The values of `--format` for a model.
pub const FORMATS: [&str; 10] = ["smv", "aiger", "aig", "aag", "btor2", "btor", "verilog", "systemverilog", "v", "sv"];

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading a hardware design")]
pub struct DesignArgs {
    /// The top module of a Verilog design [default: the one that no other instantiates]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// One more Verilog file of the design. May be repeated
    #[arg(long = "source", value_name = "FILE")]
    sources: Vec<PathBuf>,
    /// Make this input, such as rst or '!rst_n', true in step 0 and false after it. May be repeated
    #[arg(long = "reset", value_name = "INPUT")]
    resets: Vec<String>,
}

impl DesignArgs {
    /// `format` is the value of `--format`.
    pub fn apply(&self, checker: Checker, format: Option<&str>, inputs: &mut Inputs) -> Result<Checker, String> {
        let format = format.map(|word| match word {
            "aiger" => Ok(Format::Aiger),
            "verilog" | "systemverilog" => Ok(Format::Verilog),
            ending => Format::of_name(&format!(".{ending}")).ok_or(format!("--format {ending} is for a log")),
        });
        let checker = format.transpose()?.into_iter().fold(checker, Checker::format);
        let checker = self.resets.iter().fold(self.top.iter().fold(checker, Checker::top), Checker::reset);
        self.sources.iter().try_fold(checker, |checker, path| Ok(checker.source(inputs.file(path)?)))
    }
}

/// Whether a file starts as `--witness` writes one.
pub fn is_witness(head: &str) -> bool {
    ["// A test bench by dhs-sym", "1\nb", "1\nj", "sat\nb", "sat\nj"].iter().any(|start| head.starts_with(start))
}

/// For a command that takes a model or a log, so that the log's `--format` serves both.
pub fn any_format(format: Arg) -> Arg {
    let of_logs = format.get_possible_values();
    format
        .help("The language of the model, or the format of the log [default: by the ending of its name]")
        .value_parser(of_logs.into_iter().chain(FORMATS.map(Into::into)).collect::<Vec<_>>())
}

/// The flags that only a log can have.
pub fn without_format(group: ArgGroup) -> ArgGroup {
    let others: Vec<_> = group.get_args().filter(|&id| id != "format").cloned().collect();
    group.arg(clap::builder::Resettable::Reset).args(others)
}
