//! The futures in which a formula holds, from any state and for any letter.

use super::forward::{Forward, Futures};
use crate::budget::Budget;
use crate::logic::Formula;
use crate::tester::Compiler;
use crate::tuning::Tuning;

/// One tester for each way in which the formula can have a value. Its methods may halt.
pub struct Prospects(pub(super) Vec<Forward>);

/// The steps of a log come one by one, so there is no search to leave a clock to.
pub(super) fn compiler(tuning: Tuning, budget: &Budget) -> Compiler {
    Compiler::new(Tuning { outer_clock: false, ..tuning }, budget)
}

impl Prospects {
    /// `None` if the formula can hold after any log.
    pub fn new(formula: &Formula, constants: &[Option<bool>], tuning: Tuning, budget: &Budget) -> Option<Prospects> {
        Prospects::of(&mut compiler(tuning, budget), formula, true, constants)
    }

    pub(super) fn of(
        compiler: &mut Compiler,
        formula: &Formula,
        value: bool,
        constants: &[Option<bool>],
    ) -> Option<Prospects> {
        let cases = compiler.cases(formula, value);
        let forward = |case| {
            let tester = compiler.tester(case);
            let gadgets = [&tester.determined, &tester.guessed];
            let forward = Forward::new(compiler.manager(), &tester.atoms, &gadgets, tester.goal.clone(), constants);
            (!tester.is_dormant || !forward.has_trace()).then_some(forward)
        };
        cases.into_iter().map(forward).collect::<Option<_>>().map(Prospects)
    }

    /// The futures of each tester after one more step. Before the first, there are none.
    pub fn after(&mut self, futures: &[Futures], letter: &[bool]) -> Vec<Futures> {
        let next = |(place, forward): (usize, &mut Forward)| {
            forward.system.manager.poll();
            forward.set_letter(letter);
            forward.next(futures.get(place))
        };
        self.0.iter_mut().enumerate().map(next).collect()
    }
}
