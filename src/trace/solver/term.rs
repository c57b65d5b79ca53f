//! First-order formulas over positions, hash-consed.
//!
//! Invariant: a term numbers its free variables from 1 without holes, so it is stored, and its values
//! are remembered, once for all the names that callers give them.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::point::{ORIGIN, Var};
use super::range::{Choice, Edge, Limits};
use super::thresholds::Thresholds;
use crate::logic::Atom;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId(pub(super) usize);

/// A term or its negation, applied to variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub(super) term: TermId,
    pub(super) negated: bool,
    /// The caller's name for each of the term's variables, the origin first.
    pub(super) args: Vec<Var>,
}

impl Call {
    pub fn negated_if(self, negate: bool) -> Call {
        Call { negated: self.negated != negate, ..self }
    }

    pub fn negated(self) -> Call {
        self.negated_if(true)
    }

    pub fn renamed(&self, name: impl Fn(Var) -> Var) -> Call {
        Call { args: self.args.iter().map(|&var| name(var)).collect(), ..*self }
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.args[1..].iter().copied()
    }

    /// The caller's point, as the term sees it.
    pub(super) fn select(&self, point: &[i64]) -> Vec<i64> {
        self.args.iter().map(|&var| point[var]).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// The atom holds at variable 1.
    Signal(Atom),
    /// Variable 2 is at most this far after variable 1.
    AtMost(i64),
    /// Cheap parts first.
    All(Vec<Call>),
    Same(Call, Call),
    Exists(Search),
    SumAtMost(Sum),
}

/// What a position weighs: `each`, and the amount of every part that holds there.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Weights {
    pub(super) each: i64,
    /// Over variable 1 alone.
    pub(super) parts: Vec<(i64, Call)>,
}

impl Weights {
    /// Each part has at most one variable.
    pub fn new(each: i64, parts: impl IntoIterator<Item = (i64, Call)>) -> Weights {
        let parts = parts.into_iter().map(|(amount, body)| (amount, body.renamed(|var| var.min(1))));
        Weights { each, parts: parts.collect() }
    }

    pub fn counting(body: Call) -> Weights {
        Weights::new(0, [(1, body)])
    }
}

/// The positions from variable 1 to variable 2 weigh at most `limit`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sum {
    pub weights: Weights,
    pub limit: i64,
    /// With more whole turns of the loop than this in the interval, a further one does not change the value.
    turns: i64,
}

/// The chosen variable comes after the term's own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Search {
    pub choice: Choice,
    pub body: Call,
    /// From the latest of these on, the body repeats in the chosen variable. `None` if it may never do so.
    pub settles: Option<Vec<Edge>>,
}

struct Facts {
    thresholds: Thresholds,
    /// A guess at the work of one evaluation.
    cost: u32,
    callers: u32,
}

/// Terms about lassos with one prefix length and one period.
pub struct Terms {
    terms: IndexSet<Term, FxBuildHasher>,
    facts: Vec<Facts>,
    prefix: i64,
    period: i64,
}

/// The variables of a new term, under its caller's names.
struct Frame(Vec<Var>);

impl Frame {
    fn of(variables: impl Iterator<Item = Var>) -> Frame {
        Frame(variables.chain([ORIGIN]).sorted_unstable().dedup().collect())
    }

    /// A variable outside the frame is the chosen one.
    fn local(&self, var: Var) -> Var {
        self.0.binary_search(&var).unwrap_or(self.0.len())
    }

    fn enter(&self, call: &Call) -> Call {
        call.renamed(|var| self.local(var))
    }
}

impl Terms {
    pub fn new(prefix: i64, period: i64) -> Terms {
        Terms { terms: IndexSet::default(), facts: Vec::new(), prefix, period }
    }

    pub fn size(&self) -> usize {
        self.terms.len()
    }

    pub fn constant(&mut self, value: bool) -> Call {
        self.all(Vec::new()).negated_if(!value)
    }

    pub fn signal(&mut self, atom: Atom, at: Var) -> Call {
        self.add(Term::Signal(atom), vec![ORIGIN, at])
    }

    /// `to - from` is within the limits.
    pub fn distance(&mut self, from: Var, to: Var, limits: Limits) -> Call {
        self.within(limits, |terms, limit| terms.add(Term::AtMost(limit), vec![ORIGIN, from, to]))
    }

    /// The number of positions in `from..=to` at which `body` holds is within the limits. The body has at
    /// most one variable, and `from` is never after `to`.
    pub fn count(&mut self, body: &Call, from: Var, to: Var, limits: Limits) -> Call {
        // One more turn than the limit has passed the limit, or the count has stopped.
        let sum = |limit| Term::SumAtMost(Sum { weights: Weights::counting(body.clone()), limit, turns: limit });
        self.within(limits, |terms, limit| match limit {
            ..0 => terms.constant(false),
            _ => terms.add(sum(limit), vec![ORIGIN, from, to]),
        })
    }

    /// The weight of `from..=to` is within the limits. `turns` is what `Solver::turns_to_settle` says of those.
    pub fn sum(&mut self, weights: &Weights, turns: i64, from: Var, to: Var, limits: Limits) -> Call {
        let sum = |limit| Term::SumAtMost(Sum { weights: weights.clone(), limit, turns });
        self.within(limits, |terms, limit| terms.add(sum(limit), vec![ORIGIN, from, to]))
    }

    fn within(&mut self, limits: Limits, mut at_most: impl FnMut(&mut Terms, i64) -> Call) -> Call {
        let max = limits.max.map(|max| at_most(self, max));
        let min = limits.min.map(|min| at_most(self, min - 1).negated());
        self.all(max.into_iter().chain(min).collect())
    }

    pub fn all(&mut self, mut parts: Vec<Call>) -> Call {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        parts.sort_by_key(|part| self.facts[part.term.0].cost);
        let frame = Frame::of(parts.iter().flat_map(Call::variables));
        self.add(Term::All(parts.iter().map(|part| frame.enter(part)).collect()), frame.0)
    }

    pub fn any(&mut self, parts: Vec<Call>) -> Call {
        self.all(parts.into_iter().map(Call::negated).collect()).negated()
    }

    pub fn same(&mut self, a: &Call, b: &Call) -> Call {
        let frame = Frame::of(a.variables().chain(b.variables()));
        self.add(Term::Same(frame.enter(a), frame.enter(b)), frame.0)
    }

    pub fn exists(&mut self, choice: &Choice, body: Call) -> Call {
        let frame = Frame::of(body.variables().chain(choice.outer_variables()).filter(|&var| var != choice.var));
        let (choice, body) = (choice.renamed(|var| frame.local(var)), frame.enter(&body));
        let settles = self.joint_thresholds(choice.var + 1, [&body]).settling_edges(choice.var);
        self.add(Term::Exists(Search { choice, body, settles }), frame.0)
    }

    /// Records that a term over one variable depends only on the values of `operands`, over one variable
    /// each, from that position on. It then repeats as soon as they all do.
    pub fn looks_only_ahead(&mut self, call: &Call, operands: [&Call; 2]) {
        let operands = operands.map(|operand| operand.renamed(|var| var.min(1)));
        let start = self.joint_thresholds(2, &operands).start(1);
        self.facts[call.term.0].thresholds.start_by(start);
    }

    fn add(&mut self, term: Term, args: Vec<Var>) -> Call {
        let (index, is_new) = self.terms.insert_full(term);
        if is_new {
            let facts = self.facts_of(&self.terms[index], args.len());
            callees(&self.terms[index]).iter().for_each(|callee| self.facts[callee.term.0].callers += 1);
            self.facts.push(facts);
        }
        Call { term: TermId(index), negated: false, args }
    }

    fn facts_of(&self, term: &Term, width: usize) -> Facts {
        let callees = callees(term);
        let inner = callees.iter().map(|callee| self.facts[callee.term.0].cost).fold(0, u32::saturating_add);
        let joint = |width| self.joint_thresholds(width, callees.iter().copied());
        let (thresholds, cost) = match term {
            Term::Signal(_) => (Thresholds::of_signal(self.prefix), 1),
            Term::AtMost(limit) => (Thresholds::of_distance(*limit), 0),
            Term::All(_) | Term::Same(..) => (joint(width), inner),
            Term::Exists(search) => {
                (joint(width + 1).eliminate(&search.choice, self.period), inner.saturating_mul(2).saturating_add(2))
            }
            Term::SumAtMost(sum) => {
                (Thresholds::of_sum(self.start_of(&sum.weights), sum.turns, self.period), inner.saturating_add(2))
            }
        };
        Facts { thresholds, cost, callers: 0 }
    }

    /// The position from which the weights repeat with the period. It is huge if there is none.
    pub(super) fn start_of(&self, weights: &Weights) -> i64 {
        self.joint_thresholds(2, weights.parts.iter().map(|(_, body)| body)).start(1)
    }

    fn joint_thresholds<'c>(&self, width: usize, calls: impl IntoIterator<Item = &'c Call>) -> Thresholds {
        let mut joint = Thresholds::none(width);
        calls.into_iter().for_each(|call| joint.absorb(self.thresholds(call.term), &call.args));
        joint
    }

    pub(super) fn term(&self, id: TermId) -> &Term {
        &self.terms[id.0]
    }

    pub(super) fn thresholds(&self, id: TermId) -> &Thresholds {
        &self.facts[id.0].thresholds
    }

    pub(super) fn period(&self) -> i64 {
        self.period
    }

    /// Searches are dear, and a shared Boolean term would otherwise be evaluated once for each path to it.
    pub(super) fn is_worth_remembering(&self, id: TermId) -> bool {
        match self.term(id) {
            Term::Exists(_) => true,
            // It has a tally of its own, and its cell can span many periods only where the point stands.
            Term::SumAtMost(_) => false,
            Term::All(parts) if parts.iter().all(|part| matches!(self.term(part.term), Term::AtMost(_))) => false,
            _ => self.facts[id.0].callers > 1,
        }
    }
}

fn callees(term: &Term) -> Vec<&Call> {
    match term {
        Term::Signal(_) | Term::AtMost(_) => Vec::new(),
        Term::All(parts) => parts.iter().collect(),
        Term::Same(a, b) => vec![a, b],
        Term::Exists(search) => vec![&search.body],
        Term::SumAtMost(sum) => sum.weights.parts.iter().map(|(_, body)| body).collect(),
    }
}
