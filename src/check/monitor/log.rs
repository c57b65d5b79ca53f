//! Where a log comes from, and how it is to be read.

use std::fmt;
use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use crate::budget::Budget;
use crate::log::{Flaw, Format, Halt, Input, Options, Patience, Undefined, interruptible};

enum Origin {
    File(PathBuf),
    /// Until it is read.
    Stream(Mutex<Option<Box<dyn Read + Send>>>),
    Bytes(Arc<[u8]>),
}

/// A CSV, VCD or FST file for [`Checker::monitor`](crate::Checker::monitor). By default each row of a CSV file is a step.
pub struct Log {
    pub(super) name: String,
    origin: Origin,
    pub(super) options: Options,
}

impl fmt::Debug for Log {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Log").field("name", &self.name).field("options", &self.options).finish_non_exhaustive()
    }
}

impl Log {
    fn new(name: String, origin: Origin) -> Log {
        let known = [(".vcd", Format::Vcd), (".fst", Format::Fst)]
            .into_iter()
            .find(|(end, _)| name.to_lowercase().ends_with(end));
        Log {
            name,
            origin,
            options: Options { format: known.map_or(Format::Csv, |(_, format)| format), ..Options::default() },
        }
    }

    /// A file that is complete. It is a dump if its name ends in `.vcd` or `.fst`.
    pub fn file(path: impl AsRef<Path>) -> Log {
        Log::new(path.as_ref().display().to_string(), Origin::File(path.as_ref().into()))
    }

    /// A log that may still be written to. Each failure is an [`Event`](crate::Event) as soon as its row is read.
    pub fn stream(name: impl Into<String>, content: impl Read + Send + 'static) -> Log {
        Log::new(name.into(), Origin::Stream(Mutex::new(Some(Box::new(content)))))
    }

    fn with(mut self, change: impl FnOnce(&mut Options)) -> Log {
        change(&mut self.options);
        self
    }

    /// Reads it as VCD, or as CSV, whatever its name.
    #[must_use]
    pub fn vcd(self, is_vcd: bool) -> Log {
        self.with(|options| options.format = if is_vcd { Format::Vcd } else { Format::Csv })
    }

    /// Reads it as FST, whatever its name.
    #[must_use]
    pub fn fst(self) -> Log {
        self.with(|options| options.format = Format::Fst)
    }

    /// Sets what parts the cells, which is otherwise found from the header.
    #[must_use]
    pub fn delimiter(self, delimiter: u8) -> Log {
        self.with(|options| options.delimiter = Some(delimiter))
    }

    /// Says whether `1,234` is a fraction or a whole number.
    #[must_use]
    pub fn decimal_comma(self, is_comma: bool) -> Log {
        self.with(|options| options.decimal_mark = Some(if is_comma { b',' } else { b'.' }))
    }

    /// Takes the time of each row from this column. There is then a step for each [`Checker::step`](crate::Checker::step).
    /// Where the date has a column of its own, give that first and then the time of day.
    #[must_use]
    pub fn time(self, column: impl Into<String>) -> Log {
        self.with(|options| options.time.push(column.into()))
    }

    /// Sets the unit of the times, such as `ms`, or their pattern, such as `%d/%m/%Y %H:%M:%S`.
    #[must_use]
    pub fn time_format(self, format: impl Into<String>) -> Log {
        self.with(|options| options.time_format = Some(format.into()))
    }

    /// Makes a step of the values just before each rising edge of this signal.
    #[must_use]
    pub fn clock(self, signal: impl Into<String>) -> Log {
        self.with(|options| options.clock = Some(signal.into()))
    }

    /// Looks for each name in this scope first.
    #[must_use]
    pub fn scope(self, scope: impl Into<String>) -> Log {
        self.with(|options| options.scope = Some(scope.into()))
    }

    /// Reads `x`, `z` and a missing first value as 1 or 0, which are otherwise errors. With `None` the last value
    /// stands, and the log starts once every column has had one.
    #[must_use]
    pub fn undefined(self, value: Option<bool>) -> Log {
        let undefined = value.map_or(Undefined::Held, |value| if value { Undefined::One } else { Undefined::Zero });
        self.with(|options| options.undefined = undefined)
    }

    /// Reads this vector of a dump in two's complement. It may be called for several.
    #[must_use]
    pub fn signed(self, signal: impl Into<String>) -> Log {
        self.with(|options| options.signs.push((signal.into(), true)))
    }

    /// Says that this vector of a dump has no sign. It may be called for several.
    #[must_use]
    pub fn unsigned(self, signal: impl Into<String>) -> Log {
        self.with(|options| options.signs.push((signal.into(), false)))
    }

    /// Leaves out so many rows below the header.
    #[must_use]
    pub fn skip_rows(self, rows: usize) -> Log {
        self.with(|options| options.skip_rows = rows)
    }

    /// Says that values between two steps may be lost. Otherwise a spec that would have seen one cannot pass.
    #[must_use]
    pub fn sample(self, sample: bool) -> Log {
        self.with(|options| options.sample = sample)
    }

    /// Keeps the steps, though a column of times or the clock's period contradicts them.
    #[must_use]
    pub fn ignore_times(self, ignore: bool) -> Log {
        self.with(|options| options.ignore_times = ignore)
    }

    /// Says that the last line may be incomplete. Otherwise a spec that it may have broken cannot pass.
    #[must_use]
    pub fn partial(self, partial: bool) -> Log {
        self.with(|options| options.partial = partial)
    }

    /// Lets a cell in quotes have lines that look like rows, which is otherwise an error.
    #[must_use]
    pub fn multiline(self, multiline: bool) -> Log {
        self.with(|options| options.multiline = multiline)
    }

    pub(super) fn is_live(&self) -> bool {
        matches!(self.origin, Origin::Stream(_))
    }

    pub(super) fn open(&self, budget: &Patience) -> Result<Input, Halt> {
        Ok(match &self.origin {
            Origin::File(path) => Input::File(File::open(path)?),
            Origin::Bytes(bytes) => Input::Stream(Box::new(Cursor::new(Arc::clone(bytes)))),
            Origin::Stream(stream) => {
                let stream = stream.lock().unwrap_or_else(PoisonError::into_inner).take();
                Input::Stream(interruptible(stream.ok_or_else(|| Flaw::new("a stream can be read only once"))?, budget))
            }
        })
    }

    /// The same log, such that it can be read many times. A stream is kept in memory.
    pub(super) fn repeatable(self, budget: &Budget) -> Result<Log, Halt> {
        if !self.is_live() {
            return Ok(self);
        }
        let (patience, mut bytes) = (Rc::new(budget.clone().into()), Vec::new());
        self.open(&patience)?.bytes(&patience).read_to_end(&mut bytes)?;
        Ok(Log { origin: Origin::Bytes(bytes.into()), ..self })
    }
}
