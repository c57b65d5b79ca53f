//! Implications between gates, by a SAT solver. It shares no encoding with the SAT engine.

use std::cell::{Cell, OnceCell};

use batsat::{Callbacks, SolverInterface, SolverOpts, lbool};
use itertools::Itertools;

use crate::budget::{Budget, Stop};
use crate::circuit::{Gates, Lit};

const DECISIONS_PER_CHECK: u64 = 64;
const LEAST_CASES: usize = 8;

struct Watch {
    budget: Budget,
    decisions: Cell<u64>,
    stop: OnceCell<Stop>,
}

impl Callbacks for Watch {
    fn stop(&self) -> bool {
        self.decisions.update(|decisions| decisions + 1);
        if self.decisions.get().is_multiple_of(DECISIONS_PER_CHECK)
            && let Err(stop) = self.budget.check()
        {
            self.stop.get_or_init(|| stop);
        }
        self.stop.get().is_some()
    }
}

struct Solver<'a> {
    gates: &'a Gates,
    inner: batsat::Solver<Watch>,
    /// For each node that has one, its variable.
    variables: Vec<Option<batsat::Var>>,
    /// The nodes that have a variable, and no clauses yet.
    undefined: Vec<Lit>,
}

/// Whether the conclusions hold wherever the premises do. They are proved conjunct by conjunct.
pub fn implies(gates: &Gates, premises: &[Lit], conclusions: &[Lit], budget: &Budget) -> Result<bool, Stop> {
    let conjuncts = |lits: &[Lit]| lits.iter().flat_map(|&lit| gates.conjuncts(lit)).unique().collect_vec();
    let given: rustc_hash::FxHashSet<_> = conjuncts(premises).into_iter().chain([Lit::TRUE]).collect();
    let goals = conjuncts(conclusions).into_iter().filter(|goal| !given.contains(goal)).collect_vec();
    if goals.is_empty() {
        return Ok(true);
    }
    let watch = Watch { budget: budget.clone(), decisions: Cell::new(0), stop: OnceCell::new() };
    let inner =
        batsat::Solver::new(SolverOpts { var_decay: 0.85, min_learnts_lim: 3000, ..SolverOpts::default() }, watch);
    let mut solver = Solver { gates, inner, variables: vec![None; gates.size()], undefined: Vec::new() };
    solver.add(&[Lit::TRUE]);
    conjuncts(premises).into_iter().for_each(|premise| solver.assert(premise));
    // The negated disjuncts of the widest premise that is a union of sets, as one of zones is.
    let is_union =
        |parts: &Vec<Lit>| parts.iter().filter(|&&part| gates.operands(part).is_some()).count() >= LEAST_CASES;
    let union =
        conjuncts(premises).into_iter().map(|premise| gates.conjuncts(!premise)).filter(is_union).max_by_key(Vec::len);
    for goal in goals {
        let negated = gates.conjuncts(!goal);
        // From one union to another, the solver does far better case by case.
        for &case in union.as_deref().filter(|_| is_union(&negated)).unwrap_or(&[Lit::FALSE]) {
            budget.tick()?;
            if solver.allows(&[&gates.conjuncts(!case)[..], &negated].concat())? {
                return Ok(false);
            }
        }
        solver.assert(goal);
    }
    Ok(true)
}

impl Solver<'_> {
    fn literal(&mut self, lit: Lit) -> batsat::Lit {
        let variable = *self.variables[lit.node()].get_or_insert_with(|| {
            self.undefined.push(lit.plain());
            self.inner.new_var_default()
        });
        batsat::Lit::new(variable, !lit.is_negated())
    }

    fn add(&mut self, clause: &[Lit]) {
        let mut clause = clause.iter().map(|&lit| self.literal(lit)).collect();
        self.inner.add_clause_reuse(&mut clause);
    }

    fn assert(&mut self, fact: Lit) {
        self.add(&self.gates.conjuncts(!fact).into_iter().map(|lit| !lit).collect_vec());
    }

    /// The three gates of a multiplexer or an exclusive or, as the condition and the two values of their top gate.
    fn choice(&self, operands: [Lit; 2]) -> Option<[Lit; 3]> {
        let [left, right] = operands.map(|half| self.gates.operands(half).filter(|_| half.is_negated()));
        let ([a, b], [c, d]) = (left?, right?);
        let mut pairings = [(a, b, c, d), (a, b, d, c), (b, a, c, d), (b, a, d, c)].into_iter();
        pairings.find_map(|(condition, yes, other, no)| (other == !condition).then_some([condition, !yes, !no]))
    }

    /// Tseitin's clauses.
    fn define(&mut self, gate: Lit) {
        let Some([a, b]) = self.gates.operands(gate) else { return };
        let Some([condition, yes, no]) = self.choice([a, b]) else {
            return [&[!gate, a][..], &[!gate, b], &[gate, !a, !b]].into_iter().for_each(|clause| self.add(clause));
        };
        for (gate, yes, no) in [(gate, yes, no), (!gate, !yes, !no)] {
            [[gate, !condition, !yes], [gate, condition, !no], [gate, !yes, !no]]
                .iter()
                .for_each(|clause| self.add(clause));
        }
    }

    fn allows(&mut self, assumptions: &[Lit]) -> Result<bool, Stop> {
        let assumptions = assumptions.iter().map(|&lit| self.literal(lit)).collect_vec();
        while let Some(gate) = self.undefined.pop() {
            self.define(gate);
        }
        let answer = self.inner.solve_limited(&assumptions);
        self.inner.cb_mut().stop.take().map_or(Ok(answer != lbool::FALSE), Err)
    }
}
