//! A breadth-first search that keeps its frontiers, and can be resumed. Saturation may finish it early.

use std::cell::RefCell;

use super::saturation::{Closure, Saturation};
use super::system::{Saturating, System};
use super::trail::Trail;
use crate::bdd::{Bdd, Course};

/// The work that a shortest path is always worth: some hundredths of a second.
const SHORTEST_PATH_WORK: u64 = 2_000_000;

pub struct Rings {
    /// The states first reached after 0, 1, ... steps. Only the first can be empty.
    rings: Vec<Bdd>,
    pub reached: Bdd,
    is_complete: bool,
    rival: Rival,
}

enum Rival {
    None,
    Running(Saturation),
    /// The rings hold only the nearer states. `near` takes them further when a path is wanted.
    Won {
        closure: Closure,
        near: Box<RefCell<Rings>>,
    },
}

impl Rings {
    pub fn new(seeds: Bdd) -> Rings {
        let rival = Rival::Running(Saturation::new(seeds.clone(), Course::Forward));
        Rings { is_complete: seeds.is_false(), rings: vec![seeds.clone()], rival, reached: seeds }
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub fn depth(&self) -> usize {
        self.rings.len() - 1
    }

    /// A set that holds all that the last advance added.
    pub fn frontier(&self) -> &Bdd {
        if matches!(self.rival, Rival::Won { .. }) { &self.reached } else { &self.rings[self.depth()] }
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
            if self.is_complete {
                self.rival = Rival::None;
            } else {
                self.rings.push(fresh);
            }
        }
        !self.is_complete
    }

    /// As `advance` by the steps of `system` that meet `steps`, but saturation may add all that is left.
    /// `steps` reads no input, and is the same in every call.
    pub fn advance_or_saturate(&mut self, system: &System, steps: &Bdd) -> bool {
        let before = system.manager.work();
        if !self.advance(|states| system.image(&states.and(steps))) {
            return false;
        }
        let work = system.manager.work() - before;
        if let Rival::Running(saturation) = &mut self.rival
            && let Some(closure) = saturation.pursue(system, steps, work, || self.reached.clone())
        {
            let reached = std::mem::replace(&mut self.reached, closure.states.clone());
            let near = Rings { rings: self.rings.clone(), reached, is_complete: false, rival: Rival::None };
            (self.rival, self.is_complete) = (Rival::Won { closure, near: Box::new(RefCell::new(near)) }, true);
        }
        true
    }

    /// Advances until `hit`, given some reached states, keeps any. Returns what it kept.
    pub fn until(&mut self, image: impl Fn(&Bdd) -> Bdd, hit: impl Fn(&Bdd) -> Bdd) -> Option<Bdd> {
        self.advance_until(|rings| rings.advance(&image), hit)
    }

    /// As `until` with the system's own image, but faster, and the way to a far state may not be a shortest one.
    pub fn explore(&mut self, system: &System, hit: impl Fn(&Bdd) -> Bdd) -> Option<Bdd> {
        let any_step = system.manager.constant(true);
        self.advance_until(|rings| rings.advance_or_saturate(system, &any_step), hit)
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
        match (self.first_ring(set), &self.rival) {
            (Some(depth), _) => Some(self.rings[depth].and(set)),
            (None, Rival::Won { .. }) => Some(self.reached.and(set)).filter(|part| !part.is_false()),
            (None, _) => None,
        }
    }

    fn first_ring(&self, set: &Bdd) -> Option<usize> {
        self.rings.iter().position(|ring| ring.intersects(set))
    }

    /// Extends a trail, some of whose candidates are reached, back to the seeds. From a ring, the way is a shortest one.
    pub fn trace_back(&self, system: &System, trail: &mut Trail) {
        let candidates = trail.candidates.clone();
        let deepen = |near: &mut Rings| near.until(|states| system.image(states), |states| states.and(&candidates));
        if self.trace_back_or(system, trail, deepen).is_some() {
            self.trace_back(system, trail);
        }
    }

    /// As `trace_back`. But the way that saturation knows to a state can be far longer than the way to another that
    /// would do. So if the trail starts beyond the rings, `instead` gets as much work to go on breadth first, and if
    /// it ends first, the trail stays as it is. `instead` is called anew whenever it is given more work.
    pub fn trace_back_or<T>(&self, system: &System, trail: &mut Trail, instead: impl Fn(&mut Rings) -> T) -> Option<T> {
        let retreat = |trail: &mut Trail, ring: &Bdd| trail.retreat(system, ring);
        let Rival::Won { closure, near } = &self.rival else {
            self.trace_back_by(trail, retreat);
            return None;
        };
        let (manager, near) = (&system.manager, &mut *near.borrow_mut());
        if !near.reached.intersects(&trail.candidates) {
            let (candidates, mut target) = (trail.candidates.and(&self.reached), trail.like.clone());
            candidates.adjust(&mut target);
            let is_first = system.constraints.saturating == Saturating::First;
            let mut allowance = closure.work.max(SHORTEST_PATH_WORK);
            let path = loop {
                if !is_first && let Some(answer) = manager.attempt(allowance, || instead(near)) {
                    return Some(answer);
                }
                allowance *= 2;
                if let Some(path) =
                    manager.attempt(allowance, || self.rings[0].path_to(target.clone(), &closure.relation))
                {
                    break path;
                }
            };
            trail.candidates = candidates.and(&system.only(&target));
            for state in path {
                if near.reached.intersects(&trail.candidates) {
                    break;
                }
                retreat(trail, &system.only(&state));
            }
        }
        near.trace_back_by(trail, retreat);
        None
    }

    /// As `trace_back` from a ring, where `retreat` undoes the image that led out of one.
    pub fn trace_back_by(&self, trail: &mut Trail, retreat: impl Fn(&mut Trail, &Bdd)) {
        let depth = self.first_ring(&trail.candidates).expect("the trail starts in a ring");
        trail.candidates = self.rings[depth].and(&trail.candidates);
        self.rings[..depth].iter().rev().for_each(|ring| retreat(trail, ring));
    }
}
