//! The paper's two-way alternating automaton for monotonic CHL1, with its alternation removed on the fly.
//!
//! The main copy guesses atoms for the sentences. A binder in its atom starts a backward copy, which
//! must reach position 0, and a forward copy, which must be fair. The backward copies become a forward
//! subset construction: all the runs of the binder's body that have not met x. The forward copies become
//! a breakpoint construction.

mod atom;
mod closure;
mod state;
mod succ;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::budget::{Budget, Stop};
use crate::logic::{Atom, Hybrid, Rooted};
use atom::{Ledger, Obligation};
use closure::{Closure, Kind};
use state::{Binder, Binders, State};
use succ::{Draft, Succ};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AutomatonState(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    pub target: AutomatonState,
    /// The Büchi sets that this move is not in. Set 0 is the breakpoint, and each `F` has its own.
    pub missed: Vec<usize>,
}

pub struct Automaton {
    closure: Closure,
    binders: Binders,
    states: IndexSet<State, FxBuildHasher>,
}

impl Automaton {
    pub const INITIAL: AutomatonState = AutomatonState(0);

    /// It accepts the traces on which `normal_form` has the value `wanted`.
    pub fn new(normal_form: &Rooted<Hybrid>, wanted: bool, budget: &Budget) -> Result<Automaton, Stop> {
        let closure = Closure::new(normal_form, wanted);
        let mut binders = Binders::default();
        let mut backward = Vec::new();
        for member in closure.below([closure.start].into_iter(), |_| true) {
            if let Kind::Bind(body) = closure[member].kind {
                budget.check()?;
                binders.insert(member, Binder::new(&closure, body));
                backward.push((member, vec![Ledger::default()]));
            }
        }
        // Only position 0 has an initial atom: nothing is remembered, so no `P` holds.
        let start = Obligation { member: closure.start, within: Some(1), owing: false };
        let initial = State { main: Ledger { past: Vec::new(), future: vec![start] }, forward: Vec::new(), backward };
        Ok(Automaton { closure, binders, states: IndexSet::from_iter([initial]) })
    }

    /// The atoms whose values make up a letter.
    pub fn propositions(&self) -> &[Atom] {
        &self.closure.propositions
    }

    pub fn moves(&mut self, from: AutomatonState, letter: &[bool], budget: &Budget) -> Result<Vec<Move>, Stop> {
        let succ = Succ { closure: &self.closure, binders: &self.binders, from: &self.states[from.0 as usize], budget };
        let mut found = IndexSet::<_, FxBuildHasher>::default();
        succ.forward(letter, &mut |draft| {
            found.insert(successor(&succ, draft)?);
            Ok(())
        })?;
        // Those that owe least come first, since they are nearest to acceptance.
        let found = found.into_iter().sorted_by_key(|(state, missed)| (missed.len(), state.main.future.len()));
        let moves = found.map(|(state, missed)| {
            let target = AutomatonState(self.states.insert_full(state).0 as u32);
            Move { target, missed }
        });
        Ok(moves.collect())
    }
}

/// The state that a finished draft leads to, and the Büchi sets missed on the way.
fn successor<'a>(succ: &Succ<'a>, draft: &Draft<'a>) -> Result<(State, Vec<usize>), Stop> {
    let main = &draft.atoms[0];
    let copies = draft.atoms[1..].iter().filter(|atom| !atom.passed.future.is_empty());
    let mut forward: Vec<Ledger> = Vec::new();
    for copy in copies.map(|atom| atom.ledger(succ.closure, main)).sorted() {
        match forward.last_mut() {
            // Copies with one past agree on every member from now on.
            Some(twin) if twin.past == copy.past => copy.future.into_iter().for_each(|owed| twin.oblige(owed)),
            _ => forward.push(copy),
        }
    }
    let mut missed = draft.postponed.iter().map(|member| 1 + member.entry()).sorted().collect_vec();
    if forward.iter().flat_map(|copy| &copy.future).any(|obligation| obligation.owing) {
        missed.push(0);
    } else {
        for obligation in forward.iter_mut().flat_map(|copy| &mut copy.future) {
            obligation.owing = obligation.is_eventuality();
        }
    }
    let backward = draft.binders.iter().map(|&binder| Ok((binder, succ.backward(draft, binder)?))).try_collect()?;
    Ok((State { main: main.ledger(succ.closure, main), forward, backward }, missed))
}
