//! Witnesses from invariants and rankings. Each extends the model's circuit, and leaves its nodes as they are.

use itertools::Itertools;

use crate::circuit::aiger::{Aiger, Shadow};
use crate::circuit::{Circuit, Image, Lit};

/// A number that no step raises. Each value has a justice signal that is false on all steps that keep the value.
#[derive(Default)]
pub struct Ranking {
    /// Least significant first.
    pub bits: Vec<Lit>,
    /// For each justice signal, where it is that one. They cover the invariant, and do not overlap in it.
    pub labels: Vec<Lit>,
}

impl Ranking {
    /// For an invariant under which the last of so many signals is never true.
    pub fn flat(signals: usize) -> Ranking {
        Ranking { bits: Vec::new(), labels: (1..=signals).map(|count| Lit::constant(count == signals)).collect() }
    }

    /// For [`Circuit::with_rounds_counted`], whose latches start at `first`. A step that sees a new signal or ends a
    /// round lowers the rank. One that does neither lacks the first signal that is not yet seen.
    pub fn of_rounds(circuit: &mut Circuit, first: usize, rounds: usize) -> Ranking {
        let (signals, mut all_seen) = (circuit.justice.len(), Lit::TRUE);
        let bits = circuit.latches[first..first + signals + rounds].iter().map(|latch| !latch.now).collect_vec();
        let labels = bits[..signals].iter().zip(1..).map(|(&is_unseen, count)| {
            let label = circuit.gates.and(all_seen, if count == signals { Lit::TRUE } else { is_unseen });
            all_seen = circuit.gates.and(all_seen, !is_unseen);
            label
        });
        Ranking { labels: labels.collect(), bits }
    }
}

/// The lemmas are inductive together. With no labels in the ranking, the model has no justice property.
pub fn witness(mut circuit: Circuit, lemmas: Vec<Lit>, ranking: &Ranking) -> Aiger {
    let gates = &mut circuit.gates;
    let shadows = ranking.bits.iter().map(|&of| Shadow { of, input: gates.leaf() }).collect_vec();
    let is_no_higher = shadows.iter().fold(Lit::TRUE, |so_far, &Shadow { of, input }| {
        let differ = gates.xor(of, input);
        gates.choose(differ, input, so_far)
    });
    let justice = ranking.labels.iter().map(|&label| !gates.and(label, is_no_higher)).collect();
    let bad = !gates.all(lemmas);
    Aiger { circuit: Circuit { bad, justice, ..circuit }, shadows }
}

/// From lemmas that hold after any `depth` steps in which they do, and in the first `depth`, to inductive ones.
/// The circuit gains latches for the earlier steps (Yu, Biere and Heljanko).
pub fn over_several_steps(circuit: &mut Circuit, mut lemmas: Vec<Lit>, depth: usize) -> Vec<Lit> {
    let (model, by_node) = (circuit.clone(), circuit.latches_by_node());
    let facts = [&lemmas[..], &model.constraints].concat();
    let is_read = model.gates.cone(facts.clone(), |leaf| by_node[leaf.node()].map(|latch| latch.next));
    let leaves = model.gates.leaves().filter(|leaf| is_read[leaf.node()]).collect_vec();
    // The step after the one that is added: whether the run has it, and its leaves.
    let (mut has_later, mut later) = (Lit::TRUE, leaves.clone());
    for _ in 1..depth {
        let exists = circuit.delayed(has_later, false);
        let earlier = later.iter().map(|&leaf| circuit.delayed(leaf, false)).collect_vec();
        let (mut image, gates) = (Image::of(&model.gates), &mut circuit.gates);
        leaves.iter().zip(&earlier).for_each(|(&leaf, &copy)| image.set(leaf, copy));
        let mut if_it_exists = facts.iter().map(|&fact| image.copy(&model.gates, gates, fact)).collect_vec();
        let is_first = gates.and(has_later, !exists);
        for (latch, &value) in
            leaves.iter().zip(&later).filter_map(|(leaf, value)| Some((by_node[leaf.node()]?, value)))
        {
            let next = image.copy(&model.gates, gates, latch.next);
            if_it_exists.push(!gates.xor(value, next));
            lemmas.extend(latch.reset.map(|reset| gates.or(!is_first, value.is(reset))));
        }
        lemmas.extend(if_it_exists.into_iter().chain([has_later]).map(|fact| gates.or(!exists, fact)));
        (has_later, later) = (exists, earlier);
    }
    lemmas
}
