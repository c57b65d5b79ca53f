//! From a path of a slice to a trace of the whole model.
//!
//! The variables outside the cone follow their assignments, which always allow a value. They change
//! as little as they may. A repeated block is run until they too repeat, and is then folded again.

use indexmap::IndexSet;
use itertools::Itertools;

use super::encode::Encoder;
use super::search::{Constraints, Run};
use super::slice::Cone;
use crate::bdd::{Assignment, Bdd, Bit, Manager, Var, halt};
use crate::budget::Stop;
use crate::model::State;
use crate::trace::{Block, Lasso, MAX_TRACE_LENGTH};

/// The most values that a trace may hold, after folding.
const MAX_VALUES: usize = 1 << 25;

pub struct Completion<'a, 'model> {
    encoder: &'a Encoder<'model>,
    inside: Vec<Bit>,
    inside_state: Vec<Bit>,
    /// The invariants are also in `moves`, on the next state.
    outside: Constraints,
    /// The outside bits of the coming state, and the outside inputs of the last step.
    carried: Assignment,
    values: usize,
}

impl<'a, 'model> Completion<'a, 'model> {
    /// `cycle` is empty for a finite path.
    pub fn lasso(encoder: &'a mut Encoder<'model>, cone: &Cone, prefix: &[Run], cycle: &[Assignment]) -> Lasso {
        encoder.manager().phase("building the trace");
        let mut outside = cone.complement().constraints(encoder, false);
        outside.moves.extend(outside.invariants.iter().map(Bdd::primed));
        outside.moves.retain(|part| !part.is_true());
        encoder.forget();
        let (inside_state, inputs) = encoder.layout.state_and_input_bits(cone.variables());
        let inside = [inside_state.clone(), inputs].concat();
        let mut completion =
            Completion { encoder, inside, inside_state, outside, carried: Assignment::default(), values: 0 };

        let first = prefix.first().map_or_else(|| &cycle[0], |run| &run.steps[0]);
        let known = completion.inside_state.iter().map(|bit| bit.now());
        known.clone().for_each(|var| completion.carried.set(var, first.get(var)));
        let parts = completion.outside.init.iter().chain(&completion.outside.invariants);
        solve(encoder.manager(), known, parts, &mut completion.carried);

        let mut lasso = Lasso::default();
        for (index, run) in prefix.iter().enumerate() {
            let following = prefix.get(index + 1).map(|run| &run.steps[0]).or(cycle.first());
            completion.repeated(&run.steps, run.repeat - 1, &mut lasso.prefix);
            lasso.prefix.push(Block::flat(1, completion.lap(&run.steps, following)));
        }
        if !cycle.is_empty() {
            let (mut laps, recurs_at) = completion.laps(cycle, u64::MAX);
            let looping = laps.split_off(recurs_at.unwrap_or(0));
            lasso.prefix.extend(laps.into_iter().map(|states| Block::flat(1, states)));
            lasso.cycle.push(Block::flat(1, looping.concat()));
        }
        if lasso.length() > MAX_TRACE_LENGTH {
            halt(Stop::limit(format!(
                "a trace was found, but it has more than {MAX_TRACE_LENGTH} steps (the limit on trace length)"
            )));
        }
        lasso
    }

    /// Appends `times` laps of `steps`, each of which leads back to their first.
    fn repeated(&mut self, steps: &[Assignment], times: u64, blocks: &mut Vec<Block>) {
        let (mut laps, recurs_at) = self.laps(steps, times);
        let periodic = laps.split_off(recurs_at.unwrap_or(laps.len()));
        let (period, left) = (periodic.len() as u64, times - laps.len() as u64);
        blocks.extend(laps.into_iter().map(|states| Block::flat(1, states)));
        if let Some(repeat) = left.checked_div(period) {
            blocks.push(Block::flat(repeat, periodic.concat()));
            blocks.extend((0..left % period).map(|_| Block::flat(1, self.lap(steps, steps.first()))));
        }
    }

    /// Up to `most` laps, and the lap whose start the outside variables came back to, if they did.
    fn laps(&mut self, steps: &[Assignment], most: u64) -> (Vec<Vec<State>>, Option<usize>) {
        let (mut laps, mut starts) = (Vec::new(), IndexSet::new());
        while (laps.len() as u64) < most {
            let start = self.outside.state_bits.iter().map(|bit| self.carried.get(bit.now())).collect_vec();
            if let (earlier, false) = starts.insert_full(start) {
                return (laps, Some(earlier));
            }
            laps.push(self.lap(steps, steps.first()));
        }
        (laps, None)
    }

    fn lap(&mut self, steps: &[Assignment], following: Option<&Assignment>) -> Vec<State> {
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
