//! How text is laid out.

use std::ops::RangeInclusive;
use std::sync::Arc;

use anstyle::AnsiColor;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::log::Timeline;
use crate::syntax::duration::Period;
use crate::trace::JsonFormat;

/// The look of text output.
///
/// ```
/// use dhs_sym::{Checker, Source, Style};
///
/// let report = Checker::new().sat(&Source::new("formula", "sometime(p & len = 3)"))?;
/// assert!(report.outcomes()[0].text(&Style::new().width(60)).starts_with("sat"));
/// # Ok::<(), dhs_sym::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Style {
    pub(super) colour: bool,
    pub(super) width: usize,
    pub(super) full_trace: bool,
    pub(super) stats: bool,
    /// Globs over the names of variables and `DEFINE`s. With none, the rows are chosen for the user.
    pub(super) shown: Vec<String>,
    pub(super) steps: Option<RangeInclusive<u64>>,
    /// The time that one step takes.
    pub(super) step: Option<Period>,
    /// The times of a log, which go before those of `step`.
    pub(super) timeline: Option<Arc<Timeline>>,
    /// The earliest that may be written.
    pub(super) json_format: JsonFormat,
}

impl Default for Style {
    fn default() -> Style {
        Style {
            colour: false,
            width: 110,
            full_trace: false,
            stats: false,
            shown: Vec::new(),
            steps: None,
            step: None,
            timeline: None,
            json_format: JsonFormat::One,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Ink {
    Red,
    Green,
    Yellow,
    Cyan,
}

impl Style {
    /// No colour, 110 columns, long traces shortened, and no statistics.
    pub fn new() -> Style {
        Style::default()
    }

    /// Uses ANSI colours. They add no information.
    #[must_use]
    pub fn colour(self, colour: bool) -> Style {
        Style { colour, ..self }
    }

    /// Fits traces into this many columns, or into 40 if it is less.
    #[must_use]
    pub fn width(self, columns: usize) -> Style {
        Style { width: columns.max(40), ..self }
    }

    /// Shows every variable, step and reason, in text and in HTML.
    #[must_use]
    pub fn full_trace(self, full_trace: bool) -> Style {
        Style { full_trace, ..self }
    }

    /// Adds the cost of each phase, in text and in JSON.
    #[must_use]
    pub fn stats(self, stats: bool) -> Style {
        Style { stats, ..self }
    }

    /// Shows the variables and `DEFINE`s whose names match, with `*` for any text and `?` for one character.
    /// Once a pattern is given, a trace shows no other signal. JSON is not affected.
    #[must_use]
    pub fn show(mut self, pattern: impl Into<String>) -> Style {
        self.shown.push(pattern.into());
        self
    }

    /// Shows only these steps of a trace. JSON is not affected.
    #[must_use]
    pub fn steps(self, steps: RangeInclusive<u64>) -> Style {
        Style { steps: Some(steps), ..self }
    }

    /// Shows times beside steps, each of which takes this long. JSON keeps steps.
    #[must_use]
    pub fn step(self, step: impl Into<Period>) -> Style {
        Style { step: Some(step.into()), ..self }
    }

    /// Writes JSON format 2, in which a block of a trace may have a slope.
    #[must_use]
    pub fn slopes(self, slopes: bool) -> Style {
        Style { json_format: if slopes { JsonFormat::Two } else { JsonFormat::One }, ..self }
    }

    /// Writes JSON format 3, in which a block may also consist of blocks.
    #[must_use]
    pub fn nested_blocks(self) -> Style {
        Style { json_format: JsonFormat::Three, ..self }
    }

    pub(super) fn paint(&self, ink: Ink, text: &str) -> String {
        let colour = match ink {
            Ink::Red => AnsiColor::Red,
            Ink::Green => AnsiColor::Green,
            Ink::Yellow => AnsiColor::Yellow,
            Ink::Cyan => AnsiColor::Cyan,
        };
        let look = if self.colour { colour.on_default().bold() } else { anstyle::Style::new() };
        format!("{look}{text}{look:#}")
    }

    /// The text with no control character that a terminal would obey, but for line breaks and our own colours.
    pub(super) fn harmless(&self, text: &str) -> String {
        let inks = [Ink::Red, Ink::Green, Ink::Yellow, Ink::Cyan].map(|ink| self.paint(ink, ""));
        let codes: Vec<_> = inks.iter().flat_map(|painted| painted.split('\x1b').skip(1)).collect();
        let is_ours = |at: usize| codes.iter().any(|code| text[at + 1..].starts_with(code));
        let shown = |(at, symbol): (usize, char)| match symbol {
            '\n' | '\t' => symbol,
            '\x1b' if is_ours(at) => symbol,
            _ if symbol.is_control() => char::REPLACEMENT_CHARACTER,
            _ => symbol,
        };
        text.char_indices().map(shown).collect()
    }

    /// `10ms`.
    pub(super) fn step_text(&self) -> Option<String> {
        self.step.map(crate::syntax::duration::show)
    }

    /// `short`, or no limit if everything is to be shown.
    pub(super) fn at_most(&self, short: usize) -> usize {
        if self.full_trace { usize::MAX } else { short }
    }
}

/// The text, followed by spaces up to `width` terminal columns.
pub(super) fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// The text, with its middle left out if it is wider than `width`: both ends of a name or a formula matter.
pub(super) fn clipped(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let within = |room: usize| {
        let mut used = 0;
        move |symbol: &char| {
            used += symbol.width().unwrap_or(0);
            used <= room
        }
    };
    let room = width.saturating_sub(5);
    let head: String = text.chars().take_while(within(room - room / 2)).collect();
    let tail: Vec<char> = text.chars().rev().take_while(within(room / 2)).collect();
    format!("{} ... {}", head.trim_end(), tail.into_iter().rev().collect::<String>().trim_start())
}

/// `1 step`, `2 steps`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
