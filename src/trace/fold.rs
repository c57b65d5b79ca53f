//! Tidies a lasso without unrolling it: the shortest cycle, the shortest prefix, and repeats folded.
//!
//! Invariant: the word stays the same. Two stretches with periods p and q that agree on p + q positions
//! agree throughout (Fine and Wilf), so no comparison costs more than the stored states.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::lasso::MAX_TRACE_LENGTH;
use super::{Block, Lasso};
use crate::model::State;

/// New repeats are looked for up to this many states. A block that is folded already may be longer.
const LONGEST_PATTERN: u64 = 64;

impl Lasso {
    /// The tidied lasso of plain lists of states. An empty cycle gives a finite path.
    pub fn from_states(prefix: Vec<State>, cycle: Vec<State>) -> Lasso {
        let once = |states: Vec<State>| if states.is_empty() { Vec::new() } else { vec![Block::flat(1, states)] };
        Lasso { prefix: once(prefix), cycle: once(cycle) }.tidied()
    }

    /// The same word with its repeats folded, its shortest cycle, and its shortest prefix.
    pub fn tidied(self) -> Lasso {
        // Replay reports a malformed lasso, so it must get there unchanged.
        if self.length() > MAX_TRACE_LENGTH || self.blocks().any(|(_, block)| block.length() == 0) {
            return self;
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

/// The positions `start..end` repeat `pattern`.
struct Stretch {
    start: u64,
    end: u64,
    pattern: Vec<usize>,
}

impl Stretch {
    fn at(&self, position: u64) -> usize {
        self.pattern[((position - self.start) % self.period()) as usize]
    }

    fn period(&self) -> u64 {
        self.pattern.len() as u64
    }
}

/// A prefix and one turn of the cycle, with a number for each distinct state.
struct Numbered<'a> {
    states: IndexSet<&'a State, FxBuildHasher>,
    stretches: Vec<Stretch>,
}

impl<'a> Numbered<'a> {
    fn new(lasso: &'a Lasso) -> Numbered<'a> {
        let mut states = IndexSet::default();
        let stretches = lasso.blocks().map(|(start, block)| {
            let pattern = block.states.iter().map(|state| states.insert_full(state).0).collect();
            Stretch { start, end: start + block.length(), pattern }
        });
        Numbered { stretches: stretches.collect(), states }
    }

    fn stretch(&self, position: u64) -> &Stretch {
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
            let differs = |&offset: &u64| first.at(pair(offset)[0]) != second.at(pair(offset)[1]);
            if let Some(offset) = (done..done + together.min(first.period() + second.period())).find(differs) {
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

    /// The positions `from..to` as blocks. At each position, the pattern that repeats most often wins.
    fn fold(&self, from: u64, to: u64) -> Vec<Block> {
        let mut blocks: Vec<Block> = Vec::new();
        let mut position = from;
        while position < to {
            let periods = (1..=LONGEST_PATTERN).chain([self.stretch(position).period()]);
            let fitting = periods.filter(|&period| period == 1 || 2 * period <= to - position);
            let repeats =
                |period| 1 + self.agreement_from(position, position + period, to - position - period) / period;
            let best =
                fitting.map(|period| (repeats(period), period)).min_by_key(|&(repeat, period)| (!repeat, period));
            let (repeat, period) = best.unwrap_or((1, 1));
            let states = (position..position + period).map(|at| self.states[self.stretch(at).at(at)].clone());
            match blocks.last_mut() {
                Some(last) if repeat == 1 && last.repeat == 1 => last.states.extend(states),
                _ => blocks.push(Block::flat(repeat, states.collect())),
            }
            position += repeat * period;
        }
        blocks
    }
}
