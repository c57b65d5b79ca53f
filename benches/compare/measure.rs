//! Whole-process wall time and peak memory of one command.

use std::io::{Read, Seek};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

impl Cost {
    /// The cost of running one thing after another.
    pub fn then(self, other: Cost) -> Cost {
        Cost { seconds: self.seconds + other.seconds, megabytes: self.megabytes.max(other.megabytes) }
    }
}

pub struct Run {
    pub cost: Cost,
    pub output: String,
}

/// A run shorter than this is repeated, and its median is taken.
const SHORT_SECONDS: f64 = 0.5;
const REPEATS: usize = 5;
/// The first argument of a copy of this program that only calls `launch`.
pub const LAUNCH: &str = "--launch";

/// `None` if the command is killed, as it is after `cpu_limit` seconds on all its threads together.
pub fn measure(program: &str, arguments: &[&str], cpu_limit: f64) -> Option<Run> {
    let mut runs = vec![once(program, arguments, cpu_limit)?];
    if runs[0].cost.seconds < SHORT_SECONDS {
        runs.extend((1..REPEATS).filter_map(|_| once(program, arguments, cpu_limit)));
    }
    runs.sort_by(|a, b| a.cost.seconds.total_cmp(&b.cost.seconds));
    Some(runs.swap_remove(runs.len() / 2))
}

/// A child's peak memory starts at its parent's, and a large parent is slow to fork. So a fresh copy of this program,
/// which has read no reports, starts each command.
fn once(program: &str, arguments: &[&str], cpu_limit: f64) -> Option<Run> {
    let mut command = Command::new(std::env::current_exe().expect("this program's path"));
    let mut output = tempfile::tempfile().expect("a temporary file");
    command.args([LAUNCH, &cpu_limit.to_string(), program]).args(arguments);
    let launcher = command.stdout(output.try_clone().expect("a second handle")).output().expect("a copy starts");
    assert!(launcher.status.success(), "{}", String::from_utf8_lossy(&launcher.stderr));
    let cost: Option<(f64, f64)> = serde_json::from_slice(&launcher.stderr).expect("the launcher's answer");
    let mut text = Vec::new();
    output.rewind().and_then(|()| output.read_to_end(&mut text)).expect("the output can be read back");
    let output = String::from_utf8_lossy(&text).into_owned();
    cost.map(|(seconds, megabytes)| Run { cost: Cost { seconds, megabytes }, output })
}

/// Runs the command, and writes its seconds and megabytes to standard error, or `null` if it is killed.
#[expect(clippy::zombie_processes, reason = "wait4 reaps the child, since `Child::wait` gives no resource usage")]
pub fn launch(cpu_limit: f64, program: &str, arguments: &[String]) {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null()).stderr(Stdio::null());
    let seconds = cpu_limit.ceil().max(1.0) as libc::rlim_t;
    let limit = libc::rlimit { rlim_cur: seconds, rlim_max: seconds };
    // SAFETY: `setrlimit` may be called between fork and exec, and `limit` is copied into the closure.
    unsafe {
        command.pre_exec(move || match libc::setrlimit(libc::RLIMIT_CPU, &limit) {
            0 => Ok(()),
            _ => Err(std::io::Error::last_os_error()),
        });
    }
    let started = Instant::now();
    let child = command.spawn().unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    let mut status = 0;
    // SAFETY: `rusage` is plain data, and both pointers outlive the call.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert!(libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) > 0, "the child can be awaited");
        usage
    };
    let seconds = started.elapsed().as_secs_f64();
    let bytes = usage.ru_maxrss as f64 * if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    eprint!("{}", serde_json::json!(libc::WIFEXITED(status).then_some((seconds, bytes / f64::from(1 << 20)))));
}
