//! One command, from its arguments to its exit code.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::Path;
use std::sync::Arc;

use clap::CommandFactory;
use dhs_sym::{Checker, Error, Report, Style};

use super::args::{Cli, Command, CommonArgs, TraceArgs};
use super::console::Console;
use super::inputs::{file, text, with_formulas};
use super::usage::check_files;

const BAD_INPUT: u8 = 2;
const INCONCLUSIVE: u8 = 3;

/// A command whose inputs have been read.
type Work = Box<dyn FnOnce() -> Result<Report, Error>>;

pub fn run(command: &Command) -> u8 {
    let no_traces = TraceArgs::default();
    let (common, traces) = match command {
        Command::Check { common, traces, .. }
        | Command::Sat { common, traces, .. }
        | Command::Equiv { common, traces, .. }
        | Command::Eval { common, traces, .. }
        | Command::Bound { common, traces, .. } => (common, traces),
        Command::Info { common, .. } | Command::Translate { common, .. } | Command::Export { common, .. } => {
            (common, &no_traces)
        }
        &Command::Completions { shell } => {
            let console = Console::new(Style::new());
            console.result(&completions(shell));
            return conclude(&console, Ok(0));
        }
    };
    let console = Console::new(Style::new().full_trace(traces.full_trace).stats(common.stats));
    conclude(&console, answer(command, common, traces, &console))
}

fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "dhs-sym", &mut script);
    // For bash, clap_complete 4.6 spells the dash in our name in two ways, so that no subcommand matches its case.
    String::from_utf8_lossy(&script).replace("dhs__subcmd__sym", "dhs__sym")
}

fn conclude(console: &Console, code: Result<u8, String>) -> u8 {
    console.finish().and(code).unwrap_or_else(|error| {
        console.message(&format!("error: {error}\n"));
        BAD_INPUT
    })
}

fn answer(command: &Command, common: &CommonArgs, traces: &TraceArgs, console: &Arc<Console>) -> Result<u8, String> {
    check_files(command, common, traces)?;
    let (observer, is_text) = (Arc::clone(console), !common.json);
    let checker = common.checker()?.control(&console.control).observe(move |event| observer.event(event, is_text));
    let work = prepare(command, checker)?;
    console.start();
    let report = match work() {
        Ok(report) => report,
        Err(error) => {
            console.message(&error.text(&console.error_style));
            return Ok(error.exit_code());
        }
    };
    console.result(&if is_text { report.summary(&console.style) } else { report.json(&console.style) + "\n" });
    let code = match report.exit_code() {
        0 if common.deny_warnings && !report.warnings().is_empty() => INCONCLUSIVE,
        code => code,
    };
    write_files(&report, traces, console)?;
    // The process is about to end, and freeing a long trace takes time.
    std::mem::forget(report);
    Ok(code)
}

/// Reads the inputs before Ctrl-C is taken over, so that it can still end a wait for standard input.
fn prepare(command: &Command, checker: Checker) -> Result<Work, String> {
    Ok(match command {
        Command::Check { model, engine, .. } => {
            let (checker, model) = model.read(checker.engine(engine.engine))?;
            Box::new(move || checker.check(&model))
        }
        Command::Sat { formula, engine, .. } => {
            let (checker, formula) = (checker.engine(engine.engine), text("formula", formula)?);
            Box::new(move || checker.sat(&formula))
        }
        Command::Equiv { first, second, engine, .. } => {
            let (checker, first, second) =
                (checker.engine(engine.engine), text("formula 1", first)?, text("formula 2", second)?);
            Box::new(move || checker.equiv(&first, &second))
        }
        Command::Eval { subject, formulas, .. } => {
            let checker = with_formulas(checker, formulas)?;
            if let Some(path) = &subject.trace {
                let trace = file(path)?;
                return Ok(Box::new(move || checker.eval_trace(&trace)));
            }
            let word = text("word", subject.word.as_deref().unwrap_or_default())?;
            Box::new(move || checker.eval_word(&word))
        }
        Command::Info { model, .. } => {
            let (checker, model) = model.read(checker)?;
            Box::new(move || checker.info(&model))
        }
        &Command::Translate { ref formula, to, .. } => {
            let formula = text("formula", formula)?;
            Box::new(move || checker.translate(&formula, to))
        }
        Command::Bound { model, param, limit, engine, .. } => {
            let ((checker, model), param, limit) = (model.read(checker.engine(engine.engine))?, param.clone(), *limit);
            Box::new(move || checker.bound(&model, &param, limit))
        }
        Command::Export { model, .. } => {
            let (checker, model) = model.read(checker)?;
            Box::new(move || checker.export_smv(&model))
        }
        Command::Completions { .. } => unreachable!("completions need no checker"),
    })
}

fn write_files(report: &Report, traces: &TraceArgs, console: &Console) -> Result<(), String> {
    let failed = |path: &Path, error: io::Error| format!("cannot write {}: {error}", path.display());
    if let Some(path) = &traces.html {
        fs::write(path, report.html(&console.style)).map_err(|error| failed(path, error))?;
    }
    if let Some(path) = &traces.vcd {
        let written = File::create(path).and_then(|file| report.write_vcd(BufWriter::new(file)));
        if !written.map_err(|error| failed(path, error))? {
            console.message(&format!("note: there is no trace, so {} is empty\n", path.display()));
        }
    }
    Ok(())
}
