//! What a search can be asked, and the two questions that need no cycle.

use super::forks::Forks;
use super::graph::{Graph, Hulls, Manner};
use super::machine::Spot;
use super::trail::Stretch;
use crate::zone::{Form, Span, Zone};

/// So many zones in the target that yield no path end a search.
pub const MAX_MISSES: usize = 8;

/// Why a search has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// One set of states has too many zones, as when a timer drifts against another.
    Crowded,
    /// The zones neither exclude a witness nor yield one.
    Coarse,
}

pub trait Quest {
    type Answer;
    /// A node must lie inside the target or outside it.
    const DIVIDES: bool = false;

    fn pursue<Z: Zone>(&self, forks: &mut Forks, manner: Manner) -> Result<Self::Answer, Doubt>;
}

/// A path to the machine's target, with its last state. With a form, one that ends with the form in the span.
pub struct Reach(pub Option<(Form, Span)>);

impl Quest for Reach {
    type Answer = Option<Vec<Stretch>>;

    fn pursue<Z: Zone>(&self, forks: &mut Forks, manner: Manner) -> Result<Self::Answer, Doubt> {
        let mut graph = Graph::<Z>::from_initial(forks, manner);
        let (mut examined, mut misses) = (0, 0);
        loop {
            for node in &graph.nodes[examined..] {
                for hit in forks.in_target(&node.zone, node.states) {
                    let (form, span) = self.0.unwrap_or((Form::of(0), Span::only(0)));
                    let Some(zone) = hit.zone.restricted(form, span) else { continue };
                    if let Some(end) = Spot::pick(forks, &zone, hit.states)
                        && let Some(mut path) = graph.path_to(forks, &end)
                    {
                        path.push(Stretch::of(end));
                        return Ok(Some(path));
                    }
                    misses += 1;
                }
            }
            examined = graph.nodes.len();
            match misses {
                0 if graph.is_complete() => return Ok(None),
                _ if graph.is_complete() || misses >= MAX_MISSES => return Err(Doubt::Coarse),
                _ if graph.is_stalled() => return Err(if misses == 0 { Doubt::Crowded } else { Doubt::Coarse }),
                _ => graph.advance(forks),
            }
        }
    }
}

/// A span that holds every value of a form in the target, or `None` if that is never reached.
pub struct Extent(pub Form);

/// A value that only a bound which was dropped, or a wait without end, leads to.
const ENDLESS: i64 = 1 << 36;

impl Quest for Extent {
    type Answer = Option<Span>;

    fn pursue<Z: Zone>(&self, forks: &mut Forks, manner: Manner) -> Result<Self::Answer, Doubt> {
        let mut graph = Graph::<Z>::from_initial(forks, manner);
        while !graph.is_complete() {
            if graph.is_stalled() {
                return Err(Doubt::Crowded);
            }
            graph.advance(forks);
        }
        let listed = graph.nodes.iter().filter(|node| node.is_listed());
        let hits: Vec<_> = listed.flat_map(|node| forks.in_target(&node.zone, node.states)).collect();
        let Some(extent) = hits.iter().map(|hit| hit.zone.range(self.0)).reduce(Span::around) else {
            return Ok(None);
        };
        // The first hulls are the coarsest, and a little more room often keeps the bound.
        if extent.high >= ENDLESS && manner.hulls != Hulls::None && manner.crowd == 1 {
            return Err(Doubt::Coarse);
        }
        let highest = hits
            .iter()
            .filter_map(|hit| Some((hit.zone.clone().restricted(self.0, Span::only(extent.high))?, hit.states)));
        let mut ends = highest.filter_map(|(zone, states)| Spot::pick(forks, &zone, states)).take(MAX_MISSES);
        // Where differences may have added points, the greatest value needs a path.
        let is_trusted =
            !(forks.is_uneven && Z::KNOWS_ONLY_DIFFERENCES) || ends.any(|end| graph.path_to(forks, &end).is_some());
        if is_trusted { Ok(Some(extent)) } else { Err(Doubt::Coarse) }
    }
}
