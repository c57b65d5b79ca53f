//! From one state to a cube: the leaves that decide some gates. A false gate needs only one false operand, and the one
//! is taken that rests on the fewest latches. That is one pass over the gates, with no question to a solver.

use crate::budget::deep;
use crate::circuit::{Circuit, Gates, Lit};
use crate::sat::solver::Solver;

#[derive(Clone, Copy, Default)]
struct Note {
    is_latch: bool,
    /// The last rounds in which it was priced, and taken.
    priced: u32,
    taken: u32,
    price: f32,
}

pub struct Lifter {
    notes: Vec<Note>,
    round: u32,
    is_sparing: bool,
}

impl Lifter {
    /// Unless it `is_sparing`, it takes every leaf that the gates read.
    pub fn new(circuit: &Circuit, is_sparing: bool) -> Lifter {
        let note = |latch: Option<_>| Note { is_latch: latch.is_some(), ..Note::default() };
        Lifter { notes: circuit.latches_by_node().into_iter().map(note).collect(), round: 0, is_sparing }
    }

    /// Literals of leaves that hold in the solver's solution, and make `targets` hold as they do there.
    /// Latches with a high `activity` are preferred.
    pub fn deciding(&mut self, gates: &Gates, solver: &Solver, targets: &[Lit], activity: &[f32]) -> Vec<Lit> {
        self.round += 1;
        let (mut leaves, mut pending, mut choices) = (Vec::new(), targets.to_vec(), Vec::<[Lit; 2]>::new());
        loop {
            // Choices wait, since what is taken anyway may settle them.
            let lit = match pending.pop() {
                Some(lit) => lit,
                None => match choices.pop() {
                    None => return leaves,
                    Some([a, b]) => {
                        let mut price = |lit: Lit| match self.notes[lit.node()].taken == self.round {
                            true => -1.0,
                            false => self.price(gates, solver, lit, activity),
                        };
                        if price(a) <= price(b) { a } else { b }
                    }
                },
            };
            if lit == Lit::TRUE || std::mem::replace(&mut self.notes[lit.node()].taken, self.round) == self.round {
                continue;
            }
            let holding = |operand: Lit| operand.is(solver.value(gates, operand));
            match gates.operands(lit) {
                None => leaves.push(lit),
                Some(operands) if !lit.is_negated() => pending.extend(operands),
                Some(operands) if !self.is_sparing => pending.extend(operands.map(holding)),
                Some([a, b]) if solver.value(gates, a) => pending.push(!b),
                Some([a, b]) if solver.value(gates, b) => pending.push(!a),
                Some([a, b]) => choices.push([!a, !b]),
            }
        }
    }

    /// About how many more latches it takes to decide a literal that holds.
    fn price(&mut self, gates: &Gates, solver: &Solver, lit: Lit, activity: &[f32]) -> f32 {
        let note = self.notes[lit.node()];
        if note.taken == self.round {
            return 0.0;
        }
        if note.priced == self.round {
            return note.price;
        }
        let mut of = |operand| deep(|| self.price(gates, solver, operand, activity));
        let price = match gates.operands(lit) {
            None if note.is_latch => 1.0 + 1.0 / (1.0 + activity[lit.node()]),
            None => 0.0,
            Some([a, b]) if !lit.is_negated() => of(a) + of(b),
            Some(operands) => {
                let false_ones = operands.into_iter().filter(|&operand| !solver.value(gates, operand));
                false_ones.map(|operand| of(!operand)).fold(f32::INFINITY, f32::min)
            }
        };
        self.notes[lit.node()] = Note { priced: self.round, price, ..note };
        price
    }
}
