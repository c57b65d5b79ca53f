//! The labelled intervals of a product, as paths in a graph whose states have weights.
//!
//! The labels are free bits of the product. A run is followed in three stages: it waits with no end labelled, passes
//! the interval from the one `First` to the one `Last`, and goes on fairly with no end labelled. The graph keeps only
//! the states of the second stage that lie on such a run, so each of its paths from a start to an end is an interval
//! of a trace.

use std::collections::BTreeMap;

use crate::bdd::Bdd;
use crate::logic::weighted::Measure;
use crate::symbolic::product::Product;
use crate::symbolic::search::{Query, Rings, System, Trail, Witness};

/// Where each label is set.
pub struct Labels {
    pub first: Bdd,
    pub last: Bdd,
    pub counts: Vec<Bdd>,
}

pub struct Graph<'a> {
    pub system: &'a System,
    /// The first and the last states of the intervals.
    pub starts: Bdd,
    pub ends: Bdd,
    pub states: Bdd,
    /// The states of each weight.
    pub weights: Vec<(i128, Bdd)>,
    /// The states that come after a start.
    later: Bdd,
    last: Bdd,
    unlabelled: Bdd,
    waiting: Rings,
    /// The product with no end labelled, its goal, and the states after an interval from which a fair run passes that.
    outside: System,
    goal: Bdd,
    onward: Bdd,
    greedy: bool,
}

impl<'a> Graph<'a> {
    /// The runs begin in `seeds`.
    pub fn new(product: &'a Product, seeds: Bdd, labels: &Labels, measure: &Measure, greedy: bool) -> Graph<'a> {
        let (system, manager) = (&product.system, &product.system.manager);
        let explored = |seeds: Bdd, advance: &dyn Fn(&mut Rings) -> bool| {
            let mut rings = Rings::new(seeds);
            while advance(&mut rings) {}
            rings
        };
        manager.phase("exploring the product");
        let unlabelled = labels.first.or(&labels.last).not();
        let waiting = explored(seeds, &|rings| rings.advance(|states| system.image(&states.and(&unlabelled))));
        let starts = waiting.reached.and(&labels.first);
        let inner_steps = labels.last.or(&labels.first.primed()).not();
        let inside = explored(starts.clone(), &|rings| rings.advance_or_saturate(system, &inner_steps)).reached;

        let mut constraints = system.constraints.clone();
        constraints.invariants.push(unlabelled.clone());
        let outside = System::new(manager, constraints, false);
        let exits = outside.image(&inside.and(&labels.last));
        let after = explored(exits, &|rings| rings.advance_or_saturate(&outside, &manager.constant(true))).reached;
        manager.phase("finding fair cycles");
        let onward = outside.reaching(outside.fair_states(&after.and(&product.goal)), &after);

        manager.phase("exploring the product");
        let ends = system.preimage(&labels.last, &onward).and(&inside);
        let back = |states: &Bdd| system.preimage(&labels.last.not(), &states.and_not(&labels.first)).and(&inside);
        let states = explored(ends.clone(), &|rings| rings.advance(back)).reached;
        Graph {
            system,
            starts: starts.and(&states),
            ends,
            weights: weights(&states, labels, measure),
            later: states.and_not(&labels.first),
            states,
            last: labels.last.clone(),
            unlabelled,
            waiting,
            outside,
            goal: product.goal.clone(),
            onward,
            greedy,
        }
    }

    /// The parts of `states` that have each weight.
    pub fn weighed(&self, states: &Bdd) -> Vec<(i128, Bdd)> {
        let parts = self.weights.iter().map(|(weight, of_weight)| (*weight, states.and(of_weight)));
        parts.filter(|(_, part)| !part.is_false()).collect()
    }

    /// The states that follow `states` in an interval, by weight.
    pub fn successors(&self, states: &Bdd) -> Vec<(i128, Bdd)> {
        self.weighed(&self.system.image(&states.and_not(&self.last)).and(&self.later))
    }

    /// Narrows the trail's first step to one state, which its `like` then is, and returns that state's weight.
    pub fn settle(&self, trail: &mut Trail) -> i128 {
        trail.candidates.adjust(&mut trail.like);
        trail.candidates = trail.candidates.and(&self.system.only(&trail.like));
        self.weights.iter().find(|(_, states)| states.holds(&trail.like)).expect("the trail is in the graph").0
    }

    /// Extends a trail in the interval by a step from one of `states`.
    pub fn retreat(&self, trail: &mut Trail, states: &Bdd) {
        trail.retreat(self.system, &states.and_not(&self.last));
    }

    /// A fair run after an interval that ends in one of `ends`, and the trail that goes back from its first state.
    pub fn leave(&self, ends: &Bdd) -> (Trail, Witness) {
        let manager = &self.system.manager;
        let mut constraints = self.outside.constraints.clone();
        constraints.init = vec![self.outside.image(ends).and(&self.onward)];
        let system = System::new(manager, constraints, false);
        let query =
            Query { system: &system, goal: self.goal.clone(), clock: None, greedy: self.greedy, began: manager.work() };
        let rest = query.search().expect("an end has a fair way on");
        let first = rest.prefix.first().map_or_else(|| &rest.cycle[0], |run| &run.steps[0]);
        (Trail::new(self.system.steps_to(ends, first), first.clone(), Vec::new()), rest)
    }

    /// Extends a trail from a start back to the seeds.
    pub fn trace_waiting(&self, trail: &mut Trail) {
        self.waiting.trace_back_by(trail, |trail, ring| trail.retreat(self.system, &ring.and(&self.unlabelled)));
    }
}

fn weights(states: &Bdd, labels: &Labels, measure: &Measure) -> Vec<(i128, Bdd)> {
    let mut by_weight = BTreeMap::from([(measure.base, states.clone())]);
    for (counts, coefficient) in labels.counts.iter().zip(&measure.coefficients) {
        for (weight, states) in std::mem::take(&mut by_weight) {
            add(&mut by_weight, weight + coefficient, states.and(counts));
            add(&mut by_weight, weight, states.and_not(counts));
        }
    }
    by_weight.into_iter().collect()
}

/// Adds states to those under a key. No set in the map is empty.
pub fn add<K: Ord>(sets: &mut BTreeMap<K, Bdd>, key: K, states: Bdd) {
    if !states.is_false() {
        sets.entry(key).and_modify(|known| *known = known.or(&states)).or_insert(states);
    }
}
