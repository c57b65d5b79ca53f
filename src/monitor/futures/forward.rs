//! One tester as a deterministic automaton on sets of its states, built as far as a log needs it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Bit, Manager};
use crate::logic::Atom;
use crate::symbolic::{Constraints, System};
use crate::tester::Gadget;

/// What is remembered is dropped when it has this many entries, or its sets this many nodes.
const MAX_REMEMBERED: usize = 1 << 18;
const MAX_NODES: usize = 1 << 21;

/// A set of states. While two are held, they are equal only if their ids are.
#[derive(Clone)]
pub struct Futures(Rc<(u64, Bdd)>);

impl Futures {
    pub fn id(&self) -> u64 {
        self.0.0
    }

    pub fn is_empty(&self) -> bool {
        self.id() == 0
    }

    pub(super) fn states(&self) -> &Bdd {
        &self.0.1
    }
}

pub(super) struct Forward {
    pub system: System,
    fair: Bdd,
    atoms: Vec<(Bit, usize)>,
    letters: FxHashMap<Vec<bool>, u32>,
    /// The values of `atoms` at the next step, and their number.
    letter: (Vec<bool>, u32),
    sets: FxHashMap<Bdd, Futures>,
    nodes: usize,
    last_id: u64,
    /// By the operation, the letter and the set.
    known: FxHashMap<(u8, u32, u64), Futures>,
}

impl Forward {
    /// An atom with a constant keeps that value in the future too. A fair path meets `goal` again and again.
    pub fn new(
        manager: &Manager,
        atoms: &[(Bit, Atom)],
        gadgets: &[&Gadget],
        goal: Bdd,
        constants: &[Option<bool>],
    ) -> Forward {
        let mut constraints = Constraints { fair: vec![goal], ..Constraints::default() };
        for &(bit, atom) in atoms {
            constraints.state_bits.push(bit);
            constraints.invariants.extend(constants[atom.0 as usize].map(|value| manager.cube([(bit.now(), value)])));
        }
        for gadget in gadgets {
            constraints.state_bits.extend(gadget.bits.iter().flatten());
            constraints.init.extend(gadget.init.iter().cloned());
            constraints.moves.extend(gadget.steps.iter().cloned());
            constraints.fair.extend(gadget.fair.iter().cloned());
        }
        let system = System::new(manager, constraints, true);
        manager.phase("finding the futures");
        let fair = system.fair_states(&system.states_in(manager.constant(true)));
        let atoms = atoms.iter().map(|&(bit, atom)| (bit, atom.0 as usize)).collect();
        let (letters, letter, sets, known) = Default::default();
        Forward { system, fair, atoms, letters, letter, sets, nodes: 0, last_id: 0, known }
    }

    pub fn has_trace(&self) -> bool {
        self.system.init().intersects(&self.fair)
    }

    pub fn set_letter(&mut self, letter: &[bool]) {
        let (values, number) = &mut self.letter;
        values.clear();
        values.extend(self.atoms.iter().map(|&(_, atom)| letter[atom]));
        let count = self.letters.len() as u32;
        *number =
            self.letters.get(values).copied().unwrap_or_else(|| *self.letters.entry(values.clone()).or_insert(count));
    }

    /// Those of some states that have the letter and a fair future.
    pub fn narrowed(&self, states: &Bdd) -> Bdd {
        let letter = self.atoms.iter().zip(&self.letter.0).map(|(&(bit, _), &value)| (bit.now(), value));
        states.and(&self.system.manager.cube(letter)).and(&self.fair)
    }

    /// The futures after one more step. With `None`, it is the first.
    pub fn next(&mut self, futures: Option<&Futures>) -> Futures {
        match futures {
            Some(futures) => self.remembered(0, futures, |this| this.narrowed(&this.system.image(futures.states()))),
            None => self.intern(self.narrowed(self.system.init())),
        }
    }

    /// The result of a numbered operation on a set, which may also depend on the letter.
    pub fn remembered(&mut self, operation: u8, of: &Futures, compute: impl FnOnce(&Forward) -> Bdd) -> Futures {
        if let Some(known) = self.known.get(&(operation, self.letter.1, of.id())) {
            return known.clone();
        }
        if self.known.len() >= MAX_REMEMBERED || self.nodes >= MAX_NODES {
            self.forget();
        }
        let result = self.intern(compute(self));
        self.known.insert((operation, self.letter.1, of.id()), result.clone());
        result
    }

    fn intern(&mut self, states: Bdd) -> Futures {
        let futures = self.sets.entry(states).or_insert_with_key(|states| {
            (self.last_id, self.nodes) = (self.last_id + 1, self.nodes + states.size());
            Futures(Rc::new((if states.is_false() { 0 } else { self.last_id }, states.clone())))
        });
        futures.clone()
    }

    fn forget(&mut self) {
        self.known.clear();
        self.sets.retain(|_, futures| Rc::strong_count(&futures.0) > 1);
        self.letters.clear();
        self.letters.insert(self.letter.0.clone(), 0);
        (self.letter.1, self.nodes) = (0, 0);
    }
}
