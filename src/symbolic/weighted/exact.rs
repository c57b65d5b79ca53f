//! An interval of one exact weight. No path dominates another here, so every pair of a weight and a state is kept.
//!
//! The search ends if the length is bounded or the cycles do not have both signs: a weight that no path can bring back
//! to the wanted one is dropped. Otherwise it may run into its limit.

use std::collections::BTreeMap;

use super::graph::{Graph, add};
use super::heaviest::{Greatest, greatest};
use crate::bdd::{Bdd, halt};
use crate::budget::Stop;
use crate::logic::weighted::Measure;
use crate::symbolic::search::{Trail, Witness};

/// The most pairs of a length and a weight that are tried.
const MAX_SUMS: usize = 100_000;

/// A shortest interval of just the measure's weight, as the trail from its start and the run after its end.
pub fn exactly(graph: &mut Graph, measure: &Measure) -> Option<(Trail, Witness)> {
    let (wanted, lengths) = (measure.least, (measure.shortest, measure.longest));
    let unit = graph.weights.iter().fold(0, |unit, (weight, _)| gcd(unit, weight.unsigned_abs()));
    if !wanted.unsigned_abs().is_multiple_of(unit) {
        return None;
    }
    // The most that the rest of an interval can add, and then the most that it can take away.
    let mut reach = [0, 0];
    for (reach, sign) in reach.iter_mut().zip([1, -1]) {
        if greatest(graph, &graph.starts, &graph.ends, lengths) < Greatest::Weight(sign * wanted) {
            return None;
        }
        *reach = match greatest(graph, &graph.states, &graph.ends, (1, None)) {
            Greatest::Weight(weight) => weight.max(0),
            _ => i128::MAX,
        };
        graph.weights.iter_mut().for_each(|(weight, _)| *weight = -*weight);
    }
    let is_hopeful = |weight: i128| (-reach[1]..=reach[0]).contains(&(wanted - weight));

    let mut layers: Vec<BTreeMap<i128, Bdd>> = vec![graph.weighed(&graph.starts).into_iter().collect()];
    let (mut seen, mut sums) = (BTreeMap::new(), 0);
    let ends = loop {
        let (length, layer) = (layers.len() as u64, &layers[layers.len() - 1]);
        if length >= measure.shortest {
            if let Some(states) = layer.get(&wanted).filter(|states| states.intersects(&graph.ends)) {
                break states.and(&graph.ends);
            }
            layer.iter().for_each(|(&weight, states)| add(&mut seen, weight, states.clone()));
        }
        if layer.is_empty() || Some(length) == measure.longest {
            return None;
        }
        sums += layer.len();
        if sums > MAX_SUMS {
            halt(Stop::limit(format!(
                "an equation on durations takes more than {MAX_SUMS} partial sums (the limit on partial sums)"
            )));
        }
        let mut next = BTreeMap::new();
        for (weight, states) in layer {
            for (gain, successors) in graph.successors(states).into_iter().filter(|(gain, _)| is_hopeful(weight + gain))
            {
                let known = seen.get(&(weight + gain));
                add(&mut next, weight + gain, known.map_or(successors.clone(), |known| successors.and_not(known)));
            }
        }
        layers.push(next);
    };
    let (mut trail, rest) = graph.leave(&ends);
    let mut weight = wanted;
    for layer in layers.iter().rev().skip(1) {
        weight -= graph.settle(&mut trail);
        graph.retreat(&mut trail, &layer[&weight]);
    }
    Some((trail, rest))
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
