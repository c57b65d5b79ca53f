//! The cells of a time column: numbers, or dates and times of day. They are rounded to nanoseconds, which
//! takes the noise out of `0.30000000000000004`.

use itertools::{Itertools, iproduct};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use jiff::{Timestamp, civil};

use super::flaw::quoted;
use super::input::text;
use super::numerals::Numerals;
use super::timeline::{NANOSECOND, Style, Time};
use super::{Decimal, Flaw};

/// Each with its power of ten in seconds.
const UNITS: [(&str, i32); 5] = [("s", 0), ("ms", -3), ("us", -6), ("µs", -6), ("ns", -9)];
/// Spellings of a date, beside ISO 8601, that can be read in only one way.
const DATES: [&str; 7] = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%Y.%m.%d", "%d %b %Y", "%d-%b-%Y", "%b %d, %Y"];
const TIMES_OF_DAY: [&str; 4] = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S%.f %p", "%I:%M %p"];
/// About 30,000 years.
const MAX_NANOSECONDS: i128 = 10_i128.pow(21);

#[derive(Clone)]
pub struct Times {
    /// The power of ten of a number's unit.
    power: i32,
    /// A number counts days, as in a spreadsheet.
    is_days: bool,
    /// The one given, or the one that read the last cell.
    format: Option<String>,
    is_given: bool,
    style: Option<Style>,
    last: Option<Time>,
    last_text: Vec<u8>,
}

impl Times {
    pub fn new(column: &str, format: Option<&str>) -> Result<Times, Flaw> {
        let unit = |name: &str| UNITS.iter().find(|(unit, _)| *unit == name).map(|&(_, power)| power);
        let times = |power, format: Option<&str>| Times {
            power,
            is_days: false,
            format: format.map(str::to_string),
            is_given: format.is_some(),
            style: None,
            last: None,
            last_text: Vec::new(),
        };
        match format {
            Some(format) if format.contains('%') => Ok(times(0, Some(format))),
            Some("days") => Ok(Times { is_days: true, ..times(0, None) }),
            Some(name) => unit(name).map(|power| times(power, None)).ok_or_else(|| {
                Flaw::new(format!("{} is not a time format", quoted(name)))
                    .with("give one of the units days, s, ms, us and ns, or a pattern such as `%d/%m/%Y %H:%M:%S%.f`")
            }),
            None => match unit_in(column) {
                Some((_, name)) if name != "s" => {
                    Err(Flaw::new(format!("times are seconds, but the column is named {}", quoted(column)))
                        .with(format!("give `--time-format {name}`, or `--time-format s` if they are seconds")))
                }
                _ => Ok(times(0, None)),
            },
        }
    }

    pub fn style(&self) -> Style {
        self.style.unwrap_or(Style::Seconds)
    }

    /// An empty cell repeats the time before it. A time may not go backwards.
    pub fn read(&mut self, field: &[u8], numerals: &mut Numerals) -> Result<Time, Flaw> {
        if field.is_empty() || field == self.last_text {
            return self.last.ok_or_else(|| Flaw::new("the first row has no time"));
        }
        if self.style == Some(Style::Seconds)
            && self.power == 0
            && !self.is_days
            && (numerals.has_points() || !field.contains(&b'.'))
            && let Some(time) = plain_seconds(field).filter(|&time| Some(time) >= self.last)
        {
            self.last = Some(time);
            field.clone_into(&mut self.last_text);
            return Ok(time);
        }
        let written = text(field);
        let number = if self.is_given || written.contains(':') { None } else { numerals.read(&written)? };
        let (nanoseconds, style) = match number {
            // A spreadsheet keeps milliseconds, and the digits below them are noise.
            Some(days) if self.is_days => {
                let milliseconds = days.times(Decimal::from(86_400)).rounded(-3);
                (milliseconds.and_then(|count| count.checked_mul(1_000_000)), Style::Seconds)
            }
            Some(number) => (number.rounded(-9 - self.power), Style::Seconds),
            None => {
                self.date(&written).map(|(time, style)| (Some(time), style)).ok_or_else(|| self.unreadable(&written))?
            }
        };
        let Some(time) = nanoseconds.filter(|time| time.abs() < MAX_NANOSECONDS).map(|time| time * NANOSECOND) else {
            return Err(Flaw::new(format!("the time {} passes the limit of 10^12 s", quoted(&written)))
                .with("if it is not in seconds, give its unit, as in `--time-format ms`"));
        };
        let compared = |how| format!("{how}: {} follows {}", quoted(&written), quoted(&text(&self.last_text)));
        if std::mem::discriminant(self.style.get_or_insert(style)) != std::mem::discriminant(&style) {
            return Err(Flaw::new(compared("the times are of two kinds")));
        }
        if self.last.is_some_and(|last| time < last) {
            return Err(Flaw::new(compared("the time goes backwards")).with(match style {
                Style::TimeOfDay => "a log that passes midnight needs dates",
                Style::Local => {
                    "sort the rows by time; if the clocks were put back, write the times with their offsets"
                }
                _ => "sort the rows by time, or leave out `--time` for a step in each row",
            }));
        }
        self.last = Some(time);
        field.clone_into(&mut self.last_text);
        Ok(time)
    }

    fn date(&mut self, written: &str) -> Option<(i128, Style)> {
        let known = self.format.as_ref().and_then(|format| in_format(format, written));
        if known.is_some() || self.is_given {
            return known;
        }
        if let Ok(pieces) = Pieces::parse(written) {
            return instant(Some(pieces.date()), pieces.time().unwrap_or_default(), pieces.to_numeric_offset());
        }
        if let Ok(time) = written.parse::<civil::Time>() {
            return instant(None, time, None);
        }
        let dated = iproduct!(DATES, TIMES_OF_DAY).map(|(date, time)| format!("{date} {time}"));
        let formats = dated.chain(DATES.into_iter().chain(TIMES_OF_DAY).map(str::to_string));
        let reading = |format: String| Some((in_format(&format, written)?, format));
        // `14/03/2031` shows which comes first, and then every row is read so.
        let slashed = iproduct!(["%d/%m/%Y", "%m/%d/%Y"], TIMES_OF_DAY).map(|(date, time)| format!("{date} {time}"));
        let only = || slashed.filter_map(reading).exactly_one().ok().filter(|_| self.last.is_none());
        let (found, format) = formats.into_iter().find_map(reading).or_else(only)?;
        self.format = Some(format);
        Some(found)
    }

    fn unreadable(&self, written: &str) -> Flaw {
        let flaw = Flaw::new(format!("{} is not a time", quoted(written)));
        match &self.format {
            Some(format) if self.is_given => flaw.with(format!("it does not fit `--time-format '{format}'`")),
            _ if written.split('/').count() == 3 => {
                Flaw::new(format!("{} does not say whether the day or the month comes first", quoted(written)))
                    .with("give `--time-format '%d/%m/%Y %H:%M:%S%.f'`, or the same with `%m/%d/%Y`")
            }
            _ => flaw
                .with("a time is in seconds, or ISO 8601 such as `2031-03-14T09:26:53.5Z`")
                .with("for another spelling give a pattern, such as `--time-format '%d-%m-%y %H:%M:%S%.f'`"),
        }
    }
}

/// A title such as `time (ms)` as its name and its unit.
pub fn unit_in(title: &str) -> Option<(&str, &str)> {
    let title = title.trim_end_matches([')', ']']);
    let (name, unit) = title.rsplit_once(['(', '[', '_', ' ', '/']).unwrap_or(("", title));
    UNITS.iter().any(|&(known, _)| known == unit).then_some((name, unit))
}

/// The usual spelling, such as `12.345`, several times faster than as a `Decimal`.
fn plain_seconds(field: &[u8]) -> Option<Time> {
    let (whole, fraction) = field.split_at(field.iter().position(|&byte| byte == b'.').unwrap_or(field.len()));
    let fraction = fraction.get(1..).unwrap_or_default();
    let digit = |sum: u64, byte: &u8| byte.is_ascii_digit().then(|| 10 * sum + u64::from(byte - b'0'));
    if !(1..=10).contains(&whole.len()) || fraction.len() > 9 {
        return None;
    }
    let digits = whole.iter().chain(fraction).try_fold(0, digit)?;
    Some(Time::from(digits * 10_u64.pow(9 - fraction.len() as u32)) * NANOSECOND)
}

fn in_format(format: &str, written: &str) -> Option<(i128, Style)> {
    let parsed = BrokenDownTime::parse(format, written).ok()?;
    // `%Y` also takes the 03 of `03/04/25`.
    if parsed.year().is_some_and(|year| year < 1000) {
        return None;
    }
    let date = parsed.day().map(|_| parsed.to_date()).transpose().ok()?;
    instant(date, parsed.to_time().ok()?, parsed.offset())
}

/// Nanoseconds since 1970, or since midnight.
fn instant(date: Option<civil::Date>, time: civil::Time, offset: Option<Offset>) -> Option<(i128, Style)> {
    let Some(date) = date else {
        return Some((time.duration_since(civil::Time::midnight()).as_nanos(), Style::TimeOfDay));
    };
    let stamp: Timestamp = offset.unwrap_or(Offset::UTC).to_timestamp(date.to_datetime(time)).ok()?;
    Some((stamp.as_nanosecond(), offset.map_or(Style::Local, Style::Zoned)))
}
