//! A model and a question as one circuit of latches and gates, with the meaning that AIGER 1.9 gives it.
//!
//! The same model, question and tuning always give the same circuit, node for node. It covers the whole model, so a
//! run of it is a trace. Only constants are folded and equal gates shared: `simplify` is a step of its own.

pub mod aiger;
mod gates;
mod liveness;
mod question;
mod run;
mod simplify;
mod tester;
mod variables;
mod wire;

pub use gates::{Gates, Image, Leaf, Lit};
pub use question::{Hazards, ModelCircuit, Question, Register};
pub use run::{Run, Simulator};
pub use simplify::{Merges, Reduced, merged};
pub use wire::{Wire, Wires};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Latch {
    /// A leaf of the gates.
    pub now: Lit,
    pub next: Lit,
    /// Its first value. With none it starts with either.
    pub reset: Option<bool>,
}

/// Every leaf that is not a latch is an input.
#[derive(Clone, Default)]
pub struct Circuit {
    pub gates: Gates,
    pub latches: Vec<Latch>,
    /// They hold at each step of a run, the last one too.
    pub constraints: Vec<Lit>,
    /// With no `justice`, the question is whether a finite run ends here. With some, every fair run comes here and
    /// stays, so there is none if no finite run does.
    pub bad: Lit,
    /// If there are any, the question is whether there is a fair run: an endless one on which each holds again and again.
    pub justice: Vec<Lit>,
}

impl Circuit {
    /// A new latch that keeps its value, until its `next` is set. Returns its index too.
    pub fn latch(&mut self, reset: Option<bool>) -> (usize, Lit) {
        let now = self.gates.leaf();
        self.latches.push(Latch { now, next: now, reset });
        (self.latches.len() - 1, now)
    }

    /// A new latch that has the value of `signal` a step later.
    pub fn delayed(&mut self, signal: Lit, reset: bool) -> Lit {
        let (index, now) = self.latch(Some(reset));
        self.latches[index].next = signal;
        now
    }

    /// For each node, the latch that it is.
    pub fn latches_by_node(&self) -> Vec<Option<Latch>> {
        let mut by_node = vec![None; self.gates.size()];
        self.latches.iter().for_each(|&latch| by_node[latch.now.node()] = Some(latch));
        by_node
    }

    /// The leaves that are not latches, in the order of their nodes.
    pub fn inputs(&self) -> Vec<Lit> {
        let latches = self.latches_by_node();
        self.gates.leaves().filter(|leaf| latches[leaf.node()].is_none()).collect()
    }

    /// What the question reads.
    pub fn roots(&self) -> impl Iterator<Item = Lit> {
        self.constraints.iter().chain([&self.bad]).chain(&self.justice).copied()
    }
}
