//! Splits a formula into cases that each ask for the weight of one interval, and a rest that asks for none.
//!
//! Negations are pushed inwards. A comparison that then lies under only `|`, `&` and diamonds is needed on one
//! interval at most, so the formula F is `F[false]`, or `F[this is I]` for some I that meets the comparison.
//! A conjunction can have this for one conjunct. The comparisons in the others, and those under a box, are unfolded.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::sum::{Measure, Sum};
use super::unfold::Unfolder;
use crate::budget::{Budget, Stop, deep};
use crate::logic::build::Builder;
use crate::logic::range::Range;
use crate::logic::{Approximation, Bound, Comparison, Dhs, Linear, Node, NodeId, Rooted};

/// The comparisons that become cases.
#[derive(Clone, Copy)]
pub enum Target {
    /// Each `dur(f) ~ c` on an interval whose length is bounded too, if both constants are at least `least`.
    Windows { least: i64 },
    /// The linear ones. One that cannot be a case is spelt out for lengths up to `longest`, and approximated beyond.
    Linear { side: Approximation, longest: i64 },
}

/// The formula has the wanted value iff `rest` is true, or a case is true with labels that meet its measure.
pub struct Split {
    pub rest: Rooted<Dhs>,
    /// Their nodes are in the DAG of `rest`.
    pub cases: Vec<(NodeId, Measure)>,
    /// If not, the cases and the rest are weaker or stronger than that, as was asked.
    pub is_exact: bool,
}

pub fn split(formula: &Rooted<Dhs>, wanted: bool, target: Target, budget: &Budget) -> Result<Split, Stop> {
    let mut affected = vec![false; formula.dag.size()];
    for id in formula.dag.below(formula.root) {
        let node = &formula.dag[id];
        affected[id.index()] = match (node, target) {
            (Node::Temporal(Dhs::Linear(_)), Target::Linear { .. }) => true,
            (Node::Temporal(Dhs::Dur(..)), Target::Windows { .. }) => true,
            _ => node.children().iter().any(|child| affected[child.index()]),
        };
    }
    let out = Builder::extending(formula.dag.clone(), budget);
    let mut splitter = Splitter { source: formula, target, affected, out: &out, done: FxHashMap::default() };
    let Parts { rest, cases, is_exact } = splitter.need((formula.root, wanted), Range::ONE, true)?;
    let cases = cases.into_iter().map(|case| (case.root, case.measure)).collect();
    Ok(Split { rest: out.finish(rest), cases, is_exact })
}

/// A subformula, and the value that it must have.
type Literal = (NodeId, bool);

#[derive(Clone)]
struct Case {
    root: NodeId,
    measure: Measure,
    /// The measure is about the current interval, so it sees to the bounds on its length.
    is_here: bool,
}

#[derive(Clone)]
struct Parts {
    rest: NodeId,
    cases: Vec<Case>,
    is_exact: bool,
}

impl Parts {
    fn plain(rest: NodeId) -> Parts {
        Parts { rest, cases: Vec::new(), is_exact: true }
    }

    /// The same under an operator that looks at another interval.
    fn under(self, operator: impl Fn(NodeId) -> NodeId) -> Parts {
        let cases = self.cases.into_iter().map(|case| Case { root: operator(case.root), is_here: false, ..case });
        Parts { cases: cases.collect(), rest: operator(self.rest), is_exact: self.is_exact }
    }
}

struct Splitter<'a> {
    source: &'a Rooted<Dhs>,
    target: Target,
    /// Whether a node has a targeted comparison in it. The others are kept as they are.
    affected: Vec<bool>,
    out: &'a Builder<'a, Dhs>,
    done: FxHashMap<(Literal, Range, bool), Parts>,
}

impl Splitter<'_> {
    /// Stands for the literal on intervals of these lengths. There are cases only if it is needed `once`.
    fn need(&mut self, literal @ (id, wanted): Literal, lengths: Range, once: bool) -> Result<Parts, Stop> {
        let as_it_is = Parts::plain(self.out.not_if(!wanted, id));
        let is_optional = matches!(self.target, Target::Windows { .. });
        if !self.affected[id.index()] || is_optional && !once {
            return Ok(as_it_is);
        }
        if lengths.is_empty() {
            return Ok(Parts::plain(self.out.constant(false)));
        }
        if let Some(done) = self.done.get(&(literal, lengths, once)) {
            return Ok(done.clone());
        }
        let parts = deep(|| self.rebuild(literal, lengths, once))?;
        self.out.reserve((self.done.len() + parts.cases.len()) as i64)?;
        let parts = if is_optional && parts.cases.is_empty() { as_it_is } else { parts };
        self.done.insert((literal, lengths, once), parts.clone());
        Ok(parts)
    }

    fn rebuild(&mut self, literal @ (id, wanted): Literal, lengths: Range, once: bool) -> Result<Parts, Stop> {
        match self.source.dag[id] {
            Node::Not(operand) => self.need((operand, !wanted), lengths, once),
            ref node @ (Node::Iff(a, b) | Node::Xor(a, b)) => {
                let same = matches!(node, Node::Iff(..)) == wanted;
                let both = |value| self.conjunction(vec![(a, value), (b, value == same)], lengths, once);
                let alternatives = [true, false].map(both).into_iter().try_collect()?;
                Ok(self.any(alternatives))
            }
            Node::Temporal(ref operator) => self.temporal(operator, wanted, lengths, once),
            _ if self.operands(literal, true).is_some() => self.conjunction(vec![literal], lengths, once),
            _ => self.disjunction(literal, lengths, once),
        }
    }

    /// The operands of a literal that is a conjunction if `all`, and otherwise a disjunction.
    fn operands(&self, (id, wanted): Literal, all: bool) -> Option<Vec<Literal>> {
        let node = &self.source.dag[id];
        let is_conjunction = match *node {
            Node::Not(operand) => return Some(vec![(operand, !wanted)]),
            Node::Implies(a, b) => return (wanted != all).then(|| vec![(a, !wanted), (b, wanted)]),
            Node::And(_) => true,
            Node::Or(_) => false,
            Node::Quantified(ref quantified) => quantified.universal,
            _ => return None,
        };
        ((is_conjunction == wanted) == all).then(|| node.children().into_iter().map(|part| (part, wanted)).collect())
    }

    fn flattened(&self, literals: Vec<Literal>, all: bool) -> Vec<Literal> {
        let (mut seen, mut leaves, mut pending) = (IndexSet::new(), Vec::new(), literals);
        pending.reverse();
        while let Some(literal) = pending.pop() {
            match self.operands(literal, all) {
                _ if !seen.insert(literal) => {}
                Some(operands) => pending.extend(operands.into_iter().rev()),
                None => leaves.push(literal),
            }
        }
        leaves
    }

    /// The lengths at which a literal is true, if it is about the length alone and they are one range.
    fn as_lengths(&self, (id, wanted): Literal) -> Option<Range> {
        let range = match self.source.dag[id] {
            Node::Temporal(Dhs::Len(bound)) => Range::POSITIVE.meet(bound.into()),
            Node::Temporal(Dhs::Point) => Range::ONE,
            _ => return None,
        };
        let others = Range::POSITIVE.without(range);
        if wanted { Some(range) } else { others.meet(range).is_empty().then_some(others) }
    }

    fn conjunction(&mut self, literals: Vec<Literal>, known: Range, once: bool) -> Result<Parts, Stop> {
        let (out, mut lengths, mut conjuncts) = (self.out, known, self.flattened(literals, true));
        conjuncts.retain(|&literal| self.as_lengths(literal).map(|range| lengths = lengths.meet(range)).is_none());
        let (chosen, others) = self.one_of(&conjuncts, lengths, once)?;
        let fits = out.length(lengths, known);
        let others = out.and(others.into_iter().flatten());
        let cases = chosen.cases.into_iter().map(|case| Case {
            root: out.and([others, case.root].into_iter().chain((!case.is_here).then_some(fits))),
            ..case
        });
        Ok(Parts { cases: cases.collect(), rest: out.and([fits, others, chosen.rest]), is_exact: chosen.is_exact })
    }

    /// Of literals that are all needed, the one with the largest constant gets to have cases. Returns its parts,
    /// which are exact only if all is, and a formula for each other literal.
    fn one_of(&mut self, all: &[Literal], lengths: Range, once: bool) -> Result<(Parts, Vec<Option<NodeId>>), Stop> {
        let mut options: Vec<_> = all.iter().map(|&literal| self.need(literal, lengths, once)).try_collect()?;
        let largest = |parts: &Parts| parts.cases.iter().map(|case| case.measure.least.abs()).max();
        let chosen = options.iter().map(largest).position_max().filter(|&index| !options[index].cases.is_empty());
        let mut parts =
            chosen.map_or_else(|| Parts::plain(self.out.constant(true)), |index| options.swap_remove(index));
        let mut others = vec![None; all.len()];
        for index in (0..all.len()).filter(|&index| Some(index) != chosen) {
            let other = self.need(all[index], lengths, false)?;
            parts.is_exact &= other.is_exact;
            others[index] = Some(other.rest);
        }
        Ok((parts, others))
    }

    /// A disjunct matters only at the lengths that no other one admits.
    fn disjunction(&mut self, literal: Literal, known: Range, once: bool) -> Result<Parts, Stop> {
        let disjuncts = self.flattened(vec![literal], false);
        let lengths = disjuncts.iter().filter_map(|&disjunct| self.as_lengths(disjunct)).fold(known, Range::without);
        let alternatives = disjuncts.into_iter().map(|disjunct| self.need(disjunct, lengths, once)).try_collect()?;
        Ok(self.any(alternatives))
    }

    fn any(&self, alternatives: Vec<Parts>) -> Parts {
        let rest = self.out.or(alternatives.iter().map(|parts| parts.rest));
        let is_exact = alternatives.iter().all(|parts| parts.is_exact);
        Parts { rest, is_exact, cases: alternatives.into_iter().flat_map(|parts| parts.cases).collect() }
    }

    fn temporal(&mut self, operator: &Dhs, wanted: bool, lengths: Range, once: bool) -> Result<Parts, Stop> {
        let out = self.out;
        let (point, anywhere) = (Range::ONE, Range::POSITIVE);
        // The operand, where it is read, whether the operator asks for it once, and the operator around another.
        let (body, there, is_single, around): (_, _, _, &dyn Fn(NodeId) -> Dhs) = match *operator {
            Dhs::Modal(modality, a) => (a, anywhere, modality.universal != wanted, &move |a| Dhs::Modal(modality, a)),
            Dhs::Always(a) => (a, anywhere, !wanted, &Dhs::Always),
            Dhs::Sometime(a) => (a, anywhere, wanted, &Dhs::Sometime),
            Dhs::All(a) => (a, point, !wanted, &Dhs::All),
            Dhs::Some(a) => (a, point, wanted, &Dhs::Some),
            Dhs::Inner(a) => (a, point, wanted, &Dhs::Inner),
            Dhs::Left(a) => (a, point, true, &Dhs::Left),
            Dhs::Right(a) => (a, point, true, &Dhs::Right),
            Dhs::LeftNext(a) => (a, point, true, &Dhs::LeftNext),
            Dhs::RightNext(a) => (a, point, true, &Dhs::RightNext),
            Dhs::Chop(a, b) => {
                let (chosen, others) = self.one_of(&[(a, wanted), (b, wanted)], anywhere, once && wanted)?;
                return Ok(chosen.under(|chosen| {
                    let [a, b] = [0, 1].map(|index| out.not_if(!wanted, others[index].unwrap_or(chosen)));
                    out.not_if(!wanted, out.temporal(Dhs::Chop(a, b)))
                }));
            }
            Dhs::Dur(counted, bound) if let Target::Windows { least } = self.target => {
                return Ok(self.window(counted, bound, wanted, lengths, least));
            }
            _ => return self.linear(operator, wanted, lengths, once),
        };
        let parts = self.need((body, wanted), there, once && is_single)?;
        Ok(parts.under(|body| match is_single && out.is(body, false) {
            true => body,
            false => out.not_if(!wanted, out.temporal(around(out.not_if(!wanted, body)))),
        }))
    }

    fn window(&self, counted: NodeId, bound: Bound, wanted: bool, lengths: Range, least: i64) -> Parts {
        let window = lengths.high().unwrap_or(lengths.low());
        let is_large = window >= least.max(2) && bound.constant >= least;
        let comparison = Linear { length: 0, durations: vec![(1, counted)], bound };
        let is_inequality = bound.comparison != Comparison::Equal || !wanted;
        let sums = if is_large && is_inequality { Sum::alternatives(&comparison, wanted) } else { Vec::new() };
        self.cases(&sums, lengths)
    }

    fn cases(&self, sums: &[Sum], lengths: Range) -> Parts {
        let cases = sums.iter().map(|sum| sum.labelled(self.out, lengths));
        let cases = cases.map(|(root, measure)| Case { root, measure, is_here: true }).collect();
        Parts { cases, ..Parts::plain(self.out.constant(false)) }
    }

    /// An operator that counts points, or reads its operand both ways.
    fn linear(&mut self, operator: &Dhs, wanted: bool, lengths: Range, once: bool) -> Result<Parts, Stop> {
        let out = self.out;
        // With no cases, a literal is kept as it is when only windows are the target.
        let Target::Linear { side, longest } = self.target else { return Ok(self.cases(&[], lengths)) };
        let mut is_exact = true;
        let mut operand = |id| {
            let parts = self.need((id, true), Range::ONE, false)?;
            is_exact &= parts.is_exact;
            Ok::<_, Stop>(parts.rest)
        };
        let operator = match *operator {
            Dhs::Maximal(a) => Dhs::Maximal(operand(a)?),
            Dhs::Dur(a, bound) => Dhs::Dur(operand(a)?, bound),
            Dhs::Linear(ref linear) => {
                let durations = linear.durations.iter().map(|&(factor, a)| Ok((factor, operand(a)?)));
                Dhs::Linear(Box::new(Linear { durations: durations.collect::<Result<_, Stop>>()?, ..**linear }))
            }
            _ => unreachable!("no other operator has a comparison in it"),
        };
        if !is_exact {
            return Ok(Parts { is_exact, ..Parts::plain(out.constant(side == Approximation::Weaker)) });
        }
        let Dhs::Linear(linear) = operator else {
            return Ok(Parts::plain(out.not_if(!wanted, out.temporal(operator))));
        };
        let sums = Sum::alternatives(&linear, wanted);
        if once && lengths != Range::ONE {
            return Ok(self.cases(&sums, lengths));
        }
        let mut alternatives = Vec::new();
        for sum in sums {
            let unfolded =
                sum.inequalities().into_iter().map(|sum| Unfolder { out, side, longest }.inequality(&sum, lengths));
            let (parts, exact): (Vec<_>, Vec<_>) = unfolded.collect::<Result<_, _>>()?;
            is_exact &= !exact.contains(&false);
            alternatives.push(out.and(parts));
        }
        Ok(Parts { is_exact, ..Parts::plain(out.or(alternatives)) })
    }
}
