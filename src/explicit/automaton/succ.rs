//! `Succ`, for all copies of the automaton at once: the atoms that can stand at one position.
//!
//! A draft grows from the obligations that it inherits, and forks at each choice. Invariant: every
//! member put in an atom is justified by smaller members, by an obligation, or by a new copy. The
//! operand of a remembered `P` is always settled one way or the other, so the past is exact.

use super::atom::{Atom, Ledger, Obligation, Owner};
use super::closure::{Closure, Entry, Eventually, Kind, Member, Phase};
use super::state::{Binders, State};
use crate::budget::{Budget, Stop};

/// Indexes the atoms of a draft.
type CopyId = usize;
const MAIN: CopyId = 0;

#[derive(Clone, Copy)]
enum Choice {
    /// One disjunct of this disjunction.
    Disjunct(Member),
    /// Meet this `F` here, or pass it on.
    Fulfil(Obligation),
    /// This member or its dual.
    Settle(Member),
    /// One of the runs that lead to this position, for the copy of this binder.
    Start(Member),
}

#[derive(Clone, Copy)]
enum Action<'a> {
    Require(Member),
    Postpone(Obligation),
    Start(&'a Ledger, Member),
}

#[derive(Clone)]
pub struct Draft<'a> {
    /// The main copy's, then those of the binders' copies.
    pub atoms: Vec<Atom<'a>>,
    /// The eventualities that the main copy put off.
    pub postponed: Vec<Member>,
    /// The binders that a later position may ask for.
    pub binders: Vec<Member>,
    required: Vec<(CopyId, Member)>,
    choices: Vec<(CopyId, Choice)>,
    /// How many atoms know what they must remember.
    closed: usize,
}

pub struct Succ<'a> {
    pub closure: &'a Closure,
    pub binders: &'a Binders,
    pub from: &'a State,
    pub budget: &'a Budget,
}

type Visitor<'v, 'a> = &'v mut dyn FnMut(&Draft<'a>) -> Result<(), Stop>;

impl<'a> Succ<'a> {
    /// Visits each way in which the main copy and the forward copies can read the letter.
    pub fn forward(&self, letter: &[bool], visit: Visitor<'_, 'a>) -> Result<(), Stop> {
        let mut draft = Draft::empty();
        self.enter(&mut draft, Atom::new(self.closure, &self.from.main, Owner::Main(letter)));
        for ledger in &self.from.forward {
            let atom = Atom::new(self.closure, ledger, Owner::Binder(Phase::After, &draft.atoms[MAIN]));
            self.enter(&mut draft, atom);
        }
        self.complete(draft, visit)
    }

    /// The runs of a binder's body that reach the next position without having met x.
    /// The main atom of `chosen` has settled every sentence that they read.
    pub fn backward(&self, chosen: &Draft<'a>, binder: Member) -> Result<Vec<Ledger>, Stop> {
        let main = &chosen.atoms[MAIN];
        let mut reached = Vec::new();
        for ledger in self.from.runs_of(binder) {
            let mut draft = Draft { atoms: vec![main.clone()], closed: 2, ..Draft::empty() };
            self.enter(&mut draft, Atom::new(self.closure, ledger, Owner::Binder(Phase::Before, main)));
            self.remember(&mut draft, 1, self.binders[&binder].remembered.clone());
            self.complete(draft, &mut |done| {
                assert!(done.atoms.len() == 2 && done.atoms[MAIN].passed == main.passed);
                reached.push(done.atoms[1].ledger(self.closure, main));
                Ok(())
            })?;
        }
        reached.sort_unstable();
        reached.dedup();
        Ok(reached)
    }

    /// Adds an atom, with the future requirements of `Succ` on it.
    fn enter(&self, draft: &mut Draft<'a>, mut atom: Atom<'a>) {
        let copy = draft.atoms.len();
        for &obligation in &atom.inherited.future {
            if !obligation.member.is_dual() {
                draft.choices.push((copy, Choice::Fulfil(obligation)));
                continue;
            }
            draft.required.push((copy, self.closure.eventually(obligation.member).operand.dual()));
            match obligation.within {
                None => draft.required.push((copy, obligation.member)),
                Some(1) => {}
                Some(distance) => atom.passed.oblige(Obligation { within: Some(distance - 1), ..obligation }),
            }
        }
        draft.atoms.push(atom);
    }

    fn complete(&self, draft: Draft<'a>, visit: Visitor<'_, 'a>) -> Result<(), Stop> {
        let mut drafts = vec![draft];
        'drafts: while let Some(mut draft) = drafts.pop() {
            loop {
                self.budget.tick()?;
                if let Some((copy, member)) = draft.required.pop() {
                    if !self.require(&mut draft, copy, member) {
                        continue 'drafts;
                    }
                } else if let Some((copy, choice)) = draft.choices.pop() {
                    let Some(options) = self.options(&draft, copy, choice) else { continue };
                    let Some((&first, others)) = options.split_first() else { continue 'drafts };
                    for &other in others.iter().rev() {
                        self.budget.tick()?;
                        let mut fork = draft.clone();
                        self.apply(&mut fork, copy, other);
                        drafts.push(fork);
                    }
                    self.apply(&mut draft, copy, first);
                } else if draft.closed < draft.atoms.len() {
                    self.close(&mut draft);
                } else {
                    visit(&draft)?;
                    continue 'drafts;
                }
            }
        }
        Ok(())
    }

    /// A sentence is the main copy's business, whoever asks.
    fn holder(&self, copy: CopyId, member: Member) -> CopyId {
        if self.closure[member].is_sentence { MAIN } else { copy }
    }

    /// Puts a member in its atom. False if the dual is there.
    fn require(&self, draft: &mut Draft<'a>, copy: CopyId, member: Member) -> bool {
        let copy = self.holder(copy, member);
        let atom = &mut draft.atoms[copy];
        if let Some(value) = atom.has(member) {
            return value;
        }
        atom.insert(member);
        match self.closure[member].kind {
            Kind::And(_) if member.is_dual() => draft.choices.push((copy, Choice::Disjunct(member))),
            Kind::And(ref parts) => draft.required.extend(parts.iter().map(|&part| (copy, part))),
            Kind::Future(Eventually { within, .. }) => atom.passed.oblige(Obligation { member, within, owing: false }),
            Kind::Bind(_) => draft.choices.push((copy, Choice::Start(member))),
            _ => unreachable!("an atom settles its elementary members when it is made"),
        }
        true
    }

    /// The ways to make a choice, or `None` if the draft has made it already.
    fn options(&self, draft: &Draft<'a>, copy: CopyId, choice: Choice) -> Option<Vec<Action<'a>>> {
        let has = |member| draft.atoms[self.holder(copy, member)].has(member);
        let one_of = |members: &mut dyn Iterator<Item = Member>| -> Option<Vec<_>> {
            let possible = members.filter(|&member| has(member) != Some(false));
            possible.map(|member| has(member).is_none().then_some(Action::Require(member))).collect()
        };
        match choice {
            Choice::Disjunct(member) => {
                one_of(&mut self.closure[member].kind.operands().iter().map(|operand| operand.dual()))
            }
            Choice::Settle(member) => one_of(&mut [member, member.dual()].into_iter()),
            Choice::Fulfil(obligation) => {
                let mut options = one_of(&mut [self.closure.eventually(obligation.member).operand].into_iter())?;
                options.extend((obligation.within != Some(1)).then_some(Action::Postpone(obligation)));
                Some(options)
            }
            Choice::Start(binder) => {
                let body = self.closure[binder].kind.operands()[0].dual_if(binder.is_dual());
                Some(self.from.runs_of(binder.primary()).iter().map(|run| Action::Start(run, body)).collect())
            }
        }
    }

    fn apply(&self, draft: &mut Draft<'a>, copy: CopyId, action: Action<'a>) {
        match action {
            Action::Require(member) => draft.required.push((copy, member)),
            Action::Postpone(obligation) => {
                let within = obligation.within.map(|distance| distance - 1);
                draft.atoms[copy].passed.oblige(Obligation { within, ..obligation });
                // It holds here too, and saying so finds a clash with its dual at once.
                draft.required.push((copy, obligation.member));
                draft.postponed.extend((copy == MAIN && obligation.is_eventuality()).then_some(obligation.member));
            }
            Action::Start(run, body) => {
                draft.required.push((draft.atoms.len(), body));
                let atom = Atom::new(self.closure, run, Owner::Binder(Phase::At, &draft.atoms[MAIN]));
                self.enter(draft, atom);
            }
        }
    }

    /// Works out what the next open atom must remember: whatever lies under a pending obligation.
    ///
    /// Settling that adds obligations only further down, so once is enough for the main copy. A binder's copy
    /// does not look under a member whose value is fixed after x. At x such a member may still need settling,
    /// and add obligations there, so the copy stays open until it has nothing more to remember.
    fn close(&self, draft: &mut Draft<'a>) {
        let (closure, copy) = (self.closure, draft.closed);
        let askers = if copy == MAIN { &draft.atoms[..] } else { &draft.atoms[copy..=copy] };
        let pending = askers.iter().flat_map(|atom| &atom.passed.future).map(|obligation| obligation.member);
        let opens = |entry: &Entry| copy == MAIN || !entry.is_sentence && entry.fixed(Phase::After).is_none();
        let mut live = closure.below(pending.map(|member| closure.eventually(member).operand), opens);
        live.retain(|&member| opens(&closure[member]) && closure[member].is_sentence == (copy == MAIN));
        for &binder in live.iter().filter(|&&member| matches!(closure[member].kind, Kind::Bind(_))) {
            draft.binders.push(binder);
            draft.choices.extend(self.binders[&binder].reads.iter().map(|&read| (MAIN, Choice::Settle(read))));
        }
        live.retain(|&member| matches!(closure[member].kind, Kind::Past(_)));
        let has_grown = live != draft.atoms[copy].remembered;
        if has_grown {
            self.remember(draft, copy, live);
        }
        if copy == MAIN || !has_grown {
            draft.closed += 1;
        }
    }

    fn remember(&self, draft: &mut Draft<'a>, copy: CopyId, members: Vec<Member>) {
        let atom = &mut draft.atoms[copy];
        atom.remembered = members;
        draft.choices.extend(atom.operands_to_settle(self.closure).map(|operand| (copy, Choice::Settle(operand))));
    }
}

impl Draft<'_> {
    fn empty() -> Self {
        let (postponed, binders) = (Vec::new(), Vec::new());
        Draft { atoms: Vec::new(), postponed, binders, required: Vec::new(), choices: Vec::new(), closed: 0 }
    }
}
