//! The groups of flags that several commands take.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use dhs_sym::{Checker, Engine, Logic, Period, Source, Style};

use super::design::{DesignArgs, FORMATS};
use super::inputs::Inputs;

pub const LINEAR_LOGICS: &[(&str, Logic)] = &[("dhs", Logic::Dhs), ("chl", Logic::Chl), ("ltl", Logic::Ltl)];
const LOGICS: &[(&str, Logic)] = &[LINEAR_LOGICS[0], LINEAR_LOGICS[1], LINEAR_LOGICS[2], ("ctl", Logic::Ctl)];
const ENGINES: &[(&str, Engine)] =
    &[("auto", Engine::Auto), ("symbolic", Engine::Symbolic), ("sat", Engine::Sat), ("explicit", Engine::Explicit)];

#[derive(Debug, Args)]
pub struct SelectionArgs {
    /// Take this formula, or @path, and not the file's specs. May be repeated
    #[arg(short, long = "formula", value_name = "FORMULA", allow_hyphen_values = true)]
    formulas: Vec<String>,
    /// Take the specs of this name, in every instance; * and ? are wildcards. May be repeated
    #[arg(long = "spec", value_name = "NAME")]
    names: Vec<String>,
    /// Take every spec of the files too, beside those of -f and --spec
    #[arg(long)]
    all: bool,
}

impl SelectionArgs {
    pub fn apply(&self, checker: Checker, inputs: &mut Inputs) -> Result<Checker, String> {
        inputs.formulas(self.names.iter().fold(checker.all(self.all), Checker::spec), &self.formulas)
    }
}

#[derive(Debug, Args)]
pub struct ModelArgs {
    /// An SMV, Verilog, BTOR2 or AIGER file, or - for standard input
    #[arg(required = true)]
    model: Option<PathBuf>,
    /// The model's language [default: by the ending of its name, else smv]
    #[arg(long, value_parser = FORMATS)]
    format: Option<String>,
    #[command(flatten)]
    selection: SelectionArgs,
    #[command(flatten)]
    design: DesignArgs,
}

impl ModelArgs {
    /// The checker with its specs selected, and the model.
    pub fn read(&self, checker: Checker, inputs: &mut Inputs) -> Result<(Checker, Source), String> {
        let checker = self.design.apply(checker, self.format.as_deref(), inputs)?;
        Ok((self.selection.apply(checker, inputs)?, inputs.file(self.model.as_ref().ok_or("give a MODEL")?)?))
    }

    /// The checker with its specs selected, where a model has no use.
    pub fn without_model(&self, checker: Checker, inputs: &mut Inputs) -> Result<Checker, String> {
        match self.model {
            Some(_) => Err("a checker is made of specs alone: give their file with --specs".into()),
            None => self.selection.apply(checker, inputs),
        }
    }
}

#[derive(Debug, Args)]
pub struct EngineArgs {
    /// Decide with BDDs and zones, a SAT solver, the paper's procedure on enumerated states, or whichever answers
    #[arg(long, default_value = "auto", value_parser = one_of(ENGINES))]
    pub engine: Engine,
}

#[derive(Debug, Default, Args)]
pub struct OrderArgs {
    /// Start from the variable order in this file, as NuSMV's -i does
    #[arg(short = 'i', long, value_name = "FILE")]
    pub order: Option<PathBuf>,
    /// Write the final variable order to this file, as NuSMV's -o does
    #[arg(short = 'o', long, value_name = "FILE")]
    pub write_order: Option<PathBuf>,
}

impl OrderArgs {
    pub fn apply(&self, checker: Checker, inputs: &mut Inputs) -> Result<Checker, String> {
        let order = self.order.as_deref().map(|path| inputs.file(path)).transpose()?;
        Ok(order.into_iter().fold(checker, Checker::order).keep_order(self.write_order.is_some()))
    }
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Traces and reports")]
pub struct OutputArgs {
    /// Show every variable and every step of a trace
    #[arg(long)]
    full_trace: bool,
    /// Show these variables and DEFINEs of a trace; * and ? are wildcards. May be repeated
    #[arg(long, value_name = "PATTERN")]
    show: Vec<String>,
    /// Show a trace from this step, or this time under --step
    #[arg(long, value_name = "STEP")]
    from: Option<String>,
    /// Show a trace up to this step, or this time under --step
    #[arg(long, value_name = "STEP")]
    to: Option<String>,
    /// Also write the results as one self-contained page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Also write the first trace as a waveform
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,
    /// Also write a waveform for each result that has a trace
    #[arg(long, value_name = "FOLDER")]
    pub vcd_dir: Option<PathBuf>,
    /// Also write a design's first trace for its own tools: a test bench for Verilog, a witness for AIGER or BTOR2
    #[arg(long, visible_alias = "testbench", value_name = "FILE")]
    pub witness: Option<PathBuf>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
}

impl OutputArgs {
    pub fn style(&self, common: &CommonArgs) -> Result<Style, String> {
        let style = Style::new().full_trace(self.full_trace).stats(common.stats).slopes(common.json_format == 2);
        let style = if common.json_format == 3 { style.nested_blocks() } else { style };
        let style = self.show.iter().fold(common.step.into_iter().fold(style, Style::step), Style::show);
        let position = |flag: &str, text: &Option<String>| {
            let Some(text) = text else { return Ok(None) };
            let step = Period::constant(text, common.step).map_err(|why| format!("{flag} {text}: {why}"))?;
            u64::try_from(step).map(Some).map_err(|_| format!("{flag} {text}: steps count from 0"))
        };
        match (position("--from", &self.from)?, position("--to", &self.to)?) {
            (None, None) => Ok(style),
            (Some(from), Some(to)) if from > to => {
                Err(format!("--from is step {from}, which is after --to, step {to}"))
            }
            (from, to) => Ok(style.steps(from.unwrap_or(0)..=to.unwrap_or(u64::MAX))),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum ErrorFormat {
    Text,
    Json,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Common options")]
pub struct CommonArgs {
    /// The logic of the formulas on the command line
    #[arg(long, default_value = "dhs", value_parser = one_of(LOGICS))]
    logic: Logic,
    /// Override an integer constant of main, or introduce one; a duration under --step. May be repeated
    #[arg(short = 'D', long = "define", value_name = "NAME=INT", value_parser = definition)]
    defines: Vec<(String, String)>,
    /// Read specs, formulas, fairness and observers as if appended to main. May be repeated
    #[arg(long = "specs", value_name = "FILE")]
    spec_files: Vec<PathBuf>,
    /// The time that one step takes, such as 10ms. Constants may then be durations
    #[arg(long, value_name = "DURATION", value_parser = step)]
    pub step: Option<Period>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// With 2, a long trace in JSON may have slopes, and with 3 nested blocks
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=3))]
    json_format: u8,
    /// With json, an error is also printed as one JSON object, in place of the results
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    pub error_format: ErrorFormat,
    /// Exit with 3, not 0, if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// Give up on a spec after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Stop the largest strategy when the process grows to this size [default: most of what it may have]
    #[arg(long, value_name = "MB", value_parser = megabytes)]
    max_memory: Option<u64>,
    /// Keep this many threads busy, with specs and strategies [default: the number of cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Give the time, variables, iterations and peak nodes of each phase
    #[arg(long)]
    stats: bool,
}

impl CommonArgs {
    pub fn checker(&self, inputs: &mut Inputs) -> Result<Checker, String> {
        let mut checker = Checker::new().logic(self.logic);
        checker = self.jobs.map(usize::from).into_iter().fold(checker, Checker::jobs);
        for (name, text) in &self.defines {
            let value = Period::constant(text, self.step).map_err(|why| format!("-D {name}={text}: {why}"))?;
            checker = checker.define(name, value);
        }
        checker = self.step.into_iter().fold(checker, Checker::step);
        checker = self.timeout.into_iter().fold(checker, Checker::timeout);
        checker = self.max_memory.into_iter().fold(checker, Checker::max_memory);
        self.spec_files.iter().try_fold(checker, |checker, path| Ok(checker.specs(inputs.file(path)?)))
    }
}

pub fn one_of<T: Copy + Send + Sync>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name))
        .try_map(|given| choices.iter().find(|(name, _)| *name == given).map(|&(_, choice)| choice).ok_or("unknown"))
}

fn definition(text: &str) -> Result<(String, String), &'static str> {
    let parts = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
    let (name, value) = parts.ok_or("write a name, `=` and an integer, as in N=64")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn step(text: &str) -> Result<Period, String> {
    Some(text.parse::<Period>()?)
        .filter(|step| step.femtoseconds() > 0)
        .ok_or_else(|| "a step must take some time".into())
}

fn megabytes(text: &str) -> Result<u64, &'static str> {
    text.parse().ok().filter(|&megabytes| megabytes > 0).ok_or("write a whole number of megabytes, such as 2000")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = seconds.ok_or("write a number of seconds above 0, such as 30 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
