//! One `always(f)` of a spec, with the intervals on which f has failed so far.

use super::copies::Copies;
use super::demands::{Always, rerooted};
use super::futures::Observer;
use super::intervals::{Antichain, Failures};
use super::scan::{Hit, Scanner};
use super::setting::{Purpose, Setting};
use super::shape::{Clause, Reader, are_independent};
use super::signal::{Alphabet, Letter};
use super::sums::Sums;
use crate::bdd::catch;
use crate::budget::{Budget, Stop};
use crate::logic::Formula;

enum Finder {
    Scanners(Vec<Scanner>),
    Copies(Box<Copies>),
    Sums(Box<Sums>),
    /// Nobody asked for the failures, or the reason why they cannot be found.
    None(Option<Stop>),
}

pub struct Part {
    pub always: Always,
    finder: Finder,
    pub failures: Failures,
    hits: Vec<Hit>,
}

/// The failures of a part, each as its first and last step.
pub struct Listing {
    pub violations: Vec<(u64, u64)>,
    /// Those past the limit on the list too.
    pub count: u64,
    /// That of the last failure, listed or not.
    pub last_step: u64,
    pub pending: Vec<(u64, u64)>,
    /// Why the lists end before the log does.
    pub stop: Option<Stop>,
}

/// The ways in which it fails, if counting finds them all.
pub fn clauses(formula: &Formula, always: &Always, alphabet: &mut Alphabet) -> Option<Vec<Clause>> {
    let clauses = match formula {
        Formula::Dhs(formula) => Reader::new(&formula.dag, alphabet).scannable(always.body, always.failing),
        Formula::Ltl(formula) => Reader::new(&formula.dag, alphabet).scannable(always.body, always.failing),
        Formula::Hybrid(_) => None,
    };
    clauses.filter(|clauses| are_independent(clauses, alphabet))
}

impl Part {
    pub fn new(
        formula: &Formula,
        always: Always,
        scanners: Option<Vec<Scanner>>,
        alphabet: &mut Alphabet,
        setting: Setting,
    ) -> Part {
        let Setting { constants, tuning, budget, purpose } = setting;
        let by_tester = || match Sums::new(formula, &always, alphabet, setting) {
            Some(sums) => Finder::Sums(sums.into()),
            None if purpose == Purpose::Verdict => Finder::None(None),
            None => {
                let observer =
                    Observer::new(&rerooted(formula, always.body), always.failing, constants, tuning, budget);
                Finder::Copies(Copies::new(observer).into())
            }
        };
        let finder = scanners.map_or_else(|| catch(by_tester), |scanners| Ok(Finder::Scanners(scanners)));
        let finder = finder.unwrap_or_else(|stop| Finder::None(Some(stop)));
        Part { always, finder, failures: Failures::default(), hits: Vec::new() }
    }

    pub fn obey(&self, budget: &Budget) {
        match &self.finder {
            Finder::Copies(copies) => copies.obey(budget),
            Finder::Sums(sums) => sums.obey(budget),
            Finder::Scanners(_) | Finder::None(_) => {}
        }
    }

    pub fn scanners(&self) -> Option<&[Scanner]> {
        if let Finder::Scanners(scanners) = &self.finder { Some(scanners) } else { None }
    }

    pub fn sums(&self) -> Option<&Sums> {
        if let Finder::Sums(sums) = &self.finder { Some(sums) } else { None }
    }

    /// A step of these by which something has failed for certain. From scanners it is the first.
    #[inline]
    pub fn read(&mut self, letter: &Letter, from: i64, steps: i64) -> Option<i64> {
        let read = match &mut self.finder {
            Finder::Scanners(scanners) => {
                scanners.iter_mut().for_each(|scanner| scanner.read(letter, from, steps, &mut self.hits));
                let first = self.hits.iter().map(|hit| hit.at).min();
                if first.is_some() {
                    self.hits.sort_by_key(|hit| hit.intervals.to);
                    self.hits.drain(..).for_each(|hit| self.failures.add(hit.intervals));
                }
                self.failures.settle(|| scanners.iter().filter_map(|scanner| Some(scanner.pending().next()?.to)).min());
                return first;
            }
            Finder::Copies(copies) => catch(|| copies.read(letter, from, steps, &mut self.failures)),
            Finder::Sums(sums) => catch(|| sums.read(letter, steps, &mut self.failures)),
            Finder::None(_) => return None,
        };
        if let Err(stop) = read {
            self.finder = Finder::None(Some(stop));
        }
        (!self.failures.is_empty()).then_some(from + steps - 1)
    }

    /// It ends the reading.
    pub fn listing(&mut self) -> Listing {
        let violations = self.failures.list();
        let (mut waiting, mut stop) = (Vec::new(), None);
        match std::mem::replace(&mut self.finder, Finder::None(None)) {
            // A step may wait under one clause and have failed under another.
            Finder::Scanners(scanners) => {
                for intervals in scanners.iter().flat_map(Scanner::pending) {
                    let is_points = intervals.from == intervals.to;
                    waiting.extend(if is_points { self.failures.other_points(intervals) } else { vec![intervals] });
                }
            }
            Finder::Copies(mut copies) => waiting = copies.pending(),
            Finder::Sums(_) => {}
            Finder::None(why) => stop = why,
        }
        waiting.sort_by_key(|intervals| intervals.to);
        let (mut least, mut pending) = (Antichain::default(), Failures::default());
        waiting.into_iter().for_each(|intervals| least.insert(intervals));
        least.drain().for_each(|intervals| pending.add(intervals));
        Listing {
            violations,
            count: self.failures.count,
            last_step: self.failures.last_step(),
            pending: pending.list(),
            stop,
        }
    }
}
