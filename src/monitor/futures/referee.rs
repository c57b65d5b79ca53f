//! The verdict on any formula: it is decided once the formula, or its negation, has no future.

use super::forward::{Forward, Futures};
use super::prospects::{Prospects, compiler};
use crate::bdd::Manager;
use crate::budget::Budget;
use crate::logic::Formula;
use crate::tuning::Tuning;

/// One way for the formula to have a value.
struct Case {
    value: bool,
    forward: Forward,
    futures: Option<Futures>,
}

/// Its methods may halt.
pub struct Referee {
    manager: Manager,
    cases: Vec<Case>,
    /// For false and true, whether the formula can have that value after any log.
    is_always_possible: [bool; 2],
}

impl Referee {
    pub fn new(formula: &Formula, constants: &[Option<bool>], tuning: Tuning, budget: &Budget) -> Referee {
        let mut compiler = compiler(tuning, budget);
        let (manager, mut cases) = (compiler.manager().clone(), Vec::new());
        let is_always_possible = [false, true].map(|value| {
            let Some(Prospects(testers)) = Prospects::of(&mut compiler, formula, value, constants) else { return true };
            cases.extend(testers.into_iter().map(|forward| Case { value, forward, futures: None }));
            false
        });
        Referee { manager, cases, is_always_possible }
    }

    pub fn obey(&self, budget: &Budget) {
        self.manager.obey(budget);
    }

    /// The formula's value, and after how many of these steps beyond the first it is known.
    pub fn read(&mut self, letter: &[bool], steps: i64) -> Option<(bool, i64)> {
        self.cases.iter_mut().for_each(|case| case.forward.set_letter(letter));
        // Brent's method finds the period of a long run.
        let (mut step, mut landmark) = (0, (0, Vec::<Futures>::new()));
        while step < steps {
            self.manager.poll();
            self.cases.retain_mut(|case| !case.futures.insert(case.forward.next(case.futures.as_ref())).is_empty());
            for value in [false, true] {
                if !self.is_always_possible[usize::from(value)] && self.cases.iter().all(|case| case.value != value) {
                    return Some((!value, step));
                }
            }
            step += 1;
            let now = self.cases.iter().flat_map(|case| &case.futures);
            if step > 1 && now.clone().map(Futures::id).eq(landmark.1.iter().map(Futures::id)) {
                step = steps - (steps - step) % (step - landmark.0);
            } else if step < steps && step.count_ones() == 1 {
                landmark = (step, now.cloned().collect());
            }
        }
        None
    }
}
