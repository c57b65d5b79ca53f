//! A step for each rising edge of a clock, with the values just before it.

use super::{Run, Sampler, end_events};
use crate::budget::Budget;
use crate::log::flaw::quoted;
use crate::log::rows::{NOT_RECORDED, Rows};
use crate::log::{Cell, Flaw, Halt};

impl<F: FnMut(Run<'_>) -> Result<bool, Halt>> Sampler<'_, F> {
    pub(super) fn by_clock(&mut self, rows: &mut impl Rows, budget: &Budget) -> Result<bool, Halt> {
        let Some(mut now) = rows.advance()? else { return Ok(true) };
        self.timeline.style = rows.style();
        let (clock, has_times) = (self.cells.len() - 1, self.options.has_times());
        if !has_times && self.period > 0 {
            self.timeline.start(0, self.period);
        }
        let mut before = (vec![Cell::Undefined("has no value yet"); self.cells.len()], None);
        let (mut gap, mut last_edge) = (None, None);
        loop {
            self.load(rows, budget)?;
            let next = rows.advance();
            if has_times && matches!(next, Ok(Some(next)) if next == now) {
                continue;
            }
            // A clock without a value is harmless before the first step and after the last.
            if let Cell::Undefined(why) = before.0[clock]
                && self.steps > 0
            {
                let line = *gap.get_or_insert(before.1.unwrap_or(0));
                if !matches!(self.cells[clock], Cell::Undefined(_)) {
                    return Err(self.lost_edges(why).at(line).into());
                }
            }
            if before.0[clock] == Cell::of_truth(false) && self.cells[clock].is_true() {
                if has_times && self.is_ready(&before.0) {
                    self.timeline.add(self.steps, now);
                }
                if let (Some(pace), Some(last)) = (&mut self.pace, last_edge.replace(now)) {
                    pace.add(now - last);
                }
                // The step has the values before this row.
                std::mem::swap(&mut self.cells, &mut before.0);
                let line = std::mem::replace(&mut self.line, before.1);
                self.is_new = true;
                if !self.give(1)? {
                    return Ok(false);
                }
                std::mem::swap(&mut self.cells, &mut before.0);
                self.line = line;
                end_events(&self.events, &mut before.0);
            }
            // An event waits for the next edge, even one that comes with this edge.
            for &event in &self.events {
                let has_fired = self.cells[event].is_true() && event != clock;
                if !matches!(self.cells[event], Cell::Undefined(_)) {
                    self.cells[event] = Cell::of_truth(has_fired || before.0[event].is_true());
                }
            }
            before.0.clone_from(&self.cells);
            before.1 = self.line;
            end_events(&self.events, &mut self.cells);
            let Some(next) = next? else { return Ok(true) };
            now = next;
        }
    }

    pub(super) fn check_pace(&self) -> Result<(), Flaw> {
        let edges = format!("the edges of {}", quoted(self.options.clock.as_deref().unwrap_or_default()));
        let checked = self.pace.iter().try_for_each(|pace| pace.check(&edges, true));
        checked.map_err(|flaw| flaw.with("give that as `--step`, or `--ignore-times` to keep this one"))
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
}
