//! The search for a fair path of a product that passes all its guessed positions.
//!
//! Safety first: it goes forward in stages, each seeded by the last. A dormant tester starts from
//! the model's reachable states; then come the way to the clock's start, the clock's own steps, the
//! way to the goal, and the states after the goal, in which Emerson–Lei looks for a fair cycle.
//! A stage tries the later ones before it is complete, so that shallow violations cost little.

use super::fair::Loop;
use super::layers::Layers;
use super::pace::Pace;
use super::rings::Rings;
use super::system::System;
use super::trail::{Run, Trail};
use crate::bdd::{Assignment, Bdd};
use crate::tester::Clock;

/// Work that early tries may always take: about a millisecond.
const FREE_WORK: u64 = 40_000;
/// Beyond that, they get one part in this many of the work of the search proper.
const EARLY_SHARE: u64 = 4;

pub struct Query<'a> {
    pub system: &'a System,
    /// Closed under successors.
    pub goal: Bdd,
    pub clock: Option<Clock>,
    pub greedy: bool,
    /// The manager's work when the search began.
    pub began: u64,
}

pub struct Witness {
    pub prefix: Vec<Run>,
    pub cycle: Vec<Assignment>,
}

/// A witness from some position on. The trail ends with the cycle's first step.
struct Found {
    trail: Trail,
    cycle: Vec<Assignment>,
}

impl Found {
    fn into_witness(self) -> Witness {
        let mut prefix = self.trail.into_runs();
        prefix.pop();
        Witness { prefix, cycle: self.cycle }
    }
}

/// One breadth-first search.
struct Stage<'a> {
    name: &'static str,
    system: &'a System,
    stride: Stride<'a>,
}

enum Stride<'a> {
    /// One step that meets this condition.
    Step(Bdd),
    /// A tick of the clock, at most so many times.
    Tick(&'a Pace<'a>, Option<u64>),
}

impl Query<'_> {
    pub fn search(&self) -> Option<Witness> {
        self.from(self.system.init()).map(Found::into_witness)
    }

    /// For a dormant tester, which waits in `idle` while the model goes its own way.
    pub fn search_from_reachable(&self, model: &System, reachable: &mut Rings, idle: &Bdd) -> Option<Witness> {
        let stage =
            Stage { name: "exploring the model", system: model, stride: Stride::Step(model.manager.constant(true)) };
        let found = self.staged(&stage, reachable, &|rings| self.from(&self.system.states_in(rings.reached.and(idle))));
        found.map(Found::into_witness)
    }

    fn stage(&self, steps: Bdd) -> Stage<'_> {
        Stage { name: "exploring the product", system: self.system, stride: Stride::Step(steps) }
    }

    fn from(&self, seeds: &Bdd) -> Option<Found> {
        let Some(clock) = &self.clock else { return self.to_goal(seeds) };
        let system = self.system;
        let [started, ended] = [clock.from, clock.to].map(|bit| system.manager.var(bit.now()));
        let (starts, ends) = (started.primed(), ended.primed());
        // Restricting the step, not the image, keeps the other half from being computed.
        let (waits, pace) = (starts.not(), Pace { system, runs: starts.and_not(&ends), ticks: &clock.ticks });
        let stop = |rings: &Rings| {
            let mut found = self.to_goal(&system.image(&rings.reached.and(&ends)))?;
            found.trail.retreat(system, &rings.reached);
            Some(found)
        };
        self.staged(&self.stage(waits), &mut Rings::new(seeds.clone()), &|waiting| {
            system.manager.phase("running the clock");
            let layers = Layers::new(waiting.reached.clone(), clock.steps.least, &pace);
            let max_depth = clock.steps.after(clock.steps.least).most;
            let stage = Stage { name: "running the clock", system, stride: Stride::Tick(&pace, max_depth) };
            let mut found = self.staged(&stage, &mut Rings::new(layers.last().clone()), &stop)?;
            layers.trace_back(&pace, &mut found.trail);
            pace.unsettle(&mut found.trail, waiting.reached.clone());
            Some(found)
        })
    }

    fn to_goal(&self, seeds: &Bdd) -> Option<Found> {
        self.staged(&self.stage(self.goal.not()), &mut Rings::new(seeds.clone()), &|rings| {
            let finished = rings.reached.and(&self.goal);
            let nearest = rings.earliest(&finished)?;
            let greedy = self.greedy.then(|| self.system.greedy_lasso(self.pick(&nearest)));
            greedy.flatten().map(|lasso| self.found(lasso)).or_else(|| self.to_cycle(finished, &nearest))
        })
    }

    fn to_cycle(&self, seeds: Bdd, nearest: &Bdd) -> Option<Found> {
        let system = self.system;
        self.staged(&self.stage(system.manager.constant(true)), &mut Rings::new(seeds), &|rings| {
            system.manager.phase("finding fair cycles");
            if let Some(steps) = self.greedy.then(|| rings.earliest(&system.fair_stutters(&rings.reached))).flatten() {
                return Some(self.found(Loop { stem: Vec::new(), cycle: vec![self.pick(&steps)] }));
            }
            let fair_states = system.fair_states(&rings.reached);
            let starts = rings.earliest(&fair_states)?;
            system.manager.found();
            Some(
                self.found(system.lasso_in(&fair_states, self.pick(&system.preferring(starts, [nearest].into_iter())))),
            )
        })
    }

    /// A state of `states` that resembles an initial one.
    fn pick(&self, states: &Bdd) -> Assignment {
        let mut state = Assignment::default();
        self.system.init().adjust(&mut state);
        states.adjust(&mut state);
        state
    }

    fn found(&self, Loop { stem, cycle }: Loop) -> Found {
        let mut steps = stem.into_iter().chain([cycle[0].clone()]);
        let first = steps.next().expect("a cycle has a step");
        let constraints = &self.system.constraints;
        let bits = constraints.state_bits.iter().chain(&constraints.input_bits);
        let only = self.system.manager.cube(bits.map(|bit| (bit.now(), first.get(bit.now()))));
        Found { trail: Trail::new(only, first, steps.collect()), cycle }
    }

    /// Advances `rings` until `onwards` finds a witness from a reached state, and traces that back to the seeds.
    fn staged(&self, stage: &Stage, rings: &mut Rings, onwards: &dyn Fn(&Rings) -> Option<Found>) -> Option<Found> {
        let manager = &self.system.manager;
        if rings.reached.is_false() {
            return None;
        }
        // The work of early tries, and what the next one must be allowed if it is to do better than the last.
        let (mut spent, mut needed) = (0, 0);
        let mut found = loop {
            if rings.is_complete()
                || matches!(stage.stride, Stride::Tick(_, Some(most)) if most == rings.depth() as u64)
            {
                break onwards(rings)?;
            }
            let before = manager.work();
            let allowance = (FREE_WORK + (before - self.began - spent) / EARLY_SHARE).saturating_sub(spent);
            if allowance > needed {
                match manager.attempt(allowance, || onwards(rings)) {
                    Some(Some(found)) => break found,
                    _ => {
                        needed = 2 * (manager.work() - before);
                        spent += manager.work() - before;
                    }
                }
            }
            manager.phase(stage.name);
            match &stage.stride {
                Stride::Tick(pace, _) => rings.advance(|states| pace.after(states)),
                Stride::Step(steps) => rings.advance_or_saturate(stage.system, steps),
            };
        };
        // An enclosing try has ended and restored its limit.
        manager.found();
        if let Stride::Tick(pace, _) = stage.stride {
            rings.trace_back_by(&mut found.trail, |trail, ring| pace.retreat(trail, ring));
        } else if let Some(nearer) =
            rings.trace_back_or(stage.system, &mut found.trail, |near| self.staged(stage, near, onwards))
        {
            return nearer;
        }
        Some(found)
    }
}
