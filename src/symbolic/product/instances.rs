//! Many instances of one tester, in one product.
//!
//! The instance is guessed once, as a frozen variable with one bit for each, and each atom of the tester stands for
//! that of the guessed instance. A bit lies just above what its instance reads, so where the instances are about
//! different processes, the diagrams stay linear.

use itertools::Itertools;

use super::placement::Placement;
use crate::bdd::{Bdd, Bit, Manager};

/// One bit for each instance. There is none if there is only one instance.
pub struct Guess(Vec<Bit>);

impl Guess {
    /// `atoms` has, for each atom of the tester, what it stands for in each instance.
    pub fn place(atoms: &[Vec<Bdd>], placement: &mut Placement) -> Guess {
        let varying = atoms.iter().filter(|options| !options.iter().all_equal()).collect_vec();
        let top = |atom: &Bdd| atom.support().first().map(|var| atom.manager().position(var.bit));
        let instances = 0..varying.first().map_or(0, |options| options.len());
        let depth = |instance: usize| varying.iter().filter_map(|options| top(&options[instance])).min().unwrap_or(0);
        Guess(instances.map(|instance| placement.fixed_bit(depth(instance))).collect())
    }

    /// The option of the guessed instance.
    pub fn select(&self, options: &[Bdd]) -> Bdd {
        if options.iter().all_equal() {
            return options[0].clone();
        }
        let manager = options[0].manager();
        let by_place = self.0.iter().zip(options).sorted_by_key(|&(&bit, _)| manager.position(bit));
        // For a run of instances: one is guessed and its option holds; none is guessed. Without "just one", the
        // diagram could have to remember every subset of them.
        let runs = by_place.map(|(bit, option)| (manager.var(bit.now()).and(option), manager.var(bit.now()).not()));
        let join = |(a, none_of_a): (Bdd, Bdd), (b, none_of_b): (Bdd, Bdd)| {
            (a.and(&none_of_b).or(&b.and(&none_of_a)), none_of_a.and(&none_of_b))
        };
        runs.tree_reduce(join).expect("there are instances").0
    }

    /// What the guess asks of the first state, and of each step.
    pub fn constraints(&self, manager: &Manager) -> Option<(Bdd, Bdd)> {
        let stays = |bit: &Bit| manager.var(bit.now()).iff(&manager.var(bit.next()));
        let guessed = || manager.exactly_one(self.0.iter().map(|bit| bit.now()));
        let by_place = self.0.iter().sorted_by_key(|&&bit| manager.position(bit));
        (!self.0.is_empty()).then(|| (guessed(), manager.all(by_place.map(stays))))
    }
}
