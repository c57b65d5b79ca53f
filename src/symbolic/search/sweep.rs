//! Chaining: where components take turns, each one's moves are applied to all that the ones before it found.
//!
//! The states within k steps are then a ragged set, since a BDD has to count who has moved. Those of a sweep
//! stay close to a product. A sweep gives no distances and does not help every model, so it runs beside the
//! breadth-first search, on a share of that one's work, and whichever ends first ends both.

use crate::bdd::Bdd;

/// Breadth-first work that earns a sweep nothing: small searches keep their shortest traces.
const HEAD_START: u64 = 200_000;
/// Beyond that, a sweep gets one step for this many.
const SHARE: u64 = 2;

/// The steps of a system, split by who takes them. Any split gives the same answers.
#[derive(Clone, Default)]
pub struct Movers {
    pub steps: Vec<Bdd>,
    /// A sweep runs to its end at once. For tests.
    pub is_eager: bool,
}

pub struct Sweep {
    /// Growing sets, from the seeds. Each adds only neighbours of the one before.
    sets: Vec<Bdd>,
    turn: usize,
    /// How many movers in a row have added nothing.
    quiet: usize,
    rival_work: u64,
    own_work: u64,
    /// What the next move must be allowed, since the last try at it ran out.
    needed: u64,
}

impl Sweep {
    pub fn new(seeds: Bdd) -> Sweep {
        Sweep { sets: vec![seeds], turn: 0, quiet: 0, rival_work: 0, own_work: 0, needed: 0 }
    }

    /// Goes on for its share of `rival_work`. Once nothing can be added, it gives up its sets.
    /// `neighbours` takes some states, and the steps that may be used.
    pub fn pursue(
        &mut self,
        movers: &Movers,
        rival_work: u64,
        neighbours: impl Fn(&Bdd, &Bdd) -> Bdd,
    ) -> Option<Vec<Bdd>> {
        if movers.steps.is_empty() {
            return None;
        }
        self.rival_work += rival_work;
        let earned = if movers.is_eager { u64::MAX } else { self.rival_work.saturating_sub(HEAD_START) / SHARE };
        let manager = self.sets[0].manager().clone();
        // The last word goes to all steps at once, so the end does not depend on the split being complete.
        let anyone = manager.constant(true);
        while self.quiet <= movers.steps.len() {
            let allowance = Some(earned.saturating_sub(self.own_work)).filter(|&allowance| allowance > self.needed)?;
            let steps = if self.quiet == movers.steps.len() { &anyone } else { &movers.steps[self.turn] };
            let (found, before) = (&self.sets[self.sets.len() - 1], manager.work());
            let grown = manager.attempt(allowance, || found.or(&neighbours(found, steps)));
            self.own_work += manager.work() - before;
            self.needed = if grown.is_some() { 0 } else { allowance.saturating_mul(2) };
            let grown = grown?;
            self.turn = (self.turn + 1) % movers.steps.len();
            if grown == *found {
                self.quiet += 1;
            } else {
                self.quiet = 0;
                self.sets.push(grown);
            }
        }
        Some(std::mem::take(&mut self.sets))
    }
}
