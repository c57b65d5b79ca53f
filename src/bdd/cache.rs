//! The memo of one operation: a table that forgets on collision, and grows with the work done.
//!
//! Most operations are tiny, so the table starts small enough to clear in no time. A slot is the
//! first operand plus a hash of the second: operands are stored in post-order, so a walk over the
//! larger one then touches the table almost in sequence.

use super::halt::OrHalt;
use super::nodes::Pointer;
use crate::budget::Budget;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// Zero in an empty slot. No operation asks about two false operands.
    operands: [Pointer; 2],
    result: Pointer,
}

#[derive(Default)]
pub struct Cache {
    entries: Vec<Entry>,
    insertions: usize,
}

const SMALLEST: usize = 32;
/// Larger tables are given back between operations.
pub const KEPT_SLOTS: usize = 1 << 18;

impl Cache {
    pub fn reset(&mut self, expected: usize) {
        self.entries.clear();
        self.entries.resize(expected.next_power_of_two().max(SMALLEST), Entry::default());
        self.insertions = 0;
    }

    pub fn size(&self) -> usize {
        self.entries.len()
    }

    pub fn release(&mut self) {
        if self.entries.capacity() > KEPT_SLOTS {
            self.entries = Vec::new();
        }
    }

    #[inline]
    fn slot(&self, [a, b]: [Pointer; 2]) -> usize {
        (a as usize + (u64::from(b).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize) & (self.entries.len() - 1)
    }

    #[inline]
    pub fn get(&self, a: Pointer, b: Pointer) -> Option<Pointer> {
        let entry = &self.entries[self.slot([a, b])];
        (entry.operands == [a, b]).then_some(entry.result)
    }

    #[inline]
    pub fn put(&mut self, a: Pointer, b: Pointer, result: Pointer, budget: &Budget) {
        self.insertions += 1;
        if self.insertions > self.entries.len() {
            self.grow(budget);
        }
        let slot = self.slot([a, b]);
        self.entries[slot] = Entry { operands: [a, b], result };
    }

    /// Doubles in place: an entry either stays or moves to the same slot of the new half.
    #[cold]
    fn grow(&mut self, budget: &Budget) {
        let half = self.entries.len();
        if half >= KEPT_SLOTS {
            budget.reserve(half * size_of::<Entry>()).or_halt();
        }
        self.entries.extend_from_within(..);
    }
}
