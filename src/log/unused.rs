//! A column of times in a log whose rows are taken as its steps.

use csv::ByteRecord;
use itertools::Itertools;

use super::flaw::quoted;
use super::header::unquoted;
use super::numerals::Numerals;
use super::pace::Pace;
use super::stamps::is_time_of_day;
use super::timeline::{SECOND, Style, Time};
use super::times::Times;
use super::units::{self, DAY};
use super::{Flaw, Options};

/// A column that looks like the times, where each row is taken as a step. It must not say otherwise.
pub struct Unused {
    /// Until a row has shown what it holds, the first column stands in for one that has a title of times.
    field: usize,
    title: String,
    is_titled: bool,
    /// An error in the title or the unit, or why nothing is checked.
    times: Result<Times, Flaw>,
    /// Its dates cannot be read, but its times of day can.
    skips_date: bool,
    numerals: Numerals,
    last: Option<Time>,
    step: Option<Time>,
    pace: Pace,
}

/// No jitter is this many steps.
const MAX_GAP: Time = 4;
const TITLES: &str =
    "t ts time timestamp datetime dateandtime elapsed elapsedtime uptime epoch unixtime utc zeit timeutc timein";

impl Unused {
    pub fn find(titles: &[String], is_read: impl Fn(usize) -> bool, options: &Options) -> Option<Unused> {
        let is_time = |title: &str| {
            let (bare, is_unit) = match (units::bracketed(title), units::in_title(title)) {
                (Some((bare, inside)), unit)
                    if unit.is_some() || !bare.trim().eq_ignore_ascii_case("t") || inside.is_empty() =>
                {
                    (bare, false)
                }
                (_, Some((bare, unit))) if title != "ts" => {
                    (bare, bare.is_empty() && unit <= SECOND && title.len() > 1)
                }
                _ => (title, false),
            };
            let bare = bare.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase();
            // A capital T is a temperature.
            is_unit || TITLES.split(' ').contains(&&*bare) && title != "T"
        };
        let titled = titles.iter().enumerate().position(|(field, title)| is_time(title) && !is_read(field));
        let field =
            titled.or((!is_read(0)).then_some(0)).filter(|_| options.time.is_empty() && !options.ignore_times)?;
        let step = options.step.filter(|_| options.clock.is_none());
        Some(Unused {
            field,
            title: titles[field].clone(),
            is_titled: titled.is_some(),
            times: Times::new(&titles[field], None, step),
            skips_date: false,
            numerals: Numerals::new(options.decimal_mark, false),
            last: None,
            step,
            pace: Pace::new(step.unwrap_or(0)),
        })
    }

    pub fn field(&self) -> Option<usize> {
        self.is_titled.then_some(self.field)
    }

    pub fn obey(&mut self, unit: &str) {
        if let Ok(Err(flaw)) = self.times.as_mut().map(|times| times.obey(unit)) {
            self.times = Err(flaw);
        }
    }

    /// False if there is no more to learn from it.
    #[inline(always)]
    pub fn read(&mut self, record: &ByteRecord) -> Result<bool, Flaw> {
        // Nearly every row of a log without a step ends here.
        if let (None, Ok(times), Some(last)) = (self.step, &mut self.times, &mut self.last)
            && let Some(time) = times.read_plain(&record[self.field], &self.numerals).filter(|time| time >= last)
        {
            *last = time;
            return Ok(true);
        }
        self.inspect(unquoted(&record[self.field]))
    }

    #[inline(never)]
    fn inspect(&mut self, cell: &[u8]) -> Result<bool, Flaw> {
        if !self.is_titled && !cell.rsplit(|byte| b" T".contains(byte)).any(is_time_of_day) {
            return Ok(false);
        }
        self.is_titled = true;
        let time = match self.time(cell) {
            Ok(time) => time,
            Err(_) if self.step.is_none() => return Ok(self.last.is_some()),
            Err(flaw) => return Err(self.refusal(&format!("cannot be compared with `--step`: {}", flaw.message))),
        };
        let Some(mut gap) = self.last.replace(time).map(|last| time - last) else { return Ok(true) };
        if gap < -DAY / 2 && self.times.as_ref().is_ok_and(|times| matches!(times.style(), Style::TimeOfDay(_))) {
            gap += DAY;
        }
        match self.step {
            _ if gap < 0 => return Err(self.refusal("goes backwards here").with("sort the rows by time")),
            Some(step) if gap > MAX_GAP * step => {
                let gap = Style::Scaled.show(gap).unwrap_or_default();
                return Err(self.refusal(&format!("moves on by {gap} here, which does not fit `--step`")));
            }
            Some(_) => self.pace.add(gap),
            None => {}
        }
        Ok(true)
    }

    #[inline]
    fn time(&mut self, cell: &[u8]) -> Result<Time, Flaw> {
        let times = self.times.as_mut().map_err(|flaw| flaw.clone())?;
        if !self.skips_date {
            match times.read_any(cell, &mut self.numerals) {
                Err(_) if self.last.is_none() && cell.split(|&byte| byte == b' ').skip(1).any(is_time_of_day) => {}
                read => return read,
            }
        }
        self.skips_date = true;
        times.read_any(cell.splitn(2, |&byte| byte == b' ').last().unwrap_or(cell), &mut self.numerals)
    }

    pub fn finish(&self) -> Result<(), Flaw> {
        self.pace.check(&format!("the times in {}", quoted(&self.title)), false).map_err(|flaw| self.advised(flaw))
    }

    #[cold]
    fn refusal(&self, what: &str) -> Flaw {
        self.advised(Flaw::new(format!("each row is taken as one step, but {} {what}", quoted(&self.title))).voiding())
    }

    fn advised(&self, flaw: Flaw) -> Flaw {
        flaw.with(format!(
            "give `--time '{}'` to use these times, or `--ignore-times` for a step in each row",
            self.title
        ))
    }
}
