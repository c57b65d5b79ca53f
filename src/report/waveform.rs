//! A trace as a value change dump, one time unit for each step.
//!
//! The dump has the prefix and one round of the loop, or as many as the interval reaches into.

use std::io::{self, Write};

use itertools::Itertools;
use num_bigint::BigInt;
use vcd::{IdCode, TimescaleUnit, VarType, Writer};

use super::columns::loop_steps;
use crate::outcome::{Block, Domain, Report, Signal, Value, Witness};

/// The format cannot fold repeats. A dump that would visit more steps than this one by one is refused.
const MAX_UNROLLED_STEPS: u64 = 10_000_000;

impl Report {
    /// Writes the first trace in the VCD format, with the signals `loop` and `interval`.
    /// Returns `false`, and writes nothing, if there is no trace.
    pub fn write_vcd(&self, out: impl Write) -> io::Result<bool> {
        let of_outcomes = self.outcomes().iter().filter_map(|outcome| outcome.witness.as_ref());
        let of_warnings = self.warnings().iter().filter_map(|warning| warning.witness.as_deref());
        let Some(witness) = of_outcomes.chain(of_warnings).next() else { return Ok(false) };
        dump(witness, &mut Writer::new(out)).map(|()| true)
    }
}

/// The width in bits of a signal that is dumped as a number. Symbols are dumped as strings.
fn width(domain: &Domain) -> Option<u32> {
    match *domain {
        Domain::Bool => Some(1),
        Domain::Range { low: 0.., high } => Some((64 - high.leading_zeros()).max(1)),
        Domain::Range { .. } => Some(64),
        Domain::Word(word) => Some(word.width),
        Domain::Enum(_) => None,
    }
}

fn one_word(name: &str) -> String {
    name.replace(|symbol: char| symbol.is_whitespace() || symbol == '$', "_")
}

struct Channel {
    code: IdCode,
    width: Option<u32>,
}

impl Channel {
    fn change(&self, witness: &Witness, value: &Value, out: &mut Writer<impl Write>) -> io::Result<()> {
        let (number, width) = match (value, self.width) {
            (&Value::Bool(bit), _) => return out.change_scalar(self.code, bit),
            (&Value::Int(number), Some(width)) => (BigInt::from(number), width),
            (Value::Word(number), Some(width)) => ((**number).clone(), width),
            _ => return out.change_string(self.code, &one_word(&witness.show(value))),
        };
        out.change_vector(self.code, (0..width).rev().map(|bit| number.bit(bit.into()).into()))
    }
}

fn declare(
    witness: &Witness,
    signals: &[Signal],
    out: &mut Writer<impl Write>,
) -> io::Result<(Vec<Channel>, [IdCode; 2])> {
    out.version(concat!("dhs-sym ", env!("CARGO_PKG_VERSION")))?;
    out.timescale(1, TimescaleUnit::NS)?;
    out.add_module("marks")?;
    let marks = [out.add_wire(1, "loop")?, out.add_wire(1, "interval")?];
    out.upscope()?;
    out.add_module("main")?;
    let channel = |&signal: &Signal| {
        let (domain, name) = (witness.domain(signal), one_word(witness.name(signal)));
        let kind = match domain {
            Domain::Enum(_) => VarType::String,
            Domain::Range { low: ..0, .. } => VarType::Integer,
            _ => VarType::Wire,
        };
        let width = width(domain);
        out.add_var(kind, width.unwrap_or(1), &name, None).map(|code| Channel { code, width })
    };
    let channels = signals.iter().map(channel).try_collect()?;
    out.upscope()?;
    out.enddefinitions()?;
    Ok((channels, marks))
}

fn dump(witness: &Witness, out: &mut Writer<impl Write>) -> io::Result<()> {
    let lasso = &witness.lasso;
    let conditions = witness.relevant.iter().copied().filter(|signal| matches!(signal, Signal::Condition(_)));
    let signals = conditions.chain(witness.variables()).collect_vec();
    let end = lasso.length().max(witness.interval.map_or(0, |(_, last)| last + 1));
    let is_still = lasso.cycle.iter().flat_map(|block| &block.states).all_equal();
    let rounds = if is_still { 1 } else { (end - lasso.prefix_length()).div_ceil(lasso.cycle_length()) };
    let visits = |blocks: &[Block]| {
        blocks.iter().map(|block| if block.states.len() == 1 { 1 } else { block.length() }).sum::<u64>()
    };
    if visits(&lasso.prefix).saturating_add(visits(&lasso.cycle).saturating_mul(rounds)) > MAX_UNROLLED_STEPS {
        return Err(io::Error::other(format!("the trace changes at more than {MAX_UNROLLED_STEPS} steps")));
    }
    let (channels, codes) = declare(witness, &signals, out)?;
    let marks = codes.into_iter().zip([loop_steps(lasso), witness.interval]).flat_map(|(code, steps)| match steps {
        Some((first, last)) => vec![(0, code, first == 0), (first, code, true), (last + 1, code, false)],
        None => vec![(0, code, false)],
    });
    let mut clock = Clock { now: None, marks: marks.sorted_by_key(|mark| std::cmp::Reverse(mark.0)).dedup().collect() };
    let (mut step, mut before) = (0, Vec::new());
    for block in lasso.prefix.iter().chain((0..rounds).flat_map(|_| &lasso.cycle)) {
        let values = block.states.iter().map(|state| witness.values(&signals, state)).collect_vec();
        let changing_steps = if values.len() == 1 { 1 } else { block.length() };
        for (at, now) in (step..end.min(step + changing_steps)).zip(values.iter().cycle()) {
            for (row, value) in now.iter().enumerate().filter(|&(row, value)| before.get(row) != Some(value)) {
                clock.advance(at, out)?;
                channels[row].change(witness, value, out)?;
            }
            before.clone_from(now);
        }
        step += block.length();
    }
    clock.advance(end, out)?;
    out.flush()
}

/// Writes each timestamp once, and the changes of the marks as their times come.
struct Clock {
    now: Option<u64>,
    /// The latest first.
    marks: Vec<(u64, IdCode, bool)>,
}

impl Clock {
    fn advance(&mut self, to: u64, out: &mut Writer<impl Write>) -> io::Result<()> {
        while let Some((at, code, value)) = self.marks.pop_if(|mark| mark.0 <= to) {
            self.stamp(at, out)?;
            out.change_scalar(code, value)?;
        }
        self.stamp(to, out)
    }

    fn stamp(&mut self, at: u64, out: &mut Writer<impl Write>) -> io::Result<()> {
        if self.now.replace(at) == Some(at) { Ok(()) } else { out.timestamp(at) }
    }
}
