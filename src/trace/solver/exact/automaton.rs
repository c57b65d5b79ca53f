//! Sets of tuples of natural numbers, as automata that read the numbers' bits together, the lowest first.
//!
//! These sets are closed under Boolean operations and projection, and include every linear inequality, which
//! decides Presburger arithmetic (Büchi 1960). Invariant: an automaton is deterministic and minimal, starts in
//! state 0, and is not swayed by leading zeros.

use std::hash::Hash;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::budget::Stop;

/// Numbers are looked for among those of this many bits.
const BITS: usize = 60;

/// Is told of each piece of work, and may put an end to it.
pub type Meter<'m> = dyn FnMut(usize) -> Result<(), Stop> + 'm;

#[derive(Clone, Debug)]
pub struct Automaton {
    /// How many numbers a tuple has. Bit n of a letter belongs to number n.
    width: usize,
    /// For each state, its successor under each letter.
    next: Vec<u32>,
    accepts: Vec<bool>,
}

impl Automaton {
    fn after(&self, state: u32, letter: usize) -> u32 {
        self.next[((state as usize) << self.width) + letter]
    }

    fn explore<S: Hash + Eq>(
        width: usize,
        start: S,
        mut step: impl FnMut(&S, usize) -> S,
        accepts: impl Fn(&S) -> bool,
        size: impl Fn(&S) -> usize,
        meter: &mut Meter,
    ) -> Result<Automaton, Stop> {
        let (mut states, mut next) = (IndexSet::<S, FxBuildHasher>::from_iter([start]), Vec::new());
        while next.len() >> width < states.len() {
            let from = next.len() >> width;
            meter(size(&states[from]) << width)?;
            for letter in 0..1 << width {
                let successor = step(&states[from], letter);
                next.push(states.insert_full(successor).0 as u32);
            }
        }
        Automaton { width, next, accepts: states.iter().map(accepts).collect() }.minimal(meter)
    }

    /// Moore's refinement. Classes are numbered as they first come up, so the start stays 0.
    fn minimal(self, meter: &mut Meter) -> Result<Automaton, Stop> {
        let (mut class, mut count) = (self.accepts.iter().map(|&accepts| u32::from(accepts)).collect_vec(), 0);
        loop {
            meter(self.next.len() / 4)?;
            let mut rows = IndexSet::<Vec<u32>, FxBuildHasher>::default();
            let refined = self.next.chunks(1 << self.width).zip(&self.accepts).map(|(successors, &accepts)| {
                let row = successors.iter().map(|&state| class[state as usize]).chain([accepts.into()]);
                rows.insert_full(row.collect()).0 as u32
            });
            let refined = refined.collect_vec();
            if rows.len() == count {
                let accepts = rows.iter().map(|row| row[1 << self.width] == 1).collect();
                let next = rows.iter().flat_map(|row| &row[..1 << self.width]).copied().collect();
                return Ok(Automaton { width: self.width, next, accepts });
            }
            (class, count) = (refined, rows.len());
        }
    }

    pub fn constant(width: usize, value: bool) -> Automaton {
        Automaton { width, next: vec![0; 1 << width], accepts: vec![value] }
    }

    /// The numbers, each times its factor, add up to at most `limit`. A state is the limit on the bits to come.
    pub fn at_most(factors: &[i128], limit: i128, meter: &mut Meter) -> Result<Automaton, Stop> {
        let step = |limit: &i128, letter: usize| {
            let read: i128 = factors.iter().enumerate().map(|(bit, factor)| factor * (letter >> bit & 1) as i128).sum();
            (limit - read) >> 1
        };
        Automaton::explore(factors.len(), limit, step, |&limit| limit >= 0, |_| 1, meter)
    }

    /// They add up to just `sum`.
    pub fn equal(factors: &[i128], sum: i128, meter: &mut Meter) -> Result<Automaton, Stop> {
        let below = Automaton::at_most(factors, sum - 1, meter)?;
        Automaton::at_most(factors, sum, meter)?.and(&below.negated_if(true), meter)
    }

    pub fn negated_if(mut self, negate: bool) -> Automaton {
        self.accepts.iter_mut().for_each(|accepts| *accepts ^= negate);
        self
    }

    pub fn combine(
        &self,
        other: &Automaton,
        join: fn(bool, bool) -> bool,
        meter: &mut Meter,
    ) -> Result<Automaton, Stop> {
        let step = |&(own, theirs): &(u32, u32), letter| (self.after(own, letter), other.after(theirs, letter));
        let accepts = |&(own, theirs): &(u32, u32)| join(self.accepts[own as usize], other.accepts[theirs as usize]);
        Automaton::explore(self.width, (0, 0), step, accepts, |_| 1, meter)
    }

    pub fn and(&self, other: &Automaton, meter: &mut Meter) -> Result<Automaton, Stop> {
        self.combine(other, |a, b| a && b, meter)
    }

    pub fn or(&self, other: &Automaton, meter: &mut Meter) -> Result<Automaton, Stop> {
        self.combine(other, |a, b| a || b, meter)
    }

    /// Over tuples of another width, in which this one's number n is at `places[n]`, or is 0.
    pub fn placed(&self, width: usize, places: &[Option<usize>], meter: &mut Meter) -> Result<Automaton, Stop> {
        let own = |letter: usize| -> usize {
            places.iter().enumerate().map(|(bit, place)| place.map_or(0, |place| letter >> place & 1) << bit).sum()
        };
        let letters = (0..1 << width).map(own).collect_vec();
        let step = |&state: &u32, letter: usize| self.after(state, letters[letter]);
        Automaton::explore(width, 0, step, |&state| self.accepts[state as usize], |_| 1, meter)
    }

    /// The successors when the last number's bit may be either.
    fn either(&self, state: u32, letter: usize) -> [u32; 2] {
        [0, 1].map(|bit| self.after(state, letter | bit << (self.width - 1)))
    }

    /// The tuples that some last number completes. That number may be longer than the others.
    pub fn projected(&self, meter: &mut Meter) -> Result<Automaton, Stop> {
        let mut will_accept = self.accepts.clone();
        loop {
            meter(will_accept.len())?;
            let leads_there =
                |&state: &usize| self.either(state as u32, 0).iter().any(|&next| will_accept[next as usize]);
            let more = will_accept.iter().positions(|accepts| !accepts).filter(leads_there).collect_vec();
            if more.is_empty() {
                break;
            }
            more.into_iter().for_each(|state| will_accept[state] = true);
        }
        let step = |states: &Vec<u32>, letter| {
            states.iter().flat_map(|&state| self.either(state, letter)).sorted_unstable().dedup().collect()
        };
        let accepts = |states: &Vec<u32>| states.iter().any(|&state| will_accept[state as usize]);
        Automaton::explore(self.width - 1, vec![0], step, accepts, Vec::len, meter)
    }

    fn letter(numbers: &[i64], bit: usize) -> usize {
        numbers.iter().enumerate().map(|(index, number)| ((number >> bit & 1) as usize) << index).sum()
    }

    pub fn has(&self, numbers: &[i64]) -> bool {
        self.accepts[(0..63).fold(0, |state, bit| self.after(state, Automaton::letter(numbers, bit))) as usize]
    }

    /// The least last number that completes a tuple, or the greatest, among those below 2^60.
    pub fn completion(&self, numbers: &[i64], greatest: bool) -> Option<i64> {
        let letter = |bit: usize| Automaton::letter(numbers, bit);
        let mut layers = vec![vec![0]];
        for bit in 0..BITS {
            layers.push(layers[bit].iter().flat_map(|&state| self.either(state, letter(bit))).unique().collect());
        }
        let accepts =
            |&state: &u32| self.accepts[(BITS..63).fold(state, |state, bit| self.after(state, letter(bit))) as usize];
        let (mut goals, mut number) = (layers[BITS].iter().copied().filter(accepts).collect_vec(), 0);
        for bit in (0..BITS).rev() {
            let sources = |value: bool| {
                let leads_there = |&state: &u32| goals.contains(&self.either(state, letter(bit))[usize::from(value)]);
                Some((value, layers[bit].iter().copied().filter(leads_there).collect_vec()))
                    .filter(|found| !found.1.is_empty())
            };
            let (value, earlier) = sources(greatest).or_else(|| sources(!greatest))?;
            (goals, number) = (earlier, number | i64::from(value) << bit);
        }
        Some(number)
    }
}
