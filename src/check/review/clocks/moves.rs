//! What a step does to the stretches under way, apart from the values of their clocks. A set of stretches is a mask.
//!
//! Of several starts, the oldest counts where a stretch must be long, and the newest where it must be short. A clock
//! is the number of steps since that start.

use std::rc::Rc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::allowance::Allowance;
use super::letters::Alphabet;
use crate::budget::Stop;
use crate::check::review::stretch::{Condition, Demand, Distance, Stretch};
use crate::logic::Atom;
use crate::model::Model;

/// All that is remembered between steps, but for the clocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Control {
    /// The value of each `Before` in the next step.
    memory: u64,
    pub running: u64,
    /// The wanted stretches that have occurred.
    found: u64,
    /// Those that must be broken off before the round ends.
    owed: u64,
}

/// What one step does to the clocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effect {
    /// These must be on the right side of their limits,
    pub tested: u64,
    /// and then these are set to 0.
    pub started: u64,
}

/// A letter for one step, or for any number of steps.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub letter: usize,
    pub to: Control,
    pub first: Effect,
    /// If the letter may last: what its last step does, which is also right if that is the first.
    pub last: Option<Effect>,
    pub ends_round: bool,
}

/// The conditions that are true of one letter, after one memory.
#[derive(Clone, Copy)]
struct Truths {
    start: u64,
    during: u64,
    end: u64,
    memory: u64,
}

/// A condition, with its atoms and its `Before`s numbered.
enum Test {
    Atom(usize),
    Remembered(usize),
    Not(Box<Test>),
    All(Vec<Test>),
}

impl Test {
    fn holds(&self, atoms: &[bool], memory: u64) -> bool {
        match self {
            Test::Atom(index) => atoms[*index],
            Test::Remembered(index) => memory >> index & 1 == 1,
            Test::Not(inner) => !inner.holds(atoms, memory),
            Test::All(parts) => parts.iter().all(|part| part.holds(atoms, memory)),
        }
    }
}

#[derive(Default)]
struct Numbering<'a> {
    atoms: IndexSet<Atom, FxBuildHasher>,
    remembered: IndexSet<&'a Condition, FxBuildHasher>,
}

impl<'a> Numbering<'a> {
    fn test(&mut self, condition: &'a Condition) -> Test {
        match condition {
            Condition::Atom(atom) => Test::Atom(self.atoms.insert_full(*atom).0),
            Condition::Before(inner) => Test::Remembered(self.remembered.insert_full(inner).0),
            Condition::Not(inner) => Test::Not(self.test(inner).into()),
            Condition::All(parts) => Test::All(parts.iter().map(|part| self.test(part)).collect()),
        }
    }
}

pub fn members(mask: u64) -> impl Iterator<Item = usize> + Clone {
    let rests = std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

fn mask(bits: impl Iterator<Item = bool>) -> u64 {
    bits.enumerate().map(|(index, bit)| u64::from(bit) << index).sum()
}

/// The stretches of a demand, watched together.
pub struct Watch<'a> {
    stretches: Vec<&'a Stretch>,
    pub alphabet: Alphabet,
    /// The starts, the `during`s, the ends, and what is remembered.
    tests: [Vec<Test>; 4],
    wanted: u64,
    short: u64,
    endless: u64,
    /// One step can be all of it.
    instant: u64,
    /// Avoided ones that occur unless they are broken off.
    urgent: u64,
    /// Those with a clock.
    pub timed: u64,
    /// Their clocks are tested from above, and the others' from below.
    pub capped: u64,
    truths: FxHashMap<u64, Rc<[Truths]>>,
    moves: FxHashMap<Control, Rc<[Move]>>,
}

impl<'a> Watch<'a> {
    pub fn new(model: &Model, demand: &'a Demand, allowance: &mut Allowance) -> Result<Watch<'a>, Stop> {
        let wanted_count = demand.wanted.iter().unique().count();
        let stretches = demand.wanted.iter().unique().chain(demand.avoided.iter().unique()).collect_vec();
        let mut numbering = Numbering::default();
        let mut tests: [Vec<Test>; 4] = Default::default();
        for &Stretch { start, during, end, .. } in &stretches {
            tests
                .iter_mut()
                .zip([start, during, end])
                .for_each(|(tests, condition)| tests.push(numbering.test(condition)));
        }
        while let Some(&inner) = numbering.remembered.get_index(tests[3].len()) {
            tests[3].push(numbering.test(inner));
        }
        if tests.iter().any(|tests| tests.len() > u64::BITS as usize) {
            return Err(Stop::limit("there are too many clocks"));
        }
        let alphabet = Alphabet::new(model, &numbering.atoms.into_iter().collect_vec())?;
        allowance.spend(10 * alphabet.letters.len())?;
        let those = |is_one: fn(&Stretch) -> bool| mask(stretches.iter().map(|stretch| is_one(stretch)));
        let wanted = mask((0..wanted_count).map(|_| true));
        let (short, endless) =
            (those(|it| matches!(it.distance, Distance::AtMost(_))), those(|it| it.distance == Distance::Forever));
        let timed = those(|it| it.during != Condition::constant(false)) & !endless;
        Ok(Watch {
            instant: short | those(|it| it.distance == Distance::AtLeast(0)),
            urgent: those(|it| it.end == it.during) & !short & !wanted,
            capped: timed & !(short ^ wanted),
            truths: FxHashMap::default(),
            moves: FxHashMap::default(),
            stretches,
            alphabet,
            tests,
            wanted,
            short,
            endless,
            timed,
        })
    }

    /// What a test asks of a clock: to be at most this if it is capped, and otherwise at least.
    pub fn limit(&self, clock: usize) -> i64 {
        let margin = if self.short >> clock & 1 == 1 { 1 } else { -1 };
        self.stretches[clock].steps() + if self.wanted >> clock & 1 == 1 { 0 } else { margin }
    }

    /// How far the end of the round seems to be after a move. Quiet moves come first.
    pub fn remoteness(&self, next: &Move) -> [u32; 5] {
        let Control { running, found, owed, .. } = next.to;
        let (missing, owed) = (self.wanted & !found, if next.ends_round { 0 } else { owed });
        [missing, owed, missing & !running, running & self.urgent, running & !self.wanted].map(u64::count_ones)
    }

    fn truths(&mut self, memory: u64, allowance: &mut Allowance) -> Result<Rc<[Truths]>, Stop> {
        if !self.truths.contains_key(&memory) {
            allowance.spend(self.alphabet.letters.len() * (1 + self.stretches.len() / 3))?;
            let truths = self.alphabet.letters.iter().map(|letter| {
                let [start, during, end, memory] = self
                    .tests
                    .each_ref()
                    .map(|tests| mask(tests.iter().map(|test| test.holds(&letter.truths, memory))));
                Truths { start, during, end, memory }
            });
            self.truths.insert(memory, truths.collect());
        }
        Ok(Rc::clone(&self.truths[&memory]))
    }

    /// One step, in which the wanted stretches `claimed` end, or begin to last for ever. `None` if that cannot be.
    fn step(&self, from: Control, now: Truths, claimed: u64) -> Option<(Control, Effect)> {
        let (at_once, ending) = (now.start & now.end & self.instant, from.running & now.end & self.timed);
        let found = from.found | claimed | at_once & self.wanted;
        let going_on = now.during & (now.start | from.running & !(ending & self.short & !self.wanted));
        if at_once & !self.wanted != 0
            || from.found & self.endless & !now.during != 0
            || claimed & !(ending | going_on & self.endless) != 0
        {
            return None;
        }
        let running = going_on & !found;
        let started = running & self.timed & (!from.running | now.start & self.short);
        let to = Control { memory: now.memory, running, found, owed: from.owed & running };
        Some((to, Effect { tested: ending & (claimed | !self.wanted), started }))
    }

    /// Of the letters that have the same effect, only the first is there.
    pub fn moves(&mut self, from: Control, allowance: &mut Allowance) -> Result<Rc<[Move]>, Stop> {
        if let Some(known) = self.moves.get(&from) {
            return Ok(Rc::clone(known));
        }
        let mut moves = Vec::new();
        for claimed in members(self.wanted & !from.found & (from.running | self.endless)).powerset() {
            let claimed = claimed.into_iter().map(|index| 1 << index).sum();
            allowance.spend(self.alphabet.letters.len())?;
            for (letter, &now) in self.truths(from.memory, allowance)?.iter().enumerate() {
                let Some((mut to, first)) = self.step(from, now, claimed) else { continue };
                let again = self.truths(to.memory, allowance)?[letter];
                let is_implied = |last: &Effect| {
                    last.started & !first.started == 0
                        && last.tested & !(first.tested | first.started & !self.instant) == 0
                };
                let last = self.step(to, again, 0).filter(|(next, last)| *next == to && is_implied(last));
                let ends_round = to.found == self.wanted && to.owed == 0;
                if ends_round {
                    to.owed = to.running & self.urgent;
                }
                moves.push(Move { letter, to, first, last: last.map(|(_, last)| last), ends_round });
            }
        }
        let moves: Rc<[Move]> = moves.into_iter().unique_by(|it| (it.to, it.first, it.last, it.ends_round)).collect();
        self.moves.insert(from, Rc::clone(&moves));
        Ok(moves)
    }
}
