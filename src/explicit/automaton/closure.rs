//! The closure of a sentence in monotonic normal form: its subformulas and their duals.
//!
//! A member and its dual share one entry, so only `&`, `F`, `P` and the binder have a kind.
//! Invariant: an entry's operands come before it.

use std::ops::Index;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::logic::{Atom, Direction, Hybrid, Node, Rooted};

/// A subformula, or its dual.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Member(u32);

impl Member {
    pub fn entry(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_dual(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn dual(self) -> Member {
        Member(self.0 ^ 1)
    }

    pub fn dual_if(self, dual: bool) -> Member {
        Member(self.0 ^ u32::from(dual))
    }

    /// The one of the pair that is not the dual.
    pub fn primary(self) -> Member {
        Member(self.0 & !1)
    }
}

/// The operand of `F` or `P`, with the bound `<= within` if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Eventually {
    pub operand: Member,
    pub within: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    True,
    /// It indexes [`Closure::propositions`], and so the letter.
    Proposition(usize),
    X,
    And(Vec<Member>),
    Future(Eventually),
    Past(Eventually),
    /// The binder is its own dual, so its body is always a primary member.
    Bind(Member),
}

impl Kind {
    pub fn operands(&self) -> &[Member] {
        match self {
            Kind::True | Kind::Proposition(_) | Kind::X => &[],
            Kind::And(parts) => parts,
            Kind::Future(Eventually { operand, .. }) | Kind::Past(Eventually { operand, .. }) | Kind::Bind(operand) => {
                std::slice::from_ref(operand)
            }
        }
    }
}

/// Where a position lies with respect to x.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Before,
    At,
    After,
}

pub struct Entry {
    pub kind: Kind,
    /// x is not free in it, so all copies of the automaton agree on its value.
    pub is_sentence: bool,
    /// By phase, its value where the phase alone settles it, as that of `P x`.
    fixed: [Option<bool>; 3],
}

impl Entry {
    pub fn fixed(&self, phase: Phase) -> Option<bool> {
        self.fixed[phase as usize]
    }
}

pub struct Closure {
    pub entries: Vec<Entry>,
    pub propositions: Vec<Atom>,
    /// `F{<= 1}` of the sentence, which a run owes just before position 0.
    pub start: Member,
}

impl Index<Member> for Closure {
    type Output = Entry;

    fn index(&self, member: Member) -> &Entry {
        &self.entries[member.entry()]
    }
}

/// The value of a conjunction, some of whose parts may be open.
pub fn conjunction(parts: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut value = Some(true);
    for part in parts {
        match part {
            Some(false) => return Some(false),
            Some(true) => {}
            None => value = None,
        }
    }
    value
}

impl Closure {
    /// Of the formula, or of its dual if it is not `wanted`. It must be in monotonic normal form.
    pub fn new(formula: &Rooted<Hybrid>, wanted: bool) -> Closure {
        let mut closure = Closure { entries: Vec::new(), propositions: Vec::new(), start: Member(0) };
        let mut known = IndexSet::default();
        let mut members = FxHashMap::<_, Member>::default();
        for id in formula.dag.below(formula.root) {
            let node = &formula.dag[id];
            let operands = |dual| node.children().iter().map(|child| members[child].dual_if(dual)).collect::<Vec<_>>();
            let member = match *node {
                Node::Const(value) => closure.add(&mut known, Kind::True).dual_if(!value),
                Node::Atom(atom) => {
                    closure.propositions.push(atom);
                    closure.add(&mut known, Kind::Proposition(closure.propositions.len() - 1))
                }
                Node::Not(operand) => members[&operand].dual(),
                Node::And(_) => closure.add(&mut known, Kind::And(operands(false))),
                Node::Or(_) => closure.add(&mut known, Kind::And(operands(true))).dual(),
                Node::Temporal(Hybrid::At(_)) => closure.add(&mut known, Kind::X),
                Node::Temporal(Hybrid::Bind(_, body)) => closure.bind(&mut known, members[&body]),
                Node::Temporal(Hybrid::Modal { universal, direction, bound, body }) => {
                    let within = bound.map(|bound| bound.constant as u64);
                    let eventually = Eventually { operand: members[&body].dual_if(universal), within };
                    let kind = if direction == Direction::Future { Kind::Future } else { Kind::Past };
                    closure.add(&mut known, kind(eventually)).dual_if(universal)
                }
                _ => unreachable!("the normal form has no other connective"),
            };
            members.insert(id, member);
        }
        let operand = closure.bind(&mut known, members[&formula.root].dual_if(!wanted));
        closure.start = closure.add(&mut known, Kind::Future(Eventually { operand, within: Some(1) }));
        closure
    }

    fn bind(&mut self, known: &mut IndexSet<Kind, FxBuildHasher>, body: Member) -> Member {
        if self[body].is_sentence { body } else { self.add(known, Kind::Bind(body.primary())).dual_if(body.is_dual()) }
    }

    fn add(&mut self, known: &mut IndexSet<Kind, FxBuildHasher>, kind: Kind) -> Member {
        let (index, is_new) = known.insert_full(kind.clone());
        if is_new {
            let is_sentence = match kind {
                Kind::X => false,
                Kind::Bind(_) => true,
                _ => kind.operands().iter().all(|&operand| self[operand].is_sentence),
            };
            let fixed = if is_sentence { [(kind == Kind::True).then_some(true); 3] } else { self.by_phase(&kind) };
            self.entries.push(Entry { kind, is_sentence, fixed });
        }
        Member(2 * index as u32)
    }

    fn by_phase(&self, kind: &Kind) -> [Option<bool>; 3] {
        let of = |member: Member| self[member].fixed.map(|value| value.map(|value| value != member.is_dual()));
        let settled = |always: bool, never: bool| (always || never).then_some(always);
        let (yes, no) = (Some(true), Some(false));
        match *kind {
            Kind::And(ref parts) => [0, 1, 2].map(|phase| conjunction(parts.iter().map(|&part| of(part)[phase]))),
            Kind::Future(Eventually { operand, within }) => {
                let [before, at, after] = of(operand);
                let is_met = if within.is_none() { at == yes || after == yes } else { before == yes && at == yes };
                [settled(is_met, of(operand) == [no; 3]), after, after]
            }
            Kind::Past(Eventually { operand, within }) => {
                let [before, at, after] = of(operand);
                let so_far = settled(false, before == no);
                [so_far, so_far, settled(at == yes && (within.is_none() || after == yes), of(operand) == [no; 3])]
            }
            Kind::X => [no, yes, no],
            _ => [None; 3],
        }
    }

    /// The primary members at or below `roots`, not looking under those that `opens` refuses.
    pub fn below(&self, roots: impl Iterator<Item = Member>, opens: impl Fn(&Entry) -> bool) -> Vec<Member> {
        let mut seen = FxHashSet::default();
        let mut found: Vec<_> = roots.map(Member::primary).filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&member) = found.get(next) {
            if opens(&self[member]) {
                let operands = self[member].kind.operands().iter().map(|operand| operand.primary());
                found.extend(operands.filter(|&operand| seen.insert(operand)));
            }
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// What an `F` or a `P` looks for. For a `G` or an `H`, that is a failure.
    pub fn eventually(&self, member: Member) -> Eventually {
        match self[member].kind {
            Kind::Future(eventually) | Kind::Past(eventually) => eventually,
            _ => unreachable!("only a modality has an obligation"),
        }
    }
}
