//! A circuit, copied once for each step of a run, and a solver for the copies. Only what is asked about is copied, and
//! constants and equal gates are found across the steps.

use super::cnf::Cnf;
use super::solver::Solver;
use crate::budget::{Budget, Stop, deep};
use crate::circuit::{Circuit, Gates, Image, Latch, Leaf, Lit, Merges, Run, merged};
use crate::tuning::Tuning;

/// The first state of the runs.
#[derive(Clone, Copy)]
pub enum Start<'a> {
    Reset,
    /// Any state in which these hold.
    Any(&'a Merges),
}

pub struct Frames<'a> {
    source: Source<'a>,
    images: Vec<Image>,
    pub cnf: Cnf,
    pub solver: Solver,
}

struct Source<'a> {
    circuit: &'a Circuit,
    latches: Vec<Option<Latch>>,
    start: Start<'a>,
}

impl<'a> Frames<'a> {
    pub fn new(circuit: &'a Circuit, start: Start<'a>, tuning: Tuning, budget: &Budget) -> Frames<'a> {
        Frames {
            source: Source { circuit, latches: circuit.latches_by_node(), start },
            images: Vec::new(),
            cnf: Cnf::new(Gates::default(), [], tuning.gate_cuts),
            solver: Solver::new(budget),
        }
    }

    /// A literal of the circuit at a step.
    pub fn at(&mut self, step: usize, lit: Lit) -> Lit {
        while self.images.len() <= step {
            self.images.push(Image::of(&self.source.circuit.gates));
        }
        self.source.copy(&mut self.images[..=step], &mut self.cnf.gates, lit)
    }

    /// From now on, literals of the circuit hold at a step.
    pub fn assert(&mut self, step: usize, facts: &[Lit]) {
        let facts: Vec<Lit> = facts.iter().map(|&fact| self.at(step, fact)).collect();
        facts.into_iter().for_each(|fact| self.solver.assert(&mut self.cnf, fact));
    }

    /// A new literal of the solver's. Where it is assumed, literals of the circuit hold at a step.
    pub fn assumption(&mut self, step: usize, facts: &[Lit]) -> Lit {
        let switch = self.cnf.gates.leaf();
        for &fact in facts {
            let breach = self.at(step, !fact);
            let clause = self.cnf.gates.conjuncts(breach).into_iter().chain([switch]);
            self.solver.add_clause(&mut self.cnf, clause.map(|lit| !lit));
        }
        switch
    }

    /// Whether a literal of the circuit can hold at a step.
    pub fn allows(&mut self, step: usize, lit: Lit) -> Result<bool, Stop> {
        Ok(self.allows_within(step, lit, u64::MAX)?.expect("it has no limit"))
    }

    /// As `allows`, or `None` after so many decisions.
    pub fn allows_within(&mut self, step: usize, lit: Lit, decisions: u64) -> Result<Option<bool>, Stop> {
        match self.at(step, lit) {
            Lit::FALSE => Ok(Some(false)),
            copy => {
                let assumptions = self.cnf.gates.conjuncts(copy);
                self.solver.allows_within(&mut self.cnf, &assumptions, decisions)
            }
        }
    }

    /// A leaf's value at a step of the last solution, if it is a leaf there too. One that nothing read is false.
    pub fn value(&self, step: usize, leaf: Lit) -> bool {
        let copy = self.images.get(step).and_then(|image| image.get(leaf));
        copy.is_some_and(|copy| self.solver.value(&self.cnf.gates, copy))
    }

    /// The last solution, up to a step.
    pub fn run(&self, last: usize) -> Run {
        let Source { circuit, latches, .. } = &self.source;
        let leaves: Vec<Lit> = circuit.gates.leaves().collect();
        let step = |step| {
            let free = leaves.iter().filter(|leaf| step == 0 || latches[leaf.node()].is_none());
            free.copied().filter(|&leaf| self.value(step, leaf)).collect()
        };
        Run { steps: (0..=last).map(step).collect(), cycle: None }
    }
}

impl Source<'_> {
    fn copy(&self, images: &mut [Image], gates: &mut Gates, lit: Lit) -> Lit {
        let (image, earlier) = images.split_last_mut().expect("there is a step");
        image.copy_with(&self.circuit.gates, gates, lit, |gates, leaf| match (self.latches[leaf.node()], self.start) {
            (None, _) => Leaf::New,
            (Some(latch), _) if !earlier.is_empty() => Leaf::Becomes(deep(|| self.copy(earlier, gates, latch.next))),
            (Some(latch), Start::Reset) => latch.reset.map_or(Leaf::New, |reset| Leaf::Becomes(Lit::constant(reset))),
            (Some(_), Start::Any(merges)) => merged(merges, leaf),
        })
    }
}
