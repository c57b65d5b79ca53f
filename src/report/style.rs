//! How text is laid out.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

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
}

impl Default for Style {
    fn default() -> Style {
        Style { colour: false, width: 110, full_trace: false, stats: false }
    }
}

/// An ANSI colour code.
#[derive(Clone, Copy)]
pub(super) enum Ink {
    Red = 31,
    Green = 32,
    Yellow = 33,
    Cyan = 36,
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

    pub(super) fn paint(&self, ink: Ink, text: &str) -> String {
        if self.colour { format!("\x1b[1;{}m{text}\x1b[0m", ink as u8) } else { text.to_owned() }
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
