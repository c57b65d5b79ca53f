//! The commands that take a model.

use std::path::PathBuf;

use clap::Args;
use dhs_sym::Checker;

use super::args::{CommonArgs, EngineArgs, ModelArgs, OrderArgs, OutputArgs, SelectionArgs};
use super::certificates::CertifyArgs;
use super::design::{DesignArgs, FORMATS, any_format, without_format};
use super::inputs::Inputs;
use super::monitor::LogArgs;
use super::task::{Task, Work};

#[derive(Debug, Args)]
pub struct Check {
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    order: OrderArgs,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten)]
    certify: CertifyArgs,
    #[command(flatten)]
    outputs: OutputArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Task for Check {
    fn order(&self) -> Option<&OrderArgs> {
        Some(&self.order)
    }

    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>) {
        (&self.common, Some(&self.outputs))
    }

    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String> {
        let (checker, model) = self.model.read(checker.engine(self.engine.engine), inputs)?;
        Ok(self.certify.work(checker, move |checker| checker.check(&model)))
    }
}

#[derive(Debug, Args)]
#[command(mut_arg("format", any_format), mut_group("LogArgs", without_format))]
pub struct Bound {
    /// An SMV, Verilog, BTOR2 or AIGER file, or - for standard input
    #[arg(required_unless_present = "log", conflicts_with = "LogArgs")]
    model: Option<PathBuf>,
    /// Find the worst case in this CSV or VCD log, and not in a model
    #[arg(long, value_name = "LOG", conflicts_with_all = ["model", "DesignArgs", "CertifyArgs"])]
    log: Option<PathBuf>,
    #[command(flatten)]
    selection: SelectionArgs,
    /// The constant to vary. It must not shape the model
    #[arg(long, value_name = "NAME")]
    param: String,
    /// Search from -N to N [default: 1000000, and on to 2^40 where that is cheap]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1 << 40))]
    limit: Option<u64>,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten)]
    certify: CertifyArgs,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    reading: LogArgs,
    #[command(flatten)]
    outputs: OutputArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Task for Bound {
    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>) {
        (&self.common, Some(&self.outputs))
    }

    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String> {
        let checker = self.selection.apply(checker.engine(self.engine.engine), inputs)?;
        let (parameter, limit) = (self.param.clone(), self.limit);
        if let Some(path) = &self.log {
            if let Some(format) = self.reading.format.as_deref().filter(|format| FORMATS.contains(format)) {
                return Err(format!("--format {format} is for a model"));
            }
            let log = self.reading.open(path, inputs)?;
            return Ok(Box::new(move || checker.bound_on_log(log, &parameter, limit)));
        }
        let checker = self.design.apply(checker, self.reading.format.as_deref(), inputs)?;
        let model = inputs.file(self.model.as_ref().ok_or("give a MODEL, or --log")?)?;
        Ok(self.certify.work(checker, move |checker| match limit {
            Some(limit) => checker.bound(&model, &parameter, limit),
            None => checker.bound_anywhere(&model, &parameter),
        }))
    }
}

#[derive(Debug, Args)]
pub struct Info {
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    order: OrderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Task for Info {
    fn order(&self) -> Option<&OrderArgs> {
        Some(&self.order)
    }

    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>) {
        (&self.common, None)
    }

    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String> {
        let (checker, model) = self.model.read(checker, inputs)?;
        Ok(Box::new(move || checker.info(&model)))
    }
}

#[derive(Debug, Args)]
pub struct Simulate {
    #[command(flatten)]
    model: ModelArgs,
    /// The run takes at least this many steps before it repeats
    #[arg(long, value_name = "N", default_value_t = 20)]
    steps: u64,
    /// The same seed gives the same run
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    outputs: OutputArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Task for Simulate {
    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>) {
        (&self.common, Some(&self.outputs))
    }

    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String> {
        let ((checker, model), steps, seed) = (self.model.read(checker, inputs)?, self.steps, self.seed);
        Ok(Box::new(move || checker.simulate(&model, steps, seed)))
    }
}

#[derive(Debug, Args)]
#[command(mut_arg("model", |model| model.required(false)))]
pub struct Export {
    #[command(flatten)]
    model: ModelArgs,
    /// The output language. verilog and c give a checker for the specs, and take no model
    #[arg(long, value_parser = ["smv", "aiger", "verilog", "c"])]
    to: String,
    /// The name of that checker
    #[arg(long, default_value = "requirements")]
    name: String,
    /// In AIGER, give the spec as a justice property even if a finite path can refute it
    #[arg(long)]
    justice: bool,
    #[command(flatten)]
    common: CommonArgs,
}

impl Task for Export {
    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>) {
        (&self.common, None)
    }

    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String> {
        if self.to == "verilog" || self.to == "c" {
            let export = if self.to == "c" { Checker::export_c } else { Checker::export_verilog };
            let (checker, name) = (self.model.without_model(checker, inputs)?, self.name.clone());
            return Ok(Box::new(move || export(&checker, &name)));
        }
        let (checker, model) = self.model.read(checker, inputs)?;
        if self.to == "aiger" {
            return super::certificates::export(checker, model, self.justice, self.common.json);
        }
        Ok(Box::new(move || checker.export_smv(&model)))
    }
}
