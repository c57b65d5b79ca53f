//! A trace of a few signals, as runs of equal steps. Traces of different signals can be laid side by side.

use std::iter::from_fn;

use itertools::Itertools;

use crate::budget::Stop;
use crate::model::{Model, Value, VarId};
use crate::trace::{Block, Lasso, MAX_TRACE_LENGTH};

/// A trace with more values in its runs is not spelled out.
pub const MAX_VALUES: usize = 1 << 22;
/// Nor is a lasso of several traces with more runs, which their periods can bring about.
const MAX_INTERLEAVED: usize = 1 << 10;

/// A value for each signal, and for how many steps they stand.
pub type Run = (Vec<Value>, u64);

/// The prefix once, then the cycle for ever. A cycle of one run has one step.
#[derive(Clone, Debug)]
pub struct Runs {
    /// Sorted.
    pub signals: Vec<VarId>,
    prefix: Vec<Run>,
    cycle: Vec<Run>,
}

fn joined(runs: impl IntoIterator<Item = Run>) -> Vec<Run> {
    runs.into_iter()
        .coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1.saturating_add(b.1))) } else { Err((a, b)) })
        .collect()
}

fn length(runs: &[Run]) -> u64 {
    runs.iter().map(|run| run.1).fold(0, u64::saturating_add)
}

fn too_long() -> Stop {
    Stop::limit(format!("a trace would pass the limit of {MAX_VALUES} values"))
}

impl Runs {
    pub fn new(signals: Vec<VarId>, prefix: Vec<Run>, cycle: Vec<Run>) -> Runs {
        let (prefix, mut cycle) = (joined(prefix), joined(cycle));
        if let [(_, steps)] = &mut cycle[..] {
            *steps = 1;
        }
        Runs { signals, prefix, cycle }
    }

    pub fn of_lasso(lasso: &Lasso, signals: Vec<VarId>) -> Result<Runs, Stop> {
        let runs = |blocks: &[Block]| {
            let runs = blocks.iter().flat_map(|block| {
                let is_constant = block.states.len() == 1 && !block.is_ramp();
                let (count, steps) = if is_constant { (1, block.length()) } else { (block.length(), 1) };
                (0..count).map(move |offset| (block.state(offset), steps))
            });
            let own = |state: &[Value]| signals.iter().map(|signal| state[signal.index()].clone()).collect();
            at_most(MAX_VALUES / signals.len().max(1), runs.map(|(state, steps)| (own(&state), steps)))
        };
        let (prefix, cycle) = (runs(&lasso.prefix)?, runs(&lasso.cycle)?);
        Ok(Runs::new(signals, prefix, cycle))
    }

    /// The steps of the prefix, and of one turn of the cycle.
    pub fn lengths(&self) -> (u64, u64) {
        (length(&self.prefix), length(&self.cycle))
    }

    /// The trace of those of its signals that are among these.
    fn only(&self, signals: &[VarId]) -> Runs {
        let kept = self.signals.iter().positions(|signal| signals.binary_search(signal).is_ok()).collect_vec();
        let narrow = |runs: &[Run]| {
            runs.iter().map(|(values, steps)| (kept.iter().map(|&at| values[at].clone()).collect(), *steps)).collect()
        };
        Runs::new(kept.iter().map(|&at| self.signals[at]).collect(), narrow(&self.prefix), narrow(&self.cycle))
    }

    fn endless(&self) -> impl Iterator<Item = (&[Value], u64)> {
        let cycle = self
            .cycle
            .iter()
            .map(|(values, steps)| (&values[..], if self.cycle.len() == 1 { u64::MAX } else { *steps }));
        self.prefix.iter().map(|(values, steps)| (&values[..], *steps)).chain(cycle.cycle())
    }
}

fn at_most(count: usize, runs: impl Iterator<Item = Run>) -> Result<Vec<Run>, Stop> {
    Some(runs.take(count + 1).collect_vec()).filter(|runs| runs.len() <= count).ok_or_else(too_long)
}

/// Traces with no signal in common, seen through some signals. One that none of them has keeps its first value.
pub struct Together<'a> {
    model: &'a Model,
    signals: &'a [VarId],
    parts: Vec<Runs>,
}

impl<'a> Together<'a> {
    /// The signals are sorted.
    pub fn new<'r>(model: &'a Model, signals: &'a [VarId], parts: impl IntoIterator<Item = &'r Runs>) -> Together<'a> {
        let parts = parts.into_iter().map(|part| part.only(signals)).filter(|part| !part.signals.is_empty());
        Together { model, signals, parts: parts.collect() }
    }

    /// By this step, each part has been through its cycle.
    pub fn settled(&self) -> u64 {
        self.parts.iter().map(|part| part.lengths().0.saturating_add(part.lengths().1)).max().unwrap_or(1)
    }

    /// The runs of these steps.
    pub fn runs(&self, steps: std::ops::Range<u64>) -> impl Iterator<Item = Run> {
        let mut values =
            self.signals.iter().map(|&signal| self.model.variable(signal).domain.any_value()).collect_vec();
        // Each part, with the step at which its next run begins.
        let mut parts = self.parts.iter().map(|part| (&part.signals, part.endless(), 0_u64)).collect_vec();
        let mut now = 0;
        let all = from_fn(move || {
            for (signals, runs, next) in parts.iter_mut().filter(|(.., next)| *next == now) {
                let (own, length) = runs.next()?;
                *next = now.saturating_add(length);
                for (signal, value) in signals.iter().zip(own) {
                    values[self.signals.binary_search(signal).ok()?] = value.clone();
                }
            }
            let begin = std::mem::replace(&mut now, parts.iter().map(|&(.., next)| next).min().unwrap_or(u64::MAX));
            (begin < steps.end).then(|| (values.clone(), now.min(steps.end).saturating_sub(begin.max(steps.start))))
        });
        all.filter(|&(_, length)| length > 0)
    }

    pub fn lasso(&self) -> Result<Lasso, Stop> {
        let prefix = self.parts.iter().map(|part| part.lengths().0).max().unwrap_or(0);
        let period = self.parts.iter().try_fold(1, |so_far, part| least_common_multiple(so_far, part.lengths().1));
        let end = period.and_then(|period| period.checked_add(prefix)).filter(|&end| end <= MAX_TRACE_LENGTH);
        let rest = self.model.variables.iter().map(|variable| variable.domain.any_value()).collect_vec();
        let block = |(values, steps): Run| {
            let mut state = rest.clone();
            self.signals.iter().zip(values).for_each(|(signal, value)| state[signal.index()] = value);
            Block::flat(steps, vec![state])
        };
        let most = if self.parts.len() > 1 { MAX_INTERLEAVED } else { MAX_VALUES / rest.len().max(64) };
        let blocks =
            |steps| -> Result<_, Stop> { Ok(at_most(most, self.runs(steps))?.into_iter().map(block).collect()) };
        Ok(Lasso { prefix: blocks(0..prefix)?, cycle: blocks(prefix..end.ok_or_else(too_long)?)? })
    }
}

fn least_common_multiple(a: u64, b: u64) -> Option<u64> {
    let (mut divisor, mut rest) = (a, b);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    (a / divisor).checked_mul(b)
}
