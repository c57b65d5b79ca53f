//! The states after exactly k ticks of the clock, in time that does not grow with k.
//!
//! Each layer is one fixed function of the last, with nothing subtracted. So once a layer recurs the
//! sequence is periodic, and any later layer is known.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::pace::Pace;
use super::trail::Trail;
use crate::bdd::Bdd;

pub struct Layers {
    distinct: IndexSet<Bdd, FxBuildHasher>,
    /// The layer that follows the last distinct one, if the sequence was followed that far.
    loops_to: Option<usize>,
    steps: u64,
}

impl Layers {
    pub fn new(seeds: Bdd, steps: u64, pace: &Pace) -> Layers {
        let mut layers = Layers { distinct: [pace.settled(seeds)].into_iter().collect(), loops_to: None, steps };
        while layers.loops_to.is_none() && layers.distinct.len() as u64 <= steps {
            let layer = pace.after(&layers.distinct[layers.distinct.len() - 1]);
            layer.manager().report(1);
            let (index, is_new) = layers.distinct.insert_full(layer);
            layers.loops_to = (!is_new).then_some(index);
        }
        layers
    }

    fn index(&self, step: u64) -> usize {
        match self.loops_to {
            Some(start) if step > start as u64 => {
                start + ((step - start as u64) % (self.distinct.len() - start) as u64) as usize
            }
            _ => step as usize,
        }
    }

    pub fn last(&self) -> &Bdd {
        &self.distinct[self.index(self.steps)]
    }

    /// Extends a trail from the last layer back to the first. When a state recurs in the same layer,
    /// the steps between are repeated for as long as the layers are periodic.
    pub fn trace_back(&self, pace: &Pace, trail: &mut Trail) {
        let mut visited = self.loops_to.map(|start| (start as u64, FxHashMap::default()));
        let mut step = self.steps;
        while step > 0 {
            pace.retreat(trail, &self.distinct[self.index(step - 1)]);
            // The state at `step` is now fixed, and the candidates lie in the layer before it.
            if let Some((start, seen)) = visited.as_mut().filter(|(start, _)| step > *start)
                && let Some((later, fixed)) =
                    seen.insert((self.index(step), pace.system.state_key(&trail.like)), (step, trail.fixed()))
            {
                let period = later - step;
                let extra = (step - 1 - *start) / period;
                trail.repeat_front(trail.fixed() - fixed, extra);
                step -= extra * period;
                visited = None;
            }
            step -= 1;
        }
    }
}
