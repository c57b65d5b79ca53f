//! A short lasso through an accepting component: a shortest way there among the nodes met so far, then
//! shortest ways from one missed condition to the next, and back.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::acceptance::{Acceptance, Judgement, Missed};
use super::cycle::Component;
use super::product::{Arc, Cursor, NodeId, Product};
use crate::budget::Stop;
use crate::trace::Lasso;

pub fn lasso(product: &mut Product, component: &Component) -> Result<Lasso, Stop> {
    let members: FxHashSet<_> = component.nodes.iter().copied().collect();
    let is_inner = |acceptance: &mut Acceptance, arc: Arc| {
        members.contains(&arc.target) && acceptance.includes(arc.missed, component.missed)
    };
    let met = product.size();
    let is_met = |_: &mut Acceptance, arc: Arc| arc.target.index() < met;
    let mut path = shortest(product, NodeId::ROOT, &is_met, &|_, arc| members.contains(&arc.target))?;
    let prefix_length = path.len() - 1;
    let entry = path[prefix_length].target;

    // Each round either closes the cycle or misses less, and missing only `component.missed` accepts.
    let (mut at, mut missed) = (entry, None::<Missed>);
    loop {
        let accepts = missed.is_some_and(|missed| matches!(product.acceptance.judge(missed), Judgement::Accepting));
        if accepts && at == entry {
            break;
        }
        let is_goal = |acceptance: &mut Acceptance, arc: Arc| match missed {
            Some(missed) if !accepts => !acceptance.includes(arc.missed, missed),
            _ => arc.target == entry,
        };
        for arc in shortest(product, at, &is_inner, &is_goal)? {
            at = arc.target;
            missed = Some(missed.map_or(arc.missed, |missed| product.acceptance.meet(missed, arc.missed)));
            path.push(arc);
        }
    }
    let mut prefix = product.kripke.states_along(&path.iter().map(|arc| arc.edge).collect::<Vec<_>>());
    let cycle = prefix.split_off(prefix_length);
    Ok(Lasso::from_states(prefix, cycle))
}

type Test<'a> = &'a dyn Fn(&mut Acceptance, Arc) -> bool;

/// A shortest path of allowed arcs that ends with a goal. There must be one.
fn shortest(product: &mut Product, start: NodeId, is_allowed: Test, is_goal: Test) -> Result<Vec<Arc>, Stop> {
    let mut reached_by = FxHashMap::<NodeId, Option<(NodeId, Arc)>>::from_iter([(start, None)]);
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        let mut cursor = Cursor::over_known_edges(node);
        while let Some(arc) = product.next_arc(&mut cursor)? {
            if !is_allowed(&mut product.acceptance, arc) {
                continue;
            }
            if is_goal(&mut product.acceptance, arc) {
                let back = std::iter::successors(Some((node, arc)), |(source, _)| reached_by[source]);
                let mut path: Vec<_> = back.map(|(_, arc)| arc).collect();
                path.reverse();
                return Ok(path);
            }
            reached_by.entry(arc.target).or_insert_with(|| {
                queue.push_back(arc.target);
                Some((node, arc))
            });
        }
    }
    unreachable!("the component is reachable and strongly connected")
}
