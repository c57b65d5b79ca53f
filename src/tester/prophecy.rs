//! Bits that say whether a copy of a monitor will accept later.
//!
//! `later[q]` says that a copy in q at the next position will accept, there or after. Its equation
//! also has a false solution that waits for ever, which Büchi sets rule out. A wrong guess shows
//! only later, as a dead end or an unfair loop.

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::counter::{Counter, one_further};
use super::gadget::Gadget;
use super::monitor::Monitor;
use crate::bdd::Bdd;
use crate::bits::Number;

/// For each state, the signal `later`, with acceptance at most `within` steps ahead if that is given.
pub fn later(monitor: &Monitor, within: Option<u64>) -> (Vec<Bdd>, Gadget) {
    let manager = monitor.manager();
    let hopeful = monitor.hopeful();
    let open =
        monitor.states.iter().zip(&hopeful).map(|(state, &hopeful)| hopeful && !state.accepts.is_true()).collect_vec();
    let (counters, bits) = Counter::interleaved(manager, &open, within.unwrap_or(1));
    // The distance to acceptance, or 0 for none. With no bound, any distance is 1.
    let distance = |(state, counter): (usize, &Counter)| match open[state] {
        true => counter.now(manager),
        false => Number::constant(manager, hopeful[state].into()),
    };
    let distances = counters.iter().enumerate().map(distance).collect_vec();
    let later = distances.iter().map(|distance| distance.is_zero().not()).collect_vec();
    let mut gadget = Gadget { bits: vec![bits], ..Gadget::default() };
    for index in open.iter().positions(|&open| open) {
        let state = &monitor.states[index];
        let value = match within {
            None => Number::unsigned(manager, [state.accepts.or(&monitor.step(index, &later))]),
            Some(most) => {
                let arms = state.edges.iter().map(|(guard, target)| one_further(&distances[*target], most).when(guard));
                let onwards = arms.fold(Number::constant(manager, 0), |all, arm| all.zip(&arm, Bdd::or));
                Number::choose(&state.accepts, &Number::constant(manager, 1), &onwards)
            }
        };
        gadget.steps.push(distances[index].equals(&value.map(Bdd::primed)));
    }
    if within.is_none() {
        forbid_endless_waiting(monitor, &open, &later, &mut gadget);
    }
    (later, gadget)
}

fn forbid_endless_waiting(monitor: &Monitor, open: &[bool], later: &[Bdd], gadget: &mut Gadget) {
    let manager = monitor.manager();
    let mut waiting = DiGraph::<(), Bdd, usize>::default();
    let nodes = open.iter().map(|_| waiting.add_node(())).collect_vec();
    for source in open.iter().positions(|&open| open) {
        let state = &monitor.states[source];
        for (guard, target) in state.edges.iter().filter(|(_, target)| open[*target]) {
            let waits = guard.and_not(&state.accepts);
            if !waits.is_false() {
                waiting.add_edge(nodes[source], nodes[*target], waits);
            }
        }
    }
    for component in kosaraju_scc(&waiting) {
        if let [only] = component[..] {
            let stays = waiting.find_edge(only, only).map(|edge| &waiting[edge]);
            gadget.fair.extend(stays.map(|stays| later[only.index()].and(stays).not()));
            continue;
        }
        // One Büchi set for each state would be unsound: a copy could wait for ever by moving on.
        // A breakpoint follows the copies that were promised when all were last clear.
        let bits = component.iter().map(|_| manager.new_bit()).collect_vec();
        let owing: FxHashMap<_, _> =
            component.iter().zip(&bits).map(|(&node, bit)| (node, manager.var(bit.now()))).collect();
        let clear = manager.cube(bits.iter().map(|bit| (bit.now(), false)));
        for &target in &component {
            let carried = waiting.edges_directed(target, petgraph::Incoming).filter_map(|edge| {
                owing.get(&petgraph::visit::EdgeRef::source(&edge)).map(|owing| owing.and(edge.weight()))
            });
            let owes = clear.choose(&later[target.index()], &manager.any(carried));
            gadget.steps.push(owing[&target].primed().iff(&owes));
        }
        gadget.bits.push(bits);
        gadget.init.push(clear.clone());
        gadget.fair.push(clear);
    }
}
