//! Finds the header of a CSV file, and its delimiter: the first row that has the wanted names and data below it.
//!
//! It reads no further than the row after the header, since a live log may be slow to send more.

use std::io::{BufRead, BufReader, Read};

use itertools::Itertools;

use super::input::{BUFFER_BYTES, Limited, text};
use super::names::{Found, Names};
use super::{Decimal, Flaw, Halt, Need, Options, Wanted};
use crate::budget::Budget;

const MAX_COLUMNS: usize = 16_384;
/// At most this many rows that are not empty stand above the header.
const MAX_TITLE_ROWS: usize = 200;
/// Of those that fit equally, the last is taken: a lone column may have decimal commas.
const DELIMITERS: [u8; 4] = *b"|,\t;";

/// Is told what the likeliest header lacks, while the search for a better one goes on.
pub type Notify<'a> = Option<&'a dyn Fn(Flaw)>;

pub struct Header {
    pub names: Names,
    pub width: usize,
    pub delimiter: u8,
    /// The lines up to its end.
    pub lines: u64,
    /// What follows it.
    pub rest: Box<dyn Read>,
    /// The search ended at its limit.
    is_exhausted: bool,
}

impl Header {
    /// The column of each name, where `None` is a symbol.
    pub fn resolve(&self, wanted: &[Wanted], options: &Options, budget: &Budget) -> Result<Vec<Option<Found>>, Halt> {
        let advised = |mut flaw: Flaw| {
            if self.width == 1 && options.delimiter.is_none() {
                flaw = flaw.with("if the log has more columns, give `--delimiter`");
            }
            if self.is_exhausted && flaw.wanted.is_some_and(|index| self.names.nearest(&wanted[index].name).is_none()) {
                flaw = flaw
                    .with(format!("if the header comes later, it passes the limit of {MAX_TITLE_ROWS} rows above it"));
            }
            flaw
        };
        self.names.resolve(wanted, budget).map_err(|halt| halt.map(advised))
    }
}

struct Line {
    bytes: Vec<u8>,
    /// The offset of its end in the text read, and the number of lines up to there.
    end: (usize, u64),
}

impl Line {
    fn fields(&self, delimiter: u8) -> Vec<String> {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).delimiter(delimiter).from_reader(&*self.bytes);
        let record = reader.byte_records().next().and_then(Result::ok).unwrap_or_default();
        record.iter().map(|field| text(unquoted(field)).into_owned()).collect()
    }
}

/// A quote that follows a space is part of the field for the parser.
pub fn unquoted(field: &[u8]) -> &[u8] {
    match field.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner,
        field => field,
    }
}

struct Head {
    source: BufReader<Limited<Box<dyn Read>>>,
    read: Vec<u8>,
    line_count: u64,
    lines: Vec<Line>,
}

impl Head {
    /// Reads on until there are this many rows, or no more.
    fn fill(&mut self, count: usize) -> Result<(), Halt> {
        let mut start = self.read.len();
        while self.lines.len() < count {
            let available = self.source.fill_buf().map_err(|error| Halt::from(error).at(self.line_count + 1))?;
            let taken = available.iter().position(|byte| b"\r\n".contains(byte)).map_or(available.len(), |end| end + 1);
            self.read.extend(&available[..taken]);
            self.source.consume(taken);
            let is_line = matches!(self.read.last(), Some(b'\r' | b'\n'));
            self.line_count += u64::from(is_line && taken > 0 && !self.read.ends_with(b"\r\n"));
            let bytes = &self.read[start..];
            if taken == 0 || is_line && !ends_in_quotes(bytes) {
                if bytes.contains(&0) {
                    return Err(Flaw::new("the log is not text")
                        .with("save it as CSV, unpack it, or give `--format fst`")
                        .into());
                }
                if bytes.iter().any(|byte| !b",;|\"".contains(byte) && !byte.is_ascii_whitespace()) {
                    self.lines.push(Line { bytes: bytes.to_vec(), end: (self.read.len(), self.line_count) });
                    self.source.get_mut().begin_row();
                }
                start = self.read.len();
                if taken == 0 {
                    break;
                }
            }
        }
        Ok(())
    }
}

/// Whether a field that opens with a quote is still open, as when a name has two lines.
fn ends_in_quotes(bytes: &[u8]) -> bool {
    let (mut is_open, mut previous) = (false, b',');
    for &byte in bytes {
        is_open ^= byte == b'"' && (is_open || previous == b'"' || DELIMITERS.contains(&previous));
        previous = byte;
    }
    is_open
}

/// How well a row serves as the header. Better ones are greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    is_header: bool,
    names_found: usize,
    /// It is all words, and the row below has as many fields.
    has_shape: bool,
    width: usize,
}

fn names(fields: Vec<String>, options: &Options) -> Names {
    Names::new(fields.into_iter().zip(0..).collect(), options.scope.as_deref(), "column")
}

fn fit(fields: Vec<String>, below: Option<Vec<String>>, wanted: &[Wanted], options: &Options) -> Fit {
    let filled = |fields: &[String]| fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1);
    let width = filled(&fields);
    let is_words = fields.iter().all(|field| Decimal::parse(field.as_bytes()).is_none());
    let has_shape = is_words && below.as_ref().is_none_or(|below| below.len() >= width && filled(below) <= width);
    let own = names(fields, options);
    let read = || wanted.iter().filter(|wanted| wanted.need != Need::Optional);
    let names_found = read().filter(|wanted| own.has(&wanted.name)).count();
    let has_required =
        |names: &Names| wanted.iter().all(|wanted| wanted.need != Need::Column || names.has(&wanted.name));
    // A title may well name the very column that a spec is about.
    let is_title = below.is_some_and(|below| {
        let is_wider = filled(&below) > width;
        let below = names(below, options);
        (is_wider || wanted.iter().any(|wanted| wanted.need == Need::Column))
            && has_required(&below)
            && read().any(|wanted| below.has(&wanted.name))
    });
    let is_header = has_required(&own) && !is_title && (names_found > 0 || read().count() == 0 && has_shape);
    Fit { is_header, names_found, has_shape, width }
}

/// Where no row has the wanted names, the likeliest header serves to say which are missing.
pub fn find(
    source: Box<dyn Read>,
    wanted: &[Wanted],
    options: &Options,
    budget: &Budget,
    notify: Notify,
) -> Result<Header, Halt> {
    let source = BufReader::with_capacity(BUFFER_BYTES, Limited::new(source));
    let mut head = Head { source, read: Vec::new(), line_count: 0, lines: Vec::new() };
    let delimiters = options.delimiter.map_or(DELIMITERS.to_vec(), |delimiter| vec![delimiter]);
    let mut best: Option<(Fit, usize, u8)> = None;
    // A row of data may have the names, as symbols or in the long form. It is known by a row above that looks like its header.
    let (is_sure, mut shapes) = (wanted.iter().any(|wanted| wanted.need == Need::Column), Vec::new());
    for row in 0..=MAX_TITLE_ROWS {
        head.fill(row + 2)?;
        let Some(line) = head.lines.get(row) else { break };
        if row == 0 && is_dump(&line.bytes) {
            return Err(Flaw::new("the log looks like a VCD file").with("give `--format vcd`").into());
        }
        for &delimiter in &delimiters {
            let fields = line.fields(delimiter);
            if fields.len() > MAX_COLUMNS {
                return Err(Flaw::new(format!("this row passes the limit of {MAX_COLUMNS} columns"))
                    .at(line.end.1)
                    .into());
            }
            budget.check()?;
            let count = fields.len();
            let has_number = fields
                .iter()
                .any(|field| field.starts_with(|c: char| c.is_ascii_digit()) && !field.ends_with(char::is_alphabetic));
            let fit = fit(fields, head.lines.get(row + 1).map(|below| below.fields(delimiter)), wanted, options);
            if (!is_sure || has_number) && shapes.iter().any(|&(own, width)| own == delimiter && width == count) {
                continue;
            }
            shapes.extend(fit.has_shape.then_some((delimiter, fit.width)));
            if best.is_none_or(|(best, best_row, _)| fit > best || fit == best && best_row == row) {
                best = Some((fit, row, delimiter));
            }
        }
        if best.is_some_and(|(fit, ..)| fit.is_header) {
            break;
        }
        if let (Some(notify), Some((.., delimiter))) = (notify, best.filter(|best| best.1 == row)) {
            let names = names(line.fields(delimiter), options);
            let missing = wanted.iter().positions(|wanted| wanted.need != Need::Optional && !names.has(&wanted.name));
            names.lack(wanted, missing).into_iter().for_each(notify);
        }
    }
    let is_exhausted = head.lines.len() > MAX_TITLE_ROWS + 1 && best.is_some_and(|(fit, ..)| !fit.is_header);
    let (_, row, delimiter) = best.ok_or(Flaw::new("the log is empty").with("a CSV log starts with a row of names"))?;
    let (fields, (mut end, lines)) = (head.lines[row].fields(delimiter), head.lines[row].end);
    end += usize::from(head.read[..end].ends_with(b"\r") && head.read.get(end) == Some(&b'\n'));
    let unread = [&head.read[end..], head.source.buffer()].concat();
    let rest = Box::new(std::io::Cursor::new(unread).chain(head.source.into_inner().inner));
    let width = fields.iter().positions(|field| !field.is_empty()).next_back().map_or(1, |last| last + 1);
    Ok(Header { names: names(fields, options), width, delimiter, lines, rest, is_exhausted })
}

fn is_dump(line: &[u8]) -> bool {
    ["$date", "$version", "$timescale", "$comment", "$scope"].iter().any(|word| text(line).starts_with(word))
}
