//! Tidies a lasso without unrolling it: the shortest cycle, the shortest prefix, and repeats folded.
//!
//! Invariant: the word stays the same. Two stretches with periods p and q that agree on p + q positions
//! agree throughout (Fine and Wilf), so no comparison costs more than the stored states. In a ramp it is the
//! differences between neighbours that have the period, which takes one position more.

use std::borrow::Cow;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::block::{Block, MAX_TRACE_LENGTH, advanced};
use super::lasso::Lasso;
use crate::model::{State, Value, VarId};

/// New repeats are looked for up to this many states. A block that is folded already may be longer.
const LONGEST_PATTERN: u64 = 64;
/// A ramp of fewer rounds is easier to read spelled out.
const SHORTEST_RAMP: u64 = 4;

impl Lasso {
    /// The tidied lasso of plain lists of states. An empty cycle gives a finite path.
    pub fn from_states(prefix: Vec<State>, cycle: Vec<State>) -> Lasso {
        let once = |states: Vec<State>| if states.is_empty() { Vec::new() } else { vec![Block::flat(1, states)] };
        Lasso { prefix: once(prefix), cycle: once(cycle) }.tidied()
    }

    /// The same word with its repeats folded, its shortest cycle, and its shortest prefix. Of one with nested
    /// blocks, only the stretches between those are folded.
    pub fn tidied(self) -> Lasso {
        // Replay reports a malformed lasso, so it must get there unchanged.
        if self.length() > MAX_TRACE_LENGTH || self.blocks().any(|(_, block)| !block.is_well_formed()) {
            return self;
        }
        if self.blocks().any(|(_, block)| block.is_nested()) {
            return Lasso { prefix: tidied_between(&self.prefix), cycle: tidied_between(&self.cycle) };
        }
        let (prefix, length) = (self.prefix_length(), self.length());
        let word = Numbered::new(&self);
        if prefix == length {
            return Lasso { prefix: word.fold(0, length), cycle: Vec::new() };
        }
        let period = word.shortest_period(prefix, length - prefix);
        let start = prefix - word.agreement_before(prefix, prefix + period);
        Lasso { prefix: word.fold(0, start), cycle: word.fold(start, start + period) }
    }
}

fn tidied_between(blocks: &[Block]) -> Vec<Block> {
    let tidied = |group: &[Block]| match group {
        [nested] if nested.is_nested() => vec![Block { blocks: tidied_between(&nested.blocks), ..nested.clone() }],
        _ => Lasso { prefix: group.to_vec(), cycle: Vec::new() }.tidied().prefix,
    };
    blocks.chunk_by(|a, b| !a.is_nested() && !b.is_nested()).flat_map(tidied).collect()
}

/// The positions `start..end` are those of `block`.
struct Stretch<'a> {
    start: u64,
    end: u64,
    block: &'a Block,
    /// The numbers of the block's states. A ramp has none.
    pattern: Option<Vec<usize>>,
}

impl Stretch<'_> {
    fn state(&self, position: u64) -> Cow<'_, State> {
        self.block.state(position - self.start)
    }

    fn agrees(&self, own: u64, other: &Stretch, theirs: u64) -> bool {
        let number = |stretch: &Stretch, position: u64| {
            Some(stretch.pattern.as_ref()?[((position - stretch.start) % stretch.period()) as usize])
        };
        match number(self, own).zip(number(other, theirs)) {
            Some((own, theirs)) => own == theirs,
            None => self.state(own) == other.state(theirs),
        }
    }

    fn period(&self) -> u64 {
        self.block.states.len() as u64
    }
}

/// A prefix and one turn of the cycle, with a number for each distinct state outside its ramps.
struct Numbered<'a> {
    stretches: Vec<Stretch<'a>>,
}

impl<'a> Numbered<'a> {
    fn new(lasso: &'a Lasso) -> Numbered<'a> {
        let mut states = IndexSet::<_, FxBuildHasher>::default();
        let stretches = lasso.blocks().map(|(start, block)| {
            let numbers = block.states.iter().map(|state| states.insert_full(state).0);
            Stretch {
                start,
                end: start + block.length(),
                block,
                pattern: (!block.is_ramp()).then(|| numbers.collect()),
            }
        });
        Numbered { stretches: stretches.collect() }
    }

    fn stretch(&self, position: u64) -> &Stretch<'a> {
        &self.stretches[self.stretches.partition_point(|stretch| stretch.end <= position)]
    }

    /// For how many positions, up to `most`, the word reads the same from `a` as from `b`.
    fn agreement_from(&self, a: u64, b: u64, most: u64) -> u64 {
        self.agreement(most, |done| [a + done, b + done], |stretch, position| stretch.end - position)
    }

    /// The same, reading backwards from just before `a` and a later `b`.
    fn agreement_before(&self, a: u64, b: u64) -> u64 {
        self.agreement(a, |done| [a - 1 - done, b - 1 - done], |stretch, position| position - stretch.start + 1)
    }

    fn agreement(&self, most: u64, pair: impl Fn(u64) -> [u64; 2], room: impl Fn(&Stretch, u64) -> u64) -> u64 {
        let mut done = 0;
        while done < most {
            let [a, b] = pair(done);
            let (first, second) = (self.stretch(a), self.stretch(b));
            let together = room(first, a).min(room(second, b)).min(most - done);
            let differs = |&offset: &u64| !first.agrees(pair(offset)[0], second, pair(offset)[1]);
            if let Some(offset) = (done..done + together.min(first.period() + second.period() + 1)).find(differs) {
                return offset;
            }
            done += together;
        }
        most
    }

    /// A root that is longer than every pattern cannot fit twice into one stretch. So either the root's
    /// length or its number of turns is small.
    fn shortest_period(&self, start: u64, length: u64) -> u64 {
        let stored: u64 = self.stretches.iter().map(Stretch::period).sum();
        let small_divisors = (1..=3 * stored).filter(|&divisor| length.is_multiple_of(divisor));
        let mut periods = small_divisors.flat_map(|divisor| [divisor, length / divisor]).sorted_unstable();
        let repeats = |&period: &u64| self.agreement_from(start, start + period, length - period) == length - period;
        periods.find(repeats).unwrap_or(length)
    }

    /// The positions `from..to` as blocks. Ramps are kept, and none are looked for.
    fn fold(&self, from: u64, to: u64) -> Vec<Block> {
        let mut blocks: Vec<Block> = Vec::new();
        let mut position = from;
        while position < to {
            let stretch = self.stretch(position);
            let rounds = (stretch.end.min(to) - position) / stretch.period();
            let (repeat, period, slope) = if stretch.block.is_ramp() && rounds >= SHORTEST_RAMP {
                (rounds, stretch.period(), stretch.block.slope.clone())
            } else {
                let (repeat, period) = self.most_repeated(position, to);
                (repeat, period, Vec::new())
            };
            let states = (position..position + period).map(|at| self.stretch(at).state(at).into_owned()).collect();
            append(&mut blocks, Block::ramp(repeat, states, slope));
            position += repeat * period;
        }
        blocks
    }

    /// The pattern from a position on that repeats most often before `to`: how often, and its length.
    fn most_repeated(&self, position: u64, to: u64) -> (u64, u64) {
        let periods = (1..=LONGEST_PATTERN).chain([self.stretch(position).period()]);
        let fitting = periods.filter(|&period| period == 1 || 2 * period <= to - position);
        let repeats = |period| 1 + self.agreement_from(position, position + period, to - position - period) / period;
        let best = fitting.map(|period| (repeats(period), period)).min_by_key(|&(repeat, period)| (!repeat, period));
        best.unwrap_or((1, 1))
    }
}

/// Adds a block. Single states join their like, and a ramp takes in the neighbours that continue it.
fn append(blocks: &mut Vec<Block>, mut block: Block) {
    while block.is_ramp()
        && let Some(last) = blocks.last_mut().filter(|last| last.repeat == 1)
        && let Some(kept) = last.states.len().checked_sub(block.states.len())
        && leads_to(&last.states[kept..], &block.slope, 1, &block.states)
    {
        (block.states, block.repeat) = (last.states.split_off(kept), block.repeat + 1);
        blocks.pop_if(|last| last.states.is_empty());
    }
    match blocks.last_mut() {
        Some(last) if block.repeat == 1 && last.repeat == 1 => last.states.append(&mut block.states),
        _ => blocks.push(block),
    }
    if let [.., ramp, rest] = &mut blocks[..]
        && ramp.is_ramp()
        && (rest.repeat == 1 || rest.slope == ramp.slope)
        && leads_to(&ramp.states, &ramp.slope, ramp.repeat, &rest.states)
    {
        ramp.repeat += rest.repeat;
        blocks.pop();
    }
}

/// Whether `earlier` has become `later` after so many rounds of a slope.
fn leads_to(earlier: &[State], slope: &[(VarId, i64)], rounds: u64, later: &[State]) -> bool {
    let becomes = |(earlier, later): (&State, &State)| {
        let mut moved = earlier.clone();
        let is_exact = slope.iter().all(|&(variable, slope)| {
            let value = &mut moved[variable.index()];
            *value = advanced(value, slope, rounds);
            !matches!(*value, Value::Bool(_) | Value::Symbol(_) | Value::Int(i64::MIN | i64::MAX))
        });
        is_exact && moved == *later
    };
    earlier.len() == later.len() && earlier.iter().zip(later).all(becomes)
}
