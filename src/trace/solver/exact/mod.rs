//! Terms that need not repeat with the loop, decided as Presburger arithmetic.
//!
//! A difference constraint that looks back compares a length with the way to the start of the trace, so its truth
//! may go by the ratio of two positions, and no search can stop a period past a threshold. But an atom's positions
//! are ultimately periodic, and every range is linear. So each term is a Presburger formula, and has an automaton.
//! A set of single positions that has one is ultimately periodic again, which gives `dur` a linear form too.

mod automaton;

use rustc_hash::FxHashMap;

use super::cell::FREE;
use super::point::{ORIGIN, Var};
use super::range::Edge;
use super::signal::Signals;
use super::term::{Call, Search, Sum, Term, TermId, Terms, Weights};
use crate::budget::{Budget, Stop, StopCode, deep};
use crate::logic::Atom;
use automaton::{Automaton, Meter};

/// The period of what `dur` counts is looked for up to this multiple of the lasso's.
const MAX_TURNS: i64 = 64;

/// The automata of the terms on one lasso. Variable v is number v - 1 of a tuple.
pub struct Exact<'a> {
    signals: &'a Signals,
    budget: &'a Budget,
    pub work_left: u64,
    known: FxHashMap<TermId, Automaton>,
    /// For each search that has been asked about: its witnesses, and the points that have one.
    witnesses: FxHashMap<Search, (Automaton, Automaton)>,
}

/// Its code says that other parts of the formula may still settle the value.
pub fn too_hard() -> Stop {
    let reason = "a difference constraint on Abar, Lbar or Obar is read on ever later intervals, and deciding that on \
                  this trace passed the limit on work; bound the current interval's length, as in `len <= 10 & ...`";
    Stop::new(StopCode::Undecidable, reason)
}

impl<'a> Exact<'a> {
    pub fn new(signals: &'a Signals, budget: &'a Budget) -> Exact<'a> {
        Exact { signals, budget, work_left: 0, known: FxHashMap::default(), witnesses: FxHashMap::default() }
    }

    fn metered<R>(&mut self, work: impl FnOnce(&mut Meter) -> Result<R, Stop>) -> Result<R, Stop> {
        work(&mut |amount| {
            self.work_left = self.work_left.saturating_sub(amount as u64);
            if self.work_left == 0 { Err(too_hard()) } else { self.budget.tick() }
        })
    }

    /// Whether a search may have no end, and has an automaton already.
    pub fn has_decided(&self, search: &Search) -> bool {
        search.settles.is_none() && self.witnesses.contains_key(search)
    }

    #[cfg(test)]
    pub fn holds(&mut self, terms: &Terms, call: &Call, point: &[i64]) -> Result<bool, Stop> {
        Ok(self.call(terms, call, point.len() - 1)?.has(&point[1..]))
    }

    /// The first witness of a search at a point, in the search's order.
    pub fn first(&mut self, terms: &Terms, search: &Search, point: &[i64]) -> Result<Option<i64>, Stop> {
        let (witnesses, points) = self.search(terms, search)?;
        if !points.has(&point[1..]) {
            return Ok(None);
        }
        witnesses.completion(&point[1..], search.choice.downward).map(Some).ok_or_else(too_hard)
    }

    fn search(&mut self, terms: &Terms, search: &Search) -> Result<&(Automaton, Automaton), Stop> {
        if !self.witnesses.contains_key(search) {
            let Search { choice, body, .. } = search;
            let body = self.call(terms, body, choice.var)?;
            let edges = choice.lower.iter().map(|edge| (edge, 1)).chain(choice.upper.iter().map(|edge| (edge, -1)));
            let both = self.metered(|meter| {
                let mut range = Automaton::constant(choice.var, true);
                for (edge, sign) in edges {
                    range = range.and(&side_of(edge, choice.var, sign, meter)?, meter)?;
                }
                let witnesses = body.and(&range, meter)?;
                witnesses.projected(meter).map(|points| (witnesses, points))
            })?;
            self.witnesses.insert(search.clone(), both);
        }
        Ok(&self.witnesses[search])
    }

    /// Over the caller's variables, of which there are `width` besides the origin.
    fn call(&mut self, terms: &Terms, call: &Call, width: usize) -> Result<Automaton, Stop> {
        if !self.known.contains_key(&call.term) {
            let automaton = deep(|| self.term(terms, terms.term(call.term), call.args.len() - 1))?;
            self.known.insert(call.term, automaton);
        }
        let (own, places) =
            (self.known[&call.term].clone(), Vec::from_iter(call.variables().map(|var| var.checked_sub(1))));
        Ok(self.metered(|meter| own.placed(width, &places, meter))?.negated_if(call.negated))
    }

    fn term(&mut self, terms: &Terms, term: &Term, width: usize) -> Result<Automaton, Stop> {
        match term {
            Term::Signal(atom) => self.signal(*atom),
            Term::AtMost(limit) => self.metered(|meter| Automaton::at_most(&[-1, 1], (*limit).into(), meter)),
            Term::All(parts) => parts.iter().try_fold(Automaton::constant(width, true), |all, part| {
                let part = self.call(terms, part, width)?;
                self.metered(|meter| all.and(&part, meter))
            }),
            Term::Same(a, b) => {
                let (a, b) = (self.call(terms, a, width)?, self.call(terms, b, width)?);
                self.metered(|meter| a.combine(&b, |a, b| a == b, meter))
            }
            Term::Exists(search) => Ok(self.search(terms, search)?.1.clone()),
            Term::SumAtMost(sum) => self.sum(terms, sum),
        }
    }

    /// The true runs of the prefix and of one turn, and what lies whole turns after those of the turn.
    fn signal(&mut self, atom: Atom) -> Result<Automaton, Stop> {
        let signals = self.signals;
        let (prefix, period) = (signals.prefix(), signals.period(1));
        self.metered(|meter| {
            let (mut stored, mut position) = (Automaton::constant(1, false), 0);
            while position < prefix + period {
                let run = signals.run(atom, position, 1);
                let end = if run.last == FREE { prefix + period } else { (run.last + 1).min(prefix + period) };
                if run.value {
                    let from = Automaton::at_most(&[-1], (-position).into(), meter)?;
                    stored =
                        stored.or(&from.and(&Automaton::at_most(&[1], (end - 1).into(), meter)?, meter)?, meter)?;
                }
                position = end;
            }
            let in_loop = stored.and(&Automaton::at_most(&[-1], (-prefix).into(), meter)?, meter)?;
            let turns_later = Automaton::equal(&[1, -1, (-period).into()], 0, meter)?.projected(meter)?;
            let later = turns_later.and(&in_loop.placed(2, &[Some(1)], meter)?, meter)?.projected(meter)?;
            stored.or(&later, meter)
        })
    }

    /// Over (from, to), by way of the running totals at `from` and past `to`.
    fn sum(&mut self, terms: &Terms, Sum { weights, limit, .. }: &Sum) -> Result<Automaton, Stop> {
        // A total must be a natural number, so each position is made heavier by this much.
        let lift = -weights.parts.iter().map(|&(amount, _)| i128::from(amount.min(0))).sum::<i128>();
        let totals = self.totals(terms, weights, lift)?;
        let each = i128::from(weights.each) - lift;
        self.metered(|meter| {
            let one_on = Automaton::equal(&[1, 0, -1], -1, meter)?;
            let past = totals.placed(3, &[Some(2), Some(1)], meter)?.and(&one_on, meter)?.projected(meter)?;
            let within = Automaton::at_most(&[-each, each, -1, 1], i128::from(*limit) - each, meter)?;
            let ends = within.and(&past.placed(4, &[Some(1), Some(3)], meter)?, meter)?.projected(meter)?;
            ends.and(&totals.placed(3, &[Some(0), Some(2)], meter)?, meter)?.projected(meter)
        })
    }

    /// Over (x, total): the parts of the weights, and the lift, add up to the total on the positions before x.
    fn totals(&mut self, terms: &Terms, weights: &Weights, lift: i128) -> Result<Automaton, Stop> {
        let parts = weights.parts.iter().map(|(amount, body)| Ok((i128::from(*amount), self.call(terms, body, 1)?)));
        let parts = parts.collect::<Result<Vec<_>, Stop>>()?;
        let turn = self.signals.period(1);
        self.metered(|meter| {
            let (start, period) = repetition(parts.iter().map(|(_, part)| part), turn, meter)?;
            let (mut total, mut at_start) = (0, 0);
            let [mut early, mut repeating] = [false; 2].map(|value| Automaton::constant(2, value));
            for position in 0..start + period {
                let here = Automaton::equal(&[1, 0], position.into(), meter)?
                    .and(&Automaton::equal(&[0, 1], total, meter)?, meter)?;
                let known = if position < start { &mut early } else { &mut repeating };
                *known = known.or(&here, meter)?;
                at_start = if position == start { total } else { at_start };
                total += lift
                    + parts.iter().filter(|(_, part)| part.has(&[position])).map(|&(amount, _)| amount).sum::<i128>();
            }
            // Over (x, total, turns, x before the turns, total before the turns).
            let moved = repeating.placed(5, &[Some(3), Some(4)], meter)?;
            let moved =
                moved.and(&Automaton::equal(&[0, 1, at_start - total, 0, -1], 0, meter)?, meter)?.projected(meter)?;
            let moved =
                moved.and(&Automaton::equal(&[1, 0, (-period).into(), -1], 0, meter)?, meter)?.projected(meter)?;
            early.or(&moved.projected(meter)?, meter)
        })
    }
}

/// The chosen variable, which is the last, is at or after an edge if `sign` is 1, and at or before it if that is -1.
fn side_of(edge: &Edge, chosen: Var, sign: i128, meter: &mut Meter) -> Result<Automaton, Stop> {
    let mut factors = vec![0; chosen + 1];
    let gap = edge.gap.into_iter().flat_map(|(plus, minus)| [(plus, sign), (minus, -sign)]);
    gap.chain([(edge.anchor, sign), (chosen, -sign)]).for_each(|(var, factor)| factors[var] += factor);
    Automaton::at_most(&factors[ORIGIN + 1..], -sign * i128::from(edge.offset), meter)
}

/// A position from which some sets of positions all repeat, and their period, which is a multiple of `turn`.
fn repetition<'s>(
    sets: impl Iterator<Item = &'s Automaton> + Clone,
    turn: i64,
    meter: &mut Meter,
) -> Result<(i64, i64), Stop> {
    for period in (1..=MAX_TURNS).map(|turns| turns * turn) {
        let (apart, mut differ) = (Automaton::equal(&[-1, 1], period.into(), meter)?, Automaton::constant(1, false));
        for set in sets.clone() {
            let later = set.placed(2, &[Some(1)], meter)?.and(&apart, meter)?.projected(meter)?;
            differ = differ.or(&set.combine(&later, |here, there| here != there, meter)?, meter)?;
        }
        let start = differ.completion(&[], true).map_or(0, |last| last + 1);
        let is_late = Automaton::at_most(&[-1], (-start).into(), meter)?;
        if !differ.and(&is_late, meter)?.projected(meter)?.has(&[]) {
            return Ok((start, period));
        }
    }
    Err(too_hard())
}
