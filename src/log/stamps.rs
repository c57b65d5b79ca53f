//! Which columns of a CSV file give a row's time, and whether the others say that these are not enough.

use csv::ByteRecord;
use itertools::Itertools;

use super::flaw::quoted;
use super::header::unquoted;
use super::numerals::Numerals;
use super::timeline::{Style, Time};
use super::times::Times;
use super::{Flaw, Options};

/// The columns of `--time`. Several are read as one, with a space between them.
#[derive(Clone)]
pub struct Stamps {
    /// Each with its last text that was not empty.
    fields: Vec<(usize, Vec<u8>)>,
    joined: Vec<u8>,
    times: Times,
    /// Those of all columns, until the first row has been searched for a `Half`.
    titles: Vec<String>,
    half: Option<Half>,
    last: Time,
}

/// The date beside a column of times of day, or the time of day beside a column of dates.
#[derive(Clone)]
struct Half {
    field: usize,
    is_date: bool,
    last: Vec<u8>,
    /// The titles of the date and of the time of day.
    titles: [String; 2],
}

impl Stamps {
    pub fn new(fields: Vec<usize>, titles: &[String], options: &Options) -> Result<Option<Stamps>, Flaw> {
        let Some(&last) = fields.last() else { return Ok(None) };
        let may_be_half = fields.len() == 1 && options.time_format.is_none();
        Ok(Some(Stamps {
            fields: fields.into_iter().map(|field| (field, Vec::new())).collect(),
            joined: Vec::new(),
            times: Times::new(&titles[last], options.time_format.as_deref(), options.step)?,
            titles: if may_be_half { titles.to_vec() } else { Vec::new() },
            half: None,
            last: Time::MIN,
        }))
    }

    pub fn fields(&self) -> impl Iterator<Item = usize> {
        self.fields.iter().map(|&(field, _)| field)
    }

    /// Takes the cell of a row of units.
    pub fn obey(&mut self, unit: &str) -> Result<(), Flaw> {
        self.times.obey(unit)
    }

    pub fn style(&self) -> Style {
        self.times.style()
    }

    #[inline]
    pub fn read(&mut self, record: &ByteRecord, numerals: &mut Numerals) -> Result<Time, Flaw> {
        let [(field, _)] = self.fields[..] else { return self.read_joined(record, numerals) };
        if !self.titles.is_empty() {
            self.half = Half::find(record, field, &std::mem::take(&mut self.titles));
        }
        let time = self.times.read(unquoted(&record[field]), numerals);
        if let Some(half) = &mut self.half {
            half.check(record, time.as_ref() == Ok(&self.last))?;
            self.last = *time.as_ref().unwrap_or(&self.last);
        }
        time
    }

    fn read_joined(&mut self, record: &ByteRecord, numerals: &mut Numerals) -> Result<Time, Flaw> {
        self.joined.clear();
        for (field, last) in &mut self.fields {
            let cell = unquoted(&record[*field]);
            if !cell.is_empty() {
                cell.clone_into(last);
            }
            self.joined.extend(last.iter().chain(b" "));
        }
        self.times.read(self.joined.trim_ascii(), numerals)
    }
}

impl Half {
    fn find(record: &ByteRecord, own: usize, titles: &[String]) -> Option<Half> {
        let cell = |field: usize| unquoted(&record[field]);
        let is_date = is_time_of_day(cell(own));
        let fits = if is_date { is_day } else { is_day(cell(own)).then_some(is_time_of_day)? };
        let field = (0..titles.len()).filter(|&field| fits(cell(field))).min_by_key(|field| field.abs_diff(own))?;
        let titles = if is_date { [field, own] } else { [own, field] }.map(|field| titles[field].clone());
        Some(Half { field, is_date, last: cell(field).to_vec(), titles })
    }

    /// It matters once the date changes, or the time of day does on one date.
    fn check(&mut self, record: &ByteRecord, is_same_time: bool) -> Result<(), Flaw> {
        let cell = unquoted(&record[self.field]);
        if cell.is_empty() || cell == self.last {
            return Ok(());
        }
        if !self.is_date && !is_same_time {
            cell.clone_into(&mut self.last);
            return Ok(());
        }
        let ([date, time], lacking) = (&self.titles, if self.is_date { "date" } else { "time of day" });
        let title = quoted(if self.is_date { date } else { time });
        Err(Flaw::new(format!("the times have no {lacking}, but that in {title} changes here"))
            .with(format!("give both columns, as in `--time '{date}' --time '{time}'`"))
            .with("to read the one column alone, give its pattern with `--time-format`"))
    }
}

/// Such as `2031-03-14`, `14/03/31` and `14 Mar 2031`.
fn is_day(cell: &[u8]) -> bool {
    let parts = cell.split(|byte| b"-/. ".contains(byte)).collect_vec();
    let is_number = |part: &[u8]| !part.is_empty() && part.iter().all(u8::is_ascii_digit);
    matches!(parts[..], [first, month, last] if is_number(first) && is_number(last) && (1..=3).contains(&month.len()))
        && (6..=11).contains(&cell.len())
}

pub fn is_time_of_day(cell: &[u8]) -> bool {
    matches!(cell, [b'0'..=b'9', b':', b'0'..=b'5', ..] | [b'0'..=b'2', b'0'..=b'9', b':', b'0'..=b'5', ..])
}
