//! How a log is to be read.

use super::Flaw;
use super::timeline::Time;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Csv,
    Vcd,
    Fst,
}

/// What stands for `x`, `z`, and a column that has had no value yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Undefined {
    #[default]
    Refused,
    Zero,
    One,
    /// The last value. The log starts when every column has had one.
    Held,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub format: Format,
    pub delimiter: Option<u8>,
    /// `.` or `,`.
    pub decimal_mark: Option<u8>,
    /// One column, or the date and the time of day.
    pub time: Vec<String>,
    /// As for `strptime`, or the unit of times that are numbers.
    pub time_format: Option<String>,
    pub step: Option<Time>,
    pub clock: Option<String>,
    /// Names are looked for in this scope first.
    pub scope: Option<String>,
    pub undefined: Undefined,
    /// Vectors of a dump, each with whether it is in two's complement.
    pub signs: Vec<(String, bool)>,
    /// The rows below the header that are not data.
    pub skip_rows: usize,
    /// Values between two steps may be lost.
    pub sample: bool,
    /// The step stands, whatever a column of times or the clock's period says.
    pub ignore_times: bool,
    /// The last line may be incomplete.
    pub partial: bool,
    /// A quoted cell may have lines that look like rows.
    pub multiline: bool,
    /// What the specs have in quotes.
    pub texts: Vec<String>,
}

impl Options {
    pub(super) fn has_times(&self) -> bool {
        self.format != Format::Csv || !self.time.is_empty()
    }

    pub(super) fn check(&self) -> Result<(), Flaw> {
        let has_steps = self.step.is_some() || self.clock.is_some();
        Err(match self.format {
            _ if self.step == Some(0) => Flaw::new("a step cannot last no time"),
            Format::Vcd | Format::Fst if !self.time.is_empty() => {
                Flaw::new("a dump has its own times").with("leave out `--time`")
            }
            Format::Vcd | Format::Fst if !has_steps => Flaw::new("a dump does not say what a step is")
                .with("give `--clock SIGNAL` for a step at each rising edge, or `--step 10ns` for one every 10 ns"),
            Format::Csv if !self.time.is_empty() && !has_steps => Flaw::new("`--time` needs the length of a step")
                .with("add `--step 10ms` for a step every 10 ms, or leave out `--time` for a step in each row"),
            Format::Csv if self.time.is_empty() && self.time_format.is_some() => {
                Flaw::new("`--time-format` needs `--time COLUMN`")
            }
            Format::Csv if !self.signs.is_empty() => {
                Flaw::new("`--signed` and `--unsigned` are for the vectors of a dump")
            }
            _ => return Ok(()),
        })
    }
}
