//! `COMPUTE MIN` and `MAX`, as NuSMV defines them: over fair states, where a loop counts whether it is fair or not.

use super::distance::{fewest, most};
use super::path::{Path, from_the_start, trail_at};
use super::question::Question;
use crate::bdd::Bdd;
use crate::budget::{Budget, Stop};
use crate::logic::ctl::{Compute, Extreme};
use crate::symbolic::Engine;
use crate::symbolic::search::Trail;
use crate::symbolic::session::Session;
use crate::trace::branching::{Distance, Measurement};

impl Engine<'_> {
    pub fn compute(&mut self, compute: &Compute, budget: &Budget) -> Result<Measurement, Stop> {
        let (dag, roots) = (&compute.dag, &[compute.start, compute.end]);
        let by_layers =
            |session: &mut Session| session.question(session.cone_of(dag, roots), dag, roots).measure(compute);
        self.compute_on_timers(compute, budget)?.map_or_else(|| self.ask(budget, by_layers), Ok)
    }
}

impl Question<'_, '_> {
    fn measure(&mut self, compute: &Compute) -> Measurement {
        let (system, fair) = (self.labels.system, self.labels.fair.clone());
        let [starts, ends] = [compute.start, compute.end].map(|id| self.labels.label(&compute.dag, id));
        system.manager.phase("measuring distances");
        if compute.extreme == Extreme::Min {
            let found = fewest(system, &fair, starts.and(&fair), &ends);
            return found.map_or(Measurement::bare(Distance::Infinite), |found| self.attained(compute, found));
        }
        // With no fair state, NuSMV asks this of the reachable ones, and then finds no path.
        if fair.is_false() {
            self.reachable.explore(system, |_| fair.clone());
        }
        let states = if fair.is_false() { &self.reachable.reached } else { &fair };
        if !starts.intersects(states) || !ends.intersects(states) {
            return Measurement::bare(Distance::Undefined);
        }
        if fair.is_false() {
            return Measurement::bare(Distance::Steps(0));
        }
        match most(system, &fair, starts.and(&fair), &ends) {
            Ok(found) => self.attained(compute, found),
            Err(waiting) => self.endless(compute, &starts, waiting).unwrap_or(Measurement::bare(Distance::Infinite)),
        }
    }

    fn attained(&mut self, compute: &Compute, (steps, trail): (u64, Trail)) -> Measurement {
        let system = self.labels.system;
        system.manager.phase("building the trace");
        let (prefix, cycle) = Path::along(&mut self.labels, from_the_start(system, self.reachable, trail)).finish();
        let path = self.complete(&prefix, &cycle);
        path.map_or(Measurement::bare(Distance::Steps(steps)), |path| Measurement::attained(compute, steps, path))
    }

    /// A fair lasso that waits for ever. There is none if fairness ends every wait, though after no fixed time.
    fn endless(&mut self, compute: &Compute, starts: &Bdd, waiting: Bdd) -> Option<Measurement> {
        let (system, staying) = (self.labels.system, self.labels.staying(waiting));
        let starts = Some(starts.and(&staying)).filter(|starts| !starts.is_false())?;
        system.manager.phase("building the trace");
        let steps = from_the_start(system, self.reachable, trail_at(system, starts));
        let first = steps.len() as u64 - 1;
        let mut path = Path::along(&mut self.labels, steps);
        path.close(&staying);
        let (prefix, cycle) = path.finish();
        Some(Measurement::endless(compute, first, self.complete(&prefix, &cycle)?))
    }
}
