//! A SAT solver over gates. It loads the clauses of a gate when it first hears of it. Only this file names `batsat`.

use std::cell::{Cell, OnceCell};

use batsat::{Callbacks, SolverInterface, SolverOpts, lbool};

use super::cnf::Cnf;
use crate::budget::{Budget, Stop};
use crate::circuit::{Gates, Lit};

/// The budget is checked after about so many propagations, but can be only between decisions.
const PROPAGATIONS_PER_CHECK: u64 = 1_024;
const MOST_DECISIONS_PER_CHECK: u64 = 128;

/// The solver asks it before each decision whether to stop.
struct Watch {
    budget: Budget,
    decisions: Cell<u64>,
    most_decisions: u64,
    decisions_per_check: u64,
    stop: OnceCell<Stop>,
}

impl Callbacks for Watch {
    fn stop(&self) -> bool {
        self.decisions.update(|decisions| decisions + 1);
        if self.decisions.get().is_multiple_of(self.decisions_per_check)
            && let Err(stop) = self.budget.check()
        {
            self.stop.get_or_init(|| stop);
        }
        self.stop.get().is_some() || self.decisions.get() > self.most_decisions
    }
}

pub struct Solver {
    inner: batsat::Solver<Watch>,
    /// For each node, its variable or `UNDEF`.
    loaded: Vec<batsat::Lit>,
    clause: Vec<batsat::Lit>,
    passing_clauses: usize,
    decides_gates: bool,
}

impl Solver {
    pub fn new(budget: &Budget) -> Solver {
        Solver::with(budget, SolverOpts::default(), true)
    }

    /// One for many easy questions. It branches on leaves, and lets propagation give the gates their values.
    pub fn deciding_leaves(budget: &Budget) -> Solver {
        Solver::with(budget, SolverOpts { ccmin_mode: 1, ..SolverOpts::default() }, false)
    }

    fn with(budget: &Budget, options: SolverOpts, decides_gates: bool) -> Solver {
        let (decisions, stop) = Default::default();
        let watch = Watch { budget: budget.clone(), decisions, most_decisions: 0, decisions_per_check: 1, stop };
        let mut inner = batsat::Solver::new(SolverOpts { min_learnts_lim: 1000, ..options }, watch);
        let never = batsat::Lit::new(inner.new_var_default(), true);
        inner.add_clause_reuse(&mut vec![!never]);
        Solver { inner, loaded: vec![never], clause: Vec::new(), passing_clauses: 0, decides_gates }
    }

    fn known(&self, lit: Lit) -> Option<batsat::Lit> {
        let node = *self.loaded.get(lit.node()).filter(|&&node| node != batsat::Lit::UNDEF)?;
        Some(if lit.is_negated() { !node } else { node })
    }

    fn load(&mut self, cnf: &mut Cnf, root: Lit) -> batsat::Lit {
        if let Some(known) = self.known(root) {
            return known;
        }
        self.loaded.resize(cnf.gates.size(), batsat::Lit::UNDEF);
        let mut pending = vec![root.plain()];
        self.loaded[root.node()] = batsat::Lit::new(self.inner.new_var_default(), true);
        while let Some(node) = pending.pop() {
            let Some((definition, gates)) = cnf.definition(node) else { continue };
            for &operand in &definition.operands {
                if self.known(operand).is_none() {
                    let is_decided = self.decides_gates || gates.operands(operand).is_none();
                    self.loaded[operand.node()] = batsat::Lit::new(self.inner.new_var(lbool::UNDEF, is_decided), true);
                    pending.push(operand);
                }
            }
            for implicant in definition.implicants.iter() {
                self.clause.clear();
                let own = self.loaded[node.node()];
                self.clause.push(if implicant.value { own } else { !own });
                for (place, operand) in definition.operands.iter().enumerate() {
                    let operand = self.loaded[operand.node()];
                    self.clause.extend((implicant.set >> place & 1 == 1).then_some(!operand));
                    self.clause.extend((implicant.clear >> place & 1 == 1).then_some(operand));
                }
                self.inner.add_clause_reuse(&mut self.clause);
            }
        }
        self.known(root).expect("it is loaded")
    }

    fn load_all(&mut self, cnf: &mut Cnf, lits: impl IntoIterator<Item = Lit>) -> Vec<batsat::Lit> {
        lits.into_iter().map(|lit| self.load(cnf, lit)).collect()
    }

    pub fn add_clause(&mut self, cnf: &mut Cnf, clause: impl IntoIterator<Item = Lit>) {
        let mut clause = self.load_all(cnf, clause);
        self.inner.add_clause_reuse(&mut clause);
    }

    /// From now on `fact` holds. Conjunctions and the disjunctions in them need no variables.
    pub fn assert(&mut self, cnf: &mut Cnf, fact: Lit) {
        for conjunct in cnf.gates.conjuncts(fact) {
            let clause = cnf.gates.conjuncts(!conjunct);
            self.add_clause(cnf, clause.into_iter().map(|lit| !lit));
        }
    }

    /// Whether all the assumptions can hold.
    pub fn allows(&mut self, cnf: &mut Cnf, assumptions: &[Lit]) -> Result<bool, Stop> {
        Ok(self.allows_within(cnf, assumptions, u64::MAX)?.expect("it has no limit"))
    }

    /// As `allows`, or `None` after so many decisions.
    pub fn allows_within(&mut self, cnf: &mut Cnf, assumptions: &[Lit], decisions: u64) -> Result<Option<bool>, Stop> {
        let assumptions = self.load_all(cnf, assumptions.iter().copied());
        self.solve(&assumptions, decisions)
    }

    /// As `allows_within`, with one more clause for this question only.
    pub fn allows_with(
        &mut self,
        cnf: &mut Cnf,
        assumptions: &[Lit],
        clause: impl IntoIterator<Item = Lit>,
        decisions: u64,
    ) -> Result<Option<bool>, Stop> {
        let (mut clause, mut assumptions) =
            (self.load_all(cnf, clause), self.load_all(cnf, assumptions.iter().copied()));
        let active = batsat::Lit::new(self.inner.new_var(lbool::UNDEF, false), true);
        clause.push(!active);
        self.inner.add_clause_reuse(&mut clause);
        assumptions.insert(0, active);
        let answer = self.solve(&assumptions, decisions);
        self.inner.add_clause_reuse(&mut vec![!active]);
        self.passing_clauses += 1;
        answer
    }

    fn solve(&mut self, assumptions: &[batsat::Lit], decisions: u64) -> Result<Option<bool>, Stop> {
        self.inner.cb().budget.tick()?;
        self.inner.cb_mut().most_decisions = self.decisions().saturating_add(decisions);
        let pace = PROPAGATIONS_PER_CHECK * (self.decisions() + 1) / (self.inner.num_propagations() + 1);
        self.inner.cb_mut().decisions_per_check = pace.clamp(1, MOST_DECISIONS_PER_CHECK);
        let answer = self.inner.solve_limited(assumptions);
        match self.inner.cb_mut().stop.take() {
            Some(stop) => Err(stop),
            None => Ok((answer != lbool::UNDEF).then_some(answer == lbool::TRUE)),
        }
    }

    /// Its variables and clauses.
    pub fn size(&self) -> (usize, usize) {
        (self.inner.num_vars() as usize, self.inner.num_clauses() as usize)
    }

    /// A measure of the work so far.
    pub fn decisions(&self) -> u64 {
        self.inner.cb().decisions.get()
    }

    /// How often `allows_with` was asked. Each time leaves a variable behind.
    pub fn passing_clauses(&self) -> usize {
        self.passing_clauses
    }

    /// A literal's value in the last solution. A leaf that the solver does not know is false.
    pub fn value(&self, gates: &Gates, lit: Lit) -> bool {
        match (self.known(lit), gates.operands(lit)) {
            (Some(known), _) => self.inner.value_lit(known) == lbool::TRUE,
            (None, None) => lit.is_negated(),
            (None, Some([a, b])) => (self.value(gates, a) && self.value(gates, b)) != lit.is_negated(),
        }
    }

    /// Whether an assumption is among those that made the last question impossible.
    pub fn blames(&self, assumption: Lit) -> bool {
        self.known(assumption).is_some_and(|known| self.inner.unsat_core_contains_lit(!known))
    }
}
