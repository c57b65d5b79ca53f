//! Random lassos over p and q.

use std::fmt;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::model::{State, Value};
use crate::trace::{Block, Lasso};

/// Blocks as their repeat and their letters. Bit 0 of a letter is p, and bit 1 is q.
#[derive(Clone)]
pub struct Letters {
    pub prefix: Vec<(u64, Vec<u8>)>,
    pub cycle: Vec<(u64, Vec<u8>)>,
}

fn unroll(blocks: &[(u64, Vec<u8>)]) -> Vec<u8> {
    blocks.iter().flat_map(|(repeat, letters)| letters.repeat(*repeat as usize)).collect()
}

impl Letters {
    pub fn new(prefix: &[(u64, &[u8])], cycle: &[(u64, &[u8])]) -> Letters {
        let owned =
            |blocks: &[(u64, &[u8])]| blocks.iter().map(|&(repeat, letters)| (repeat, letters.to_vec())).collect();
        Letters { prefix: owned(prefix), cycle: owned(cycle) }
    }

    /// A lasso of `FREE_MODEL`, block for block.
    pub fn lasso(&self) -> Lasso {
        let state = |letter: &u8| -> State { vec![Value::Bool(letter & 1 != 0), Value::Bool(letter & 2 != 0)] };
        let block = |(repeat, letters): &(u64, Vec<u8>)| Block::flat(*repeat, letters.iter().map(state).collect());
        Lasso { prefix: self.prefix.iter().map(block).collect(), cycle: self.cycle.iter().map(block).collect() }
    }

    /// A model whose one trace is this word.
    pub fn only_trace(&self) -> String {
        let start = unroll(&self.prefix).len();
        let letters = [unroll(&self.prefix), unroll(&self.cycle)].concat();
        let last = letters.len() - 1;
        let holds =
            |bit: u8| letters.iter().positions(|letter| letter & bit != 0).map(|at| format!(" | t = {at}")).join("");
        format!(
            "MODULE main VAR t : 0..{}; ASSIGN init(t) := 0; next(t) := t >= {last} ? {start} : t + 1; \
             DEFINE p := FALSE{}; q := FALSE{};",
            last + 1,
            holds(1),
            holds(2)
        )
    }
}

/// As Spot writes it, with the repeat after each repeated block.
impl fmt::Debug for Letters {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let block = |(repeat, letters): &(u64, Vec<u8>)| {
            let text = letters.iter().map(|&letter| ["1", "p", "q", "p&q"][letter as usize]).join("; ");
            if *repeat == 1 { text } else { format!("({text})^{repeat}") }
        };
        let prefix = self.prefix.iter().map(|part| block(part) + "; ").join("");
        write!(out, "{prefix}cycle{{{}}}", self.cycle.iter().map(block).join("; "))
    }
}

/// Up to `most` letters in the prefix, and as many in the cycle.
pub fn plain(most: usize) -> impl Strategy<Value = Letters> {
    let once = |letters: Vec<u8>| if letters.is_empty() { Vec::new() } else { vec![(1, letters)] };
    (vec(0..4u8, 0..=most), vec(0..4u8, 1..=most))
        .prop_map(move |(prefix, cycle)| Letters { prefix: once(prefix), cycle: once(cycle) })
}

/// A few blocks, each repeated up to `most` times.
pub fn folded(most: u64) -> impl Strategy<Value = Letters> {
    let block = move || (prop_oneof![Just(1), 1..=most], prop_oneof![3 => vec(0..4u8, 1), 1 => vec(0..4u8, 2..=3)]);
    (vec(block(), 0..=3), vec(block(), 1..=2)).prop_map(|(prefix, cycle)| Letters { prefix, cycle })
}
