//! The cells of a time column: numbers in some unit, or dates and times of day.
//!
//! `--time-format` comes first, then what a cell states, then the title or the row of units. A number is rounded well
//! below the step, which takes the noise out of `0.30000000000000004`.

use super::dates::{self, Dates};
use super::flaw::quoted;
use super::input::text;
use super::numerals::Numerals;
use super::timeline::{NANOSECOND, SECOND, Style, Time};
use super::units::{self, DAY};
use super::{Decimal, Flaw};

/// About 30,000 years.
const MAX_TIME: Time = 10_i128.pow(12) * SECOND;

#[derive(Clone)]
pub struct Times {
    unit: Option<Time>,
    is_unit_given: bool,
    /// A title or a unit that is not understood. It is an error once a number needs it.
    unknown_unit: Option<String>,
    /// Numbers are rounded to ten to this power, in femtoseconds.
    precision: i32,
    dates: Dates,
    style: Option<Style>,
    /// For so many more rows, a number without a unit is looked at for being a spreadsheet's date.
    wary_rows: u8,
    is_in_seconds: bool,
    last: Option<Time>,
    /// The text of `last`, unless that was a plain number.
    last_text: Vec<u8>,
}

impl Times {
    pub fn new(title: &str, format: Option<&str>, step: Option<Time>) -> Result<Times, Flaw> {
        let pattern = format.filter(|format| format.contains('%'));
        let unit = |name: &str| {
            units::of_time(name).ok_or_else(|| {
                let units = units::list_of_times();
                Flaw::new(format!("{} is not a time format", quoted(name)))
                    .with(format!("give one of the units {units}, or a pattern such as `%d/%m/%Y %H:%M:%S%.f`"))
            })
        };
        let unit = format.filter(|_| pattern.is_none()).map(unit).transpose()?;
        let mut times = Times {
            unit: unit.or(units::in_title(title).map(|(_, unit)| unit)),
            is_unit_given: unit.is_some(),
            unknown_unit: None,
            precision: step.map_or(0, |step| (step.max(1).ilog10() as i32 - 3).clamp(0, 6)),
            dates: pattern.map(Dates::in_format).unwrap_or_default(),
            style: None,
            wary_rows: 8,
            is_in_seconds: false,
            last: None,
            last_text: Vec::new(),
        };
        units::bracketed(title).map_or(Ok(()), |(_, inside)| times.obey(inside))?;
        times.dates.offset = times.dates.offset.or(title.rsplit([' ', '_']).next().and_then(dates::offset));
        Ok(times)
    }

    /// Takes what a title's brackets, or a row of units, say of the times.
    pub fn obey(&mut self, word: &str) -> Result<(), Flaw> {
        let word = word.trim_matches(['(', ')', '[', ']', ' ']);
        match (
            word.split(' ').find_map(units::of_time).filter(|_| !word.contains(char::is_numeric)),
            dates::offset(word),
        ) {
            _ if self.is_unit_given || word.is_empty() => {}
            (Some(unit), _) if self.unit.replace(unit).is_some_and(|old| old != unit) => {
                return Err(Flaw::new(format!("the times have two units: {} and that of their title", quoted(word)))
                    .with("give the right one, as in `--time-format ms`"));
            }
            (Some(_), _) => {}
            (_, Some(offset)) => self.dates.offset = Some(offset),
            _ if word.contains('/') && dates::is_zone(word) && !self.dates.is_given => {
                return Err(dates::named_zone(word));
            }
            _ => {
                self.unknown_unit = Some(word.into()).filter(|_| self.unit.is_none() || word.contains(char::is_numeric))
            }
        }
        Ok(())
    }

    pub fn style(&self) -> Style {
        self.style.unwrap_or(Style::Seconds)
    }

    /// A time may not go backwards.
    #[inline]
    pub fn read(&mut self, field: &[u8], numerals: &mut Numerals) -> Result<Time, Flaw> {
        let last = self.last;
        let time = self.read_any(field, numerals)?;
        match last.filter(|&last| time < last) {
            Some(last) => Err(self.backwards(field, last)),
            None => Ok(time),
        }
    }

    /// The time in a cell that has the usual spelling, once the column is known to be in seconds.
    #[inline(always)]
    pub fn read_plain(&mut self, field: &[u8], numerals: &Numerals) -> Option<Time> {
        let is_plain = self.is_in_seconds && (numerals.has_points() || !field.contains(&b'.'));
        let time = if is_plain { plain_seconds(field)? } else { return None };
        self.last_text.clear();
        Some(*self.last.insert(time))
    }

    /// An empty cell repeats the time before it.
    #[inline]
    pub fn read_any(&mut self, field: &[u8], numerals: &mut Numerals) -> Result<Time, Flaw> {
        if let Some(time) = self.read_plain(field, numerals) {
            return Ok(time);
        }
        if field.is_empty() || field == self.last_text {
            return self.last.ok_or_else(|| Flaw::new("the first row has no time"));
        }
        let time = self.parse(&text(field), numerals)?;
        let has_seconds = self.unit.is_none_or(|unit| unit == SECOND) && self.unknown_unit.is_none();
        self.is_in_seconds = has_seconds && self.style == Some(Style::Seconds) && self.wary_rows == 0;
        field.clone_into(&mut self.last_text);
        Ok(*self.last.insert(time))
    }

    fn parse(&mut self, written: &str, numerals: &mut Numerals) -> Result<Time, Flaw> {
        let digits = written.trim_end_matches(char::is_alphabetic);
        let own_unit = Some(&written[digits.len()..]).filter(|unit| !unit.is_empty()).and_then(units::of_time);
        let is_date = self.dates.is_given || written.contains(':');
        let number =
            if is_date { None } else { numerals.read(if own_unit.is_some() { digits.trim() } else { written })? };
        self.wary_rows = self.wary_rows.saturating_sub(1);
        if self.wary_rows > 0 && own_unit.or(self.unit).is_none() && number.is_some_and(is_serial_date) {
            return Err(Flaw::new(format!("{} may be seconds, or a spreadsheet's date", quoted(written)))
                .with("give `--time-format s` or `--time-format days`"));
        }
        let (time, style) = match number {
            Some(number) => (self.scaled(number, own_unit, written)?, Style::Seconds),
            None => self.dates.read(written)?,
        };
        if !self.style.get_or_insert(style).is_like(style) {
            let (written, last) = (quoted(written), self.last.and_then(|last| self.style().show(last)));
            return Err(Flaw::new(format!(
                "the times are of two kinds: {written} follows `{}`",
                last.unwrap_or_default()
            )));
        }
        Ok(time)
    }

    fn scaled(&self, number: Decimal, own_unit: Option<Time>, written: &str) -> Result<Time, Flaw> {
        if let (None, Some(unit)) = (own_unit, &self.unknown_unit) {
            return Err(Flaw::new(format!("the times are in {}, which is no known unit", quoted(unit)))
                .with(format!("give one of {} with `--time-format`", units::list_of_times())));
        }
        let unit = own_unit.or(self.unit).unwrap_or(SECOND);
        // A spreadsheet keeps milliseconds, and the digits of a day below them are noise.
        let precision = if unit == DAY { 12 } else { self.precision };
        let count = Decimal::whole(unit).and_then(|unit| number.times(unit).rounded(precision));
        let time = count.and_then(|count| count.checked_mul(10_i128.pow(precision as u32)));
        time.filter(|time| time.abs() < MAX_TIME).ok_or_else(|| {
            Flaw::new(format!("the time {} passes the limit of 10^12 s", quoted(written)))
                .with("if it is not in seconds, give its unit, as in `--time-format ms`")
        })
    }

    #[cold]
    fn backwards(&self, field: &[u8], last: Time) -> Flaw {
        let (written, last) = (quoted(&text(field)), self.style().show(last).unwrap_or_default());
        Flaw::new(format!("the time goes backwards: {written} follows `{last}`")).with(match self.style() {
            Style::TimeOfDay(_) => "a log that passes midnight needs dates",
            Style::Local => "sort the rows by time; if the clocks were put back, write the times with their offsets",
            _ => "sort the rows by time",
        })
    }
}

/// A day from 1990 to 2100, with the long fraction that a time of day gives.
fn is_serial_date(number: Decimal) -> bool {
    (Decimal::from(32_874)..Decimal::from(73_051)).contains(&number)
        && number.times(Decimal::from(1_000_000)).as_whole().is_none()
}

/// The usual spelling, such as `12.345`, several times faster than as a `Decimal`.
#[inline]
fn plain_seconds(field: &[u8]) -> Option<Time> {
    const SCALES: [u64; 10] = [1_000_000_000, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1_000, 100, 10, 1];
    let (mut digits, mut whole) = (0_u64, field.len());
    for (at, &byte) in field.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits.wrapping_mul(10).wrapping_add(u64::from(byte - b'0')),
            b'.' if whole == field.len() => whole = at,
            _ => return None,
        }
    }
    let scale = SCALES.get((field.len() - whole).saturating_sub(1)).filter(|_| (1..=10).contains(&whole))?;
    Some(Time::from(digits * scale) * NANOSECOND)
}
