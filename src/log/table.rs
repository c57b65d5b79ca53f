//! The rows of a CSV file. A cell that is empty, or as in the row before, is not parsed.

use std::io::Read;

use csv::ByteRecord;

use super::header::{self, unquoted};
use super::input::{BUFFER_BYTES, Limited, MAX_ROW_BYTES, text, too_long};
use super::names::{Found, Names};
use super::numerals::Numerals;
use super::sample::Rows;
use super::timeline::{Style, Time};
use super::times::Times;
use super::{Cell, Flaw, Halt, Kind, Options, Undefined, Wanted};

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
    reader: csv::Reader<Limited<Box<dyn Read>>>,
    record: ByteRecord,
    width: usize,
    header_lines: u64,
    /// The line of `record`.
    line: u64,
    /// The rows read, empty ones too.
    rows: u64,
    columns: Vec<Column>,
    time: Option<(usize, Times)>,
    numerals: Numerals,
    undefined: Undefined,
    /// Some row has left its last cell empty, so a row that ends so need not be cut short.
    leaves_last_empty: bool,
    is_first: bool,
    warnings: Vec<Flaw>,
}

impl Table {
    pub fn open(
        source: Box<dyn Read>,
        wanted: &[Wanted],
        options: &Options,
    ) -> Result<(Table, Names, Vec<Option<Found>>), Halt> {
        let mut all = wanted.to_vec();
        all.extend(options.time.iter().map(|time| Wanted::column(time, Kind::Any)));
        let header = header::find(source, &all, options)?;
        let mut found = header.names.resolve(&all).map_err(|flaw| match header.width {
            1 if options.delimiter.is_none() => flaw.with("if the log has more columns, give `--delimiter`"),
            _ => flaw,
        })?;
        let time = found.split_off(wanted.len()).pop().flatten();
        let column = |(cell, (wanted, found)): (usize, (&Wanted, &Option<Found>))| {
            let name = header.names.show((*found)?);
            Some(Column { field: (*found)?.column, cell, kind: wanted.kind, name, last: Vec::new() })
        };
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(header.delimiter).buffer_capacity(BUFFER_BYTES);
        let table = Table {
            columns: wanted.iter().zip(&found).enumerate().filter_map(column).collect(),
            time: time
                .map(|time| Times::new(&header.names.show(time), options).map(|t| (time.column, t)))
                .transpose()?,
            reader: builder.from_reader(Limited::new(header.rest)),
            record: ByteRecord::new(),
            width: header.width,
            header_lines: header.lines,
            line: header.lines,
            rows: 0,
            numerals: Numerals::new(options.decimal_mark, header.delimiter == b';' && header.width > 1),
            undefined: options.undefined,
            leaves_last_empty: false,
            is_first: true,
            warnings: Vec::new(),
        };
        Ok((table, header.names, found))
    }

    /// Reads the next row that is not empty.
    #[inline]
    fn next_record(&mut self) -> Result<bool, Halt> {
        loop {
            self.reader.get_mut().begin_row();
            match self.reader.read_byte_record(&mut self.record) {
                Ok(true) => {}
                Ok(false) => return Ok(false),
                Err(error) => return Err(Halt::from(error).at(self.line + 1)),
            }
            self.rows += 1;
            // The parser counts line feeds, and takes that of a CRLF with the row after.
            let (position, bytes) = (self.reader.position(), self.record.as_slice());
            let has_taken_feed = self.reader.get_ref().is_feed(position.byte().saturating_sub(1));
            self.line = self.header_lines + self.rows.max(position.line() - u64::from(has_taken_feed));
            if bytes.len() > MAX_ROW_BYTES {
                return Err(too_long().at(self.line).into());
            }
            if !bytes.iter().all(u8::is_ascii_whitespace) {
                return Ok(true);
            }
        }
    }

    /// A row with other than the header's number of cells. False if it is the last, and cut short.
    #[cold]
    fn admit_uneven(&mut self) -> Result<bool, Halt> {
        let (count, width, line) = (self.record.len(), self.width, self.line);
        if count > width && self.record.iter().skip(width).all(|field| field.trim_ascii().is_empty()) {
            return Ok(true);
        }
        let mut flaw = Flaw::new(format!(
            "this row has {count} cell{}, but the header has {width}",
            if count == 1 { "" } else { "s" }
        ))
        .at(line);
        if self.record.as_slice().contains(&b'\n') {
            flaw = flaw.with("a quote that opens above is not closed on its line");
        } else if count < width && !self.next_record()? {
            self.warnings.push(Flaw::cut_short(line));
            return Ok(false);
        } else if count > width {
            flaw = flaw.with("a cell that holds the delimiter, such as a decimal comma, needs quotes");
        }
        Err(flaw.with("if the delimiter was mistaken, give `--delimiter`").into())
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
        let is_refused = |column: &Column| column.parse(&self.record[column.field], &mut self.numerals).is_err();
        let lacks_time = |(at, _): &(usize, Times)| !self.record[*at].iter().any(u8::is_ascii_digit);
        let is_skipped = self.width > 1
            && self.record.iter().all(is_unit)
            && (self.time.as_ref().is_some_and(lacks_time) || self.columns.iter().any(is_refused));
        let warning = Flaw::warning("units-row", "this row has no values, and is left out as a row of units");
        self.warnings.extend(is_skipped.then(|| warning.at(self.line)));
        is_skipped
    }

    /// Whether a row that the input ends in, with no line end, is whole as far as can be seen.
    #[cold]
    fn is_whole(&mut self) -> bool {
        let last = self.record.len() - 1;
        let (field, numerals) = (&self.record[last], &mut self.numerals.lenient());
        if field.is_empty() {
            return last >= self.width || self.leaves_last_empty;
        }
        self.time.clone().is_none_or(|(at, mut times)| at != last || times.read(unquoted(field), numerals).is_ok())
            && self.columns.iter().all(|column| column.field != last || column.parse(field, numerals).is_ok())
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
        loop {
            if !self.next_record()? || self.record.len() != self.width && !self.admit_uneven()? {
                return Ok(None);
            }
            if self.reader.get_ref().has_ended && self.record[self.record.len() - 1].contains(&b'\n') {
                return Err(Flaw::new("a quote that opens above is never closed").at(self.line).into());
            }
            if !(self.is_first && self.skip_units()) {
                break;
            }
        }
        if self.reader.get_ref().has_ended && !self.is_whole() {
            self.warnings.push(Flaw::cut_short(self.line));
            return Ok(None);
        }
        self.leaves_last_empty |= self.record[self.width - 1].is_empty();
        let Some((field, times)) = &mut self.time else { return Ok(Some(0)) };
        Ok(Some(times.read(unquoted(&self.record[*field]), &mut self.numerals).map_err(|flaw| flaw.at(self.line))?))
    }

    #[inline]
    fn load(&mut self, cells: &mut [Cell]) -> Result<bool, Halt> {
        let mut has_changed = false;
        for column in &mut self.columns {
            match (&self.record[column.field], &mut column.last[..]) {
                ([], _) => {}
                (&[digit @ (b'0' | b'1')], [last @ (b'0' | b'1')]) => {
                    has_changed |= digit != *last;
                    *last = digit;
                    cells[column.cell].set_truth(digit == b'1');
                }
                (field, last) if field == last => {}
                (field, _) => {
                    let Some(cell) = column.parse(field, &mut self.numerals).map_err(|flaw| flaw.at(self.line))? else {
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
        self.line
    }

    fn style(&self) -> Style {
        self.time.as_ref().map_or(Style::Scaled, |(_, times)| times.style())
    }

    fn warnings(self) -> Vec<Flaw> {
        self.warnings
    }
}
