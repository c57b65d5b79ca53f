//! Dates and times of day, in the spellings that can be read in only one way, with their offsets from UTC.

use itertools::{Itertools, iproduct};
use jiff::civil;
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

use super::Flaw;
use super::flaw::quoted;
use super::timeline::{NANOSECOND, SECOND, Style, Time};
use super::units::DAY;

/// Beside ISO 8601.
const DATES: [&str; 7] = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%Y.%m.%d", "%d %b %Y", "%d-%b-%Y", "%b %d, %Y"];
const TIMES_OF_DAY: [&str; 4] = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S%.f %p", "%I:%M %p"];

#[derive(Clone, Default)]
pub struct Dates {
    /// The one given, or the one that read the last cell.
    format: Option<String>,
    pub is_given: bool,
    /// That of the title or the row of units, for cells that state none.
    pub offset: Option<Offset>,
    has_read: bool,
}

/// What a cell says.
#[derive(Clone, Copy)]
struct Parts {
    date: Option<civil::Date>,
    time: civil::Time,
    offset: Option<Offset>,
    /// Whole days, where a pattern has the day of the year and no year.
    days: i16,
}

impl Dates {
    pub fn in_format(format: &str) -> Dates {
        Dates { format: Some(format.into()), is_given: true, ..Dates::default() }
    }

    /// The time since 1970, or since midnight.
    pub fn read(&mut self, written: &str) -> Result<(Time, Style), Flaw> {
        let (local, offset) = without_offset(written);
        let parts = if self.is_given { self.known(written) } else { None };
        let parts = parts.or_else(|| self.parts(local).map(|parts| Parts { offset: offset.or(parts.offset), ..parts }));
        let Parts { date, time, offset, days } = parts.ok_or_else(|| self.unreadable(written))?;
        self.has_read = true;
        let offset = offset.or(self.offset);
        let midnight = date.map_or(0, |date| date.duration_since(civil::date(1970, 1, 1)).as_secs());
        let seconds = midnight - i64::from(offset.map_or(0, Offset::seconds));
        let time = time.duration_since(civil::Time::midnight()).as_nanos() * NANOSECOND + Time::from(days) * DAY;
        let style = if date.is_some() { offset.map_or(Style::Local, Style::Zoned) } else { Style::TimeOfDay(offset) };
        Ok((Time::from(seconds) * SECOND + time, style))
    }

    fn known(&self, written: &str) -> Option<Parts> {
        in_format(self.format.as_ref()?, written)
    }

    fn parts(&mut self, written: &str) -> Option<Parts> {
        let known = self.known(written);
        if known.is_some() || self.is_given {
            return known;
        }
        if let Ok(pieces) = Pieces::parse(written) {
            let (time, offset) = (pieces.time().unwrap_or_default(), pieces.to_numeric_offset());
            let is_clear = offset.is_some() || pieces.time_zone_annotation().is_none();
            return is_clear.then_some(Parts { date: Some(pieces.date()), time, offset, days: 0 });
        }
        // The parser would pass over an offset or a zone.
        if let Some(time) = written.parse().ok().filter(|_| !written.contains(['+', '-', '['])) {
            return Some(Parts { date: None, time, offset: None, days: 0 });
        }
        let dated = iproduct!(DATES, TIMES_OF_DAY).map(|(date, time)| format!("{date} {time}"));
        let formats = dated.chain(DATES.into_iter().chain(TIMES_OF_DAY).map(str::to_string));
        let reading = |format: String| Some((in_format(&format, written)?, format));
        // `14/03/2031` shows which comes first, and then every row is read so.
        let slashed = iproduct!(["%d/%m/%Y", "%m/%d/%Y"], TIMES_OF_DAY).map(|(date, time)| format!("{date} {time}"));
        let only = || slashed.filter_map(reading).exactly_one().ok().filter(|_| !self.has_read);
        let (found, format) = formats.into_iter().find_map(reading).or_else(only)?;
        self.format = Some(format);
        Some(found)
    }

    fn unreadable(&self, written: &str) -> Flaw {
        let flaw = Flaw::new(format!("{} is not a time", quoted(written)));
        let last_word = written.rsplit(' ').next().unwrap_or_default();
        match &self.format {
            _ if written.contains(':') && is_zone(last_word) => named_zone(written),
            Some(format) if self.is_given => flaw.with(format!("it does not fit `--time-format '{format}'`")),
            _ if written.split('/').count() == 3 => {
                Flaw::new(format!("{} does not say whether the day or the month comes first", quoted(written)))
                    .with("give `--time-format '%d/%m/%Y %H:%M:%S%.f'`, or the same with `%m/%d/%Y`")
            }
            _ => flaw
                .with("a time is a number, or ISO 8601 such as `2031-03-14T09:26:53.5Z`")
                .with("for another spelling give a pattern, such as `--time-format '%d-%m-%y %H:%M:%S%.f'`"),
        }
    }
}

/// Such as `CEST` and `Europe/Oslo`.
pub fn is_zone(word: &str) -> bool {
    const AREAS: [&str; 7] = ["Africa/", "America/", "Asia/", "Atlantic/", "Australia/", "Europe/", "Pacific/"];
    (3..=4).contains(&word.len()) && word.ends_with('T') && word.bytes().all(|byte| byte.is_ascii_uppercase())
        || AREAS.iter().any(|area| word.contains(area))
}

pub fn named_zone(text: &str) -> Flaw {
    Flaw::new(format!("{} names a zone, whose offset is not known here", quoted(text))).with(
        "write the offset, as in `+0100`; or, if the clocks were not changed, give the pattern with `--time-format`",
    )
}

/// Such as `Z`, `UTC`, `GMT-5`, `+0100` and `+01:00`.
pub fn offset(text: &str) -> Option<Offset> {
    let rest = ["UTC", "GMT", "Z", "z"].iter().find_map(|name| text.strip_prefix(name));
    if rest == Some("") {
        return Some(Offset::UTC);
    }
    let (sign, digits) = rest.unwrap_or(text).split_at_checked(1)?;
    let sign = [("+", 1), ("-", -1)].into_iter().find(|&(own, _)| own == sign)?.1;
    let packed = || digits.split_at_checked(digits.len().min(2)).map(|(a, b)| (a, if b.is_empty() { "0" } else { b }));
    let (hours, minutes) = digits.split_once(':').or_else(packed)?;
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok().filter(|&minutes| minutes < 60)?);
    Offset::from_seconds(sign * 60 * (60 * i32::from(hours) + i32::from(minutes))).ok()
}

/// An offset comes after the time of day. Go writes a name after it, as in `+0100 CET`.
fn without_offset(written: &str) -> (&str, Option<Offset>) {
    let found = written.find(':').and_then(|colon| {
        let at = colon + written[colon..].find(['+', '-', 'Z', 'z', 'U', 'G'])?;
        let (own, name) = written[at..].split_once(' ').unwrap_or((&written[at..], ""));
        let offset = offset(own).filter(|_| name.is_empty() || name == "UTC" || is_zone(name));
        Some((written[..at].trim_end(), Some(offset.or_else(|| self::offset(&[own, name].concat()))?)))
    });
    found.unwrap_or((written, None))
}

fn in_format(format: &str, written: &str) -> Option<Parts> {
    let parsed = BrokenDownTime::parse(format, written).ok()?;
    if let Some(stamp) = parsed.timestamp() {
        let utc = Offset::UTC.to_datetime(stamp);
        return Some(Parts { date: Some(utc.date()), time: utc.time(), offset: Some(Offset::UTC), days: 0 });
    }
    // `%Y` also takes the 03 of `03/04/25`.
    if parsed.year().is_some_and(|year| year < 1000) || parsed.iana_time_zone().is_some() && parsed.offset().is_none() {
        return None;
    }
    let has_date = parsed.year().or(parsed.iso_week_year()).is_some() || parsed.month().or(parsed.day()).is_some();
    let days = if has_date { Some(0) } else { parsed.day_of_year() };
    let date = (has_date || days.is_none() && parsed.weekday().is_some()).then(|| parsed.to_date()).transpose().ok()?;
    Some(Parts { date, time: parsed.to_time().ok()?, offset: parsed.offset(), days: days.unwrap_or(0) })
}
