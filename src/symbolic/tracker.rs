//! The states in which a model can be, given the values that some of its variables have had in each step so far.

use rustc_hash::FxHashMap;

use super::encode::VariableOrder;
use super::session::Session;
use super::slice::Cone;
use crate::bdd::{Assignment, Bdd};
use crate::bits::code_of;
use crate::budget::Budget;
use crate::model::{ExprId, Model, Value, VarId};
use crate::tuning::Tuning;

/// The steps that have been worked out are forgotten once they have this many nodes.
const MAX_NODES: usize = 1 << 21;

/// A value for each observed variable, or `None` for one outside its domain.
pub type Observation = Vec<Option<Value>>;

/// A step that the model cannot take.
pub struct Departure {
    /// The steps of the run before it.
    pub offset: u64,
    /// The first variable whose value is impossible beside those before it, and a value that is possible. With `None`,
    /// the model has no state left.
    pub blamed: Option<(usize, Value)>,
}

/// Its methods may halt.
pub struct Tracker<'a> {
    session: Session<'a>,
    observed: Vec<VarId>,
    /// The states of the next step, before it is seen.
    expected: Bdd,
    known: FxHashMap<(Bdd, Observation), Bdd>,
    nodes: usize,
}

impl<'a> Tracker<'a> {
    /// Each observed variable comes with its expression.
    pub fn new(model: &'a Model, observed: &[(VarId, ExprId)], budget: &Budget) -> Tracker<'a> {
        // Sets are keys here, so they must keep their nodes.
        let tuning = Tuning { reorder: false, one_hot: false, ..Tuning::default() };
        let mut session = Session::ordered(model, tuning, &VariableOrder::default(), budget);
        let expected =
            session.slice_for(Cone::of(model, observed.iter().map(|&(_, expr)| expr))).0.system.init().clone();
        let observed = observed.iter().map(|&(variable, _)| variable).collect();
        Tracker { session, observed, expected, known: FxHashMap::default(), nodes: 0 }
    }

    /// Takes some steps with one observation.
    pub fn read(&mut self, observation: &Observation, steps: u64) -> Result<(), Departure> {
        // Brent's method finds the period of a long run.
        let (mut step, mut landmark) = (0, (0, self.expected.clone()));
        while step < steps {
            self.session.manager().poll();
            self.expected = self.after(observation).map_err(|blamed| Departure { offset: step, blamed })?;
            step += 1;
            if self.expected == landmark.1 {
                step = steps - (steps - step) % (step - landmark.0);
            } else if step.is_power_of_two() {
                landmark = (step, self.expected.clone());
            }
        }
        Ok(())
    }

    fn after(&mut self, observation: &Observation) -> Result<Bdd, Option<(usize, Value)>> {
        let key = (self.expected.clone(), observation.clone());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let (system, manager) = (&self.session.slices[0].system, self.session.manager());
        let seen = manager.all(observation.iter().enumerate().map(|(place, value)| self.has(place, value.as_ref())));
        let steps = self.expected.and(&seen);
        let next = system.image(&steps);
        if next.is_false() {
            // A deadlock is a state of the model, and only the step after it is not.
            let can_move = system.preimage(&manager.constant(true), &system.states_in(manager.constant(true)));
            if steps.and_not(&can_move).is_false() {
                return Err(self.blamed(observation));
            }
        }
        self.nodes += next.size() + observation.len();
        if self.nodes > MAX_NODES {
            (self.known, self.nodes) = Default::default();
        }
        self.known.insert(key, next.clone());
        Ok(next)
    }

    fn has(&self, place: usize, value: Option<&Value>) -> Bdd {
        let (layout, variable) = (&self.session.encoder.layout, self.observed[place]);
        if let Some(Value::Word(number)) = value {
            let bits = layout.bits(variable).iter().rev().zip(0..);
            return layout.manager.cube(bits.map(|(bit, significance)| (bit.now(), number.bit(significance))));
        }
        let code = value.and_then(|value| code_of(&self.session.model.variable(variable).domain, value));
        code.map_or_else(|| layout.manager.constant(false), |code| layout.has_code(variable, false, code))
    }

    fn blamed(&self, observation: &Observation) -> Option<(usize, Value)> {
        let (system, layout) = (&self.session.slices[0].system, &self.session.encoder.layout);
        let is_input = |place: &usize| self.session.model.variable(self.observed[*place]).is_input;
        let (inputs, states): (Vec<_>, Vec<_>) = (0..observation.len()).partition(is_input);
        let mut possible = Some(self.expected.clone()).filter(|states| !states.is_false())?;
        for &place in states.iter().chain(&inputs) {
            // An input must lead somewhere.
            if inputs.first() == Some(&place) {
                let arrivals = system.states_in(layout.manager.constant(true)).primed();
                possible =
                    system.constraints.moves.iter().fold(possible.and(&arrivals), |steps, moves| steps.and(moves));
            }
            let narrowed = possible.and(&self.has(place, observation[place].as_ref()));
            if narrowed.is_false() {
                let mut example = Assignment::default();
                Some(&possible).filter(|possible| !possible.is_false())?.adjust(&mut example);
                return Some((place, layout.decode(self.observed[place], false, &example)));
            }
            possible = narrowed;
        }
        None
    }
}
