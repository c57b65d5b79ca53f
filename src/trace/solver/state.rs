//! The evaluation of a term at a point, with what has been remembered.

use rustc_hash::FxHashMap;

use super::cell::Cell;
use super::exact::Exact;
use super::memo::Memo;
use super::point::Var;
use super::range::Choice;
use super::signal::Signals;
use super::tally::Tally;
use super::term::{Call, Term, TermId, Terms, Weights};
use crate::budget::{Budget, Stop, StopCode, deep};

/// A search with no end gives up here, since its strides may double. That leaves room for the searches inside it.
pub(super) const LAST_UNSETTLED: i64 = 1 << 57;

/// The state of one evaluation.
pub struct Solver<'a> {
    pub(super) signals: &'a Signals,
    /// It divides the period of the terms.
    pub(super) beat: i64,
    /// The latest position that a search has tried.
    pub furthest: i64,
    /// Whether some allowance has been used up.
    pub ran_out: bool,
    budget: &'a Budget,
    pub(super) exact: Exact<'a>,
    memo: Memo,
    pub(super) tallies: FxHashMap<Weights, Tally>,
    allowance: u64,
    steps_left: u64,
}

impl<'a> Solver<'a> {
    pub fn new(signals: &'a Signals, beat: i64, budget: &'a Budget) -> Solver<'a> {
        let (memo, tallies) = (Memo::new(beat), FxHashMap::default());
        Solver {
            exact: Exact::new(signals, budget),
            signals,
            beat,
            furthest: 0,
            ran_out: false,
            budget,
            memo,
            tallies,
            allowance: 0,
            steps_left: 0,
        }
    }

    /// Allows this many steps from now on.
    pub fn allow(&mut self, steps: u64) {
        (self.allowance, self.steps_left) = (steps, steps);
    }

    /// Allows this much work on automata from now on.
    pub fn allow_automata(&mut self, work: u64) {
        self.exact.work_left = work;
    }

    pub fn steps_left(&self) -> u64 {
        self.steps_left
    }

    pub fn holds(&mut self, terms: &Terms, call: &Call, point: &[i64]) -> Result<bool, Stop> {
        self.evaluate(terms, call, point, &mut Cell::free(point.len()))
    }

    #[cfg(test)]
    pub fn holds_by_automaton(&mut self, terms: &Terms, call: &Call, point: &[i64]) -> Result<bool, Stop> {
        self.exact.holds(terms, call, point)
    }

    /// The first position, in the choice's order, at which `body` holds.
    pub fn first(
        &mut self,
        terms: &mut Terms,
        choice: &Choice,
        body: Call,
        point: &[i64],
    ) -> Result<Option<i64>, Stop> {
        let call = terms.exists(choice, body);
        let Term::Exists(search) = terms.term(call.term) else { unreachable!("`exists` never simplifies") };
        Ok(self.scan(terms, search, &call.select(point))?.0)
    }

    fn step(&mut self) -> Result<(), Stop> {
        if self.steps_left == 0 {
            self.ran_out = true;
            let limit = self.allowance;
            return Err(Stop::limit(format!("evaluating the formula on the trace passed the limit of {limit} steps")));
        }
        self.steps_left -= 1;
        self.budget.tick()
    }

    /// The value at `point`. Narrows `cell` to a region in which the value is the same.
    pub(super) fn evaluate(
        &mut self,
        terms: &Terms,
        call: &Call,
        point: &[i64],
        cell: &mut Cell,
    ) -> Result<bool, Stop> {
        self.step()?;
        let value = match *terms.term(call.term) {
            Term::Signal(atom) => {
                let var = call.args[1];
                let run = self.signals.run(atom, point[var], self.beat);
                cell.keep_within(var, point[var], run);
                run.value
            }
            Term::AtMost(limit) => {
                let (from, to) = (call.args[1], call.args[2]);
                let spare = limit - (point[to] - point[from]);
                if spare >= 0 {
                    cell.limit(to, from, spare)
                } else {
                    cell.limit(from, to, -spare - 1)
                }
                spare >= 0
            }
            _ => {
                let (value, inner) = deep(|| self.recall_or_compute(terms, call.term, call.select(point)))?;
                cell.absorb(&inner, &call.args);
                value
            }
        };
        Ok(value != call.negated)
    }

    /// Moves the point back by as many periods as the thresholds allow, so that all turns share one memo.
    fn recall_or_compute(&mut self, terms: &Terms, id: TermId, mut point: Vec<i64>) -> Result<(bool, Cell), Stop> {
        if !terms.is_worth_remembering(id) {
            return self.compute(terms, id, &point);
        }
        let (thresholds, period) = (terms.thresholds(id), terms.period());
        let room = |point: &[i64], var: Var| point[var] - thresholds.start(var);
        // Moving back cuts a cell short on that side, which is a price worth paying only to share a search.
        let least_room = (1..point.len()).map(|var| room(&point, var)).min();
        let shift = least_room
            .filter(|_| matches!(terms.term(id), Term::Exists(_)))
            .map_or(0, |room| room.max(0) / period * period);
        point[1..].iter_mut().for_each(|position| *position -= shift);
        let (value, mut cell) = match self.memo.recall(id, &point) {
            Some(known) => known,
            None => {
                let (value, cell) = self.compute(terms, id, &point)?;
                (value, self.memo.remember(terms, id, &point, value, cell))
            }
        };
        if shift > 0 {
            cell.move_forward(shift, |var| room(&point, var));
        }
        Ok((value, cell))
    }

    fn compute(&mut self, terms: &Terms, id: TermId, point: &[i64]) -> Result<(bool, Cell), Stop> {
        match terms.term(id) {
            Term::Signal(_) | Term::AtMost(_) => unreachable!("leaves are evaluated in their caller's frame"),
            Term::All(parts) => self.conjunction(terms, parts, point),
            Term::Same(a, b) => {
                let mut cell = Cell::free(point.len());
                let same = self.evaluate(terms, a, point, &mut cell)? == self.evaluate(terms, b, point, &mut cell)?;
                Ok((same, cell))
            }
            Term::Exists(search) => self.scan(terms, search, point).map(|(found, cell)| (found.is_some(), cell)),
            Term::SumAtMost(sum) => self.sum_at_most(terms, &sum.weights, sum.limit, [point[1], point[2]]),
        }
    }

    /// A false part decides alone, so only its cell counts, and an undecidable part before it does no harm.
    fn conjunction(&mut self, terms: &Terms, parts: &[Call], point: &[i64]) -> Result<(bool, Cell), Stop> {
        let (mut all, mut one) = (Cell::free(point.len()), Cell::free(point.len()));
        let mut undecided = None;
        for part in parts {
            match self.evaluate(terms, part, point, &mut one) {
                Ok(true) => all.intersect(&one),
                Ok(false) => return Ok((false, one)),
                Err(stop) if stop.code == StopCode::Undecidable => undecided = Some(stop),
                Err(stop) => return Err(stop),
            }
            one.clear();
        }
        undecided.map_or(Ok((true, all)), Err)
    }
}
