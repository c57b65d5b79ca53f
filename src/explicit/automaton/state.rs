//! What the automaton carries from one position to the next, and what it must know of each binder for that.

use rustc_hash::FxHashMap;

use super::atom::Ledger;
use super::closure::{Closure, Entry, Kind, Member, Phase};

#[derive(PartialEq, Eq, Hash)]
pub struct State {
    pub main: Ledger,
    /// The binders' copies that have passed x and still owe something, in order, each with another past.
    pub forward: Vec<Ledger>,
    /// In order, each binder that may yet be asked for, with the runs of its body that have not met x.
    pub backward: Vec<(Member, Vec<Ledger>)>,
}

impl State {
    pub fn runs_of(&self, binder: Member) -> &[Ledger] {
        let index = self.backward.binary_search_by_key(&binder, |(binder, _)| *binder);
        &self.backward[index.expect("a binder is kept while anything can ask for it")].1
    }
}

/// What the runs of a binder's body need before they meet x.
pub struct Binder {
    pub remembered: Vec<Member>,
    /// The sentences that they read. Most runs are never used, so they cannot ask the main copy for
    /// anything: it settles these at every position.
    pub reads: Vec<Member>,
}

pub type Binders = FxHashMap<Member, Binder>;

impl Binder {
    pub fn new(closure: &Closure, body: Member) -> Binder {
        let mut remembered = closure.below([body].into_iter(), |entry| !entry.is_sentence);
        remembered.retain(|&member| !closure[member].is_sentence && matches!(closure[member].kind, Kind::Past(_)));
        let operands = remembered.iter().map(|&member| closure.eventually(member).operand);
        let mut reads =
            closure.below(operands, |entry: &Entry| !entry.is_sentence && entry.fixed(Phase::Before).is_none());
        reads.retain(|&member| closure[member].is_sentence);
        Binder { remembered, reads }
    }
}
