//! Standard output and error: results as they come, a progress line, and a quiet end on a closed pipe.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{env, process, thread};

use dhs_sym::{Control, Event, Style};

const PROGRESS_DELAY: Duration = Duration::from_millis(500);
const PROGRESS_PERIOD: Duration = Duration::from_millis(100);
const INTERRUPT_GRACE: Duration = Duration::from_secs(1);
/// What a shell reports for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;
const ERASE_LINE: &str = "\r\x1b[2K";

pub struct Console {
    pub control: Control,
    /// For standard output.
    pub style: Style,
    pub error_style: Style,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    shows_progress: bool,
    /// Whether the last result had paragraphs of its own.
    was_long: Option<bool>,
    is_finished: bool,
    /// Once standard output fails, nothing more is printed.
    failure: Option<io::Error>,
}

fn is_capable(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}

fn columns() -> Option<usize> {
    terminal_size::terminal_size().map(|(width, _)| width.0.into())
}

/// Output that is not for a terminal looks the same wherever it is made.
fn styled_for(stream: &impl IsTerminal, style: Style) -> Style {
    if !is_capable(stream) {
        return style;
    }
    columns().into_iter().fold(style, Style::width).colour(env::var_os("NO_COLOR").is_none_or(|set| set.is_empty()))
}

impl Console {
    pub fn new(style: Style) -> Arc<Console> {
        let (style, error_style) = (styled_for(&io::stdout(), style.clone()), styled_for(&io::stderr(), style));
        Arc::new(Console { control: Control::new(), style, error_style, state: Mutex::default() })
    }

    /// Takes over Ctrl-C, and starts the progress line. Neither thread is waited for at the end.
    pub fn start(self: &Arc<Console>) {
        let control = self.control.clone();
        let mut first = None;
        let interrupt = move || {
            control.cancel();
            // A later one gets out of a write that blocks. One that follows at once is the same, sent to a group.
            if first.get_or_insert_with(Instant::now).elapsed() > INTERRUPT_GRACE {
                process::exit(INTERRUPTED);
            }
        };
        // Without the handler, Ctrl-C still ends the process.
        ctrlc::set_handler(interrupt).ok();
        if is_capable(&io::stderr()) {
            let console = Arc::clone(self);
            thread::Builder::new().spawn(move || console.show_progress()).ok();
        }
    }

    fn show_progress(&self) {
        let started = Instant::now();
        thread::sleep(PROGRESS_DELAY);
        loop {
            let mut state = self.clear();
            if state.is_finished {
                return;
            }
            if let Some(status) = self.control.status() {
                let line = format!("{:.1} s  {status}", started.elapsed().as_secs_f64());
                let room = columns().unwrap_or(80).saturating_sub(1);
                state.shows_progress = write!(io::stderr(), "{line:.room$}").is_ok();
            }
            drop(state);
            thread::sleep(PROGRESS_PERIOD);
        }
    }

    /// Takes the terminal, with the progress line erased.
    fn clear(&self) -> MutexGuard<'_, State> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if std::mem::take(&mut state.shows_progress) {
            write!(io::stderr(), "{ERASE_LINE}").ok();
        }
        state
    }

    /// Prints to standard output, with an empty line between a long result and its neighbours.
    pub fn result(&self, text: &str) {
        let mut state = self.clear();
        if state.failure.is_some() || text.is_empty() {
            return;
        }
        let is_long = text.contains("\n\n");
        let is_apart = state.was_long.replace(is_long).is_some_and(|was_long| was_long || is_long);
        let separator = if is_apart { "\n" } else { "" };
        let mut out = io::stdout().lock();
        state.failure = write!(out, "{separator}{text}").and_then(|()| out.flush()).err();
        if state.failure.is_some() {
            self.control.cancel();
        }
    }

    pub fn message(&self, text: &str) {
        if self.clear().failure.is_none() {
            io::stderr().write_all(text.as_bytes()).ok();
        }
    }

    pub fn event(&self, event: Event, prints_outcomes: bool) {
        match event {
            Event::Outcome(outcome) if prints_outcomes => self.result(&outcome.text(&self.style)),
            Event::Message(message) => self.message(&message.text(&self.error_style)),
            _ => {}
        }
    }

    /// Ends the progress line. Fails if results were lost, unless their reader had left.
    pub fn finish(&self) -> Result<(), String> {
        let mut state = self.clear();
        state.is_finished = true;
        let lost = state.failure.take_if(|error| error.kind() != ErrorKind::BrokenPipe);
        lost.map_or(Ok(()), |error| Err(format!("cannot write the results: {error}")))
    }
}
