//! Steps from rows: one for each row, for each period of time, or for each rising edge of a clock.
//!
//! The cells hold what stands since the last row. Steps before a row's time are given out before it is loaded,
//! so of several rows with one time the last counts.

use itertools::Itertools;

use super::flaw::quoted;
use super::standing::Standing;
use super::timeline::{Style, Time};
use super::{Cell, Flaw, Halt, Options, Timeline, Undefined, Wanted};
use crate::budget::Budget;

const MAX_STEPS: u64 = 1 << 55;
pub(super) const NOT_RECORDED: &str = "is not recorded after `$dumpoff`";

/// A format.
pub(super) trait Rows {
    /// Moves to the next row and gives its time, which never falls. Without times it is 0.
    fn advance(&mut self, cells: &mut [Cell]) -> Result<Option<Time>, Halt>;
    /// Writes that row's values, and tells whether any has changed.
    fn load(&mut self, cells: &mut [Cell]) -> Result<bool, Halt>;
    fn line(&self) -> u64;
    fn style(&self) -> Style;
    /// A warning if the last row was taken, but may be cut short.
    fn unended(&mut self) -> Option<Flaw> {
        None
    }
    fn warnings(self) -> Vec<Flaw>;
}

/// Some steps with the same values.
pub struct Run<'a> {
    /// One for each wanted name. Those of columns are defined.
    pub cells: &'a [Cell],
    /// False only if they are those of the run before.
    pub is_new: bool,
    pub steps: u64,
    /// The line that gave the values.
    pub line: u64,
    pub timeline: &'a Timeline,
}

pub struct Summary {
    pub timeline: Timeline,
    pub warnings: Vec<Flaw>,
    /// A warning that is due if a verdict rests on the last step.
    pub unended: Option<Flaw>,
    /// Why the rest of the log was not read.
    pub halt: Option<Halt>,
}

pub(super) struct Sampler<'a, F> {
    columns: &'a [Option<String>],
    options: &'a Options,
    take: F,
    cells: Vec<Cell>,
    standing: Vec<Standing>,
    /// The cells differ from `standing`, and from the last run.
    is_unsettled: bool,
    is_new: bool,
    line: u64,
    steps: u64,
    period: Time,
    /// The time of the next step.
    due: Time,
    timeline: Timeline,
}

impl<'a, F: FnMut(Run<'_>) -> Result<bool, Halt>> Sampler<'a, F> {
    pub fn new(wanted: &[Wanted], columns: &'a [Option<String>], options: &'a Options, take: F) -> Sampler<'a, F> {
        let cell = match options.undefined {
            Undefined::Zero | Undefined::One => Cell::of_truth(options.undefined == Undefined::One),
            Undefined::Refused | Undefined::Held => Cell::Undefined("has no value yet"),
        };
        Sampler {
            columns: &columns[..wanted.len() - usize::from(options.clock.is_some())],
            options,
            take,
            cells: vec![cell; wanted.len()],
            standing: vec![Standing::new(); wanted.len()],
            is_unsettled: true,
            is_new: true,
            line: 0,
            steps: 0,
            period: options.step.unwrap_or(0),
            due: 0,
            timeline: Timeline::default(),
        }
    }

    pub fn read(mut self, mut rows: impl Rows, budget: &Budget) -> Summary {
        let ended = match self.options {
            Options { clock: Some(_), .. } => self.by_clock(&mut rows, budget),
            options if options.has_times() => self.by_time(&mut rows, budget),
            _ => self.by_row(&mut rows, budget),
        };
        // A clock's steps come before the last row, and a row between two steps is in neither.
        let is_in_last_step = self.options.clock.is_none() && !self.is_new;
        let unended = rows.unended().filter(|flaw| is_in_last_step && flaw.line == Some(self.line));
        let mut warnings = self.undersampled();
        warnings.extend(rows.warnings());
        let halt = ended.err().or_else(|| (self.steps == 0).then(|| self.no_steps().into()));
        Summary { timeline: self.timeline, warnings, unended, halt }
    }

    #[inline]
    fn load(&mut self, rows: &mut impl Rows, budget: &Budget) -> Result<(), Halt> {
        budget.tick()?;
        if rows.load(&mut self.cells)? || self.line == 0 {
            (self.is_unsettled, self.is_new, self.line) = (true, true, rows.line());
        }
        Ok(())
    }

    fn by_row(&mut self, rows: &mut impl Rows, budget: &Budget) -> Result<(), Halt> {
        if self.period > 0 {
            self.timeline.start(0, self.period);
        }
        while rows.advance(&mut self.cells)?.is_some() {
            self.load(rows, budget)?;
            if !self.give(1)? {
                break;
            }
        }
        Ok(())
    }

    fn by_time(&mut self, rows: &mut impl Rows, budget: &Budget) -> Result<(), Halt> {
        let Some(mut now) = rows.advance(&mut self.cells)? else { return Ok(()) };
        (self.due, self.timeline.style) = (now, rows.style());
        loop {
            self.load(rows, budget)?;
            match rows.advance(&mut self.cells) {
                Ok(Some(next)) if next == now => {}
                Ok(Some(next)) if self.stand(now, next)? => now = next,
                Ok(Some(_)) => return Ok(()),
                end => {
                    self.stand(now, now + 1)?;
                    self.standing.iter_mut().for_each(Standing::lose);
                    return end.map(drop);
                }
            }
        }
    }

    /// The cells stand from one time until just before another.
    fn stand(&mut self, from: Time, to: Time) -> Result<bool, Halt> {
        let is_sampled = self.due < to;
        if std::mem::take(&mut self.is_unsettled) {
            for (standing, cell) in self.standing.iter_mut().zip(&self.cells).filter(|(old, new)| old.cell != **new) {
                standing.lose();
                (standing.cell, standing.unsampled) = (cell.clone(), Some((from, self.line)));
            }
        }
        if !is_sampled {
            return Ok(true);
        }
        self.standing.iter_mut().for_each(|standing| standing.unsampled = None);
        let count = if to - self.due <= self.period { 1 } else { (to - self.due - 1) / self.period + 1 };
        if self.steps == 0 {
            self.timeline.start(self.due, self.period);
        }
        self.due += count * self.period;
        self.give(u64::try_from(count).unwrap_or(u64::MAX))
    }

    fn by_clock(&mut self, rows: &mut impl Rows, budget: &Budget) -> Result<(), Halt> {
        let Some(mut now) = rows.advance(&mut self.cells)? else { return Ok(()) };
        self.timeline.style = rows.style();
        let (clock, has_times) = (self.cells.len() - 1, self.options.has_times());
        if !has_times && self.period > 0 {
            self.timeline.start(0, self.period);
        }
        let mut before = (vec![Cell::Undefined("has no value yet"); self.cells.len()], 0);
        let mut gap = None;
        loop {
            self.load(rows, budget)?;
            let next = rows.advance(&mut self.cells);
            if has_times && matches!(next, Ok(Some(next)) if next == now) {
                continue;
            }
            // A clock without a value is harmless before the first step and after the last.
            if let Cell::Undefined(why) = before.0[clock]
                && self.steps > 0
            {
                let line = *gap.get_or_insert(before.1);
                if !matches!(self.cells[clock], Cell::Undefined(_)) {
                    return Err(self.lost_edges(why).at(line).into());
                }
            }
            if before.0[clock] == Cell::of_truth(false) && self.cells[clock].is_true() {
                if has_times && self.is_ready(&before.0) {
                    self.timeline.add(self.steps, now);
                }
                let after = (std::mem::replace(&mut self.cells, before.0), std::mem::replace(&mut self.line, before.1));
                self.is_new = true;
                let goes_on = self.give(1)?;
                before = (std::mem::replace(&mut self.cells, after.0), std::mem::replace(&mut self.line, after.1));
                if !goes_on {
                    return Ok(());
                }
            }
            before.0.clone_from(&self.cells);
            before.1 = self.line;
            let Some(next) = next? else { return Ok(()) };
            now = next;
        }
    }

    /// The first column without a value, and why it has none.
    fn undefined(&self, cells: &[Cell]) -> Option<(&'a str, &'static str)> {
        cells.iter().zip(self.columns).find_map(|pair| match pair {
            (Cell::Undefined(why), Some(name)) => Some((name.as_str(), *why)),
            _ => None,
        })
    }

    fn is_ready(&self, cells: &[Cell]) -> bool {
        self.options.undefined != Undefined::Held || self.undefined(cells).is_none()
    }

    #[inline]
    fn give(&mut self, steps: u64) -> Result<bool, Halt> {
        if self.is_new
            && let Some((name, why)) = self.undefined(&self.cells)
        {
            return if self.is_ready(&self.cells) { Err(self.refusal(name, why).into()) } else { Ok(true) };
        }
        self.steps = self.steps.saturating_add(steps);
        if self.steps > MAX_STEPS {
            return Err(Flaw::new("the log passes the limit of 2^55 steps").with("give a longer `--step`").into());
        }
        let is_new = std::mem::take(&mut self.is_new);
        let cells = &self.cells[..self.columns.len()];
        (self.take)(Run { cells, is_new, steps, line: self.line, timeline: &self.timeline })
    }

    #[cold]
    fn refusal(&self, name: &str, why: &str) -> Flaw {
        let time = self.timeline.show(self.steps).map_or(String::new(), |time| format!(" ({time})"));
        Flaw::new(format!("{} {why} at step {}{time}", quoted(name), self.steps))
            .at(self.line)
            .with("`--undefined hold` starts when every column has a value, and then lets the last value stand")
            .with("`--undefined 0` and `--undefined 1` read it as that value")
    }

    #[cold]
    fn lost_edges(&self, why: &str) -> Flaw {
        let clock = quoted(self.options.clock.as_deref().unwrap_or_default());
        Flaw::new(format!("the clock {clock} {why}, so the steps after step {} cannot be counted", self.steps - 1))
            .with(match why {
                NOT_RECORDED => "dump without a pause, or give `--step` and `--undefined hold` in place of `--clock`",
                _ => "`--undefined hold` lets its last value stand, and `--undefined 0` reads it as 0",
            })
    }

    fn no_steps(&self) -> Flaw {
        match (&self.options.clock, self.undefined(&self.cells)) {
            _ if self.line == 0 => Flaw::new("the log has no rows"),
            (_, Some((name, _))) => Flaw::new(format!("{} never has a value", quoted(name))),
            (Some(clock), _) => Flaw::new(format!("the clock {} never rises from 0 to 1", quoted(clock))),
            (None, None) => Flaw::new("no step has a value for every column"),
        }
    }

    fn undersampled(&self) -> Vec<Flaw> {
        let each = self.standing.iter().zip(self.columns);
        each.filter_map(|(standing, name)| standing.warning(name.as_ref()?, self.timeline.style)).dedup().collect()
    }
}
