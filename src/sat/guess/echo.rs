//! Data registers of which one has now what the other will have a few steps later, such as the checksums at the two
//! ends of a link. They are found by comparing them in sampled states.

use itertools::{Itertools, iproduct};

use super::cast::{Cast, Kind, Part};
use super::explore::Latches;
use super::has_code;
use crate::budget::{Budget, Stop};
use crate::circuit::{Circuit, Image, Leaf, Lit, Reduced, Simulator};
use crate::sat::proof::Echo;

const MOST_DELAY: usize = 4;
const MOST_REGISTERS: usize = 32;

/// A value in each sample, 64 to a word.
type Samples = Vec<u64>;

/// Adds the gates that they need to `circuit`, of which `small` is a part.
pub fn find(
    circuit: &mut Circuit,
    small: &Reduced,
    cast: &Cast,
    samples: &[Latches],
    budget: &Budget,
) -> Result<Vec<Echo>, Stop> {
    let data = cast.shared.iter().filter(|part| part.kind == Kind::Data).take(MOST_REGISTERS).collect_vec();
    if data.len() < 2 || samples.is_empty() {
        return Ok(Vec::new());
    }
    let futures = futures(&small.circuit, samples);
    let values = |bit: Lit, delay: usize| -> Samples {
        futures.iter().map(|batch| batch[delay].values(small.image.get(bit).expect("the parts are kept"))).collect()
    };
    let differs = |part: &Part, other: &dyn Fn(usize) -> Samples| {
        let bits =
            part.bits.iter().enumerate().map(|(place, &bit)| zipped(&values(bit, 0), &other(place), |a, b| a ^ b));
        bits.reduce(|a, b| zipped(&a, &b, |a, b| a | b)).expect("a register has bits")
    };
    // An echo holds always, or unless some control has some code.
    let controls = cast.shared.iter().filter(|part| part.kind == Kind::Control);
    let exceptions = controls.flat_map(|part| part.codes.clone().map(move |code| (part, code)));
    let guards = exceptions.map(|(part, code)| {
        (Some((part, code)), differs(part, &|place| vec![(code >> place & 1).wrapping_neg(); futures.len()]))
    });
    let guards = guards.chain([(None, vec![u64::MAX; futures.len()])]).collect_vec();
    let count = |a: &Samples, b: &Samples| zipped(a, b, |a, b| a & b).iter().map(|word| word.count_ones()).sum::<u32>();
    let mut echoes: Vec<Echo> = Vec::new();
    for [a, b] in data.iter().copied().array_combinations().filter(|[a, b]| a.bits.len() == b.bits.len()) {
        budget.check()?;
        let (apart, mut best) = (differs(a, &|place| values(b.bits[place], 0)), None);
        for (delay, (early, late)) in iproduct!(0..=MOST_DELAY, [(a, b), (b, a)]) {
            let wrong = differs(early, &|place| values(late.bits[place], delay));
            for (exception, holds) in guards.iter().filter(|(_, holds)| count(holds, &wrong) == 0) {
                let varies = |bit: &&Lit| (1..count(holds, holds)).contains(&count(holds, &values(**bit, 0)));
                let merit = (count(holds, &apart), MOST_DELAY - delay, count(holds, holds));
                if 2 * early.bits.iter().filter(varies).count() > early.bits.len()
                    && best.is_none_or(|(best, _)| merit >= best)
                {
                    best = Some((merit, (early, late, delay, *exception)));
                }
            }
        }
        let Some((_, (early, late, delay, exception))) = best else { continue };
        let guard = circuit.extend(budget, |wires| {
            exception.map_or(Lit::TRUE, |(part, code)| !has_code(wires, &part.bits, code).lit)
        })?;
        let later = ahead(circuit, &late.bits, delay);
        let read = circuit.gates.cone(later.iter().copied(), |_| None);
        if early.bits.iter().all(|bit| !read[bit.node()]) {
            echoes.push(Echo { guard, merges: early.bits.iter().copied().zip(later).collect() });
        }
    }
    Ok(echoes)
}

fn zipped(a: &Samples, b: &Samples, join: fn(u64, u64) -> u64) -> Samples {
    a.iter().zip(b).map(|(&a, &b)| join(a, b)).collect()
}

/// For each batch of samples, its latches after each delay, when all inputs are false.
fn futures<'c>(circuit: &'c Circuit, samples: &[Latches]) -> Vec<Vec<Simulator<'c>>> {
    let of_batch = |batch: &[Latches]| {
        let mut now = Simulator::new(circuit, |_| 0);
        now.place(|index| batch.iter().cycle().take(64).fold(0, |word, sample| word << 1 | u64::from(sample[index])));
        let later = |before: &Simulator<'c>| {
            let mut after = before.clone();
            after.settle(|_| 0);
            after.advance();
            Some(after)
        };
        std::iter::successors(Some(now), later).take(MOST_DELAY + 1).collect()
    };
    samples.chunks(64).map(of_batch).collect()
}

/// What some latches will be after a delay in which all inputs are false, as functions of the latches now.
fn ahead(circuit: &mut Circuit, bits: &[Lit], delay: usize) -> Vec<Lit> {
    (0..delay).fold(bits.to_vec(), |bits, _| {
        let (source, latches) = (circuit.gates.clone(), circuit.latches_by_node());
        let (mut next, mut now) = (Image::of(&source), Image::of(&source));
        let kept = |_: &mut _, leaf: Lit| Leaf::Becomes(latches[leaf.node()].map_or(Lit::FALSE, |latch| latch.now));
        let mut stepped = |gates: &mut _, leaf: Lit| {
            Leaf::Becomes(
                latches[leaf.node()].map_or(Lit::FALSE, |latch| now.copy_with(&source, gates, latch.next, kept)),
            )
        };
        bits.into_iter().map(|bit| next.copy_with(&source, &mut circuit.gates, bit, &mut stepped)).collect()
    })
}
