//! A random solution of a BDD, each as likely as any other. It uses only integers, so a seed means the same everywhere.

use oorandom::Rand64;

use crate::bdd::{Assignment, Bdd, Var};

/// Gives `vars` values that satisfy `function`, which reads no others and is not false.
pub fn sample(function: &Bdd, vars: impl Iterator<Item = Var>, assignment: &mut Assignment, random: &mut Rand64) {
    vars.for_each(|var| assignment.set(var, random.rand_range(0..2) == 1));
    let decisions = function.decisions();
    let mut shares = vec![Share::NONE, Share::ALL];
    for decision in &decisions {
        shares.push(shares[decision.low].mean(shares[decision.high]));
    }
    let mut at = shares.len() - 1;
    while let Some(decision) = at.checked_sub(2).map(|index| &decisions[index]) {
        let (low, high, _) = shares[decision.low].aligned(shares[decision.high]);
        let is_high = random.rand_range(0..low + high) >= low;
        assignment.set(decision.var, is_high);
        at = if is_high { decision.high } else { decision.low };
    }
}

/// The share of all valuations that satisfy a node: `digits` times 2 to the minus `shift`, to about 60 bits.
#[derive(Clone, Copy)]
struct Share {
    digits: u64,
    shift: u32,
}

impl Share {
    const NONE: Share = Share { digits: 0, shift: u32::MAX };
    const ALL: Share = Share { digits: 1 << 61, shift: 61 };

    /// Both digits under the shift of the larger.
    fn aligned(self, other: Share) -> (u64, u64, u32) {
        let shift = self.shift.min(other.shift);
        let [own, others] = [self, other].map(|share| share.digits.checked_shr(share.shift - shift).unwrap_or(0));
        (own, others, shift)
    }

    fn mean(self, other: Share) -> Share {
        let (own, others, shift) = self.aligned(other);
        let carry = (own + others).ilog2() - Share::ALL.digits.ilog2();
        Share { digits: (own + others) >> carry, shift: shift + 1 - carry }
    }
}
