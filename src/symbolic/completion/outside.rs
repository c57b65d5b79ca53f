//! The variables outside a cone, step by step. They follow their assignments, which always allow a value, and
//! change as little as they may.

use crate::bdd::{Assignment, Bdd, Bit, Manager, Var, halt};
use crate::budget::Stop;
use crate::model::State;
use crate::symbolic::encode::Encoder;
use crate::symbolic::search::Constraints;
use crate::symbolic::slice::Cone;

/// The most values that a trace may hold, after folding.
const MAX_VALUES: usize = 1 << 25;

pub struct Outside<'a, 'model> {
    pub encoder: &'a Encoder<'model>,
    inside: Vec<Bit>,
    inside_state: Vec<Bit>,
    /// The invariants are also in `moves`, on the next state.
    outside: Constraints,
    /// The outside bits of the coming state, and the outside inputs of the last step.
    pub carried: Assignment,
    values: usize,
}

impl<'a, 'model> Outside<'a, 'model> {
    /// In an initial state that goes with `first`.
    pub fn new(encoder: &'a mut Encoder<'model>, cone: &Cone, first: &Assignment) -> Outside<'a, 'model> {
        let mut outside = cone.complement().constraints(encoder, false);
        outside.moves.extend(outside.invariants.iter().map(Bdd::primed));
        outside.moves.retain(|part| !part.is_true());
        encoder.forget();
        let (inside_state, inputs) = encoder.layout.state_and_input_bits(cone.variables());
        let inside = [inside_state.clone(), inputs].concat();
        let (mut carried, known) = (Assignment::default(), inside_state.iter().map(|bit| bit.now()));
        known.clone().for_each(|var| carried.set(var, first.get(var)));
        solve(encoder.manager(), known, outside.init.iter().chain(&outside.invariants), &mut carried);
        Outside { encoder, inside, inside_state, outside, carried, values: 0 }
    }

    pub fn lap(&mut self, steps: &[Assignment], following: Option<&Assignment>) -> Vec<State> {
        steps.iter().enumerate().map(|(index, step)| self.state(step, steps.get(index + 1).or(following))).collect()
    }

    /// The whole state at `step`. It leaves `carried` at the next one.
    fn state(&mut self, step: &Assignment, next: Option<&Assignment>) -> State {
        let layout = &self.encoder.layout;
        layout.manager.poll();
        self.values += layout.model.variables.len();
        if self.values > MAX_VALUES {
            halt(Stop::limit(format!(
                "a trace was found, but it holds more than {MAX_VALUES} values (the limit on trace size)"
            )));
        }
        let both = &mut self.carried;
        self.inside.iter().for_each(|bit| both.set(bit.now(), step.get(bit.now())));
        self.outside.state_bits.iter().for_each(|bit| both.set(bit.next(), both.get(bit.now())));
        if let Some(next) = next {
            self.inside_state.iter().for_each(|bit| both.set(bit.next(), next.get(bit.now())));
            if !self.outside.moves.iter().all(|part| part.holds(both)) {
                let now = self.inside.iter().chain(&self.outside.state_bits).map(|bit| bit.now());
                let known = now.chain(self.inside_state.iter().map(|bit| bit.next()));
                solve(&layout.manager, known, self.outside.moves.iter(), both);
            }
        } else {
            // No step leaves the last state of a finite path, so its inputs need only be values.
            let inputs = layout.model.variable_ids().filter(|&variable| layout.model.variable(variable).is_input);
            inputs.for_each(|input| layout.in_domain(input, false).adjust(both));
        }
        let state = layout.model.variable_ids().map(|variable| layout.decode(variable, false, both)).collect();
        self.outside.state_bits.iter().for_each(|bit| both.set(bit.now(), both.get(bit.next())));
        state
    }
}

/// Changes the variables that are not `fixed`, as little as possible, to satisfy all parts.
fn solve<'a>(
    manager: &Manager,
    fixed: impl Iterator<Item = Var>,
    parts: impl Iterator<Item = &'a Bdd>,
    assignment: &mut Assignment,
) {
    let mut is_fixed = Assignment::default();
    fixed.for_each(|var| is_fixed.set(var, true));
    let open = parts.map(|part| part.restricted(|var| is_fixed.get(var).then(|| assignment.get(var))));
    manager.all(open).adjust(assignment);
}
