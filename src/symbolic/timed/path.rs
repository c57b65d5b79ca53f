//! A concrete path to a state of the graph, traced back through the nodes that found it.
//!
//! Every step is checked against the zone and the states that it leaves, so what comes out is a real path. Where a
//! zone holds more than is reachable, nothing may come out.

use super::forks::{Forks, SetId};
use super::graph::{Graph, Origin};
use super::machine::Spot;
use super::trail::{Stretch, Trail};
use crate::bdd::Assignment;
use crate::zone::Zone;

impl Spot {
    /// One of a zone with a set of states. It resembles an initial state.
    pub fn pick(forks: &Forks, zone: &impl Zone, states: SetId) -> Option<Spot> {
        let mut state = Assignment::default();
        forks.machine.system.init().adjust(&mut state);
        forks[states].adjust(&mut state);
        Some(Spot { point: zone.pick()?, state })
    }
}

impl<Z: Zone> Graph<Z> {
    /// The steps from a seed to `end`, which is not among them.
    pub fn path_to(&self, forks: &Forks, end: &Spot) -> Option<Vec<Stretch>> {
        let mut trail = Trail::new(forks, end.clone());
        let mut before = self.nodes.len();
        'back: loop {
            forks.machine.manager().spend(before as u64);
            // The earliest node gives a short path.
            for node in &self.nodes[..before] {
                if !node.zone.contains(&trail.here.point) || !forks[node.states].holds(&trail.here.state) {
                    continue;
                }
                let from = match &node.origin {
                    Origin::Seed => return Some(trail.into_path()),
                    Origin::Join(_) => continue,
                    &Origin::Step(from, ref step) => {
                        let Some(point) = step.source(&self.nodes[from].zone, &trail.here.point) else { continue };
                        trail.step_back(step, point, self.nodes[from].states)?;
                        from
                    }
                    &Origin::Jump(from, ref lap) => {
                        let Some(runs) = lap.runs_to(&self.nodes[from].zone, &trail.here.point) else { continue };
                        runs.iter().try_for_each(|(count, values)| trail.run_back(lap, *count, values))?;
                        from
                    }
                };
                before = from + 1;
                continue 'back;
            }
            return None;
        }
    }
}
