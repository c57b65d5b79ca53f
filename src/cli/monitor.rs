//! `monitor`, and the flags that say how to read a log.

use std::path::{Path, PathBuf};

use clap::Args;
use dhs_sym::{Checker, Log};

use super::args::{CommonArgs, OutputArgs, SelectionArgs, one_of};
use super::design::DesignArgs;
use super::inputs::{Inputs, is_standard_stream};
use super::task::{Task, Work};

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading a log")]
pub struct LogArgs {
    /// The format [default: vcd or fst if the name ends so, else csv]
    #[arg(long, value_parser = ["csv", "vcd", "fst"])]
    pub format: Option<String>,
    /// Take each row's time from this column, with a step for each --step (twice for a date and a time of day)
    #[arg(long, value_name = "COLUMN")]
    time: Vec<String>,
    /// The unit of the times (days, h, min, s, ms, us, ns, ps, fs), or their pattern, such as '%d/%m/%Y %H:%M:%S'
    #[arg(long, value_name = "FORMAT")]
    time_format: Option<String>,
    /// Make a step of the values just before each rising edge of this signal
    #[arg(long, value_name = "SIGNAL")]
    clock: Option<String>,
    /// Look for each name in this scope first, such as tb.dut
    #[arg(long, value_name = "PATH")]
    scope: Option<String>,
    /// Read this vector of a dump as a signed number (may be repeated)
    #[arg(long, value_name = "SIGNAL")]
    signed: Vec<String>,
    /// Read this vector of a dump as an unsigned number (may be repeated)
    #[arg(long, value_name = "SIGNAL")]
    unsigned: Vec<String>,
    /// Let a spec pass though values between two steps are lost
    #[arg(long)]
    sample: bool,
    /// Keep the steps though a column of times, or the clock's period, contradicts them
    #[arg(long)]
    ignore_times: bool,
    /// Let a spec pass though the last line is incomplete
    #[arg(long)]
    partial: bool,
    /// Let a cell in quotes have lines that look like rows
    #[arg(long)]
    multiline: bool,
    /// Leave out so many rows below the header
    #[arg(long, value_name = "N")]
    skip_rows: Option<usize>,
    /// What parts the cells: a character, `tab` or `space` [default: found from the header]
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter)]
    delimiter: Option<u8>,
    /// The decimal mark, where 1,234 could be read in two ways
    #[arg(long, value_name = "MARK", value_parser = one_of(&[(".", false), (",", true)]))]
    decimal_mark: Option<bool>,
    /// Read x, z and a missing first value as 0 or 1, or hold the last value [default: an error]
    #[arg(long, value_name = "AS", value_parser = ["0", "1", "hold"])]
    undefined: Option<String>,
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err("write one ASCII character, such as ';', or `tab`"),
    }
}

impl LogArgs {
    /// A pipe is read as its rows come.
    pub fn open(&self, path: &Path, inputs: &mut Inputs) -> Result<Log, String> {
        let (name, content) = inputs.open(path)?;
        let mut log =
            if !is_standard_stream(path) && path.is_file() { Log::file(path) } else { Log::stream(name, content) };
        log = self
            .format
            .iter()
            .fold(log, |log, format| if format == "fst" { log.fst() } else { log.vcd(format == "vcd") });
        log = log.sample(self.sample).ignore_times(self.ignore_times).partial(self.partial).multiline(self.multiline);
        log = self.skip_rows.into_iter().fold(log, Log::skip_rows);
        log = self.unsigned.iter().fold(log, Log::unsigned);
        log = self.time.iter().fold(log, Log::time);
        log = self.time_format.iter().fold(log, Log::time_format);
        log = self.clock.iter().fold(log, Log::clock);
        log = self.scope.iter().fold(log, Log::scope);
        log = self.signed.iter().fold(log, Log::signed);
        log = self.delimiter.into_iter().fold(log, Log::delimiter);
        log = self.decimal_mark.into_iter().fold(log, Log::decimal_comma);
        Ok(self.undefined.iter().fold(log, |log, word| log.undefined((word != "hold").then(|| word == "1"))))
    }
}

#[derive(Debug, Args)]
pub struct Monitor {
    /// A CSV, VCD or FST file, or - for standard input
    log: PathBuf,
    /// Say whether the log is a run of this model, and the first step at which it is not
    #[arg(long, value_name = "MODEL")]
    model: Option<PathBuf>,
    #[command(flatten)]
    selection: SelectionArgs,
    #[command(flatten)]
    reading: LogArgs,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    outputs: OutputArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Task for Monitor {
    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>) {
        (&self.common, Some(&self.outputs))
    }

    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String> {
        let (checker, log) = (self.selection.apply(checker, inputs)?, self.reading.open(&self.log, inputs)?);
        let checker = self.design.apply(checker, None, inputs)?;
        Ok(match self.model.as_ref().map(|model| inputs.file(model)).transpose()? {
            Some(model) => Box::new(move || checker.monitor_model(log, &model)),
            None => Box::new(move || checker.monitor(log)),
        })
    }
}
