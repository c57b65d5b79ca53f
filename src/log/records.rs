//! The lines of a CSV file below its header, as records with as many cells as the header has.

use std::io::Read;

use csv::ByteRecord;

use super::input::{BUFFER_BYTES, Limited, MAX_ROW_BYTES, too_long};
use super::quotes::{self, is_break};
use super::rows::Cut;
use super::{Flaw, Halt};

pub struct Records {
    reader: csv::Reader<Limited<Box<dyn Read>>>,
    delimiter: u8,
    pub record: ByteRecord,
    pub width: usize,
    header_lines: u64,
    /// The line in which `record` ends.
    pub line: u64,
    /// The rows read, empty ones too.
    rows: u64,
    trusts_quotes: bool,
    pub cut: Option<Cut>,
}

impl Records {
    pub fn new(rest: Box<dyn Read>, delimiter: u8, width: usize, header_lines: u64, trusts_quotes: bool) -> Records {
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(delimiter).buffer_capacity(BUFFER_BYTES);
        let (reader, record) = (builder.from_reader(Limited::new(rest)), ByteRecord::new());
        Records {
            reader,
            delimiter,
            record,
            width,
            header_lines,
            line: header_lines,
            rows: 0,
            trusts_quotes,
            cut: None,
        }
    }

    /// Leaves out some rows, of any width.
    pub fn skip(&mut self, rows: usize) -> Result<(), Halt> {
        for _ in 0..rows {
            if !self.next_filled()? {
                break;
            }
        }
        Ok(())
    }

    /// False at the end of the log.
    #[inline]
    pub fn advance(&mut self) -> Result<bool, Halt> {
        Ok(self.next_filled()? && (self.record.len() == self.width || self.admit_uneven()?))
    }

    /// Whether the input ends in this record, with no line end.
    pub fn is_unended(&self) -> bool {
        self.reader.get_ref().has_ended
    }

    /// The record as it stands in the file, after any empty lines.
    pub fn written(&self) -> &[u8] {
        self.reader.get_ref().kept(self.reader.position().byte())
    }

    #[inline]
    fn next_filled(&mut self) -> Result<bool, Halt> {
        loop {
            let (start, start_line) = (self.reader.position().byte(), self.reader.position().line());
            self.reader.get_mut().begin_row();
            self.reader.get_mut().keep_from(start);
            match self.reader.read_byte_record(&mut self.record) {
                Ok(true) => {}
                Ok(false) => return Ok(false),
                Err(error) => return Err(Halt::from(error).at(self.line + 1)),
            }
            self.rows += 1;
            // The parser counts line feeds, and takes that of a CRLF with the row after.
            let (position, bytes) = (self.reader.position(), self.record.as_slice());
            let has_taken_feed = self.reader.get_ref().is_feed(position.byte().saturating_sub(1));
            let line = self.header_lines + self.rows.max(position.line() - u64::from(has_taken_feed));
            let is_one_line = std::mem::replace(&mut self.line, line) + 1 == line && position.line() > start_line;
            if bytes.len() > MAX_ROW_BYTES {
                return Err(too_long().at(self.line).into());
            }
            let is_filled = !bytes.iter().all(u8::is_ascii_whitespace);
            if (!is_one_line || self.is_unended()) && bytes.iter().any(is_break) {
                self.inspect_quotes(start_line)?;
            }
            if is_filled {
                return Ok(true);
            }
        }
    }

    #[cold]
    fn inspect_quotes(&mut self, start_line: u64) -> Result<(), Flaw> {
        let feeds = self.written().iter().take_while(|byte| is_break(byte)).filter(|&&byte| byte == b'\n').count();
        let line = self.header_lines + self.rows.max(start_line + feeds as u64);
        quotes::inspect(&self.record, self.written(), self.delimiter, line, self.trusts_quotes).map_or(Ok(()), Err)
    }

    /// A row with other than the header's number of cells. False if it is the last, and cut short.
    #[cold]
    fn admit_uneven(&mut self) -> Result<bool, Halt> {
        let (count, width, line) = (self.record.len(), self.width, self.line);
        if count > width && self.record.iter().skip(width).all(|field| field.trim_ascii().is_empty()) {
            return Ok(true);
        }
        let plural = if count == 1 { "" } else { "s" };
        let mut flaw = Flaw::new(format!("this row has {count} cell{plural}, but the header has {width}")).at(line);
        if self.record.as_slice().iter().any(is_break) {
            flaw = flaw.with("a quote that opens above is not closed on its line");
        } else if count < width && !self.next_filled()? {
            self.cut = Some(Cut::left_out(line));
            return Ok(false);
        } else if count > width {
            flaw = flaw.with("a cell that holds the delimiter, such as a decimal comma, needs quotes");
        }
        Err(flaw.with("if the delimiter was mistaken, give `--delimiter`").into())
    }
}
