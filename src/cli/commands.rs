//! The list of commands, with their help.

use clap::{Parser, Subcommand};

use super::task::Task;
use super::{formulas, models, monitor, review};

const OVERVIEW: &str = "\
Example:
  dhs-sym check model.smv -f 'always(all(busy) -> len <= 5)'

A MODEL of - is standard input. A FORMULA of @path is read from that file.

Exit codes:
  0  every result is holds, sat, equivalent, computed or open
  1  some result is violated, unsat or different, or a review finds a fault
  2  bad input or usage
  3  none is refuted, but something is unknown or skipped, or the model has no trace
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
    /// Check the specs of an SMV model or a hardware design
    #[command(after_help = "Examples:\n  dhs-sym check scheduler.smv -D N=64 --spec patience\n  \
        dhs-sym check model.smv -f 'always(all(busy) -> len <= 5)' --html report.html")]
    Check(models::Check),
    /// Find the tightest value of a parameter for which a spec holds
    #[command(after_help = "Example:\n  dhs-sym bound round-robin.smv --param K -f 'always(c[1].waiting -> len <= K)'")]
    Bound(models::Bound),
    /// Check specs on a CSV, VCD or FST log, and list every failure
    #[command(
        after_help = "Examples:\n  dhs-sym monitor night.csv --time t --step 10ms -f 'answered(req, ack, 250ms)'\n  \
        dhs-sym monitor tb.vcd --clock clk --specs bus.smv"
    )]
    Monitor(monitor::Monitor),
    /// Count a model's states, list its timers, look for deadlocks, and name each spec's fragment
    #[command(after_help = "Example:\n  dhs-sym info scheduler.smv -D N=100")]
    Info(models::Info),
    /// Print a random fair run of a model, or a run on which a formula holds
    #[command(after_help = "Examples:\n  dhs-sym simulate scheduler.smv --steps 30 --seed 7\n  \
        dhs-sym simulate scheduler.smv -f 'sometime(maximal(p[1].state = request) & len = 5)'")]
    Simulate(models::Simulate),
    /// Check the certificates that --certificate has saved
    #[command(after_help = "Example:\n  dhs-sym verify scheduler.smv proofs --spec patience")]
    Verify(super::certificates::Verify),
    /// Print a model with its specs as plain SMV or AIGER, or the specs alone as a checker in Verilog or C
    #[command(after_help = "Example:\n  dhs-sym export scheduler.smv --to smv --spec patience > plain.smv")]
    Export(models::Export),
    /// Find conflicts, dead premises and redundancy in a set of requirements, with no model
    #[command(after_help = "Example:\n  dhs-sym review level-crossing.smv --step 100ms --input train --tests logs")]
    Review(review::Review),
    /// Find a trace that satisfies a formula
    #[command(after_help = "Example:\n  dhs-sym sat 'sometime(maximal(p) & len = 3)'")]
    Sat(formulas::Sat),
    /// Decide whether a formula holds on every trace
    #[command(after_help = "Example:\n  dhs-sym valid 'always(all(p) -> left(p))'")]
    Valid(formulas::Valid),
    /// Decide whether two formulas hold on the same traces
    #[command(after_help = "Example:\n  dhs-sym equiv 'always(p -> len <= 2)' '!sometime(p & len = 3)'")]
    Equiv(formulas::Equiv),
    /// Decide whether the second formula holds on every trace of the first
    #[command(after_help = "Example:\n  dhs-sym implies 'answered(req, ack, 5)' 'G (req -> F ack)' --second-logic ltl")]
    Implies(formulas::Implies),
    /// Evaluate a formula on one trace, and explain the result
    #[command(after_help = "Examples:\n  dhs-sym eval --word 'p; p; p; cycle{!p}' -f 'always(p -> len <= 2)'\n  \
        dhs-sym eval --trace result.json -f 'sometime(owner = 1)'")]
    Eval(formulas::Eval),
    /// Translate a formula into another logic
    #[command(after_help = "Example:\n  dhs-sym translate '<A>(p & <Bbar>{<= 3} q)' --to chl")]
    Translate(formulas::Translate),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  dhs-sym completions bash > ~/.local/share/bash-completion/completions/dhs-sym")]
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// The work to do, or the shell that wants its completions.
    pub fn task(&self) -> Result<&dyn Task, clap_complete::Shell> {
        Ok(match self {
            Command::Check(task) => task,
            Command::Bound(task) => task,
            Command::Monitor(task) => task,
            Command::Info(task) => task,
            Command::Simulate(task) => task,
            Command::Verify(task) => task,
            Command::Export(task) => task,
            Command::Review(task) => task,
            Command::Sat(task) => task,
            Command::Valid(task) => task,
            Command::Equiv(task) => task,
            Command::Implies(task) => task,
            Command::Eval(task) => task,
            Command::Translate(task) => task,
            Command::Completions { shell } => return Err(*shell),
        })
    }
}
