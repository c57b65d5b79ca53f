//! Binary counters in tester bits: the paper's obligations, at log c bits each.

use crate::bdd::{Bit, Manager};
use crate::bits::{Number, width_of};

/// Most significant bit first.
#[derive(Clone, Default)]
pub struct Counter(pub Vec<Bit>);

impl Counter {
    /// A counter up to `most` for each state that is `wanted`, and one without bits for each other.
    /// They are copied into one another, so their bits are interleaved. Also returns all the bits.
    pub fn interleaved(manager: &Manager, wanted: &[bool], most: u64) -> (Vec<Counter>, Vec<Bit>) {
        let (mut counters, mut bits) = (vec![Counter::default(); wanted.len()], Vec::new());
        for _ in 0..width_of(most) {
            for (counter, _) in counters.iter_mut().zip(wanted).filter(|&(_, &wanted)| wanted) {
                let bit = manager.new_bit();
                counter.0.push(bit);
                bits.push(bit);
            }
        }
        (counters, bits)
    }

    pub fn now(&self, manager: &Manager) -> Number {
        Number::of_vars(manager, self.0.iter().map(|bit| bit.now()))
    }

    pub fn next(&self, manager: &Manager) -> Number {
        Number::of_vars(manager, self.0.iter().map(|bit| bit.next()))
    }
}

/// A distance in `1..=most`, or 0 for none, one step further away.
pub fn one_further(distance: &Number, most: u64) -> Number {
    let stays = distance.at_least(1).and_not(&distance.at_least(most.into()));
    distance.increment(&stays, width_of(most)).when(&stays)
}
