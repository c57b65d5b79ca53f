//! Runs of a circuit, and their simulation.

use super::{Circuit, Lit};

/// For each step, the leaves that are true. A latch counts only in the first step, and only if it has no reset.
#[derive(Clone, Debug, Default)]
pub struct Run {
    pub steps: Vec<Vec<Lit>>,
    /// The steps from here on repeat for ever.
    pub cycle: Option<usize>,
}

/// Follows 64 runs at once, one in each bit of a word.
#[derive(Clone)]
pub struct Simulator<'c> {
    circuit: &'c Circuit,
    inputs: Vec<Lit>,
    values: Vec<u64>,
}

impl<'c> Simulator<'c> {
    /// `start` gives the first values of the latches that have no reset.
    pub fn new(circuit: &'c Circuit, mut start: impl FnMut(Lit) -> u64) -> Simulator<'c> {
        let mut values = vec![0; circuit.gates.size()];
        for latch in &circuit.latches {
            values[latch.now.node()] = latch.reset.map_or_else(|| start(latch.now), everywhere);
        }
        Simulator { circuit, inputs: circuit.inputs(), values }
    }

    /// At the start of a run whose first step is this.
    pub fn starting(circuit: &'c Circuit, first: &[Lit]) -> Simulator<'c> {
        let first: rustc_hash::FxHashSet<Lit> = first.iter().copied().collect();
        Simulator::new(circuit, |latch| everywhere(first.contains(&latch)))
    }

    /// Gives each latch, by its index, other values.
    pub fn place(&mut self, values: impl Fn(usize) -> u64) {
        self.circuit.latches.iter().zip(0..).for_each(|(latch, index)| self.values[latch.now.node()] = values(index));
    }

    /// Gives the gates their values under these inputs.
    pub fn settle(&mut self, mut input: impl FnMut(Lit) -> u64) {
        self.inputs.iter().for_each(|&leaf| self.values[leaf.node()] = input(leaf));
        for node in 1..self.values.len() {
            if let Some([a, b]) = self.circuit.gates.operands(Lit::of_node(node)) {
                self.values[node] = self.values(a) & self.values(b);
            }
        }
    }

    /// As `settle`, for a step of a run.
    pub fn settle_on(&mut self, step: &[Lit]) {
        let step: rustc_hash::FxHashSet<Lit> = step.iter().copied().collect();
        self.settle(|input| everywhere(step.contains(&input)));
    }

    /// Moves the latches to the next step. The gates must have settled.
    pub fn advance(&mut self) {
        let next: Vec<u64> = self.circuit.latches.iter().map(|latch| self.values(latch.next)).collect();
        self.circuit.latches.iter().zip(next).for_each(|(latch, next)| self.values[latch.now.node()] = next);
    }

    pub fn values(&self, lit: Lit) -> u64 {
        self.values[lit.node()] ^ everywhere(lit.is_negated())
    }

    /// The step that one of the runs takes.
    pub fn true_inputs(&self, run: u32) -> Vec<Lit> {
        self.inputs.iter().copied().filter(|&input| self.values(input) >> run & 1 == 1).collect()
    }

    /// In the first of the runs.
    pub fn holds(&self, lit: Lit) -> bool {
        self.values(lit) & 1 == 1
    }
}

fn everywhere(value: bool) -> u64 {
    u64::from(value).wrapping_neg()
}
