//! A trace as a value change dump. A step takes a nanosecond, unless the style says how long it is.
//!
//! Unless steps are chosen, the dump has the prefix and one round of the loop, or as many as the interval reaches into.

mod channel;
mod design;
mod schedule;

use std::io::{self, Write};
use std::time::Duration;

use itertools::Itertools;
use vcd::{IdCode, TimescaleUnit, Writer};

use super::rows::{Row, Rows};
use super::style::Style;
use crate::outcome::{Outcome, Report, Witness};
use crate::syntax::duration::Period;
use channel::{Channel, words};
use design::Pulse;
use schedule::Schedule;

const SAMPLED: &str = "While marks.sampled is 1, a number that counts in equal steps is given only now and then. \
                       It is exact at the times at which it changes. --from and --to, or --full-trace, give every step.";

impl Report {
    /// Writes the first trace in the VCD format, with the signals `loop` and `interval`.
    /// Returns `false`, and writes nothing, if there is no trace.
    pub fn write_vcd(&self, out: impl Write) -> io::Result<bool> {
        self.write_vcd_with(out, &Style::new())
    }

    /// As [`Report::write_vcd`], with the signals, steps and times that the style asks for.
    pub fn write_vcd_with(&self, out: impl Write, style: &Style) -> io::Result<bool> {
        match self.outcomes().iter().find(|outcome| outcome.has_trace()) {
            Some(outcome) => outcome.write_vcd(out, style),
            None => write(self.warnings().iter().find_map(|warning| warning.witness.as_deref()), out, style),
        }
    }
}

impl Outcome {
    /// As [`Report::write_vcd_with`], for the trace of this outcome.
    pub fn write_vcd(&self, out: impl Write, style: &Style) -> io::Result<bool> {
        write(self.witness.as_ref(), out, &style.for_trace_of(self))
    }
}

fn write(witness: Option<&Witness>, out: impl Write, style: &Style) -> io::Result<bool> {
    witness.map_or(Ok(false), |witness| dump(witness, &mut Writer::new(out), style).map(|()| true))
}

/// Those that the style names, or else what the spec reads and every variable.
fn signals<'a>(witness: &'a Witness, style: &Style) -> Vec<Row<'a>> {
    let model = &*witness.model;
    if !style.shown.is_empty() {
        return Row::matching(model, &style.shown);
    }
    let relevant = witness.relevant.iter().map(|&signal| Row::of(model, signal));
    let all =
        if witness.design.is_some() { design::signals(model).collect_vec() } else { Row::variables(model).collect() };
    relevant.filter(|row| row.as_variable().is_none()).chain(all).unique().collect()
}

/// The coarsest timescale in which a step is a whole number of ticks, and that number.
fn timescale(step: Period) -> (u32, TimescaleUnit, u128) {
    use TimescaleUnit::*;
    let time = step.femtoseconds().max(1);
    let power = (0..18).rfind(|&power| time.is_multiple_of(10_u128.pow(power))).unwrap_or(0);
    (10_u32.pow(power % 3), [FS, PS, NS, US, MS, S][power as usize / 3], time / 10_u128.pow(power))
}

fn dump(witness: &Witness, out: &mut Writer<impl Write>, style: &Style) -> io::Result<()> {
    let (model, rows) = (&*witness.model, Rows::exactly(witness, signals(witness, style)));
    let window =
        rows.window(witness.interval.as_slice(), style).ok_or_else(|| io::Error::other(rows.no_such_steps()))?;
    let (from, end) = (*window.start(), window.end() + 1);
    let schedule = Schedule::new(&rows.strip, from..end, style.full_trace)?;
    let time = timescale(style.step.unwrap_or(Duration::from_nanos(1).into()));
    let (scale, unit, ticks) = if witness.design.is_some() { design::halved(time) } else { time };
    let ticks = u64::try_from(ticks).ok().filter(|ticks| ticks.checked_mul(end).is_some());
    let ticks = ticks
        .ok_or_else(|| io::Error::other("the trace's last time does not fit in 64 bits; choose a shorter --step"))?;

    out.version(concat!("dhs-sym ", env!("CARGO_PKG_VERSION")))?;
    if schedule.samples_ramps {
        out.comment(SAMPLED)?;
    }
    out.timescale(scale, unit)?;
    out.add_module("marks")?;
    let marks = [(out.add_wire(1, "loop")?, rows.strip.loop_steps()), (out.add_wire(1, "interval")?, witness.interval)];
    let sampled = schedule.samples_ramps.then(|| out.add_wire(1, "sampled")).transpose()?;
    out.upscope()?;
    let (channels, pulse) = match &witness.design {
        Some(design) => design::declare(design, model, &rows.shown, end - from, out)?,
        None => (declare(&rows, out)?, None),
    };
    out.enddefinitions()?;

    let symbols = words(model.symbols.iter().map(String::as_str));
    let (mut clock, mut before, mut was_sampled) =
        (Clock { pulse, ..Clock::new(marks, from, ticks) }, Vec::new(), None);
    for part in schedule.parts() {
        for (step, is_sampled) in schedule.visits(&part) {
            let now = part.piece.values(step - part.start);
            for (row, value) in now.iter().enumerate().filter(|&(row, value)| before.get(row) != Some(value)) {
                clock.advance(step, out)?;
                channels[row].change(value, &symbols, out)?;
            }
            if let Some(code) = sampled.filter(|_| was_sampled.replace(is_sampled) != Some(is_sampled)) {
                clock.advance(step, out)?;
                out.change_scalar(code, is_sampled)?;
            }
            before = now;
        }
    }
    clock.advance(end, out)?;
    out.flush()
}

fn declare(rows: &Rows, out: &mut Writer<impl Write>) -> io::Result<Vec<Channel>> {
    out.add_module("main")?;
    let named = rows.shown.iter().zip(words(rows.shown.iter().map(|row| row.name)));
    let channel = |(row, name): (&Row, String)| Channel::declare(&name, row.value_type(&rows.witness.model), None, out);
    let channels = named.map(channel).try_collect()?;
    out.upscope().map(|()| channels)
}

/// Writes each timestamp once, and the changes of the marks as their steps come.
struct Clock {
    now: Option<u64>,
    /// In one step.
    ticks: u64,
    /// The latest first.
    marks: Vec<(u64, IdCode, bool)>,
    pulse: Option<Pulse>,
}

impl Clock {
    /// Each mark is high on its steps. The dump starts at the step `from`.
    fn new(marks: [(IdCode, Option<(u64, u64)>); 2], from: u64, ticks: u64) -> Clock {
        let changes = marks.into_iter().flat_map(|(code, steps)| {
            let is_high = move |step: u64| steps.is_some_and(|(first, last)| (first..=last).contains(&step));
            let ends = steps.into_iter().flat_map(|(first, last)| [first, last + 1]).filter(move |&step| step > from);
            [from].into_iter().chain(ends).map(move |step| (step, code, is_high(step)))
        });
        Clock {
            now: None,
            ticks,
            pulse: None,
            marks: changes.sorted_by_key(|change| std::cmp::Reverse(change.0)).collect(),
        }
    }

    fn advance(&mut self, to: u64, out: &mut Writer<impl Write>) -> io::Result<()> {
        while let Some((at, code, value)) = self.marks.pop_if(|mark| mark.0 <= to) {
            self.stamp(at, out)?;
            out.change_scalar(code, value)?;
        }
        self.stamp(to, out)
    }

    fn stamp(&mut self, step: u64, out: &mut Writer<impl Write>) -> io::Result<()> {
        match (self.now.replace(step), self.pulse) {
            (Some(before), Some(Pulse { code, rises })) => (before..step).try_for_each(|ended| {
                out.timestamp(ended * self.ticks + self.ticks / 2)?;
                out.change_scalar(code, !rises)?;
                out.timestamp((ended + 1) * self.ticks)?;
                out.change_scalar(code, rises)
            }),
            (before, _) if before == Some(step) => Ok(()),
            (_, pulse) => {
                out.timestamp(step * self.ticks)?;
                pulse.map_or(Ok(()), |Pulse { code, rises }| out.change_scalar(code, rises))
            }
        }
    }
}
