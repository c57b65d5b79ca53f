//! The time of each step, as the log writes times.

use std::collections::VecDeque;

use jiff::Timestamp;
use jiff::tz::Offset;

use super::Decimal;

/// Femtoseconds, the finest unit of a VCD file.
pub type Time = i128;
pub const NANOSECOND: Time = 1_000_000;
pub const SECOND: Time = 1_000_000_000 * NANOSECOND;

/// An uneven clock needs a stretch for each edge. Past this many, the earliest are forgotten.
const MAX_STRETCHES: usize = 1 << 17;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    Seconds,
    /// In the largest unit of which there is at least one.
    #[default]
    Scaled,
    TimeOfDay(Option<Offset>),
    Local,
    Zoned(Offset),
}

/// Evenly spaced steps from `step` on.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    step: u64,
    time: Time,
    period: Time,
}

#[derive(Clone, Debug, Default)]
pub struct Timeline {
    stretches: VecDeque<Stretch>,
    pub(super) style: Style,
}

impl Timeline {
    /// All steps from the first on are one period apart.
    pub(super) fn start(&mut self, time: Time, period: Time) {
        self.stretches = [Stretch { step: 0, time, period }].into();
    }

    /// The time of the next step.
    pub(super) fn add(&mut self, step: u64, time: Time) {
        match self.stretches.back_mut() {
            Some(last) if last.step + 1 == step => last.period = time - last.time,
            Some(last) if last.time + last.period * Time::from(step - last.step) == time => {}
            _ => {
                if self.stretches.len() == MAX_STRETCHES {
                    self.stretches.pop_front();
                }
                self.stretches.push_back(Stretch { step, time, period: 0 });
            }
        }
    }

    fn stretch(&self, step: u64) -> Option<Stretch> {
        Some(self.stretches[self.stretches.partition_point(|stretch| stretch.step <= step).checked_sub(1)?])
    }

    /// A timeline that is right for these two steps.
    pub fn of_steps(&self, (first, last): (u64, u64)) -> Timeline {
        Timeline {
            stretches: [first, last].into_iter().filter_map(|step| self.stretch(step)).collect(),
            style: self.style,
        }
    }

    /// `250ms`, or `250ms..1.5s` for several steps. `None` if the log has no times.
    pub fn times(&self, (first, last): (u64, u64)) -> Option<String> {
        if first == last { self.show(first) } else { Some(format!("{}..{}", self.show(first)?, self.show(last)?)) }
    }

    pub fn show_time(&self, time: Time) -> Option<String> {
        self.style.show(time)
    }

    pub fn show(&self, step: u64) -> Option<String> {
        let stretch = self.stretch(step)?;
        self.style.show(stretch.time.checked_add(stretch.period.checked_mul((step - stretch.step).into())?)?)
    }
}

impl Style {
    /// Whether times in the two styles can be compared.
    pub(super) fn is_like(self, other: Style) -> bool {
        match (self, other) {
            (Style::TimeOfDay(own), Style::TimeOfDay(other)) => own.is_some() == other.is_some(),
            _ => std::mem::discriminant(&self) == std::mem::discriminant(&other),
        }
    }

    pub(super) fn show(self, time: Time) -> Option<String> {
        let scaled =
            |power: u32, unit: &str| Some(format!("{}{unit}", Decimal::parse(format!("{time}e-{power}").as_bytes())?));
        let stamp = || Timestamp::from_nanosecond(time / NANOSECOND).ok();
        match self {
            Style::Seconds => scaled(15, "s"),
            Style::Scaled => {
                let units = [(15, "s"), (12, "ms"), (9, "us"), (6, "ns"), (3, "ps"), (0, "fs")];
                let (power, unit) = units.into_iter().find(|&(power, _)| time == 0 || time >= 10_i128.pow(power))?;
                scaled(power, unit)
            }
            Style::TimeOfDay(offset) => Some(offset.unwrap_or(Offset::UTC).to_datetime(stamp()?).time().to_string()),
            Style::Local => Some(Offset::UTC.to_datetime(stamp()?).to_string()),
            Style::Zoned(Offset::UTC) => Some(stamp()?.to_string()),
            Style::Zoned(offset) => Some(stamp()?.display_with_offset(offset).to_string()),
        }
    }
}
