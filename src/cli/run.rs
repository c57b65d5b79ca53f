//! One command, from its arguments to its exit code.

use std::sync::Arc;

use clap::CommandFactory;
use dhs_sym::Style;

use super::args::{CommonArgs, ErrorFormat, OrderArgs, OutputArgs};
use super::commands::{Cli, Command};
use super::console::Console;
use super::errors::{json_line, with_error};
use super::inputs::Inputs;
use super::outputs::Outputs;
use super::signals;
use super::task::Task;

pub const BAD_INPUT: u8 = 2;
const INCONCLUSIVE: u8 = 3;

pub fn run(command: &Command) -> u8 {
    let task = match command.task() {
        Ok(task) => task,
        Err(shell) => {
            let console = Console::new(Style::new());
            console.result(&completions(shell));
            return conclude(&console, 0, Vec::new());
        }
    };
    let (common, outputs) = task.flags();
    answer(task, common, outputs.unwrap_or(&OutputArgs::default())).unwrap_or_else(|error| {
        let console = Console::new(Style::new());
        if common.error_format == ErrorFormat::Json {
            console.result(&json_line([error.clone()]));
        }
        conclude(&console, BAD_INPUT, vec![error])
    })
}

fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "dhs-sym", &mut script);
    // For bash, clap_complete 4.6 spells the dash in our name in two ways, so that no subcommand matches its case.
    String::from_utf8_lossy(&script).replace("dhs__subcmd__sym", "dhs__sym")
}

fn conclude(console: &Console, code: u8, mut errors: Vec<String>) -> u8 {
    errors.extend(console.finish().err());
    for error in &errors {
        console.message(&format!("error: {error}\n"));
    }
    if errors.is_empty() { code } else { BAD_INPUT }
}

/// Fails only before any work is done.
fn answer(task: &dyn Task, common: &CommonArgs, outputs: &OutputArgs) -> Result<u8, String> {
    let console = Console::new(outputs.style(common)?);
    let no_order = OrderArgs::default();
    let order = task.order().unwrap_or(&no_order);
    let mut outputs = Outputs::new(outputs, order);
    let is_text = !outputs.takes_stdout(common.json)? && !common.json;
    let (observer, mut inputs) = (Arc::clone(&console), Inputs::default());
    let checker = order.apply(common.checker(&mut inputs)?, &mut inputs)?.control(&console.control);
    let work = task.prepare(checker.observe(move |event| observer.event(event, is_text)), &mut inputs)?;
    outputs.spare(inputs)?;
    signals::cancel_on_signal(console.control.clone());
    console.start_progress();
    let report = match work() {
        Ok(report) => report,
        Err(error) => {
            console.message(&error.text(&console.error_style));
            if common.error_format == ErrorFormat::Json {
                console.result(&json_line(error.messages()));
            }
            return Ok(conclude(&console, error.exit_code(), Vec::new()));
        }
    };
    if is_text {
        console.result(&report.summary(&console.style));
    }
    match report.error().filter(|_| common.error_format == ErrorFormat::Json) {
        Some(error) if common.json => console.result(&with_error(&report.json(&console.style), error)),
        Some(error) if is_text => console.result(&json_line([error])),
        _ if common.json => console.result(&(report.json(&console.style) + "\n")),
        _ => {}
    }
    let code = match report.exit_code() {
        0 if common.deny_warnings && !report.warnings().is_empty() => INCONCLUSIVE,
        code => code,
    };
    let errors = outputs.write(&report, &console);
    // The process is about to end, and freeing a long trace takes time.
    std::mem::forget(report);
    Ok(conclude(&console, code, errors))
}
