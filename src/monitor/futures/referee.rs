//! The verdict on any formula: it is decided once the formula, or its negation, has no future.

use super::forward::{Forward, Futures};
use crate::bdd::Manager;
use crate::budget::Budget;
use crate::logic::Formula;
use crate::tester::Compiler;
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
        // The steps of a log come one by one, so there is no search to leave a clock to.
        let mut compiler = Compiler::new(Tuning { outer_clock: false, ..tuning }, budget);
        let manager = compiler.manager().clone();
        let (mut cases, mut is_always_possible) = (Vec::<Case>::new(), [false; 2]);
        for value in [false, true] {
            for case in compiler.cases(formula, value) {
                let tester = compiler.tester(case);
                let gadgets = [&tester.determined, &tester.guessed];
                let forward = Forward::new(&manager, &tester.atoms, &gadgets, tester.goal.clone(), constants);
                if tester.is_dormant && forward.has_trace() {
                    is_always_possible[usize::from(value)] = true;
                    cases.retain(|case| case.value != value);
                    break;
                }
                cases.push(Case { value, forward, futures: None });
            }
        }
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
