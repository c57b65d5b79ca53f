//! Ctrl-C, SIGTERM and SIGHUP end the work, and keep the results already found.

use std::process;
use std::time::{Duration, Instant};

use dhs_sym::Control;

const GRACE: Duration = Duration::from_secs(1);
/// What a shell reports for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

pub fn cancel_on_signal(control: Control) {
    let mut first = None;
    let cancel = move || {
        control.cancel();
        // A later one gets out of a write that blocks. One that follows at once is the same, sent to a group.
        if first.get_or_insert_with(Instant::now).elapsed() > GRACE {
            process::exit(INTERRUPTED);
        }
    };
    // SAFETY: only the dispositions "ignore" and "default" are set here, so none of our code runs in a handler.
    #[cfg(unix)]
    let ignore_hangups =
        |ignore| unsafe { libc::signal(libc::SIGHUP, if ignore { libc::SIG_IGN } else { libc::SIG_DFL }) };
    #[cfg(unix)]
    let is_under_nohup = ignore_hangups(false) == libc::SIG_IGN;
    // Without the handler, a signal still ends the process.
    ctrlc::set_handler(cancel).ok();
    #[cfg(unix)]
    if is_under_nohup {
        ignore_hangups(true);
    }
}
