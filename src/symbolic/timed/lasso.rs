//! A fair lasso that passes the machine's target, which is closed under successors and reads no timer.
//!
//! There is none if a complete graph has no recurrent edge in the target. A cycle of zones need not be one of
//! states, so a lasso is built from one state, the *anchor*, by a search of its own for a way back to just that state.

use itertools::Itertools;

use super::cycles::Edge;
use super::forks::Forks;
use super::graph::{Graph, Hulls, Manner, Node, Origin};
use super::machine::{Spot, Tour};
use super::quest::{Doubt, MAX_MISSES, Quest};
use super::trail::Stretch;
use crate::zone::Zone;

/// The anchors tried in one look at the cycles.
const ANCHORS: usize = 3;
/// How often an anchor with no way back is replaced by a later state.
const HOPS: usize = 3;
/// The most restarts of timers that a path is followed through, to see that it ends.
const RESTARTS: usize = 24;
/// A search on the side may always add so many nodes. Beyond that, twice those of the main one.
const FREE_NODES: usize = 400;

pub struct FairLasso;

pub struct Loop {
    pub stem: Vec<Stretch>,
    pub cycle: Vec<Stretch>,
}

impl Loop {
    fn after(self, path: Vec<Stretch>) -> Loop {
        Loop { stem: [path, self.stem].concat(), cycle: self.cycle }
    }
}

impl Quest for FairLasso {
    type Answer = Option<Loop>;
    const DIVIDES: bool = true;

    fn pursue<Z: Zone>(&self, forks: &mut Forks, manner: Manner) -> Result<Option<Loop>, Doubt> {
        search(Graph::<Z>::from_initial(forks, manner), forks, None)
    }
}

fn seeded<Z: Zone>(forks: &mut Forks, seed: &Spot, manner: Manner) -> Graph<Z> {
    let (mut graph, states) = (Graph::new(manner), forks.set(forks.machine.system.only(&seed.state)));
    graph.add(forks, Z::of_point(&seed.point), states, Origin::Seed);
    graph
}

/// With `most_nodes` it is a search on the side, from one state of the target, and only a lasso counts.
fn search<Z: Zone>(mut graph: Graph<Z>, forks: &mut Forks, most_nodes: Option<usize>) -> Result<Option<Loop>, Doubt> {
    let (mut in_target, mut examined, mut misses, mut next_look) = (Vec::new(), 0, 0, 1);
    // Hulls hold states that no path leads to, so they are left to prove that there is no lasso.
    let seeks_lassos = graph.manner.hulls == Hulls::None;
    loop {
        let fresh =
            (examined..graph.nodes.len()).filter(|&id| forks[graph.nodes[id].states].intersects(&forks.machine.target));
        in_target.extend(fresh);
        examined = graph.nodes.len();
        let is_last = graph.is_complete() || graph.is_stalled() || most_nodes.is_some_and(|most| examined > most);
        if !is_last && in_target.len() < next_look {
            graph.advance(forks);
            continue;
        }
        let room = most_nodes.unwrap_or(FREE_NODES + 2 * examined);
        // Most violations can go on from wherever they are first seen.
        if let Some(&id) = in_target.get(next_look - 1).filter(|_| most_nodes.is_none() && seeks_lassos) {
            let start = Spot::pick(forks, &graph.nodes[id].zone, graph.nodes[id].states);
            match start.and_then(|start| Some((graph.path_to(forks, &start)?, start))) {
                Some((path, start)) => {
                    if let Ok(Some(lasso)) = search(seeded::<Z>(forks, &start, graph.manner), forks, Some(room)) {
                        return Ok(Some(lasso.after(path)));
                    }
                }
                // Differences lose how a length goes with the count of a cascade.
                None if forks.counts_laps && Z::KNOWS_ONLY_DIFFERENCES => return Err(Doubt::Coarse),
                None => misses += 1,
            }
        }
        next_look = 4 * in_target.len();
        let listed = in_target.iter().copied().filter(|&id| graph.nodes[id].is_listed()).collect_vec();
        let (edges, is_closed) = graph.edges(forks, &listed);
        let mut components = graph.recurrent(forks, edges);
        let mut lasso = if seeks_lassos { through(&graph, forks, &components, room) } else { None };
        if lasso.is_none() && (graph.is_complete() || !seeks_lassos) {
            components = components.into_iter().flat_map(|part| graph.recurrent_by_states(forks, part)).collect();
            lasso = if seeks_lassos { through(&graph, forks, &components, room) } else { None };
        }
        if lasso.is_some() || graph.is_complete() && is_closed && components.is_empty() {
            return Ok(lasso);
        }
        if graph.is_complete()
            && is_closed
            && most_nodes.is_none()
            && dies_out(forks, &components, graph.manner, RESTARTS)
        {
            return Ok(None);
        }
        // More zones would not take away a cycle that is there.
        if is_last || !components.is_empty() && (misses >= MAX_MISSES / 4 || !seeks_lassos) {
            return Err(if graph.is_complete() || misses > 0 { Doubt::Coarse } else { Doubt::Crowded });
        }
    }
}

/// Whether no fair path stays on these edges. A node may join states that one path cannot have in turn. But a fair
/// path restarts a timer again and again, so it stays within what follows from such restarts, and that is less.
fn dies_out<Z: Zone>(forks: &mut Forks, components: &[Vec<Edge<Z>>], manner: Manner, tries: usize) -> bool {
    let mut graph = Graph::<Z>::new(manner);
    components
        .iter()
        .flatten()
        .filter(|edge| !edge.is_progress())
        .for_each(|edge| graph.add(forks, edge.zone.clone(), edge.states, Origin::Seed));
    while !graph.is_complete() && !graph.is_stalled() {
        graph.advance(forks);
    }
    let listed = graph.nodes.iter().positions(Node::is_listed).collect_vec();
    let (edges, is_closed) = graph.edges(forks, &listed);
    let components = graph.recurrent(forks, edges);
    let left = components.into_iter().flat_map(|part| graph.recurrent_by_states(forks, part)).collect_vec();
    is_closed && (left.is_empty() || tries > 1 && dies_out(forks, &left, manner, tries - 1))
}

/// A lasso through one of the edges. Where an edge fixes most timers, a path that takes it twice is back where it was.
fn through<Z: Zone>(graph: &Graph<Z>, forks: &mut Forks, components: &[Vec<Edge<Z>>], room: usize) -> Option<Loop> {
    let ranked = components.iter().flat_map(|edges| {
        let best = edges.iter().sorted_by_cached_key(|edge| (edge.zone.freedom(), edge.from)).take(ANCHORS);
        best.enumerate()
    });
    // A loop of one step lets a free-running clock come back by itself.
    let resting = components.iter().flatten().find(|edge| edge.may_rest());
    let best = ranked.sorted_by_key(|&(rank, edge)| (rank, edge.from)).take(ANCHORS).map(|(_, edge)| edge);
    resting.into_iter().chain(best).find_map(|edge| {
        let mut anchor = Spot::pick(forks, &edge.zone, edge.states)?;
        let mut stem = graph.path_to(forks, &anchor)?;
        for _ in 0..HOPS {
            let (path, end) = tour::<Z>(forks, &anchor, graph.manner, room)?;
            let Some(end) = end else { return Some(Loop { stem, cycle: path }) };
            stem.extend(path);
            anchor = end;
        }
        None
    })
}

/// A path from `anchor` that meets every fairness condition, with the state that it ends in unless that is the anchor.
fn tour<Z: Zone>(
    forks: &mut Forks,
    anchor: &Spot,
    manner: Manner,
    room: usize,
) -> Option<(Vec<Stretch>, Option<Spot>)> {
    let (Tour { stage, done }, manager) = (&forks.machine.tour, forks.machine.manager());
    let (mut start, mut back) = (anchor.clone(), anchor.clone());
    stage.write(&mut start.state, Tour::START);
    stage.write(&mut back.state, *done);
    let (mut graph, mut examined) = (seeded::<Z>(forks, &start, manner), 0);
    while !graph.is_complete() && examined <= room {
        graph.advance(forks);
        let mut fresh = graph.nodes[examined..].iter();
        if fresh.any(|node| node.zone.contains(&back.point) && forks[node.states].holds(&back.state))
            && let Some(cycle) = graph.path_to(forks, &back)
        {
            return Some((cycle, None));
        }
        examined = graph.nodes.len();
    }
    let is_done = stage.is(manager, *done);
    let finished = graph.nodes.iter().rev().filter(|node| forks[node.states].intersects(&is_done));
    let latest = finished.min_by_key(|node| node.zone.freedom())?;
    let states = forks.set(forks[latest.states].and(&is_done));
    let end = Spot::pick(forks, &latest.zone, states)?;
    Some((graph.path_to(forks, &end)?, Some(end)))
}
