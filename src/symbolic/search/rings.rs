//! A breadth-first search that keeps its frontiers, and can be resumed.

use super::{System, Trail};
use crate::bdd::Bdd;

pub struct Rings {
    /// The states first reached after 0, 1, ... steps. Only the first can be empty.
    rings: Vec<Bdd>,
    pub reached: Bdd,
    is_complete: bool,
}

impl Rings {
    pub fn new(seeds: Bdd) -> Rings {
        Rings { is_complete: seeds.is_false(), rings: vec![seeds.clone()], reached: seeds }
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub fn depth(&self) -> usize {
        self.rings.len() - 1
    }

    pub fn frontier(&self) -> &Bdd {
        &self.rings[self.depth()]
    }

    /// Adds a ring, or finds that there is no more to add.
    pub fn advance(&mut self, image: impl FnOnce(&Bdd) -> Bdd) -> bool {
        if !self.is_complete {
            // The frontier can be a far more ragged set than all that is reached.
            let source = if self.reached.size() < self.frontier().size() { &self.reached } else { self.frontier() };
            let fresh = image(source).and_not(&self.reached);
            self.reached = self.reached.or(&fresh);
            self.is_complete = fresh.is_false();
            self.reached.manager().report(1);
            self.rings.extend((!self.is_complete).then_some(fresh));
        }
        !self.is_complete
    }

    /// Advances until `hit`, given some reached states, keeps any. Returns what it kept.
    pub fn until(&mut self, image: impl Fn(&Bdd) -> Bdd, hit: impl Fn(&Bdd) -> Bdd) -> Option<Bdd> {
        let mut found = hit(&self.reached);
        while found.is_false() && self.advance(&image) {
            found = hit(self.frontier());
        }
        (!found.is_false()).then_some(found)
    }

    /// The first ring that meets `set`, and its part of the set.
    pub fn earliest(&self, set: &Bdd) -> Option<(usize, Bdd)> {
        let depth = self.rings.iter().position(|ring| ring.intersects(set))?;
        Some((depth, self.rings[depth].and(set)))
    }

    /// Extends a trail, some of whose candidates are reached, back to the seeds by a shortest way.
    pub fn trace_back(&self, system: &System, trail: &mut Trail) {
        self.trace_back_by(trail, |trail, ring| trail.retreat(system, ring));
    }

    /// As `trace_back`, where `retreat` undoes the image that led out of a ring.
    pub fn trace_back_by(&self, trail: &mut Trail, retreat: impl Fn(&mut Trail, &Bdd)) {
        let (depth, candidates) = self.earliest(&trail.candidates).expect("the trail starts in a reached state");
        trail.candidates = candidates;
        self.rings[..depth].iter().rev().for_each(|ring| retreat(trail, ring));
    }
}
