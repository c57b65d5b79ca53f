//! Steps from rows: one for each row, for each period of time, or for each rising edge of a clock.
//!
//! The cells hold what stands since the last row. Steps before a row's time are given out before it is loaded, so of
//! several rows with one time the last counts. Values that no step has are given too, as runs of no steps.

mod clock;

use super::cast::MISSING;
use super::flaw::quoted;
use super::pace::Pace;
use super::rows::{Cut, Rows};
use super::timeline::{Style, Time};
use super::{Cell, Flaw, Format, Halt, Kind, Need, Options, Timeline, Undefined, Wanted};
use crate::budget::Budget;

const MAX_STEPS: u64 = 1 << 55;

/// Some steps with the same values.
pub struct Run<'a> {
    /// One for each wanted name. Those of columns that must have a value are defined.
    pub cells: &'a [Cell],
    /// False only if they are those of the last steps.
    pub is_new: bool,
    /// It is 0 for values that stand only until the next step, or since the last.
    pub steps: u64,
    /// The line that gave the values, and for a run of no steps its time.
    pub line: u64,
    pub time: Time,
    pub timeline: &'a Timeline,
}

pub struct Summary {
    pub timeline: Timeline,
    pub cut: Option<Cut>,
    /// A step that has the values of every row, if there is one.
    pub lossless_step: Option<String>,
    /// Why the rest of the log was not read.
    pub halt: Option<Halt>,
}

pub(super) struct Sampler<'a, F> {
    /// For each name but the clock: its column and kind, if it must have a value.
    columns: Vec<Option<(&'a str, Kind)>>,
    options: &'a Options,
    take: F,
    cells: Vec<Cell>,
    events: Vec<usize>,
    /// The cells have changed since they were last given, and since they were last given as steps.
    is_unseen: bool,
    is_new: bool,
    /// That of the last change, once there has been a row.
    line: Option<u64>,
    steps: u64,
    period: Time,
    /// The time of the next step.
    due: Time,
    /// It divides the period and the time of each change. It is 0 once two changes share a time.
    grain: Time,
    pace: Option<Pace>,
    timeline: Timeline,
}

impl<'a, F: FnMut(Run<'_>) -> Result<bool, Halt>> Sampler<'a, F> {
    pub fn new(wanted: &[Wanted], columns: &'a [Option<String>], options: &'a Options, take: F) -> Sampler<'a, F> {
        let cell = match options.undefined {
            Undefined::Zero | Undefined::One => Cell::of_truth(options.undefined == Undefined::One),
            Undefined::Refused | Undefined::Held => Cell::Undefined("has no value yet"),
        };
        let own = wanted.iter().zip(columns).take(wanted.len() - usize::from(options.clock.is_some()));
        let has_edges = options.clock.is_some() && options.has_times() && !options.ignore_times;
        Sampler {
            columns: own
                .map(|(own, column)| column.as_deref().zip((own.need != Need::Optional).then_some(own.kind)))
                .collect(),
            options,
            take,
            cells: vec![cell; wanted.len()],
            events: Vec::new(),
            is_unseen: true,
            is_new: true,
            line: None,
            steps: 0,
            period: options.step.unwrap_or(0),
            due: 0,
            grain: options.step.unwrap_or(0),
            pace: options.step.filter(|_| has_edges).map(Pace::new),
            timeline: Timeline::default(),
        }
    }

    pub fn read(mut self, mut rows: impl Rows, budget: &Budget) -> Summary {
        self.events = rows.events();
        self.events.iter().for_each(|&event| self.cells[event] = Cell::of_truth(false));
        let ended = match self.options {
            Options { clock: Some(_), .. } => self.by_clock(&mut rows, budget),
            options if options.has_times() => self.by_time(&mut rows, budget),
            _ => self.by_row(&mut rows, budget),
        };
        let finished = rows.finish().and_then(|cut| self.check_pace().map(|()| cut));
        let (cut, halt) = match (ended, finished) {
            (Err(halt @ Halt::Flaw(_)), _) => (None, Some(halt)),
            (Ok(false), _) => (None, None),
            (_, Err(flaw)) => (None, Some(flaw.into())),
            (ended, Ok(cut)) => (cut, ended.err().or_else(|| (self.steps == 0).then(|| self.no_steps().into()))),
        };
        // A clock's steps come before the last row, and a row between two steps is in neither.
        let is_in_last_step = self.options.clock.is_none() && !self.is_new;
        let cut = cut.filter(|cut| !self.options.partial && (cut.cells.is_none() || cut.is_likely || is_in_last_step));
        let lossless_step = Style::Scaled.show(self.grain).filter(|_| self.grain > 0 && self.grain < self.period);
        Summary { timeline: self.timeline, cut, lossless_step, halt }
    }

    #[inline]
    fn load(&mut self, rows: &mut impl Rows, budget: &Budget) -> Result<(), Halt> {
        budget.tick()?;
        if rows.load(&mut self.cells)? || self.line.is_none() {
            (self.is_unseen, self.is_new, self.line) = (true, true, Some(rows.line()));
        }
        Ok(())
    }

    /// As the other ways to sample, it gives false if `take` has ended the reading.
    fn by_row(&mut self, rows: &mut impl Rows, budget: &Budget) -> Result<bool, Halt> {
        if self.period > 0 {
            self.timeline.start(0, self.period);
        }
        while rows.advance()?.is_some() {
            self.load(rows, budget)?;
            if !self.give(1)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn by_time(&mut self, rows: &mut impl Rows, budget: &Budget) -> Result<bool, Halt> {
        let Some(mut now) = rows.advance()? else { return Ok(true) };
        (self.due, self.timeline.style) = (now, rows.style());
        let (is_table, mut is_shared) = (self.options.format == Format::Csv, false);
        loop {
            self.load(rows, budget)?;
            if is_shared && self.is_unseen {
                self.grain = 0;
            }
            match rows.advance() {
                Ok(Some(next)) if next == now => {
                    is_shared |= is_table && self.is_unseen;
                    if is_table && !self.pass_over(now)? {
                        return Ok(false);
                    }
                }
                Ok(Some(next)) if self.stand(now, next)? => (now, is_shared) = (next, false),
                Ok(Some(_)) => return Ok(false),
                Ok(None) if rows.marks_its_end() => return Ok(true),
                end => {
                    let has_fired = self.events.iter().any(|&event| self.cells[event].is_true());
                    self.stand(now, if has_fired { now.max(self.due) } else { now } + 1)?;
                    return end.map(|_| true);
                }
            }
        }
    }

    /// The cells stand from one time until just before another.
    #[inline]
    fn stand(&mut self, from: Time, to: Time) -> Result<bool, Halt> {
        if from != self.due && self.is_unseen && self.grain > 1 {
            self.grain = greatest_divisor(self.grain, self.due - from);
        }
        if self.due >= to {
            return self.pass_over(from);
        }
        let count = if to - self.due <= self.period { 1 } else { (to - self.due - 1) / self.period + 1 };
        if self.steps == 0 {
            self.timeline.start(self.due, self.period);
        }
        let count = u64::try_from(count).unwrap_or(u64::MAX);
        let first = if self.events.is_empty() { count } else { 1 };
        self.due += Time::from(count) * self.period;
        let goes_on = self.give(first)?;
        self.is_new |= end_events(&self.events, &mut self.cells);
        Ok(goes_on && (first == count || self.give(count - first)?))
    }

    /// Gives values that stand at no step, unless the user has said that they may be lost.
    fn pass_over(&mut self, time: Time) -> Result<bool, Halt> {
        if self.options.sample || !std::mem::take(&mut self.is_unseen) || self.undefined(&self.cells).is_some() {
            return Ok(true);
        }
        let (cells, line) = (&self.cells[..self.columns.len()], self.line.unwrap_or(0));
        (self.take)(Run { cells, is_new: true, steps: 0, line, time, timeline: &self.timeline })
    }

    /// The first column without a value, and why it has none.
    fn undefined(&self, cells: &[Cell]) -> Option<((&'a str, Kind), &'static str)> {
        cells.iter().zip(&self.columns).find_map(|pair| match pair {
            (Cell::Undefined(why), Some(column)) => Some((*column, *why)),
            _ => None,
        })
    }

    fn is_ready(&self, cells: &[Cell]) -> bool {
        self.options.undefined != Undefined::Held || self.undefined(cells).is_none()
    }

    #[inline]
    fn give(&mut self, steps: u64) -> Result<bool, Halt> {
        if self.is_new
            && let Some((column, why)) = self.undefined(&self.cells)
        {
            return if self.is_ready(&self.cells) { Err(self.refusal(column, why).into()) } else { Ok(true) };
        }
        self.steps = self.steps.saturating_add(steps);
        if self.steps > MAX_STEPS {
            return Err(Flaw::new("the log passes the limit of 2^55 steps").with("give a longer `--step`").into());
        }
        let (is_new, cells) = (std::mem::take(&mut self.is_new), &self.cells[..self.columns.len()]);
        self.is_unseen = false;
        (self.take)(Run { cells, is_new, steps, line: self.line.unwrap_or(0), time: 0, timeline: &self.timeline })
    }

    #[cold]
    fn refusal(&self, (name, kind): (&str, Kind), why: &str) -> Flaw {
        let time = self.timeline.show(self.steps).map_or(String::new(), |time| format!(" ({time})"));
        let flaw = Flaw::new(format!("{} {why} at step {}{time}", quoted(name), self.steps))
            .at(self.line.unwrap_or(0))
            .with("`--undefined hold` starts when every column has a value, and then lets the last value stand")
            .with("`--undefined 0` and `--undefined 1` read it as that value");
        let may_be_symbol = kind == Kind::Any && why == MISSING;
        if may_be_symbol {
            flaw.with("if the mark is a symbol, name it in a spec, as in `mode != \"none\"`")
        } else {
            flaw
        }
    }

    fn no_steps(&self) -> Flaw {
        match (&self.options.clock, self.undefined(&self.cells)) {
            _ if self.line.is_none() => Flaw::new("the log has no rows"),
            (_, Some(((name, _), _))) => Flaw::new(format!("{} never has a value", quoted(name))),
            (Some(clock), _) => Flaw::new(format!("the clock {} never rises from 0 to 1", quoted(clock))),
            (None, None) => Flaw::new("no step has a value for every column"),
        }
    }
}

/// Makes each event false, and tells whether one was true.
#[inline]
fn end_events(events: &[usize], cells: &mut [Cell]) -> bool {
    let mut has_fired = false;
    for &event in events {
        if cells[event].is_true() {
            cells[event].set_truth(false);
            has_fired = true;
        }
    }
    has_fired
}

fn greatest_divisor(a: Time, b: Time) -> Time {
    if a == 0 { b } else { greatest_divisor(b % a, a) }
}
