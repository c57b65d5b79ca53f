//! For which futures an interval of the log has a value.
//!
//! The log and the tester's present state fix all its earlier states, since each bit has one value on a trace.
//! So a fact about the past is a subset of the futures. A *copy* of the formula's monitor is the futures, each
//! with the state that the copy is then in.

use super::forward::{Forward, Futures};
use crate::bdd::{Bdd, VarSet};
use crate::bits::width_of;
use crate::budget::Budget;
use crate::logic::Formula;
use crate::symbolic::System;
use crate::tester::Compiler;
use crate::tester::term::{self, Splitter, Steps};
use crate::tuning::Tuning;

/// Its methods may halt.
pub struct Observer {
    forward: Forward,
    /// The tester beside one copy.
    with_copy: System,
    register: VarSet,
    initial: Bdd,
    accepts: Bdd,
    /// The copy may still accept.
    hopeful: Bdd,
    all: Option<Futures>,
}

impl Observer {
    /// Watches for the intervals on which a formula has `value`. Those of a pointwise logic are points.
    pub fn new(
        formula: &Formula,
        value: bool,
        constants: &[Option<bool>],
        tuning: Tuning,
        budget: &Budget,
    ) -> Observer {
        let mut compiler = Compiler::new(tuning, budget);
        let manager = compiler.manager().clone();
        manager.phase("building monitors");
        let (within, holds) = match formula {
            Formula::Dhs(formula) => (Steps::ANY, term::lower_interval(formula, compiler.terms())),
            _ => {
                let point = term::lower(formula, &mut compiler);
                (Steps::exactly(0), compiler.terms().left(point))
            }
        };
        let terms = compiler.terms();
        let parts = [terms.spans(within), if value { holds } else { terms.not(holds) }];
        let sought = terms.and(parts);
        let monitor = compiler.monitor(sought);

        let bits: Vec<_> = (0..width_of(monitor.states.len() as u64 - 1)).map(|_| manager.new_bit()).collect();
        let code =
            |state: usize| manager.cube(bits.iter().rev().zip(0..).map(|(bit, i)| (bit.now(), state >> i & 1 == 1)));
        let states = monitor.states.iter().enumerate();
        let moves = manager.any(states.clone().map(|(index, state)| {
            code(index).and(&manager.any(state.edges.iter().map(|(guard, target)| guard.and(&code(*target).primed()))))
        }));
        let accepts = manager.any(states.map(|(index, state)| code(index).and(&state.accepts)));
        let hopeful =
            manager.any(monitor.hopeful().into_iter().zip(0..).filter(|pair| pair.0).map(|pair| code(pair.1)));

        let needed = compiler.circuit.needed_by([&moves, &accepts].into_iter());
        let forward = Forward::new(&manager, &needed.atoms, &[&needed.gadget], manager.constant(true), constants);
        let mut constraints = forward.system.constraints.clone();
        constraints.state_bits.extend(&bits);
        constraints.moves.push(moves);
        let (with_copy, register) =
            (System::new(&manager, constraints, true), bits.iter().map(|bit| bit.now()).collect());
        Observer { forward, with_copy, register, initial: code(0), accepts, hopeful, all: None }
    }

    pub fn obey(&self, budget: &Budget) {
        self.with_copy.manager.obey(budget);
    }

    pub fn set_letter(&mut self, letter: &[bool]) {
        self.forward.set_letter(letter);
    }

    /// Takes a step with that letter, and gives the copy that starts there.
    pub fn step(&mut self) -> Futures {
        self.with_copy.manager.poll();
        let all = self.all.insert(self.forward.next(self.all.as_ref()));
        self.forward.remembered(1, all, |_| all.states().and(&self.initial))
    }

    pub fn all(&self) -> &Futures {
        self.all.as_ref().expect("a step has been taken")
    }

    /// What has become of some futures of the step before.
    pub fn next(&mut self, futures: &Futures) -> Futures {
        self.forward.next(Some(futures))
    }

    /// What has become of a copy. It is empty once it cannot accept.
    pub fn next_copy(&mut self, copy: &Futures) -> Futures {
        self.forward
            .remembered(2, copy, |forward| forward.narrowed(&self.with_copy.image(copy.states())).and(&self.hopeful))
    }

    /// The futures in which the interval from the copy's start to now has the value.
    pub fn accepting(&mut self, copy: &Futures) -> Futures {
        self.forward.remembered(3, copy, |_| copy.states().and(&self.accepts).exists(&self.register))
    }
}
