//! The commands that need no model.

use std::path::PathBuf;

use clap::Args;
use dhs_sym::{Checker, Error, Logic, Report, Source, Target};

use super::args::{CommonArgs, EngineArgs, LINEAR_LOGICS, OutputArgs, SelectionArgs, one_of};
use super::certificates::CertifyArgs;
use super::inputs::Inputs;
use super::task::{Task, Work};

#[derive(Debug, Args)]
pub struct OneFormula<const ASKS_VALIDITY: bool> {
    /// The formula, or @path. Its names are free propositions, or specs and variables of --specs
    formula: String,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten)]
    certify: CertifyArgs,
    #[command(flatten)]
    outputs: OutputArgs,
    #[command(flatten)]
    common: CommonArgs,
}

pub type Sat = OneFormula<false>;
pub type Valid = OneFormula<true>;

impl<const ASKS_VALIDITY: bool> Task for OneFormula<ASKS_VALIDITY> {
    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>) {
        (&self.common, Some(&self.outputs))
    }

    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String> {
        let (checker, formula) = (checker.engine(self.engine.engine), inputs.text("formula", &self.formula)?);
        Ok(self
            .certify
            .work(checker, move |checker| if ASKS_VALIDITY { checker.valid(&formula) } else { checker.sat(&formula) }))
    }
}

#[derive(Debug, Args)]
pub struct TwoFormulas<const BOTH_WAYS: bool> {
    /// A formula, or @path
    #[arg(value_name = "FORMULA")]
    first: String,
    /// Another
    #[arg(value_name = "FORMULA")]
    second: String,
    /// The logic of the second formula, if it is not that of --logic
    #[arg(long, value_name = "LOGIC", value_parser = one_of(LINEAR_LOGICS))]
    second_logic: Option<Logic>,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten)]
    outputs: OutputArgs,
    #[command(flatten)]
    common: CommonArgs,
}

pub type Equiv = TwoFormulas<true>;
pub type Implies = TwoFormulas<false>;

impl<const BOTH_WAYS: bool> Task for TwoFormulas<BOTH_WAYS> {
    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>) {
        (&self.common, Some(&self.outputs))
    }

    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String> {
        let (first, second) = (inputs.text("formula 1", &self.first)?, inputs.text("formula 2", &self.second)?);
        let (checker, second) =
            (checker.engine(self.engine.engine), self.second_logic.into_iter().fold(second, Source::logic));
        let compare: fn(&Checker, &Source, &Source) -> Result<Report, Error> =
            if BOTH_WAYS { Checker::equiv } else { Checker::implies };
        Ok(Box::new(move || compare(&checker, &first, &second)))
    }
}

#[derive(Debug, Args)]
#[group(required = true, multiple = false)]
struct TraceArgs {
    /// A word in Spot's syntax, such as 'p&!q; cycle{q}', or @path
    #[arg(long)]
    word: Option<String>,
    /// A JSON trace or result file, or - for standard input
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct Eval {
    #[command(flatten)]
    subject: TraceArgs,
    /// The model whose names the formulas use, and whose specs are taken if none is given
    #[arg(long, value_name = "MODEL", conflicts_with = "word")]
    model: Option<PathBuf>,
    #[command(flatten)]
    selection: SelectionArgs,
    #[command(flatten)]
    outputs: OutputArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Task for Eval {
    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>) {
        (&self.common, Some(&self.outputs))
    }

    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String> {
        let checker = self.selection.apply(checker, inputs)?;
        let Some(path) = &self.subject.trace else {
            let word = inputs.text("word", self.subject.word.as_deref().unwrap_or_default())?;
            return Ok(Box::new(move || checker.eval_word(&word)));
        };
        let trace = inputs.file(path)?;
        let Some(model) = &self.model else { return Ok(Box::new(move || checker.eval_trace(&trace))) };
        let model = inputs.file(model)?;
        Ok(Box::new(move || checker.eval_trace_on(&model, &trace)))
    }
}

#[derive(Debug, Args)]
pub struct Translate {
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
}

impl Task for Translate {
    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>) {
        (&self.common, None)
    }

    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String> {
        let (formula, target) = (inputs.text("formula", &self.formula)?, self.to);
        Ok(Box::new(move || checker.translate(&formula, target)))
    }
}
