//! `COMPUTE`: a shortest path, or a longest one in the states that cannot wait for ever.

use itertools::Itertools;

use super::graph::{Graph, Set};
use super::labels::{Labels, staying};
use super::path::Path;
use crate::budget::{Budget, Stop};
use crate::logic::ctl::{Compute, Extreme};
use crate::model::Model;
use crate::trace::branching::{Distance, Measurement};

pub fn compute(model: &Model, compute: &Compute, budget: &Budget) -> Result<Measurement, Stop> {
    let graph = Graph::new(model, budget)?;
    let mut labels = Labels::new(&graph)?;
    let (is_start, is_end) = (labels.of(&compute.dag, compute.start)?, labels.of(&compute.dag, compute.end)?);
    let fair = labels.fair.clone();
    let starts = (0..graph.size()).filter(|&state| fair[state] && is_start[state]).collect_vec();
    let (start, arcs) = if compute.extreme == Extreme::Min {
        match graph.shortest(&starts, |_| true, |state| fair[state] && is_end[state])? {
            Some(way) => way,
            None => return Ok(Measurement::bare(Distance::Infinite)),
        }
    } else {
        let has_trace = fair.contains(&true);
        let occurs = |set: &Set| (0..graph.size()).any(|state| set[state] && (fair[state] || !has_trace));
        if !occurs(&is_start) || !occurs(&is_end) {
            return Ok(Measurement::bare(Distance::Undefined));
        }
        let waiting = graph.set(|state| fair[state] && !is_end[state])?;
        let waits = longest_waits(&graph, &fair, &waiting)?;
        let Some(&start) = starts.iter().min_by_key(|&&state| waits[state].map(std::cmp::Reverse)) else {
            return Ok(Measurement::bare(Distance::Steps(0)));
        };
        let Some(steps) = waits[start] else {
            let endless = staying(&graph, &waiting)?;
            let Some(&start) = starts.iter().find(|&&state| endless[state]) else {
                return Ok(Measurement::bare(Distance::Infinite));
            };
            let mut path = path_to(&mut labels, start)?;
            let first = path.arcs.len() as u64;
            path.close(&waiting)?;
            return Ok(Measurement::endless(compute, first, path.lasso()));
        };
        let descend = |state: &mut usize, left| {
            let arc = graph.leaving(*state).find(|&arc| waits[graph.arcs[arc].target] == Some(left))?;
            *state = graph.arcs[arc].target;
            Some(arc)
        };
        (start, (0..steps).rev().scan(start, descend).collect())
    };
    let mut path = path_to(&mut labels, start)?;
    path.arcs.extend(&arcs);
    Ok(Measurement::attained(compute, arcs.len() as u64, path.lasso()))
}

fn path_to<'s, 'a>(labels: &'s mut Labels<'a>, goal: usize) -> Result<Path<'s, 'a>, Stop> {
    let way = labels.graph.shortest(&labels.graph.initial, |_| true, |state| state == goal)?;
    let (start, arcs) = way.expect("every state is reachable");
    let mut path = Path::new(labels, start);
    path.arcs = arcs;
    Ok(path)
}

/// For each fair state, the most steps until it stops waiting, if there is a most. A state follows its successors.
fn longest_waits(graph: &Graph, fair: &Set, waiting: &Set) -> Result<Vec<Option<u64>>, Stop> {
    let (mut sources, mut open) = (vec![Vec::new(); graph.size()], vec![0usize; graph.size()]);
    for arc in graph.arcs.iter().filter(|arc| waiting[arc.source] && fair[arc.target]) {
        graph.budget.tick()?;
        sources[arc.target].push(arc.source);
        open[arc.source] += 1;
    }
    let mut waits = vec![None; graph.size()];
    let mut layer = (0..graph.size()).filter(|&state| fair[state] && !waiting[state]).collect_vec();
    let mut steps = 0;
    while !layer.is_empty() {
        for state in std::mem::take(&mut layer) {
            graph.budget.tick()?;
            waits[state] = Some(steps);
            for &source in &sources[state] {
                open[source] -= 1;
                layer.extend((open[source] == 0).then_some(source));
            }
        }
        steps += 1;
    }
    Ok(waits)
}
