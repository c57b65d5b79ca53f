//! Random steps from one concrete state to the next: first the inputs, then the successor, each drawn evenly.

use oorandom::Rand64;

use super::sample::sample;
use crate::bdd::{Assignment, Bdd, Var, halt};
use crate::budget::Stop;
use crate::model::State;
use crate::symbolic::ctl::fair_states;
use crate::symbolic::search::System;
use crate::symbolic::session::Session;
use crate::symbolic::slice::Cone;

/// The work that may go into finding the fair states: about a tenth of a second.
const FORESIGHT: u64 = 1_000_000;
/// If the model refuses so many draws of the inputs, they are drawn together with the successor.
const INPUT_DRAWS: usize = 4;
/// The most values that the random steps may hold.
const MAX_VALUES: u64 = 1 << 24;

impl Session<'_> {
    /// The states along a path of `steps` steps, or fewer if it ends in a deadlock. It keeps to the states that
    /// start a fair path, where those are cheap to find.
    pub fn wander(&mut self, steps: u64, random: &mut Rand64) -> Vec<State> {
        let (model, has_no_dead_end) = (self.model, self.model.has_no_dead_end());
        if steps.saturating_mul(model.variables.len().max(1) as u64) > MAX_VALUES {
            halt(Stop::limit(format!("the run would hold more than {MAX_VALUES} values (the limit on random steps)")));
        }
        let (slice, encoder) = self.slice_for(Cone::whole(model));
        let manager = slice.system.manager.clone();
        let fair = (!has_no_dead_end).then(|| manager.attempt(FORESIGHT, || fair_states(slice, encoder, false)));
        let (system, allowed) = (&slice.system, fair.flatten().unwrap_or_else(|| manager.constant(true)));
        manager.phase("taking random steps");

        let inputs = model.variable_ids().filter(|&variable| model.variable(variable).is_input);
        let constraints = &system.constraints;
        let targets = constraints.invariants.iter().chain([&allowed]).map(Bdd::primed);
        let stepper = Stepper {
            system,
            inputs: manager.all(inputs.map(|input| encoder.layout.in_domain(input, false))),
            parts: constraints.moves.iter().cloned().chain(targets).collect(),
        };
        let (starts, mut step, mut states) = (system.init().and(&allowed), Assignment::default(), Vec::new());
        if starts.is_false() {
            return states;
        }
        sample(&starts, constraints.state_bits.iter().map(|bit| bit.now()), &mut step, random);
        loop {
            let goes_on = stepper.draw(&mut step, random);
            states.push(model.variable_ids().map(|variable| encoder.layout.decode(variable, false, &step)).collect());
            if !goes_on || states.len() as u64 > steps {
                return states;
            }
            constraints.state_bits.iter().for_each(|bit| step.set(bit.now(), step.get(bit.next())));
            manager.report(1);
        }
    }
}

struct Stepper<'a> {
    system: &'a System,
    /// The inputs are within their types.
    inputs: Bdd,
    /// Together, the steps that may be taken.
    parts: Vec<Bdd>,
}

impl Stepper<'_> {
    /// Gives the state in `step` inputs, and a successor if it has one.
    fn draw(&self, step: &mut Assignment, random: &mut Rand64) -> bool {
        let (manager, constraints) = (&self.system.manager, &self.system.constraints);
        let inputs = || constraints.input_bits.iter().map(|bit| bit.now());
        let next = || constraints.state_bits.iter().map(|bit| bit.next());
        let mut is_input = Assignment::default();
        inputs().for_each(|var| is_input.set(var, true));
        for draw in 0..=INPUT_DRAWS {
            sample(&self.inputs, inputs(), step, random);
            let is_last = draw == INPUT_DRAWS;
            let value = |var: Var| (!(var.is_next || is_last && is_input.get(var))).then(|| step.get(var));
            let choices = manager.all(self.parts.iter().map(|part| part.restricted(value)));
            if !choices.is_false() {
                sample(&choices, next().chain(inputs().filter(|_| is_last)), step, random);
                return true;
            }
        }
        false
    }
}
