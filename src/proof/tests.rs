//! The check, on witnesses that are damaged, against a search of the model's states.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::Index;

use super::{Certificate, Ranking, check, over_several_steps, witness};
use crate::budget::Budget;
use crate::circuit::aiger::Aiger;
use crate::circuit::{Circuit, Gates, Image, Lit};

fn accepts(model: &Circuit, witness: &Aiger) -> bool {
    let model = Aiger { circuit: model.clone(), shadows: Vec::new() };
    let [model, witness] = [&model, witness].map(|file| file.write(&Default::default()));
    check(&Certificate { model, witness }, &Budget::default()).is_ok()
}

/// Three latches, each a step behind the last. The first stays false, and the last must.
fn pipeline() -> (Circuit, Vec<Lit>) {
    let mut circuit = Circuit::default();
    let (_, first) = circuit.latch(Some(false));
    let second = circuit.delayed(first, false);
    circuit.bad = circuit.delayed(second, false);
    let lemmas = vec![!first, !second, !circuit.bad];
    (circuit, lemmas)
}

#[test]
fn each_lemma_is_needed() {
    let (model, lemmas) = pipeline();
    for kept in lemmas.iter().copied().powerset() {
        assert_eq!(accepts(&model, &witness(model.clone(), kept.clone(), &Ranking::default())), kept == lemmas);
    }
}

#[test]
fn induction_needs_its_depth() {
    let (model, lemmas) = pipeline();
    for depth in 1..5 {
        let mut longer = model.clone();
        let lemmas = over_several_steps(&mut longer, vec![lemmas[2]], depth);
        assert_eq!(accepts(&model, &witness(longer, lemmas, &Ranking::default())), depth >= 3, "{depth}");
    }
}

/// A counter of two bits that an input lets go up to 3. It is fair only while the input is true below that.
fn countdown() -> (Circuit, Aiger) {
    let mut circuit = Circuit::default();
    let (go, [(_, low), (_, high)]) = (circuit.gates.leaf(), [(); 2].map(|()| circuit.latch(Some(false))));
    let is_full = circuit.gates.and(low, high);
    let counts = circuit.gates.and(go, !is_full);
    let carries = circuit.gates.and(counts, low);
    circuit.latches[0].next = circuit.gates.xor(low, counts);
    circuit.latches[1].next = circuit.gates.or(high, carries);
    circuit.justice = vec![go, !is_full];
    let ranking = Ranking { bits: vec![!low, !high], labels: vec![!is_full, is_full] };
    (circuit.clone(), witness(circuit, Vec::new(), &ranking))
}

/// The same file with one operand of a gate negated, or one latch's reset or next value.
fn flipped(file: &Aiger, at: &Index) -> Aiger {
    let (old, mut gates, mut image) = (&file.circuit, Gates::default(), Image::of(&file.circuit.gates));
    let place = at.index(2 * old.gates.size());
    for node in (1..old.gates.size()).map(Lit::of_node) {
        let operands = old
            .gates
            .operands(node)
            .map(|pair| [0, 1].map(|side| image.get(pair[side]).unwrap().is(place != 2 * node.node() + side)));
        image.set(node, if let Some([a, b]) = operands { gates.and(a, b) } else { gates.leaf() });
    }
    let (mut new, own) = (file.clone(), |lit: &mut Lit| *lit = image.get(*lit).unwrap());
    for latch in &mut new.circuit.latches {
        latch.next = latch.next.is(place != 2 * latch.now.node());
        latch.reset = latch.reset.map(|reset| reset != (place == 2 * latch.now.node() + 1));
        [&mut latch.now, &mut latch.next].into_iter().for_each(own);
    }
    new.circuit.justice.iter_mut().chain([&mut new.circuit.bad]).for_each(own);
    new.shadows.iter_mut().flat_map(|shadow| [&mut shadow.of, &mut shadow.input]).for_each(own);
    new.circuit.gates = gates;
    new
}

/// Whether a circuit with one input has a fair run, by the closure of its steps.
fn has_fair_run(circuit: &Circuit) -> bool {
    let value = |state: usize, input: bool, lit: Lit| {
        let mut image = Image::of(&circuit.gates);
        image.set(circuit.inputs()[0], Lit::constant(input));
        circuit
            .latches
            .iter()
            .zip(0..)
            .for_each(|(latch, at)| image.set(latch.now, Lit::constant(state >> at & 1 == 1)));
        image.copy(&circuit.gates, &mut Gates::default(), lit) == Lit::TRUE
    };
    let number = |bits: Vec<bool>| bits.into_iter().rev().fold(0, |number, bit| 2 * number + usize::from(bit));
    let next = |state, input| number(circuit.latches.iter().map(|latch| value(state, input, latch.next)).collect());
    let reached = |from: usize| {
        (0..4).fold(vec![from], |states, _| {
            states.iter().flat_map(|&own| [own, next(own, false), next(own, true)]).unique().collect()
        })
    };
    reached(number(circuit.latches.iter().map(|latch| latch.reset == Some(true)).collect())).into_iter().any(|anchor| {
        let steps = reached(anchor).into_iter().cartesian_product([false, true]);
        let in_cycles = steps.filter(|&(state, input)| reached(next(state, input)).contains(&anchor)).collect_vec();
        circuit.justice.iter().all(|&signal| in_cycles.iter().any(|&(state, input)| value(state, input, signal)))
    })
}

proptest! {
    #[test]
    fn a_flipped_gate_never_proves_a_model_that_has_a_fair_run(at: Index, flips_the_model: bool) {
        let (model, right) = countdown();
        prop_assert!(accepts(&model, &right) && !has_fair_run(&model));
        // The model is the witness's own circuit with the old signals, so both are flipped alike.
        let own = Aiger { circuit: Circuit { justice: model.justice.clone(), ..right.circuit.clone() }, shadows: Vec::new() };
        let changed = if flips_the_model { flipped(&own, &at).circuit } else { own.circuit };
        prop_assert!(!(accepts(&changed, &flipped(&right, &at)) && has_fair_run(&changed)));
    }
}

#[test]
fn a_ranking_must_fall_and_have_the_right_labels() {
    let (model, _) = countdown();
    let ([low, high], is_full) = ([0, 1].map(|at| model.latches[at].now), !model.justice[1]);
    for (bits, labels) in [
        (vec![low, high], vec![!is_full, is_full]),
        (vec![!high, !low], vec![!is_full, is_full]),
        (vec![!high], vec![!is_full, is_full]),
        (vec![!low, !high], vec![is_full, !is_full]),
        (vec![!low, !high], vec![!is_full, Lit::FALSE]),
    ] {
        assert!(!accepts(&model, &witness(model.clone(), Vec::new(), &Ranking { bits, labels })));
    }
}
