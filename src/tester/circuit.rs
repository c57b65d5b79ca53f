//! The bits that all cases of one formula share: atoms, prophecy and history.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::gadget::Gadget;
use crate::bdd::{Bdd, Bit, Manager};
use crate::logic::{Atom, Direction};

pub struct Circuit {
    pub manager: Manager,
    atoms: IndexMap<Atom, Bit>,
    roles: FxHashMap<Bit, Role>,
    gadgets: Vec<(Direction, Gadget)>,
    /// Bits for guessed copies. Each case uses them anew.
    scratch: Vec<Bit>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Atom(usize),
    Gadget(usize),
}

/// The part of a circuit that some constraints read.
pub struct Needed {
    pub atoms: Vec<(Bit, Atom)>,
    pub gadget: Gadget,
    pub has_history: bool,
}

impl Circuit {
    pub fn new(manager: Manager) -> Circuit {
        Circuit {
            manager,
            atoms: IndexMap::new(),
            roles: FxHashMap::default(),
            gadgets: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub fn atom(&mut self, atom: Atom) -> Bdd {
        let index = self.atoms.len();
        let bit = *self.atoms.entry(atom).or_insert_with(|| self.manager.new_bit());
        self.roles.entry(bit).or_insert(Role::Atom(index));
        self.manager.var(bit.now())
    }

    pub fn scratch_bit(&mut self, index: usize) -> Bit {
        while self.scratch.len() <= index {
            self.scratch.push(self.manager.new_bit());
        }
        self.scratch[index]
    }

    /// Adds prophecy (the future decides its bits) or history (the past does).
    pub fn install(&mut self, direction: Direction, gadget: Gadget) {
        self.roles.extend(gadget.bits.iter().flatten().map(|&bit| (bit, Role::Gadget(self.gadgets.len()))));
        self.gadgets.push((direction, gadget));
    }

    pub fn needed_by<'a>(&'a self, constraints: impl Iterator<Item = &'a Bdd>) -> Needed {
        let mut found = BTreeSet::new();
        let mut pending: Vec<_> = constraints.collect();
        while let Some(constraint) = pending.pop() {
            for &role in constraint.support().iter().filter_map(|var| self.roles.get(&var.bit)) {
                if let (true, Role::Gadget(index)) = (found.insert(role), role) {
                    pending.extend(self.gadgets[index].1.constraints());
                }
            }
        }
        let mut needed = Needed { atoms: Vec::new(), gadget: Gadget::default(), has_history: false };
        for role in found {
            match role {
                Role::Atom(index) => needed.atoms.extend(self.atoms.get_index(index).map(|(&atom, &bit)| (bit, atom))),
                Role::Gadget(index) => {
                    let (direction, gadget) = self.gadgets[index].clone();
                    needed.has_history |= direction == Direction::Past;
                    needed.gadget.bits.extend(gadget.bits);
                    needed.gadget.init.extend(gadget.init);
                    needed.gadget.steps.extend(gadget.steps);
                    needed.gadget.fair.extend(gadget.fair);
                }
            }
        }
        needed
    }
}
