//! Fair cycles: the Emerson–Lei fixpoint, and a lasso inside it.

use super::rings::Rings;
use super::saturation::Saturation;
use super::system::System;
use super::trail::Trail;
use crate::bdd::{Assignment, Bdd, Course};

/// How far a greedy walk goes before the fixpoint takes over.
const GREEDY_STEPS: usize = 8;

/// Steps that lead into a cycle, and the cycle, which is never empty.
pub struct Loop {
    pub stem: Vec<Assignment>,
    pub cycle: Vec<Assignment>,
}

impl System {
    /// The states of `within` that start a fair path which stays in it.
    pub fn fair_states(&self, within: &Bdd) -> Bdd {
        let mut states = within.clone();
        // Each condition in turn, and then "has a successor", until none removes a state.
        let mut quiet = 0;
        for condition in [None].into_iter().chain(self.fair.iter().map(Some)).cycle() {
            if quiet > self.fair.len() || states.is_false() {
                break;
            }
            let kept = match condition {
                None => self.endless(states.clone()),
                Some(fair) if fair.reads_inputs => {
                    self.reaching(self.preimage(&fair.steps, &states).and(&states), &states)
                }
                Some(fair) => self.reaching(fair.steps.and(&states), &states),
            };
            self.manager.report(1);
            // A pass that would remove nothing if it were repeated counts as quiet at once.
            let is_idempotent = condition.is_none_or(|fair| !fair.reads_inputs);
            quiet = if kept == states { quiet + 1 } else { usize::from(is_idempotent) };
            states = kept;
        }
        states
    }

    /// Whether a fair path starts in an initial state, where `states` are all that is reachable. It builds no witness.
    pub fn has_fair_path(&self, states: &Bdd, greedy: bool) -> bool {
        self.manager.phase("finding fair cycles");
        let is_plain = || {
            let mut start = Assignment::default();
            self.init().adjust(&mut start);
            self.greedy_lasso(start).is_some() || !self.fair_stutters(states).is_false()
        };
        !states.is_false() && (greedy && is_plain() || !self.fair_states(states).is_false())
    }

    /// The steps from `states` that are a fair cycle all by themselves. They cost no fixpoint.
    pub fn fair_stutters(&self, states: &Bdd) -> Bdd {
        self.stutters(&self.manager.all(self.fair.iter().map(|fair| fair.steps.clone()).chain([states.clone()])))
    }

    /// The states with an infinite path inside `states`.
    fn endless(&self, mut states: Bdd) -> Bdd {
        loop {
            let kept = self.preimage(&self.manager.constant(true), &states).and(&states);
            self.manager.report(1);
            if kept == states {
                return kept;
            }
            states = kept;
        }
    }

    /// The states of `within` with a path inside it to `target`. Both are sets of states.
    pub fn reaching(&self, target: Bdd, within: &Bdd) -> Bdd {
        let anywhere = self.manager.constant(true);
        let mut rival = Saturation::new(target.clone(), Course::Backward);
        let (mut missing, mut frontier) = (within.and_not(&target), target);
        while !frontier.is_false() && !missing.is_false() {
            let before = self.manager.work();
            frontier = self.preimage(&anywhere, &frontier).and(&missing);
            missing = missing.and_not(&frontier);
            self.manager.report(1);
            if !frontier.is_false()
                && let Some(closure) =
                    rival.pursue(self, within, self.manager.work() - before, || within.and_not(&missing))
            {
                return closure.states.and(within);
            }
        }
        within.and_not(&missing)
    }

    /// A fair lasso from `start`, which lies in the fixpoint `fair_states`.
    pub fn lasso_in(&self, fair_states: &Bdd, start: Assignment) -> Loop {
        let image = |states: &Bdd| self.image(states).and(fair_states);
        let (mut stem, mut here) = (Vec::new(), start);
        loop {
            let (anchor, mut cycle) = (self.only(&here), Vec::<Assignment>::new());
            let anywhere = self.manager.constant(true);
            for steps in self.fair.iter().map(|fair| &fair.steps).chain([&anywhere]) {
                if cycle.iter().any(|step| steps.holds(step)) {
                    continue;
                }
                // Go to a state with such a step, and take it.
                let mut rings = Rings::new(self.only(&here));
                let arrivals =
                    rings.until(image, |states| image(&states.and(steps))).expect("the fixpoint meets every condition");
                let arrivals = self.preferring(arrivals, [&anchor].into_iter().chain(self.state_conditions()));
                let mut trail = Trail::new(arrivals, here, Vec::new());
                trail.retreat(self, &rings.reached.and(steps));
                here = self.follow(&rings, trail, &mut cycle);
            }
            let mut rings = Rings::new(self.only(&here));
            let is_closed = rings.until(image, |states| states.and(&anchor)).is_some();
            // If there is no way back, the farthest state lies in a lower component.
            let end = if is_closed { anchor } else { rings.frontier().clone() };
            here = self.follow(&rings, Trail::new(end, here, Vec::new()), &mut cycle);
            if is_closed {
                return Loop { stem, cycle };
            }
            stem.append(&mut cycle);
        }
    }

    /// Appends the steps from the rings' seed along `trail`, and returns the state that they end in.
    fn follow(&self, rings: &Rings, mut trail: Trail, steps: &mut Vec<Assignment>) -> Assignment {
        rings.trace_back(self, &mut trail);
        steps.extend(trail.into_steps());
        steps.pop().expect("a trail has a first step")
    }

    fn state_conditions(&self) -> impl Iterator<Item = &Bdd> {
        self.fair.iter().filter(|fair| !fair.reads_inputs).map(|fair| &fair.steps)
    }

    /// Narrows a set by each wish that leaves something of it.
    pub(super) fn preferring<'a>(&self, set: Bdd, wishes: impl Iterator<Item = &'a Bdd>) -> Bdd {
        wishes.fold(set, |set, wish| Some(set.and(wish)).filter(|narrowed| !narrowed.is_false()).unwrap_or(set))
    }

    /// A fair lasso from `start` that a few single steps find, if they do. Most violations of a
    /// duration can simply stay where they are.
    pub fn greedy_lasso(&self, start: Assignment) -> Option<Loop> {
        let (mut walk, mut here) = (Vec::<Assignment>::new(), start);
        let step_from = |from: &Assignment, to: &Assignment| {
            let steps = self.steps_to(&self.only(from), to);
            (!steps.is_false()).then(|| {
                let mut step = from.clone();
                self.preferring(steps, self.fair.iter().filter(|fair| fair.reads_inputs).map(|fair| &fair.steps))
                    .adjust(&mut step);
                step
            })
        };
        let mut visited = self.manager.constant(false);
        for _ in 0..GREEDY_STEPS {
            for first in (0..=walk.len()).rev() {
                let Some(closing) = step_from(&here, walk.get(first).unwrap_or(&here)) else { continue };
                let cycle = walk[first..].iter().chain([&closing]);
                if self.fair.iter().all(|fair| cycle.clone().any(|step| fair.steps.holds(step))) {
                    return Some(Loop { stem: walk[..first].to_vec(), cycle: cycle.cloned().collect() });
                }
            }
            visited = visited.or(&self.only(&here));
            let fresh = self.image(&self.only(&here)).and_not(&visited);
            if fresh.is_false() {
                return None;
            }
            let mut next = here.clone();
            self.preferring(fresh, self.state_conditions()).adjust(&mut next);
            walk.push(step_from(&here, &next)?);
            here = next;
        }
        None
    }
}
