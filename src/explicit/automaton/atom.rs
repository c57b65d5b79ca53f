//! Atoms, and the obligations that one passes to the next.
//!
//! An atom is generated from its elementary members: the letter, the phase, and the past modalities,
//! which the obligations settle. A future modality or a binder stays open until something asks for it.

use std::rc::Rc;

use super::closure::{Closure, Eventually, Kind, Member, Phase, conjunction};

/// A promise of an `F` or a `G` about the positions from the next one on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Obligation {
    pub member: Member,
    /// How many positions it covers, if it is bounded.
    pub within: Option<u64>,
    /// An unbounded `F` of a binder's copy that has been pending since the last breakpoint.
    pub owing: bool,
}

impl Obligation {
    /// Whether it could be put off for ever.
    pub fn is_eventuality(&self) -> bool {
        !self.member.is_dual() && self.within.is_none()
    }
}

/// All that `Succ` needs to know of an atom. It is the state of one copy of the automaton.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ledger {
    /// Each `P` that holds at the next position, in order, with the distance from there to its latest
    /// witness, or 1 if it has no bound. A `P` that nothing can ask for any more is left out.
    pub past: Vec<(Member, u64)>,
    /// In order, at most one for a member.
    pub future: Vec<Obligation>,
}

impl Ledger {
    fn age(&self, member: Member) -> Option<u64> {
        self.past.binary_search_by_key(&member, |&(member, _)| member).ok().map(|index| self.past[index].1)
    }

    /// Of two obligations for one member, the stronger implies the other.
    pub fn oblige(&mut self, new: Obligation) {
        match self.future.binary_search_by_key(&new.member, |old| old.member) {
            Ok(index) => {
                let old = &mut self.future[index];
                old.within = if new.member.is_dual() { old.within.max(new.within) } else { old.within.min(new.within) };
                old.owing |= new.owing;
            }
            Err(index) => self.future.insert(index, new),
        }
    }
}

#[derive(Clone)]
pub struct Atom<'a> {
    /// By entry: whether the atom has the primary member, or the dual.
    truth: Vec<Option<bool>>,
    /// By entry, the value at all later positions, where the past settles it: `all(p)` never recovers
    /// from a failure. This ends a copy as soon as its obligations are hopeless or safe.
    later: Rc<[Option<bool>]>,
    /// What the previous atom passed on.
    pub inherited: &'a Ledger,
    /// What this one passes on. Its past is filled in by [`Atom::ledger`].
    pub passed: Ledger,
    /// The `P` members that a later position may ask for.
    pub remembered: Vec<Member>,
}

/// Whose atom it is.
#[derive(Clone, Copy)]
pub enum Owner<'a> {
    /// The main copy holds the sentences, and reads this letter.
    Main(&'a [bool]),
    /// A binder's copy holds the rest, and takes the sentences from this atom of the main copy.
    Binder(Phase, &'a Atom<'a>),
}

fn look_up(values: &[Option<bool>], member: Member) -> Option<bool> {
    values[member.entry()].map(|value| value != member.is_dual())
}

/// An entry's value here, and at all later positions, as far as those of its operands settle them.
fn derive(
    kind: &Kind,
    is_recalled: bool,
    now: &[Option<bool>],
    later: &[Option<bool>],
) -> (Option<bool>, Option<bool>) {
    match *kind {
        Kind::True => (Some(true), Some(true)),
        Kind::And(ref parts) => {
            let all = |values| conjunction(parts.iter().map(|&part| look_up(values, part)));
            (all(now), all(later))
        }
        Kind::Future(Eventually { operand, .. }) => (look_up(later, operand), look_up(later, operand)),
        Kind::Past(Eventually { operand, within }) => {
            let from_now_on = match (look_up(now, operand), look_up(later, operand)) {
                (here, _) if within.is_none() && (is_recalled || here == Some(true)) => Some(true),
                (Some(true), Some(true)) => Some(true),
                (Some(false), Some(false)) if !is_recalled => Some(false),
                _ => None,
            };
            (Some(is_recalled), from_now_on)
        }
        Kind::Proposition(_) | Kind::X | Kind::Bind(_) => (None, None),
    }
}

impl<'a> Atom<'a> {
    pub fn new(closure: &Closure, inherited: &'a Ledger, owner: Owner) -> Atom<'a> {
        let mut truth = Vec::with_capacity(closure.entries.len());
        let mut later = Vec::with_capacity(closure.entries.len());
        let mut recalled = inherited.past.iter().map(|(member, _)| member.entry()).peekable();
        for (index, entry) in closure.entries.iter().enumerate() {
            let is_recalled = recalled.next_if_eq(&index).is_some();
            let (now, after) = match (owner, &entry.kind) {
                (Owner::Binder(_, main), _) if entry.is_sentence => (main.truth[index], main.later[index]),
                (Owner::Main(letter), &Kind::Proposition(proposition)) => (Some(letter[proposition]), None),
                (_, kind) => derive(kind, is_recalled, &truth, &later),
            };
            let (fixed_now, fixed_after) = match owner {
                Owner::Main(_) => (None, None),
                Owner::Binder(Phase::Before, _) => (entry.fixed(Phase::Before), None),
                Owner::Binder(phase, _) => (entry.fixed(phase), entry.fixed(Phase::After)),
            };
            truth.push(fixed_now.or(now));
            later.push(fixed_after.or(after));
        }
        Atom { truth, later: later.into(), inherited, passed: Ledger::default(), remembered: Vec::new() }
    }

    /// `Some(false)` if it has the dual, and `None` while it has neither.
    pub fn has(&self, member: Member) -> Option<bool> {
        look_up(&self.truth, member)
    }

    pub fn insert(&mut self, member: Member) {
        self.truth[member.entry()] = Some(!member.is_dual());
    }

    /// The operands of the remembered members that must be settled here.
    pub fn operands_to_settle<'b>(&'b self, closure: &'b Closure) -> impl Iterator<Item = Member> + 'b {
        self.remembered.iter().filter_map(|&member| {
            let Eventually { operand, within } = closure.eventually(member);
            (within.is_some() || self.inherited.age(member).is_none()).then_some(operand)
        })
    }

    /// The past requirements of `Succ`. `main` is the main copy's atom, which may be this one.
    pub fn ledger(&self, closure: &Closure, main: &Atom) -> Ledger {
        let past = self.remembered.iter().filter_map(|&member| {
            let Eventually { operand, within } = closure.eventually(member);
            let holder = if closure[operand].is_sentence { main } else { self };
            let age = match (self.inherited.age(member), within) {
                _ if holder.has(operand) == Some(true) => 1,
                (Some(age), None) => age,
                (Some(age), Some(bound)) if age < bound => age + 1,
                _ => return None,
            };
            Some((member, age))
        });
        Ledger { past: past.collect(), future: self.passed.future.clone() }
    }
}
