//! Work that is cut short keeps what it has found.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command};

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
        let run = run_on(HARD, &format!("check - --json --timeout 3 --jobs {jobs}")).exits(1);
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
fn a_hard_spec_pays_for_its_own_memory() {
    let counter =
        "VAR n : 0..4000; ASSIGN init(n) := 0; next(n) := (n * 3 + 1) mod 4001; INVARSPEC NAME slow := n != 2000";
    let model = format!("{}{counter}", HARD.replace("INVARSPEC NAME after := p", ""));
    let run = run_on(&model, "check - --json --jobs 2 --max-memory 60 --engine symbolic").exits(3);
    assert_eq!(run.each("results", "code"), ["", "memory", ""]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_of_the_process_ends_one_spec_and_does_not_abort() {
    for resource in [libc::RLIMIT_AS, libc::RLIMIT_DATA] {
        let limit = libc::rlimit { rlim_cur: 250 << 20, rlim_max: 250 << 20 };
        let mut command = command("check - --json --engine symbolic");
        // SAFETY: `setrlimit` may be called between fork and exec.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(
                &mut command,
                move || Ok(_ = libc::setrlimit(resource, &limit)),
            )
        };
        let run = Run::from(fed(&mut command).wait_with_output().unwrap()).exits(1);
        assert_eq!(run.each("results", "code"), ["", "memory", ""]);
    }
}

#[test]
fn info_that_runs_out_gives_no_count() {
    let info = run_on(&format!("{HARD} INVAR a * b = 0ud32_4000000007"), "info - --json --timeout 0.2").exits(3).json();
    assert_eq!((info.get("reachable"), info["code"].as_str()), (None, Some("timeout")));
}

fn fed(command: &mut Command) -> Child {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(HARD.as_bytes()).unwrap();
    child
}

/// The output, when the signals come after the first result.
#[cfg(unix)]
fn signalled(mut child: Child, signals: &[i32]) -> String {
    let (mut output, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut text).unwrap();
    assert!(text.starts_with("holds  before"), "results are printed as they come");
    for &signal in signals {
        // SAFETY: the process is our own child, and has not been waited for.
        assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
    }
    output.read_to_string(&mut text).unwrap();
    let code = child.wait().unwrap().code().expect("no signal ends it");
    format!("{text}exit {code}")
}

#[cfg(unix)]
#[test]
fn a_signal_keeps_the_results_so_far() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let mut command = command("check - --timeout 60");
        let text = signalled(fed(with_hangups(&mut command, libc::SIG_DFL)), &[signal]);
        assert!(text.contains("interrupted") && text.ends_with("3 specs: 1 holds, 2 unknown\nexit 3"), "{text}");
    }
}

#[cfg(unix)]
#[test]
fn a_hangup_is_ignored_under_nohup() {
    let text = signalled(
        fed(with_hangups(&mut command("check - --max-memory 60 --engine symbolic"), libc::SIG_IGN)),
        &[libc::SIGHUP],
    );
    assert!(!text.contains("interrupted") && text.ends_with("exit 1"), "{text}");
}

#[cfg(unix)]
fn with_hangups(command: &mut Command, disposition: libc::sighandler_t) -> &mut Command {
    let set = move || {
        // SAFETY: the disposition is "ignore" or "default".
        unsafe { libc::signal(libc::SIGHUP, disposition) };
        Ok(())
    };
    // SAFETY: `signal` may be called between fork and exec.
    unsafe { std::os::unix::process::CommandExt::pre_exec(command, set) }
}

#[test]
fn a_closed_pipe_ends_the_work_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    // The timeout is only there to end the process if the test fails.
    assert_eq!(
        Run::from(fed(command("check - --timeout 60").stdout(writer)).wait_with_output().unwrap()).exits(3).err,
        ""
    );
}
