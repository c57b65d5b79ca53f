//! A path through labelled states, built from its start.
//!
//! Its first state is left open until something needs it, so that the first walk can start where it is shortest.

use rustc_hash::FxHashMap;

use super::labels::Labels;
use super::orbit::Orbit;
use crate::bdd::{Assignment, Bdd};
use crate::budget::Stop;
use crate::logic::ctl::Ctl;
use crate::logic::{Dag, NodeId};
use crate::symbolic::search::{Rings, Run, System, Trail};
use crate::trace::branching::{Guide, Steps};

/// The steps from an initial state to the end of a trail whose first states are reachable.
pub fn from_the_start(system: &System, reachable: &mut Rings, mut trail: Trail) -> Vec<Assignment> {
    reachable.explore(system, |states| states.and(&trail.candidates));
    reachable.trace_back(system, &mut trail);
    trail.into_steps()
}

/// A trail that is one of `states`, and like an initial state.
pub fn trail_at(system: &System, states: Bdd) -> Trail {
    let mut like = Assignment::default();
    system.init().adjust(&mut like);
    Trail::new(states, like, Vec::new())
}

pub struct Path<'s, 'a> {
    labels: &'s mut Labels<'a>,
    /// The possible last states.
    ends: Bdd,
    /// The last state, or one that it should resemble.
    like: Assignment,
    /// The steps that lead there, and how many they are.
    runs: Vec<Run>,
    length: u64,
    cycle: Vec<Assignment>,
    /// The states at which walks began.
    waypoints: FxHashMap<u64, Assignment>,
}

impl<'s, 'a> Path<'s, 'a> {
    /// `starts` are fair initial states.
    pub fn new(labels: &'s mut Labels<'a>, starts: Bdd) -> Path<'s, 'a> {
        let (like, runs, cycle, waypoints) = Default::default();
        Path { labels, ends: starts, like, runs, length: 0, cycle, waypoints }
    }

    /// A path that starts with these steps, the last of which is only a state.
    pub fn along(labels: &'s mut Labels<'a>, steps: Vec<Assignment>) -> Path<'s, 'a> {
        let anywhere = labels.fair.clone();
        let mut path = Path::new(labels, anywhere);
        path.follow(steps);
        path
    }

    /// The prefix, and the cycle if there is one.
    pub fn finish(mut self) -> (Vec<Run>, Vec<Assignment>) {
        if self.cycle.is_empty() {
            self.settle();
            self.runs.push(Run { repeat: 1, steps: vec![self.like] });
        }
        (self.runs, self.cycle)
    }

    /// Chooses the last state.
    fn settle(&mut self) {
        self.ends.adjust(&mut self.like);
        self.ends = self.labels.system.only(&self.like);
    }

    fn extend(&mut self, steps: Vec<Assignment>) {
        self.waypoints.extend(steps.first().map(|first| (self.length, first.clone())));
        self.length = self.length.saturating_add(steps.len() as u64);
        self.runs.extend(steps.into_iter().map(|step| Run { repeat: 1, steps: vec![step] }));
    }

    /// Takes a shortest way. Gives the step at which it ends.
    fn go(&mut self, through: &Bdd, goal: &Bdd) -> u64 {
        let (system, ahead) = (self.labels.system, through.or(goal));
        let mut rings = Rings::new(self.ends.clone());
        let image = |states: &Bdd| system.image(&states.and(through)).and(&ahead);
        let arrivals = rings.until(image, |states| states.and(goal));
        self.ends.adjust(&mut self.like);
        let mut trail = Trail::new(arrivals.expect("the labels promise a way"), self.like.clone(), Vec::new());
        rings.trace_back_by(&mut trail, |trail, ring| trail.retreat(system, &ring.and(through)));
        self.follow(trail.into_steps());
        self.length
    }

    fn follow(&mut self, mut steps: Vec<Assignment>) {
        self.like = steps.pop().expect("a trail has a step");
        self.ends = self.labels.system.only(&self.like);
        self.extend(steps);
    }

    /// When a state recurs in the same layer, the steps between are repeated for as long as the layers are periodic.
    fn go_exactly(&mut self, through: &Bdd, goal: Bdd, steps: u64) -> u64 {
        let system = self.labels.system;
        let layers = Orbit::new(goal, steps, |layer| self.labels.before(through, layer));
        let mut visited = layers.periodic_from.map(|start| (start, FxHashMap::default()));
        let mut left = steps;
        self.settle();
        while left > 0 {
            if let Some((start, seen)) = visited.as_mut().filter(|(start, _)| left > *start)
                && let Some(earlier) = seen.insert((layers.phase(left), system.state_key(&self.like)), left)
            {
                let period = earlier - left;
                let extra = (left - *start) / period;
                let lap = self.runs.drain(self.runs.len() - period as usize..).flat_map(|run| run.steps).collect();
                self.runs.push(Run { repeat: 1 + extra, steps: lap });
                (left, self.length) = (left - extra * period, self.length.saturating_add(extra * period));
                visited = None;
                continue;
            }
            left -= 1;
            let (here, mut step) = (self.ends.clone(), self.like.clone());
            self.ends = system.image(&here).and(layers.at(left));
            self.settle();
            system.steps_to(&here, &self.like).adjust(&mut step);
            self.extend(vec![step]);
        }
        self.length
    }

    /// Ends with a fair lasso inside `staying`, all of whose states start one.
    pub fn close(&mut self, staying: &Bdd) {
        let system = self.labels.system;
        self.settle();
        let lasso = if self.labels.fairness.has_compassion() {
            let mut ahead = Rings::new(self.ends.clone());
            while ahead.advance(|states| system.image(states).and(staying)) {}
            let (just, states) = self.labels.fairness.as_justice(&ahead.reached);
            self.go(staying, &states);
            just.lasso_in(&states, self.like.clone())
        } else {
            system.lasso_in(staying, self.like.clone())
        };
        self.extend(lasso.stem);
        self.waypoints.entry(self.length).or_insert_with(|| lasso.cycle[0].clone());
        self.cycle = lasso.cycle;
    }
}

impl Guide for Path<'_, '_> {
    fn holds(&mut self, dag: &Dag<Ctl>, node: NodeId, step: u64) -> Result<bool, Stop> {
        if !self.waypoints.contains_key(&step) {
            self.settle();
        }
        Ok(self.labels.label(dag, node).holds(self.waypoints.get(&step).unwrap_or(&self.like)))
    }

    fn walk(&mut self, dag: &Dag<Ctl>, through: NodeId, goal: NodeId, steps: Steps) -> Result<u64, Stop> {
        let (through, goal) = (self.labels.states(dag, through), self.labels.states(dag, goal));
        Ok(match steps {
            Steps::Exactly(steps) => self.go_exactly(&through, goal, steps),
            Steps::Fewest => self.go(&through, &goal),
        })
    }

    fn stay(&mut self, dag: &Dag<Ctl>, inside: NodeId) -> Result<(), Stop> {
        let inside = self.labels.states(dag, inside);
        let staying = self.labels.staying(inside);
        self.close(&staying);
        Ok(())
    }
}
