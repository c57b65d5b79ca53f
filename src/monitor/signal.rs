//! Conditions on one step. They are worked out as BDDs over the atoms, and read from a plain table.

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Bit, Manager, Reordering};
use crate::budget::Budget;
use crate::logic::Atom;

/// The value of each atom of the model at one step.
pub type Letter = [bool];

/// The atoms that some conditions read.
pub struct Alphabet<'a> {
    manager: Manager,
    /// The value of each atom that reads no column.
    constants: &'a [Option<bool>],
    bits: FxHashMap<Atom, Bit>,
    /// By the index of their bits.
    atoms: Vec<Atom>,
}

impl<'a> Alphabet<'a> {
    pub fn new(constants: &'a [Option<bool>], budget: &Budget) -> Alphabet<'a> {
        let manager = Manager::new(Reordering::Never);
        manager.obey(budget);
        Alphabet { manager, constants, bits: FxHashMap::default(), atoms: Vec::new() }
    }

    pub fn manager(&self) -> &Manager {
        &self.manager
    }

    pub fn atom(&mut self, atom: Atom) -> Bdd {
        if let Some(value) = self.constants[atom.0 as usize] {
            return self.manager.constant(value);
        }
        let bit = self.bits.entry(atom).or_insert_with(|| {
            self.atoms.push(atom);
            self.manager.new_bit()
        });
        self.manager.var(bit.now())
    }

    pub fn signal(&self, condition: &Bdd) -> Signal {
        let nodes = condition.decisions().into_iter();
        let branches: Vec<_> = nodes
            .map(|node| Branch { atom: self.atoms[node.var.bit.index()].0 as usize, next: [node.low, node.high] })
            .collect();
        Signal { root: if branches.is_empty() { condition.is_true().into() } else { branches.len() + 1 }, branches }
    }
}

/// A target is 0 for false, 1 for true, or 2 plus the index of a branch.
#[derive(Clone, Debug)]
struct Branch {
    atom: usize,
    next: [usize; 2],
}

#[derive(Clone, Debug)]
pub struct Signal {
    root: usize,
    branches: Vec<Branch>,
}

impl Signal {
    pub const ALWAYS: Signal = Signal { root: 1, branches: Vec::new() };

    #[inline]
    pub fn holds(&self, letter: &Letter) -> bool {
        let mut at = self.root;
        while let Some(branch) = self.branches.get(at.wrapping_sub(2)) {
            at = branch.next[usize::from(letter[branch.atom])];
        }
        at == 1
    }
}
