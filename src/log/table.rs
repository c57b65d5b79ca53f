//! The rows of a CSV file. A cell that is empty, or as in the row before, is not parsed.

use std::io::Read;

use itertools::Itertools;

use super::flaw::quoted;
use super::header::{self, unquoted};
use super::input::text;
use super::names::{Found, Names};
use super::numerals::Numerals;
use super::records::Records;
use super::sample::Rows;
use super::stamps::{Stamps, Unused};
use super::timeline::{Style, Time};
use super::{Cell, Flaw, Halt, Kind, Notify, Options, Undefined, Wanted};

struct Column {
    field: usize,
    /// Its place among the cells.
    cell: usize,
    kind: Kind,
    name: String,
    /// The text that its cell was last read from.
    last: Vec<u8>,
}

pub struct Table {
    records: Records,
    columns: Vec<Column>,
    stamps: Option<Stamps>,
    unused: Option<Unused>,
    numerals: Numerals,
    undefined: Undefined,
    /// Some row has left its last cell empty, so a row that ends so need not be cut short.
    leaves_last_empty: bool,
    is_first: bool,
    /// The warning for a last cell that reads well, and yet may be cut short.
    unended: Option<Flaw>,
}

impl Table {
    pub fn open(
        source: Box<dyn Read>,
        wanted: &[Wanted],
        options: &Options,
        notify: Notify,
    ) -> Result<(Table, Names, Vec<Option<Found>>), Halt> {
        let mut all = wanted.to_vec();
        all.extend(options.time.iter().map(|time| Wanted::column(time, Kind::Any)));
        let header = header::find(source, &all, options, notify)?;
        let mut found = header.resolve(&all, options)?;
        let times = found.split_off(wanted.len()).into_iter().flatten().map(|time| time.column).collect();
        let column = |(cell, (wanted, found)): (usize, (&Wanted, &Option<Found>))| {
            let name = header.names.show((*found)?);
            Some(Column { field: (*found)?.column, cell, kind: wanted.kind, name, last: Vec::new() })
        };
        let titles = (0..header.width).map(|column| header.names.show(Found { column, bit: None })).collect_vec();
        let columns = wanted.iter().zip(&found).enumerate().filter_map(column).collect_vec();
        let table = Table {
            records: Records::new(header.rest, header.delimiter, header.width, header.lines),
            stamps: Stamps::new(times, &titles, options)?,
            unused: Unused::find(&titles, |field| columns.iter().any(|column| column.field == field), options),
            columns,
            numerals: Numerals::new(options.decimal_mark, header.delimiter == b';' && header.width > 1),
            undefined: options.undefined,
            leaves_last_empty: false,
            is_first: true,
            unended: None,
        };
        Ok((table, header.names, found))
    }

    /// Whether the first row is one of units: it has several cells but no value, where one is needed.
    #[cold]
    fn skip_units(&mut self) -> bool {
        self.is_first = false;
        let is_unit = |field: &[u8]| {
            let word = text(unquoted(field));
            let is_value = Cell::Text(word.as_ref().into()).of_kind(Kind::Boolean, "").is_ok();
            !is_value && !word.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
        };
        let Records { record, width, line, warnings, .. } = &mut self.records;
        let is_refused = |column: &Column| column.parse(&record[column.field], &mut self.numerals.lenient()).is_err();
        let lacks_time = |stamps: &Stamps| stamps.fields().all(|field| !record[field].iter().any(u8::is_ascii_digit));
        let is_skipped = *width > 1
            && record.iter().all(is_unit)
            && (self.stamps.as_ref().is_some_and(lacks_time) || self.columns.iter().any(is_refused));
        let warning = Flaw::warning("units-row", "this row has no values, and is left out as a row of units");
        warnings.extend(is_skipped.then(|| warning.at(*line)));
        is_skipped
    }

    /// Whether a row that the input ends in, with no line end, is whole as far as can be seen.
    #[cold]
    fn admit_unended(&mut self) -> bool {
        let (record, line) = (&self.records.record, self.records.line);
        let last = record.len() - 1;
        let (field, numerals) = (&record[last], &mut self.numerals.lenient());
        if field.is_empty() {
            return last >= self.records.width || self.leaves_last_empty;
        }
        let stamps = self.stamps.clone().filter(|stamps| stamps.fields().contains(&last));
        let mut readers = self.columns.iter().filter(|column| column.field == last);
        let is_time = stamps.is_some();
        if stamps.is_some_and(|mut stamps| stamps.read(record, numerals).is_err())
            || readers.clone().any(|column| column.parse(field, numerals).is_err())
        {
            return false;
        }
        // No Boolean begins with another of the other value, and a value that repeats is likely whole.
        let changed = readers.find(|column| column.kind != Kind::Boolean && column.last != field);
        if (is_time || changed.is_some()) && !self.records.written().ends_with(b"\"") {
            let message = format!("the last line has no line end, so {} may be cut short", quoted(&text(field)));
            let warning = Flaw::warning("unended", message).with("if the line is whole, end it").at(line);
            match changed {
                Some(column) if column.last.starts_with(field) => self.records.warnings.push(warning),
                _ => self.unended = Some(warning),
            }
        }
        true
    }
}

impl Column {
    #[inline(never)]
    fn parse(&self, field: &[u8], numerals: &mut Numerals) -> Result<Option<Cell>, Flaw> {
        let text = text(unquoted(field));
        if text.is_empty() {
            return Ok(None);
        }
        let starts_as_number = !text.starts_with(char::is_alphabetic);
        let number = if starts_as_number { numerals.read(&text)? } else { None };
        number.map_or_else(|| Cell::Text(text.into()), Cell::Number).of_kind(self.kind, &self.name).map(Some)
    }
}

impl Rows for Table {
    #[inline]
    fn advance(&mut self, _: &mut [Cell]) -> Result<Option<Time>, Halt> {
        if !self.records.advance()? || self.is_first && self.skip_units() && !self.records.advance()? {
            return Ok(None);
        }
        if self.records.is_unended() && !self.admit_unended() {
            self.records.warnings.push(Flaw::cut_short(self.records.line));
            return Ok(None);
        }
        let Records { record, width, line, warnings, .. } = &mut self.records;
        self.leaves_last_empty |= record[*width - 1].is_empty();
        if let Some(warning) = self.unused.as_mut().and_then(|unused| unused.doubt(record)) {
            warnings.push(warning.at(*line));
            self.unused = None;
        }
        let Some(stamps) = &mut self.stamps else { return Ok(Some(0)) };
        Ok(Some(stamps.read(record, &mut self.numerals).map_err(|flaw| flaw.at(*line))?))
    }

    #[inline]
    fn load(&mut self, cells: &mut [Cell]) -> Result<bool, Halt> {
        let mut has_changed = false;
        for column in &mut self.columns {
            match (&self.records.record[column.field], &mut column.last[..]) {
                ([], _) => {}
                (&[digit @ (b'0' | b'1')], [last @ (b'0' | b'1')]) => {
                    has_changed |= digit != *last;
                    *last = digit;
                    cells[column.cell].set_truth(digit == b'1');
                }
                (field, last) if field == last => {}
                (field, _) => {
                    let Some(cell) =
                        column.parse(field, &mut self.numerals).map_err(|flaw| flaw.at(self.records.line))?
                    else {
                        continue;
                    };
                    has_changed |= cells[column.cell].assign(cell, self.undefined);
                    field.clone_into(&mut column.last);
                }
            }
        }
        Ok(has_changed)
    }

    fn line(&self) -> u64 {
        self.records.line
    }

    fn style(&self) -> Style {
        self.stamps.as_ref().map_or(Style::Scaled, Stamps::style)
    }

    fn unended(&mut self) -> Option<Flaw> {
        self.unended.take()
    }

    fn warnings(self) -> Vec<Flaw> {
        self.records.warnings
    }
}
