//! `premise -> comparison`, where the premise is any formula that looks only inside its interval.
//!
//! A copy of the premise's monitor starts at each step, with the total of all weights so far. Copies in one state
//! keep only the starts that no later one beats, as in `scan`'s running minimum. Runs are read step by step.

use std::cell::RefCell;
use std::collections::VecDeque;

use itertools::{Itertools, iproduct};

use super::demands::{Always, rerooted};
use super::futures::{Futures, Observer};
use super::intervals::{Diagonal, Failures};
use super::setting::Setting;
use super::shape::Reader;
use super::signal::{Alphabet, Letter, Signal};
use crate::budget::Budget;
use crate::logic::{Dhs, Formula, Node, Relation};

/// A future that fails is sought among the pairs of this many letters.
const MAX_PAIRED: usize = 16;
/// More than any bound, and far from overflow.
const ENDLESS_GAIN: i128 = 1 << 110;

/// Steps with the totals before them. Both rise.
type Starts = VecDeque<(i64, i128)>;

#[derive(Clone, Default)]
struct Tally {
    steps: i64,
    total: i128,
    /// In the order of their ids.
    copies: Vec<(Futures, Starts)>,
}

/// Its methods may halt.
pub struct Sums {
    /// It keeps nothing of the past, so it also serves to try out futures.
    observer: RefCell<Observer>,
    weights: Vec<(i128, Signal)>,
    least: i128,
    tally: Tally,
}

fn looks_inside(node: &Node<Dhs>) -> bool {
    match node {
        Node::Temporal(Dhs::Modal(modality, _)) => matches!(modality.relation, Relation::B | Relation::E | Relation::D),
        Node::Temporal(operator) => !matches!(
            operator,
            Dhs::Always(_) | Dhs::Sometime(_) | Dhs::LeftNext(_) | Dhs::RightNext(_) | Dhs::Maximal(_) | Dhs::Linear(_)
        ),
        _ => true,
    }
}

impl Sums {
    pub fn new(formula: &Formula, always: &Always, alphabet: &mut Alphabet, setting: Setting) -> Option<Sums> {
        let (Formula::Dhs(rooted), false) = (formula, always.failing) else { return None };
        let Node::Implies(premise, conclusion) = rooted.dag[always.body] else { return None };
        let Node::Temporal(Dhs::Linear(linear)) = &rooted.dag[conclusion] else { return None };
        let sum = Reader::new(&rooted.dag, alphabet).sums(linear, false)?.into_iter().exactly_one().ok()?;
        let has_events = sum.weights.iter().any(|(_, steps)| alphabet.has_echo(steps));
        (!has_events && rooted.dag.below(premise).into_iter().all(|id| looks_inside(&rooted.dag[id]))).then(|| {
            let Setting { constants, tuning, budget, .. } = setting;
            let observer = Observer::new(&rerooted(formula, premise), true, constants, tuning, budget).into();
            let weights = sum.weights.iter().map(|(weight, steps)| (*weight, alphabet.signal(steps))).collect();
            Sums { observer, weights, least: sum.least, tally: Tally::default() }
        })
    }

    pub fn obey(&self, budget: &Budget) {
        self.observer.borrow().obey(budget);
    }

    pub fn read(&mut self, letter: &Letter, steps: i64, failures: &mut Failures) {
        let (mut tally, weight) = (std::mem::take(&mut self.tally), self.begin(letter));
        for _ in 0..steps {
            self.step(&mut tally, weight)
                .into_iter()
                .for_each(|from| failures.add(Diagonal::one(from, tally.steps - 1)));
            failures.settle(|| None);
        }
        self.tally = tally;
    }

    /// The weight of the steps that follow.
    fn begin(&self, letter: &Letter) -> i128 {
        self.observer.borrow_mut().set_letter(letter);
        self.weights.iter().find(|(_, steps)| steps.holds(letter)).map_or(0, |class| class.0)
    }

    /// The latest start of an interval that ends at this step and fails.
    fn step(&self, tally: &mut Tally, weight: i128) -> Option<i64> {
        let mut observer = self.observer.borrow_mut();
        let (fresh, mut copies) = (observer.step(), std::mem::take(&mut tally.copies));
        copies.iter_mut().for_each(|(copy, _)| *copy = observer.next_copy(copy));
        copies.push((fresh, [(tally.steps, tally.total)].into()));
        copies.sort_by_key(|(copy, _)| copy.id());
        for (copy, starts) in copies.into_iter().filter(|(copy, _)| !copy.is_empty()) {
            match tally.copies.last_mut() {
                Some((last, known)) if last.id() == copy.id() => join(known, starts),
                _ => tally.copies.push((copy, starts)),
            }
        }
        (tally.steps, tally.total) = (tally.steps + 1, tally.total + weight);
        let (enough, mut latest) = (tally.total - self.least, None);
        for (_, starts) in tally.copies.iter_mut().filter(|(copy, _)| !observer.accepting(copy).is_empty()) {
            // Any later interval from such a start contains this one.
            while let Some((start, _)) = starts.pop_front_if(|(_, total)| *total <= enough) {
                latest = latest.max(Some(start));
            }
        }
        latest
    }

    /// The state after a letter has been repeated for as long as it matters. `None` if something fails.
    fn repeated(&self, mut tally: Tally, letter: &Letter) -> Option<Tally> {
        let (weight, mut steady) = (self.begin(letter), 0);
        while steady <= tally.copies.len() + 1 {
            let before = tally.copies.iter().map(|(copy, _)| copy.clone()).collect_vec();
            self.step(&mut tally, weight).is_none().then_some(())?;
            let is_same = before.iter().map(Futures::id).eq(tally.copies.iter().map(|(copy, _)| copy.id()));
            steady = if is_same { steady + 1 } else { 0 };
        }
        // Each copy has come to a state in which it stays, and there a positive weight adds up without end.
        for (copy, starts) in tally.copies.iter_mut().filter(|_| weight > 0) {
            if self.observer.borrow_mut().next_copy(copy).id() == copy.id() {
                starts.iter_mut().for_each(|(_, total)| *total -= ENDLESS_GAIN);
            }
        }
        self.step(&mut tally, weight).is_none().then_some(tally)
    }

    /// Whether the futures that these letters make include one that passes and one that fails.
    pub fn is_open(&self, letters: &[Vec<bool>]) -> bool {
        let (after, few) =
            (|letter: &Vec<bool>| self.repeated(self.tally.clone(), letter), letters.iter().take(MAX_PAIRED));
        letters.iter().any(|letter| after(letter).is_some())
            && iproduct!(few.clone(), few.clone(), few).any(|(a, b, c)| {
                after(a).and_then(|tally| self.repeated(tally, b)).and_then(|tally| self.repeated(tally, c)).is_none()
            })
    }
}

fn join(known: &mut Starts, mut other: Starts) {
    if known.front() > other.front() {
        std::mem::swap(known, &mut other);
    }
    let overlap = known.split_off(known.partition_point(|start| other.front().is_none_or(|first| start < first)));
    for start in overlap.into_iter().merge(other) {
        while known.pop_back_if(|earlier| earlier.1 >= start.1).is_some() {}
        known.push_back(start);
    }
}
