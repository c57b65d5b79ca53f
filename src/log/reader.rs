//! A log whose header has been read, in any format.

use std::rc::Rc;

use super::dump::Dump;
use super::header::Notify;
use super::input::{Input, Patience};
use super::names::{Found, Names};
use super::sample::{Run, Sampler, Summary};
use super::table::Table;
use super::{Flaw, Format, Halt, Kind, Options, Wanted};
use crate::budget::Budget;

pub struct Reader<'a> {
    rows: Source,
    /// Those of the caller, then the clock.
    wanted: Vec<Wanted>,
    /// For each wanted name, the column that it stands for. A name without one is a symbol.
    pub columns: Vec<Option<String>>,
    /// It outlives the reading, for what can be said of a name only then.
    pub names: Rc<Names>,
    pub found: Vec<Option<Found>>,
    options: &'a Options,
}

enum Source {
    Table(Box<Table>),
    Dump(Box<Dump>),
}

impl<'a> Reader<'a> {
    pub fn open(
        input: Input,
        mut wanted: Vec<Wanted>,
        options: &'a Options,
        patience: &Patience,
        notify: Notify,
    ) -> Result<Reader<'a>, Halt> {
        options.check()?;
        wanted.extend(options.clock.iter().map(|clock| Wanted::column(clock, Kind::Boolean)));
        let (rows, names, found) = if options.format == Format::Csv {
            let (table, names, found) =
                Table::open(input.text(patience), &wanted, options, &patience.borrow(), notify)?;
            (Source::Table(Box::new(table)), names, found)
        } else {
            let (dump, names, found) = Dump::open(input, &wanted, options, patience)?;
            (Source::Dump(Box::new(dump)), names, found)
        };
        let columns = found.iter().map(|found| found.map(|found| names.show(found))).collect();
        Ok(Reader { rows, wanted, columns, names: Rc::new(names), found, options })
    }

    /// The error for some names without a column, of which one must have one after all.
    pub fn missing(&self, wanted: &[usize]) -> Option<Flaw> {
        self.names.lack(&self.wanted, wanted.iter().copied())
    }

    /// Gives each run to `take`, until the log ends, a fault is found, or `take` answers `false`.
    pub fn read(self, budget: &Budget, take: impl FnMut(Run<'_>) -> Result<bool, Halt>) -> Summary {
        let sampler = Sampler::new(&self.wanted, &self.columns, self.options, take);
        match self.rows {
            Source::Table(table) => sampler.read(*table, budget),
            Source::Dump(dump) => sampler.read(*dump, budget),
        }
    }
}
