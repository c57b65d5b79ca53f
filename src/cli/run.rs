//! One command, from its arguments to its exit code.

use std::sync::Arc;

use clap::CommandFactory;
use dhs_sym::{Error, Report, Style};
use itertools::Itertools;

use super::args::{CommonArgs, ErrorFormat, OrderArgs, OutputArgs};
use super::commands::{Cli, Command};
use super::console::Console;
use super::errors::{Located, json_line};
use super::inputs::Inputs;
use super::outputs::Outputs;
use super::signals;
use super::task::Work;

pub const BAD_INPUT: u8 = 2;

pub fn run(command: &Command) -> u8 {
    let task = match command.task() {
        Ok(task) => task,
        Err(shell) => {
            let console = Console::new(Style::new());
            console.result(&completions(shell));
            return conclude(&console, 0, Vec::new());
        }
    };
    let (no_outputs, no_order) = (OutputArgs::default(), OrderArgs::default());
    let (common, args) = task.flags();
    let (args, order) = (args.unwrap_or(&no_outputs), task.order().unwrap_or(&no_order));
    let (outputs, style) = (Outputs::new(args, order, task.log_folder()), args.style(common));
    let console = Console::new(style.clone().unwrap_or_default());
    let wants_json_errors = common.error_format == ErrorFormat::Json;
    let mut inputs = Inputs::new(common.json || wants_json_errors || args.html.is_some() || args.junit.is_some());
    let prepared = outputs.clear().and(style).and_then(|_| {
        let is_text = !outputs.takes_stdout(common.json)? && !common.json;
        let observer = Arc::clone(&console);
        let checker = order.apply(common.checker(&mut inputs)?, &mut inputs)?.control(&console.control);
        Ok((task.prepare(checker.observe(move |event| observer.event(event, is_text)), &mut inputs)?, is_text))
    });
    let (code, words, errors) = match prepared.map(|(work, is_text)| (start(work, &console), is_text)) {
        Ok((Ok(mut report), is_text)) => {
            inputs.list_in(&mut report);
            return deliver(report, common, is_text, &outputs, &console);
        }
        Ok((Err(error), _)) => {
            console.message(&error.text(&console.error_style));
            (
                error.exit_code(),
                error.messages().iter().join("\n"),
                error.messages().iter().map(Located::from).collect(),
            )
        }
        Err(words) => {
            console.error(&words);
            (BAD_INPUT, words.clone(), vec![words.into()])
        }
    };
    let mut report = Report::default();
    report.add_error(words);
    inputs.list_in(&mut report);
    if wants_json_errors {
        console.result(&json_line(&report.json(&console.style), false, errors));
    }
    outputs.fail(&report, &console.style);
    conclude(&console, code, Vec::new())
}

fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "dhs-sym", &mut script);
    // For bash, clap_complete 4.6 spells the dash in our name in two ways, so that no subcommand matches its case.
    String::from_utf8_lossy(&script).replace("dhs__subcmd__sym", "dhs__sym")
}

fn conclude(console: &Console, code: u8, mut errors: Vec<String>) -> u8 {
    errors.extend(console.finish().err());
    errors.iter().for_each(|error| console.error(error));
    if errors.is_empty() { code } else { BAD_INPUT }
}

fn start(work: Work, console: &Console) -> Result<Report, Error> {
    signals::cancel_on_signal(console.control.clone());
    console.start_progress();
    work()
}

fn deliver(mut report: Report, common: &CommonArgs, is_text: bool, outputs: &Outputs, console: &Console) -> u8 {
    if common.deny_warnings {
        report.deny_warnings();
    }
    if is_text {
        console.result(&report.summary(&console.style));
    }
    match report.error().filter(|_| common.error_format == ErrorFormat::Json) {
        Some(error) if common.json || is_text => {
            console.result(&json_line(&report.json(&console.style), common.json, [error]))
        }
        _ if common.json => console.result(&(report.json(&console.style) + "\n")),
        _ => {}
    }
    let code = report.exit_code();
    let errors = outputs.write(&mut report, console);
    // The process is about to end, and freeing a long trace takes time.
    std::mem::forget(report);
    conclude(console, code, errors)
}
