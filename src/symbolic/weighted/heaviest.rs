//! The heaviest interval whose length lies in a range: paths are first made long enough, and may then grow or stay.

use super::graph::Graph;
use super::layer::Stepper;
use super::orbit::{Course, Orbit};
use crate::bdd::{Bdd, halt};
use crate::budget::Stop;
use crate::logic::weighted::Measure;
use crate::symbolic::search::{Trail, Witness};
use crate::trace::MAX_TRACE_LENGTH;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Greatest {
    NoPath,
    Weight(i128),
    /// A cycle of positive weight lies on a path of any length.
    Unbounded,
}

struct Search<'a> {
    stepper: Stepper<'a>,
    orbits: [Orbit; 2],
}

impl<'a> Search<'a> {
    fn run(
        graph: &'a Graph<'a>,
        starts: &Bdd,
        (shortest, longest): (u64, Option<u64>),
        enough: Option<(&Bdd, i128)>,
        jumps: bool,
    ) -> Search<'a> {
        graph.system.manager.phase("weighing paths");
        let mut stepper = Stepper::new(graph);
        let start = stepper.plain(graph.weighed(starts));
        let growing =
            Orbit::follow(&mut stepper, start, &Course { steps: shortest - 1, stay: false, enough: None, jumps });
        let steps = longest.unwrap_or(MAX_TRACE_LENGTH) - shortest;
        let staying = Orbit::follow(&mut stepper, growing.last.clone(), &Course { steps, stay: true, enough, jumps });
        Search { stepper, orbits: [growing, staying] }
    }

    /// The greatest weight of a path to `ends` so far, and the ends that have it.
    fn best(&self, ends: &Bdd) -> Option<(i128, Bdd)> {
        self.stepper.meeting(&self.orbits[1].last, ends).next().map(|(weight, states)| (weight.value, states.and(ends)))
    }
}

/// The greatest weight of a path from `starts` to `ends`, with a number of states in `lengths`. It always jumps.
pub fn greatest(graph: &Graph, starts: &Bdd, ends: &Bdd, lengths: (u64, Option<u64>)) -> Greatest {
    let search = Search::run(graph, starts, lengths, None, true);
    match search.best(ends) {
        None => Greatest::NoPath,
        Some(_) if lengths.1.is_none() && !search.orbits[1].is_settled => Greatest::Unbounded,
        Some((weight, _)) => Greatest::Weight(weight),
    }
}

/// A shortest interval of at least the measure's weight, as the trail from its start and the run after its end.
pub fn heavy_enough(graph: &Graph, measure: &Measure, jumps: bool) -> Option<(Trail, Witness)> {
    let enough = Some((&graph.ends, measure.least));
    let search = Search::run(graph, &graph.starts, (measure.shortest, measure.longest), enough, jumps);
    let Some((_, ends)) = search.best(&graph.ends).filter(|&(weight, _)| weight >= measure.least) else {
        if measure.longest.is_none() && !search.orbits[1].is_settled {
            let reason =
                format!("an interval would need more than {MAX_TRACE_LENGTH} steps (the limit on trace length)");
            halt(Stop::limit(reason));
        }
        return None;
    };
    let (mut trail, rest) = graph.leave(&ends);
    graph.system.manager.phase("building the trace");
    search.orbits.iter().rev().for_each(|orbit| orbit.trace_back(&search.stepper, &mut trail));
    Some((trail, rest))
}
