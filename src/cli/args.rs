//! The commands and their flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use dhs_sym::{Engine, Logic, Target};

const OVERVIEW: &str = "\
Example:
  dhs-sym check model.smv -f 'always(all(busy) -> len <= 5)'

A MODEL of - is standard input. A FORMULA of @path is read from that file.

Exit codes:
  0  every result is holds, sat, equivalent or skipped
  1  some result is violated, unsat or different
  2  bad input or usage
  3  none is refuted, but something is unknown, or the model has no trace
  4  internal error";

/// A symbolic model checker for DHS, the interval temporal logic with duration constraints
#[derive(Debug, Parser)]
#[command(name = "dhs-sym", version, after_help = OVERVIEW)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Check the specs of an SMV model
    #[command(after_help = "Examples:\n  dhs-sym check scheduler.smv -D N=64 --spec patience\n  \
        dhs-sym check model.smv -f 'always(all(busy) -> len <= 5)' --html report.html")]
    Check {
        #[command(flatten)]
        model: ModelArgs,
        #[command(flatten)]
        engine: EngineArgs,
        #[command(flatten)]
        traces: TraceArgs,
        #[command(flatten)]
        common: CommonArgs,
    },
    /// Find a trace that satisfies a formula
    #[command(after_help = "Example:\n  dhs-sym sat 'sometime(maximal(p) & len = 3)'")]
    Sat {
        /// The formula, or @path. Its names are free propositions
        formula: String,
        #[command(flatten)]
        engine: EngineArgs,
        #[command(flatten)]
        traces: TraceArgs,
        #[command(flatten)]
        common: CommonArgs,
    },
    /// Decide whether two formulas hold on the same traces
    #[command(after_help = "Example:\n  dhs-sym equiv 'always(p -> len <= 2)' '!sometime(p & len = 3)'")]
    Equiv {
        /// A formula, or @path
        #[arg(value_name = "FORMULA")]
        first: String,
        /// Another, in the same logic
        #[arg(value_name = "FORMULA")]
        second: String,
        #[command(flatten)]
        engine: EngineArgs,
        #[command(flatten)]
        traces: TraceArgs,
        #[command(flatten)]
        common: CommonArgs,
    },
    /// Evaluate a formula on one trace, and explain the result
    #[command(after_help = "Examples:\n  dhs-sym eval --word 'p; p; p; cycle{!p}' -f 'always(p -> len <= 2)'\n  \
        dhs-sym eval --trace result.json -f 'sometime(owner = 1)'")]
    Eval {
        #[command(flatten)]
        subject: SubjectArgs,
        /// A formula, or @path. May be repeated
        #[arg(short, long = "formula", value_name = "FORMULA", required = true, allow_hyphen_values = true)]
        formulas: Vec<String>,
        #[command(flatten)]
        traces: TraceArgs,
        #[command(flatten)]
        common: CommonArgs,
    },
    /// Count a model's states, look for deadlocks, and name each spec's fragment
    #[command(after_help = "Example:\n  dhs-sym info scheduler.smv -D N=100")]
    Info {
        #[command(flatten)]
        model: ModelArgs,
        #[command(flatten)]
        common: CommonArgs,
    },
    /// Translate a formula into another logic
    #[command(after_help = "Example:\n  dhs-sym translate '<A>(p & <Bbar>{<= 3} q)' --to chl")]
    Translate {
        /// The formula, or @path
        formula: String,
        /// The target. Read all but dhs back with --logic chl
        #[arg(long, value_parser = one_of(&[
            ("dhs", Target::Dhs), ("chl", Target::Chl), ("schl", Target::Schl),
            ("chl2", Target::Chl2), ("mnf", Target::Mnf),
        ]))]
        to: Target,
        #[command(flatten)]
        common: CommonArgs,
    },
    /// Find the tightest value of a parameter for which a spec holds
    #[command(after_help = "Example:\n  dhs-sym bound round-robin.smv --param K -f 'always(c[1].waiting -> len <= K)'")]
    Bound {
        #[command(flatten)]
        model: ModelArgs,
        /// The constant to vary. It must not shape the model
        #[arg(long, value_name = "NAME")]
        param: String,
        /// Search from -N to N
        #[arg(long, value_name = "N", default_value_t = 1_000_000, value_parser = clap::value_parser!(u64).range(1..=1 << 40))]
        limit: u64,
        #[command(flatten)]
        engine: EngineArgs,
        #[command(flatten)]
        traces: TraceArgs,
        #[command(flatten)]
        common: CommonArgs,
    },
    /// Print a model with its specs as plain SMV, for another checker
    #[command(after_help = "Example:\n  dhs-sym export scheduler.smv --to smv --spec patience > plain.smv")]
    Export {
        #[command(flatten)]
        model: ModelArgs,
        /// The output language
        #[arg(long, value_parser = ["smv"])]
        to: String,
        #[command(flatten)]
        common: CommonArgs,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  dhs-sym completions bash > ~/.local/share/bash-completion/completions/dhs-sym")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct ModelArgs {
    /// An SMV file, or - for standard input
    pub model: PathBuf,
    /// Take this formula, or @path, and not the file's specs. May be repeated
    #[arg(short, long = "formula", value_name = "FORMULA", allow_hyphen_values = true)]
    pub formulas: Vec<String>,
    /// Take the specs of this name, in every instance. May be repeated
    #[arg(long = "spec", value_name = "NAME")]
    pub names: Vec<String>,
}

#[derive(Debug, Args)]
#[group(required = true, multiple = false)]
pub struct SubjectArgs {
    /// A word in Spot's syntax, such as 'p&!q; cycle{q}', or @path
    #[arg(long)]
    pub word: Option<String>,
    /// A JSON trace or result file, or - for standard input
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct EngineArgs {
    /// Decide with BDDs, or with the paper's procedure on enumerated states
    #[arg(long, default_value = "symbolic",
        value_parser = one_of(&[("symbolic", Engine::Symbolic), ("explicit", Engine::Explicit)]))]
    pub engine: Engine,
}

#[derive(Debug, Default, Args)]
pub struct TraceArgs {
    /// Show every variable and every step of a trace
    #[arg(long)]
    pub full_trace: bool,
    /// Also write the results as one self-contained page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Also write the first trace as a waveform
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct CommonArgs {
    /// The logic of the formulas on the command line
    #[arg(long, default_value = "dhs",
        value_parser = one_of(&[("dhs", Logic::Dhs), ("chl", Logic::Chl), ("ltl", Logic::Ltl)]))]
    pub logic: Logic,
    /// Override an integer constant of main, or introduce one. May be repeated
    #[arg(short = 'D', long = "define", value_name = "NAME=INT", value_parser = definition)]
    pub defines: Vec<(String, i64)>,
    /// Read DEFINE, FORMULA and spec sections as if appended to main. May be repeated
    #[arg(long = "specs", value_name = "FILE")]
    pub spec_files: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Exit with 3, not 0, if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// Give up on a spec after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Give up on a spec when the process grows to this size
    #[arg(long, value_name = "MB", value_parser = megabytes)]
    pub max_memory: Option<u64>,
    /// Check this many specs at once
    #[arg(short, long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    pub jobs: u16,
    /// Give the time, variables, iterations and peak nodes of each phase
    #[arg(long)]
    pub stats: bool,
}

fn one_of<T: Copy + Send + Sync>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name))
        .try_map(|given| choices.iter().find(|(name, _)| *name == given).map(|&(_, choice)| choice).ok_or("unknown"))
}

fn definition(text: &str) -> Result<(String, i64), String> {
    let parts = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
    let (name, value) = parts.ok_or("write a name, `=` and an integer, as in N=64")?;
    let value = value.trim().parse().map_err(|_| format!("`{value}` is not a 64-bit integer"))?;
    Ok((name.trim().to_owned(), value))
}

fn megabytes(text: &str) -> Result<u64, &'static str> {
    text.parse().ok().filter(|&megabytes| megabytes > 0).ok_or("write a whole number of megabytes, such as 2000")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = seconds.ok_or("write a number of seconds above 0, such as 30 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
