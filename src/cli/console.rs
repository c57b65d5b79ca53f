//! Standard output and error: results as they come, a progress line, and a quiet end on a closed pipe.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};
use dhs_sym::{Control, Event, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PROGRESS_DELAY: Duration = Duration::from_millis(500);
const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

pub struct Console {
    pub control: Control,
    /// For standard output.
    pub style: Style,
    pub error_style: Style,
    progress: ProgressBar,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Whether the last result had paragraphs of its own.
    was_long: Option<bool>,
    /// Once standard output fails, nothing more is printed.
    failure: Option<io::Error>,
}

/// Output that is not for a terminal looks the same wherever it is made.
fn styled_for(stream: &(impl RawStream + IsTerminal), style: Style) -> Style {
    if !IsTerminal::is_terminal(stream) {
        return style;
    }
    let columns = terminal_size::terminal_size().map(|(width, _)| width.0.into());
    columns.into_iter().fold(style, Style::width).colour(AutoStream::choice(stream) != ColorChoice::Never)
}

impl Console {
    pub fn new(style: Style) -> Arc<Console> {
        let (style, error_style) = (styled_for(&io::stdout(), style.clone()), styled_for(&io::stderr(), style));
        let layout = ProgressStyle::with_template("{elapsed}  {wide_msg}").expect("the template is valid");
        let progress = ProgressBar::hidden().with_style(layout);
        Arc::new(Console { control: Control::new(), style, error_style, progress, state: Mutex::default() })
    }

    /// Its thread is not waited for at the end.
    pub fn start_progress(&self) {
        let (target, progress, control) = (ProgressDrawTarget::stderr(), self.progress.clone(), self.control.clone());
        if target.is_hidden() {
            return;
        }
        let show = move || {
            thread::sleep(PROGRESS_DELAY);
            progress.set_draw_target(target);
            while !progress.is_finished() {
                progress.set_message(control.status().unwrap_or_default());
                thread::sleep(PROGRESS_PERIOD);
            }
        };
        thread::Builder::new().spawn(show).ok();
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints to standard output, with an empty line between a long result and its neighbours.
    pub fn result(&self, text: &str) {
        let mut state = self.state();
        if state.failure.is_some() || text.is_empty() {
            return;
        }
        let is_long = text.contains("\n\n");
        let is_apart = state.was_long.replace(is_long).is_some_and(|was_long| was_long || is_long);
        let separator = if is_apart { "\n" } else { "" };
        let mut out = AutoStream::always(io::stdout().lock());
        state.failure = self.progress.suspend(|| write!(out, "{separator}{text}").and_then(|()| out.flush())).err();
        if state.failure.is_some() {
            self.control.cancel();
        }
    }

    pub fn message(&self, text: &str) {
        if self.state().failure.is_none() {
            self.progress.suspend(|| AutoStream::always(io::stderr()).write_all(text.as_bytes())).ok();
        }
    }

    /// The words may have a file's name in them, and that may have control characters.
    pub fn error(&self, words: &str) {
        self.message(&format!("error: {}\n", words.replace(char::is_control, "\u{fffd}")));
    }

    pub fn event(&self, event: Event, prints_outcomes: bool) {
        match event {
            Event::Outcome(outcome) if prints_outcomes => self.result(&outcome.text(&self.style)),
            Event::Failure(outcome) if prints_outcomes => self.result(&outcome.text(&self.style)),
            Event::Failure(outcome) => self.message(&outcome.text(&self.error_style)),
            Event::Message(message) => self.message(&message.text(&self.error_style)),
            _ => {}
        }
    }

    /// Ends the progress line. Fails if results were lost, unless their reader had left.
    pub fn finish(&self) -> Result<(), String> {
        self.progress.finish_and_clear();
        let lost = self.state().failure.take_if(|error| error.kind() != ErrorKind::BrokenPipe);
        lost.map_or(Ok(()), |error| Err(format!("cannot write the results: {error}")))
    }
}
