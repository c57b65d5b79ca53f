//! The rows of a CSV file. A cell that is empty, or as in the row before, is not parsed.

use std::io::Read;

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::cast::Cast;
use super::flaw::quoted;
use super::header::{self, Notify, unquoted};
use super::input::text;
use super::legend;
use super::names::{Found, Names};
use super::numerals::Numerals;
use super::records::Records;
use super::rows::{Cut, Rows};
use super::stamps::Stamps;
use super::timeline::{Style, Time};
use super::unused::Unused;
use super::{Cell, Flaw, Halt, Kind, Options, Undefined, Wanted};
use crate::budget::Budget;

/// At most this many rows below the header are taken to describe the columns.
const MAX_LEGEND_ROWS: usize = 8;

struct Column {
    field: usize,
    cast: Cast,
    radix: u32,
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
    /// To know the header if it comes again.
    titles: FxHashSet<Vec<u8>>,
    /// Some row has left its last cell empty, so a row that ends so need not be cut short.
    leaves_last_empty: bool,
    /// Until the first row of data: how many rows the user has asked to leave out before it.
    skipped: Option<usize>,
}

impl Table {
    pub fn open(
        source: Box<dyn Read>,
        wanted: &[Wanted],
        options: &Options,
        budget: &Budget,
        notify: Notify,
    ) -> Result<(Table, Names, Vec<Option<Found>>), Halt> {
        let mut all = wanted.to_vec();
        all.extend(options.time.iter().map(|time| Wanted::column(time, Kind::Any)));
        let header = header::find(source, &all, options, budget, notify)?;
        let mut found = header.resolve(&all, options, budget)?;
        let times = found.split_off(wanted.len()).into_iter().flatten().map(|time| time.column).collect();
        let titles = (0..header.width).map(|column| header.names.show(Found { column, bit: None })).collect_vec();
        let column = |(found, cast): (Found, Cast)| Column { field: found.column, cast, radix: 10, last: Vec::new() };
        let columns = Cast::all(wanted, &found, &header.names, options).into_iter().map(column).collect_vec();
        // In a lone column, the title may well be a value too.
        let is_symbol = |title: &String| {
            let bare = wanted.iter().zip(&found).filter(|(_, found)| found.is_none()).map(|(wanted, _)| &wanted.name);
            header.width == 1 && bare.chain(&options.texts).any(|symbol| symbol.eq_ignore_ascii_case(title))
        };
        let table = Table {
            records: Records::new(header.rest, header.delimiter, header.width, header.lines, options.multiline),
            stamps: Stamps::new(times, &titles, options)?,
            unused: Unused::find(&titles, |field| columns.iter().any(|column| column.field == field), options),
            columns,
            numerals: Numerals::new(options.decimal_mark, header.delimiter == b';' && header.width > 1),
            undefined: options.undefined,
            titles: titles.iter().filter(|title| !is_symbol(title)).map(|title| title.clone().into()).collect(),
            leaves_last_empty: false,
            skipped: Some(options.skip_rows),
        };
        Ok((table, header.names, found))
    }

    /// Moves to the first row of data, and obeys what the rows above it say.
    #[cold]
    fn pass_legend(&mut self, skipped: usize) -> Result<bool, Halt> {
        self.records.skip(skipped)?;
        let read = self.columns.iter().map(|column| (column.field, column.cast.kind)).collect_vec();
        let time = self
            .stamps
            .as_ref()
            .and_then(|stamps| stamps.fields().last())
            .or(self.unused.as_ref().and_then(Unused::field));
        for row in 0..MAX_LEGEND_ROWS {
            if !self.records.advance()? {
                return Ok(false);
            }
            let cells = self.records.record.iter().map(|field| text(unquoted(field)).into_owned()).collect_vec();
            if let Some(radixes) = legend::radixes(&cells) {
                self.columns.iter_mut().for_each(|column| column.radix = radixes[column.field]);
                self.unused = None;
                if time.is_some_and(|time| radixes[time] != 10) && self.stamps.is_some() {
                    return Err(Flaw::new("the times are not decimal").at(self.records.line).into());
                }
            } else if !legend::describes(&cells, time, &read, row == 0) {
                return Ok(true);
            } else if let Some(time) = time {
                self.unused.iter_mut().for_each(|unused| unused.obey(&cells[time]));
                self.stamps
                    .iter_mut()
                    .try_for_each(|stamps| stamps.obey(&cells[time]))
                    .map_err(|flaw| flaw.at(self.records.line))?;
            }
        }
        self.records.advance()
    }

    #[inline]
    fn repeats_header(&self) -> bool {
        let is_title =
            |field: &[u8]| self.titles.contains(unquoted(field.strip_prefix("\u{feff}".as_bytes()).unwrap_or(field)));
        let record = &self.records.record;
        !record[0].first().is_some_and(u8::is_ascii_digit) && record.iter().take(self.records.width).all(is_title)
    }

    /// Whether a row that the input ends in, with no line end, can be read.
    #[cold]
    fn admit_unended(&mut self) -> bool {
        let (record, line) = (&self.records.record, self.records.line);
        let last = record.len() - 1;
        let (field, numerals) = (&record[last], &mut self.numerals.lenient());
        let stamps = self.stamps.clone().filter(|stamps| stamps.fields().contains(&last));
        let (readers, is_time) = (self.columns.iter().filter(|column| column.field == last), stamps.is_some());
        if field.is_empty() {
            return self.leaves_last_empty || readers.count() == 0 && !is_time;
        }
        if stamps.is_some_and(|mut stamps| stamps.read(record, numerals).is_err())
            || readers.clone().any(|column| column.parse(field, numerals).is_err())
        {
            return false;
        }
        // No Boolean begins with another of the other value, and a value that repeats is likely whole.
        let changed = readers.filter(|column| column.cast.kind != Kind::Boolean && column.last != field).collect_vec();
        if !changed.is_empty() && !self.records.written().ends_with(b"\"") {
            let message = format!("the last line has no line end, so {} may be cut short", quoted(&text(field)));
            self.records.cut = Some(Cut {
                flaw: Flaw::warning("unended", message).with("end the line, or give `--partial`").at(line),
                cells: Some(changed.iter().map(|column| column.cast.cell).collect()),
                is_likely: changed[0].last.starts_with(field),
            });
        }
        true
    }
}

impl Column {
    #[inline(never)]
    fn parse(&self, field: &[u8], numerals: &mut Numerals) -> Result<Option<Cell>, Flaw> {
        let text = text(unquoted(field));
        let number = match self.radix {
            _ if text.is_empty() => return Ok(None),
            10 if text.starts_with(char::is_alphabetic) => None,
            10 => numerals.read(&text)?.map(Cell::Number).or_else(|| Cell::of_digits(&text)),
            radix => BigInt::parse_bytes(text.trim_start_matches("0x").as_bytes(), radix).map(Cell::of_whole),
        };
        self.cast.apply(number.unwrap_or_else(|| Cell::Text(text.into()))).map(Some).map_err(|flaw| match self.last[..]
        {
            [] => flaw.with("if the first rows below the header are not data, leave them out with `--skip-rows N`"),
            _ => flaw,
        })
    }
}

impl Rows for Table {
    #[inline]
    fn advance(&mut self) -> Result<Option<Time>, Halt> {
        let has_row = match self.skipped.take() {
            Some(skipped) => self.pass_legend(skipped)?,
            None => self.records.advance()?,
        };
        if !has_row {
            return Ok(None);
        }
        if self.repeats_header() {
            let flaw = Flaw::new("the header is repeated here, so the file may hold several logs");
            return Err(flaw.with("remove this line, or give each log a file").at(self.records.line).into());
        }
        if self.records.is_unended() && !self.admit_unended() {
            self.records.cut = Some(Cut::left_out(self.records.line));
            return Ok(None);
        }
        let is_unended = self.records.is_unended();
        let Records { record, width, line, .. } = &self.records;
        self.leaves_last_empty |= record[*width - 1].is_empty();
        if let Some(unused) = self.unused.as_mut().filter(|unused| !is_unended || unused.field() != Some(*width - 1))
            && !unused.read(record).map_err(|flaw| flaw.at(*line))?
        {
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
                    cells[column.cast.cell].set_truth(digit == b'1');
                }
                (field, last) if field == last => {}
                (field, _) => {
                    let Some(cell) =
                        column.parse(field, &mut self.numerals).map_err(|flaw| flaw.at(self.records.line))?
                    else {
                        continue;
                    };
                    has_changed |= cells[column.cast.cell].assign(cell, self.undefined);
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

    fn finish(self) -> Result<Option<Cut>, Flaw> {
        self.unused.iter().try_for_each(Unused::finish)?;
        Ok(self.records.cut)
    }
}
