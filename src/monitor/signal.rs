//! Conditions on one step. They are worked out as BDDs over the atoms, and read from a plain table.
//!
//! An *echo* is one more atom, after those of the letter: the value that a condition had a step ago, and false at step 0.
//! With echoes, an event such as `rises(p)` is a condition on one step too.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Bit, Manager, Reordering, Var};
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
    echoes: Vec<(Bit, Bdd)>,
}

impl<'a> Alphabet<'a> {
    pub fn new(constants: &'a [Option<bool>], budget: &Budget) -> Alphabet<'a> {
        let manager = Manager::new(Reordering::Never);
        manager.obey(budget);
        Alphabet { manager, constants, bits: FxHashMap::default(), atoms: Vec::new(), echoes: Vec::new() }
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

    /// The value that a condition had a step ago. `None` if it has an echo itself.
    pub fn echo(&mut self, condition: &Bdd) -> Option<Bdd> {
        if self.has_echo(condition) {
            return None;
        }
        let known = self.echoes.iter().find(|(_, known)| known == condition).map(|&(bit, _)| bit);
        let bit = known.unwrap_or_else(|| {
            self.atoms.push(Atom((self.constants.len() + self.echoes.len()) as u32));
            self.echoes.push_mut((self.manager.new_bit(), condition.clone())).0
        });
        Some(self.manager.var(bit.now()))
    }

    pub fn atom_of(&self, bit: Bit) -> Atom {
        self.atoms[bit.index()]
    }

    /// The condition of a bit that is an echo.
    pub fn echoed(&self, bit: Bit) -> Option<&Bdd> {
        self.echoes.iter().find(|(own, _)| *own == bit).map(|(_, condition)| condition)
    }

    pub fn has_echo(&self, condition: &Bdd) -> bool {
        !self.echoes.is_empty() && condition.support().iter().any(|var| self.echoed(var.bit).is_some())
    }

    /// The signal of each echo, and a letter with room for them.
    pub fn echoes(&self) -> (Vec<Signal>, Vec<bool>) {
        let signals = self.echoes.iter().map(|(_, condition)| self.signal(condition)).collect();
        (signals, vec![false; self.constants.len() + self.echoes.len()])
    }

    /// The steps after which no step can meet a condition.
    pub fn ruling_out(&self, condition: &Bdd) -> Bdd {
        let free = condition.support().into_iter().filter(|var| self.echoed(var.bit).is_none()).collect();
        let echoed = |var: Var| self.echoed(var.bit).cloned().expect("only echoes are left");
        condition.exists(&free).compose(&self.manager, echoed).not()
    }

    /// Whether a step that meets the condition can follow any step.
    pub fn can_follow(&self, condition: &Bdd) -> bool {
        if self.has_echo(condition) { self.ruling_out(condition).is_false() } else { !condition.is_false() }
    }

    /// Letters for the atoms under some conditions: all of them, if there are at most `most` atoms.
    pub fn letters<'c>(&'c self, conditions: impl Iterator<Item = &'c Bdd>, most: usize) -> Vec<Vec<bool>> {
        let bits =
            conditions.flat_map(Bdd::support).flat_map(|var| self.echoed(var.bit).map_or(vec![var], Bdd::support));
        letters(&bits.map(|var| self.atoms[var.bit.index()]).unique().collect_vec(), self.constants, most)
    }

    pub fn signal(&self, condition: &Bdd) -> Signal {
        let nodes = condition.decisions().into_iter();
        let branches: Vec<_> = nodes
            .map(|node| Branch { atom: self.atoms[node.var.bit.index()].0 as usize, next: [node.low, node.high] })
            .collect();
        Signal { root: if branches.is_empty() { condition.is_true().into() } else { branches.len() + 1 }, branches }
    }
}

/// Each value of some atoms. Past `most` of them, the others repeat the first.
pub fn letters(atoms: &[Atom], constants: &[Option<bool>], most: usize) -> Vec<Vec<bool>> {
    let letter = |values: usize| {
        let mut letter: Vec<_> = constants.iter().map(|&constant| constant == Some(true)).collect();
        for (index, atom) in atoms.iter().enumerate() {
            letter[atom.0 as usize] = values >> (index % most) & 1 == 1;
        }
        letter
    };
    (0..1 << atoms.len().min(most)).map(letter).collect()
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
