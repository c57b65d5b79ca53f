//! A fair transition system over bits, with its images.
//!
//! A *state* is a valuation of the state bits that meets the invariants. A *step* is a state with
//! the inputs that lead out of it.

use std::cell::OnceCell;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::cluster::{Schedule, clustered};
use crate::bdd::{Assignment, Bdd, Bit, Manager, Rename, Var};

#[derive(Clone, Default)]
pub struct Constraints {
    pub state_bits: Vec<Bit>,
    pub input_bits: Vec<Bit>,
    pub init: Vec<Bdd>,
    /// Kept apart from `moves`: on sets of states they are far cheaper than inside a relation.
    pub invariants: Vec<Bdd>,
    pub moves: Vec<Bdd>,
    /// Each holds on infinitely many steps.
    pub fair: Vec<Bdd>,
    pub saturating: Saturating,
}

/// When a search of the system may use saturation. Its sets and constraints may then read only its own bits.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Saturating {
    #[default]
    Never,
    Beside,
    /// It runs to its end at once. For tests.
    First,
}

pub struct Fairness {
    pub steps: Bdd,
    pub reads_inputs: bool,
}

pub struct System {
    pub manager: Manager,
    /// Clustered, with the initial states as one BDD.
    pub constraints: Constraints,
    pub fair: Vec<Fairness>,
    diagonal: OnceCell<Vec<Bdd>>,
    relation: OnceCell<Bdd>,
    forward: OnceCell<Schedule>,
    backward: OnceCell<Schedule>,
    backward_with_inputs: OnceCell<Schedule>,
}

fn vars(bits: &[Bit], var: fn(Bit) -> Var) -> Vec<Var> {
    bits.iter().copied().map(var).collect()
}

impl System {
    pub fn new(manager: &Manager, constraints: Constraints, cluster: bool) -> System {
        System::build(manager, constraints, cluster.then_some((0, 0)))
    }

    /// As `new`, where the invariants and the moves begin with this system's.
    pub fn extended(&self, constraints: Constraints, cluster: bool) -> System {
        let settled = (self.constraints.invariants.len(), self.constraints.moves.len());
        System::build(&self.manager, constraints, cluster.then_some(settled))
    }

    fn build(manager: &Manager, mut constraints: Constraints, settled: Option<(usize, usize)>) -> System {
        if let Some((invariants, moves)) = settled {
            constraints.invariants = clustered(constraints.invariants, invariants);
            constraints.moves = clustered(constraints.moves, moves);
        }
        let init = manager.all(std::mem::take(&mut constraints.init));
        constraints.init = vec![constraints.invariants.iter().fold(init, |init, invariant| init.and(invariant))];
        let inputs: FxHashSet<Bit> = constraints.input_bits.iter().copied().collect();
        let fairness = |steps: &Bdd| Fairness {
            steps: steps.clone(),
            reads_inputs: steps.support().iter().any(|var| inputs.contains(&var.bit)),
        };
        System {
            manager: manager.clone(),
            fair: constraints.fair.iter().filter(|steps| !steps.is_true()).unique().map(fairness).collect(),
            constraints,
            diagonal: OnceCell::new(),
            relation: OnceCell::new(),
            forward: OnceCell::new(),
            backward: OnceCell::new(),
            backward_with_inputs: OnceCell::new(),
        }
    }

    pub fn init(&self) -> &Bdd {
        &self.constraints.init[0]
    }

    /// The valuations in `set` that are states.
    pub fn states_in(&self, set: Bdd) -> Bdd {
        self.constraints.invariants.iter().fold(set, |set, invariant| set.and(invariant))
    }

    /// The states that some steps lead to. `steps` may also restrict the next state.
    pub fn image(&self, steps: &Bdd) -> Bdd {
        let schedule = self.forward.get_or_init(|| {
            let now = vars(&self.constraints.state_bits, Bit::now);
            let quantified = [now.clone(), vars(&self.constraints.input_bits, Bit::now)].concat();
            Schedule::new(&self.manager, &self.constraints.moves, &now, &quantified)
        });
        self.states_in(schedule.product(steps, Rename::NextToNow))
    }

    /// The valuations with a step in `steps` that leads into `states`. They need not be states.
    pub fn preimage(&self, steps: &Bdd, states: &Bdd) -> Bdd {
        let schedule = self.backward.get_or_init(|| self.plan_backward(&self.constraints.input_bits));
        schedule.product(&states.primed().and(steps), Rename::Nothing)
    }

    /// The steps in `steps`, which must not read the next state, that lead to one state.
    pub fn steps_to(&self, steps: &Bdd, state: &Assignment) -> Bdd {
        let schedule = self.backward_with_inputs.get_or_init(|| self.plan_backward(&[]));
        let target = self.only(state).primed();
        // With one cluster, fixing the target first leaves little of the relation to multiply.
        match self.constraints.moves.len() {
            0 | 1 => schedule.product(&target, Rename::Nothing).and(steps),
            _ => schedule.product(&target.and(steps), Rename::Nothing),
        }
    }

    /// Each valuation with the states that it leads to, in one piece, which may be huge.
    pub fn relation(&self) -> &Bdd {
        self.relation.get_or_init(|| {
            let Constraints { moves, invariants, input_bits, .. } = &self.constraints;
            let moves = Schedule::new(&self.manager, moves, &[], &vars(input_bits, Bit::now));
            let moves = moves.product(&self.manager.constant(true), Rename::Nothing);
            invariants.iter().fold(moves, |relation, invariant| relation.and(&invariant.primed()))
        })
    }

    /// The steps from `states` that change nothing.
    pub fn stutters(&self, states: &Bdd) -> Bdd {
        let diagonal = self.diagonal.get_or_init(|| self.constraints.moves.iter().map(Bdd::diagonal).collect());
        diagonal.iter().fold(states.clone(), |steps, cluster| steps.and(cluster))
    }

    fn plan_backward(&self, also_quantified: &[Bit]) -> Schedule {
        let next = vars(&self.constraints.state_bits, Bit::next);
        Schedule::new(
            &self.manager,
            &self.constraints.moves,
            &next,
            &[next.clone(), vars(also_quantified, Bit::now)].concat(),
        )
    }

    /// The set of one state.
    pub fn only(&self, state: &Assignment) -> Bdd {
        self.manager.cube(self.constraints.state_bits.iter().map(|bit| (bit.now(), state.get(bit.now()))))
    }

    pub fn state_key(&self, state: &Assignment) -> Vec<bool> {
        self.constraints.state_bits.iter().map(|bit| state.get(bit.now())).collect()
    }
}
