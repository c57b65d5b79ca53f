//! CSV and VCD files, read once from start to end as runs of equal steps.
//!
//! A format gives timed rows, and `sample` makes steps of them. Only the wanted columns are parsed, and
//! nothing that is kept grows with the log.

mod cell;
mod decimal;
mod dump;
mod flaw;
mod header;
mod input;
mod names;
mod numerals;
mod options;
mod probe;
mod quotes;
mod records;
mod sample;
mod stamps;
mod standing;
mod table;
#[cfg(test)]
mod tests;
mod timeline;
mod times;

use std::io::Read;

pub use cell::{Cell, Kind};
pub use decimal::Decimal;
pub use flaw::{Flaw, Halt, quoted};
pub use input::interruptible;
pub use names::Wanted;
pub use options::{Format, Options, Undefined};
pub use sample::{Run, Summary};
pub use timeline::Timeline;

use crate::budget::Budget;

/// Is told what the likeliest header lacks, while the search for a better one goes on.
type Notify<'a> = Option<&'a dyn Fn(Flaw)>;

/// A log whose header has been read.
pub struct Reader<'a> {
    rows: Source,
    /// Those of the caller, then the clock.
    wanted: Vec<Wanted>,
    /// For each wanted name, the column that it stands for. A name without one is a symbol.
    pub columns: Vec<Option<String>>,
    names: names::Names,
    options: &'a Options,
}

enum Source {
    Table(Box<table::Table>),
    Dump(Box<dump::Dump>),
}

impl<'a> Reader<'a> {
    pub fn open(
        bytes: Box<dyn Read>,
        mut wanted: Vec<Wanted>,
        options: &'a Options,
        notify: Notify,
    ) -> Result<Reader<'a>, Halt> {
        options.check()?;
        wanted.extend(options.clock.iter().map(|clock| Wanted::column(clock, Kind::Boolean)));
        let text = input::decoded(bytes);
        let (rows, names, found) = match options.format {
            Format::Csv => {
                let (table, names, found) = table::Table::open(text, &wanted, options, notify)?;
                (Source::Table(Box::new(table)), names, found)
            }
            Format::Vcd => {
                let (dump, names, found) = dump::Dump::open(text, &wanted, options)?;
                (Source::Dump(Box::new(dump)), names, found)
            }
        };
        let columns = found.iter().map(|found| found.map(|found| names.show(found))).collect();
        Ok(Reader { rows, wanted, columns, names, options })
    }

    /// A column whose name a wanted one nearly is.
    pub fn nearest(&self, wanted: usize) -> Option<String> {
        self.names.nearest(&self.wanted[wanted].name)
    }

    /// The error for a name that must be a column after all.
    pub fn missing(&self, wanted: usize) -> Flaw {
        Flaw { wanted: Some(wanted), ..self.names.missing(&self.wanted[wanted].name) }
    }

    /// Gives each run to `take`, until the log ends, a fault is found, or `take` answers `false`.
    pub fn read(self, budget: &Budget, take: impl FnMut(Run<'_>) -> Result<bool, Halt>) -> Summary {
        let sampler = sample::Sampler::new(&self.wanted, &self.columns, self.options, take);
        match self.rows {
            Source::Table(table) => sampler.read(*table, budget),
            Source::Dump(dump) => sampler.read(*dump, budget),
        }
    }
}
