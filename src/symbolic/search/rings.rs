//! A breadth-first search that keeps its frontiers, and can be resumed.

use super::sweep::Sweep;
use super::{Movers, System, Trail};
use crate::bdd::Bdd;

pub struct Rings {
    /// The states first reached after 0, 1, ... steps. Only the first can be empty.
    rings: Vec<Bdd>,
    sweep: Sweep,
    /// The sets of the sweep, if it ended first. The rings then hold only the nearer states.
    swept: Vec<Bdd>,
    pub reached: Bdd,
    is_complete: bool,
}

impl Rings {
    pub fn new(seeds: Bdd) -> Rings {
        Rings {
            is_complete: seeds.is_false(),
            rings: vec![seeds.clone()],
            sweep: Sweep::new(seeds.clone()),
            swept: Vec::new(),
            reached: seeds,
        }
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub fn depth(&self) -> usize {
        self.rings.len() - 1
    }

    /// A set that holds all that the last advance added.
    pub fn frontier(&self) -> &Bdd {
        self.swept.last().unwrap_or(&self.rings[self.depth()])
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

    /// As `advance`, but a sweep over `movers` may add all that is left. `image` must then take steps as well as states.
    pub fn advance_or_sweep(&mut self, movers: &Movers, image: impl Fn(&Bdd) -> Bdd) -> bool {
        let before = self.reached.manager().work();
        if !self.advance(&image) {
            // The sweep has lost, and its sets would only hold memory.
            self.sweep = Sweep::new(self.rings[0].clone());
            return false;
        }
        let work = self.reached.manager().work() - before;
        if let Some(sets) = self.sweep.pursue(movers, work, |states, steps| image(&states.and(steps))) {
            (self.reached, self.is_complete) = (sets[sets.len() - 1].clone(), true);
            self.swept = sets;
        }
        true
    }

    /// Advances until `hit`, given some reached states, keeps any. Returns what it kept.
    pub fn until(&mut self, image: impl Fn(&Bdd) -> Bdd, hit: impl Fn(&Bdd) -> Bdd) -> Option<Bdd> {
        self.advance_until(|rings| rings.advance(&image), hit)
    }

    /// As `until` with the system's own image, but faster, and the way to a far state may not be a shortest one.
    pub fn explore(&mut self, system: &System, hit: impl Fn(&Bdd) -> Bdd) -> Option<Bdd> {
        self.advance_until(|rings| rings.advance_or_sweep(&system.constraints.movers, |steps| system.image(steps)), hit)
    }

    fn advance_until(&mut self, advance: impl Fn(&mut Rings) -> bool, hit: impl Fn(&Bdd) -> Bdd) -> Option<Bdd> {
        let mut found = hit(&self.reached);
        while found.is_false() && advance(self) {
            found = hit(self.frontier());
        }
        (!found.is_false()).then_some(found)
    }

    /// The part of `set` that was reached first.
    pub fn earliest(&self, set: &Bdd) -> Option<Bdd> {
        let first = self.first_ring(set).map(|depth| &self.rings[depth]);
        let first = first.or_else(|| self.swept.get(self.swept.partition_point(|swept| !swept.intersects(set))))?;
        Some(first.and(set))
    }

    fn first_ring(&self, set: &Bdd) -> Option<usize> {
        self.rings.iter().position(|ring| ring.intersects(set))
    }

    /// Extends a trail, some of whose candidates are reached, back to the seeds. From a ring, the way is a shortest one.
    pub fn trace_back(&self, system: &System, trail: &mut Trail) {
        // A state of the sweep has a predecessor in an earlier set, so this comes to the rings.
        while !self.swept.is_empty() && self.first_ring(&trail.candidates).is_none() {
            trail.candidates = self.earliest(&trail.candidates).expect("the trail starts in a reached state");
            trail.retreat(system, &self.reached);
        }
        self.trace_back_by(trail, |trail, ring| trail.retreat(system, ring));
    }

    /// As `trace_back`, where `retreat` undoes the image that led out of a ring.
    pub fn trace_back_by(&self, trail: &mut Trail, retreat: impl Fn(&mut Trail, &Bdd)) {
        let depth = self.first_ring(&trail.candidates).expect("the trail starts in a ring");
        trail.candidates = self.rings[depth].and(&trail.candidates);
        self.rings[..depth].iter().rev().for_each(|ring| retreat(trail, ring));
    }
}
