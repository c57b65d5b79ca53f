//! Work that is cut short keeps what it has found.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;

use crate::support::{Run, command, run_on};

/// The second spec needs a BDD for a product of two 32-bit words, which no order makes small.
const HARD: &str = "MODULE main
VAR p : boolean; a : unsigned word[32]; b : unsigned word[32];
INVARSPEC NAME before := p | !p
INVARSPEC NAME hard := a * b = b * (a + 0ud32_1) - b
INVARSPEC NAME after := p
";

#[test]
fn a_timeout_ends_one_spec_and_the_next_goes_on() {
    for jobs in [1, 2] {
        let run = run_on(HARD, &format!("check - --json --timeout 2 --jobs {jobs}")).exits(1);
        assert_eq!(run.each("results", "code"), ["", "timeout", ""]);
        assert_eq!(run.verdicts(), ["holds", "unknown", "violated"]);
        assert!(run.each("results", "reason")[1].contains(" while "), "the phase is named");
    }
}

#[test]
fn a_memory_limit_ends_one_spec_and_the_next_goes_on() {
    let run = run_on(HARD, "check - --json --max-memory 40").exits(1);
    assert_eq!(run.each("results", "code"), ["", "memory", ""]);
}

#[test]
fn info_that_runs_out_gives_no_count() {
    let info = run_on(&format!("{HARD} INVAR a * b = 0ud32_4000000007"), "info - --json --timeout 0.2").exits(3).json();
    assert_eq!((info.get("reachable"), info["code"].as_str()), (None, Some("timeout")));
}

/// The timeout is only there to end the process if the test fails.
fn started(close_output: bool) -> Child {
    let mut child = command("check - --timeout 60").spawn().unwrap();
    child.stdout.take_if(|_| close_output);
    child.stdin.take().unwrap().write_all(HARD.as_bytes()).unwrap();
    child
}

#[cfg(unix)]
#[test]
fn an_interrupt_keeps_the_results_so_far() {
    let mut child = started(false);
    let (mut output, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut text).unwrap();
    assert!(text.starts_with("holds  before"), "results are printed as they come");
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    output.read_to_string(&mut text).unwrap();
    Run::from(child.wait_with_output().unwrap()).exits(3);
    assert!(text.contains("interrupted") && text.ends_with("3 specs: 1 holds, 2 unknown\n"), "{text}");
}

#[test]
fn a_closed_pipe_ends_the_work_quietly() {
    assert_eq!(Run::from(started(true).wait_with_output().unwrap()).exits(3).err, "");
}
