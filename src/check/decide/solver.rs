//! One thread's way to the portfolio, with what its answers have shown about the model.

use std::sync::{Arc, OnceLock};

use crate::budget::{Budget, Stop, StopCode};
use crate::check::checker::{Checker, Engine};
use crate::check::problem::Problem;
use crate::logic::{Formula, undecidable_constraints};
use crate::outcome::{Failure, Outcome, Subject, Verdict, Witness, guarded};
use crate::portfolio::{Cores, Family, Portfolio, Question};
use crate::trace::Lasso;

pub(in crate::check) struct Solver<'a> {
    pub problem: &'a Problem,
    pub portfolio: Portfolio<'a>,
    family: Option<Family>,
    pub cores: Cores,
    /// Whether the model has an infinite fair path, once any thread knows.
    has_trace: Arc<OnceLock<bool>>,
}

impl<'a> Solver<'a> {
    /// It may use all the cores that the settings allow.
    pub fn new(problem: &'a Problem, checker: &Checker) -> Solver<'a> {
        let family = match checker.engine {
            Engine::Symbolic => Some(Family::Symbolic),
            Engine::Sat => Some(Family::Sat),
            Engine::Explicit => Some(Family::Explicit),
            Engine::Auto => None,
        };
        Solver::on(problem, family, Cores::new(checker.threads()), Arc::default())
    }

    fn on(problem: &'a Problem, family: Option<Family>, cores: Cores, has_trace: Arc<OnceLock<bool>>) -> Solver<'a> {
        let portfolio = Portfolio::new(&problem.model, family, cores.clone()).with_order(problem.order.clone());
        Solver { problem, portfolio, family, cores, has_trace }
    }

    /// Makes solvers that share this one's cores, and what it knows. Unlike a solver, it may go to another thread,
    /// which should `occupy` a core while it works.
    pub fn siblings(&self) -> impl Fn() -> Solver<'a> + Sync + use<'a> {
        let (problem, family, cores) = (self.problem, self.family, self.cores.clone());
        let has_trace = Arc::clone(&self.has_trace);
        move || Solver::on(problem, family, cores.clone(), Arc::clone(&has_trace))
    }

    /// Runs `work`, and turns a panic into an internal error. After that the next question gets fresh diagrams.
    pub fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Failure>) -> Result<T, Failure> {
        let result = guarded(|| work(self));
        if let Err(Failure::Internal(_)) = result {
            self.portfolio.forget();
        }
        result
    }

    /// The outcome of a search that asks one question. The verdict is `found` if there is a trace, even one that
    /// could not be built, and `none` if there is proved to be none.
    pub fn search(
        &mut self,
        subject: Subject,
        [found, none]: [Verdict; 2],
        search: impl FnOnce(&mut Self) -> Result<Option<Witness>, Failure>,
    ) -> Outcome {
        let result = self.guarded(search);
        let is_untraced = matches!(result, Err(Failure::Stopped(Stop { code: StopCode::Untraced, .. })));
        let outcome = Outcome::of_search(subject, result, [found, none]);
        self.credited(if is_untraced { Outcome { verdict: found, ..outcome } } else { outcome })
    }

    /// The outcome, with the strategy that answered last.
    pub fn credited(&self, outcome: Outcome) -> Outcome {
        Outcome { engine: self.portfolio.winner().filter(|_| outcome.verdict != Verdict::Unknown), ..outcome }
    }

    /// A trace on which the formula has the value `wanted`, or `None` if there is proved to be none.
    pub fn find_trace(&mut self, formula: &Formula, wanted: bool, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        let found = match formula {
            Formula::Dhs(dhs) if !undecidable_constraints(dhs).is_empty() => {
                self.find_full_dhs_trace(formula, dhs, wanted, budget)?
            }
            _ => self.find(Question::Trace(formula.clone(), wanted), budget)?,
        };
        self.note_trace(found.is_some());
        Ok(found)
    }

    /// As `find_trace`, without the trace, which can cost far more than the search.
    pub fn trace_exists(&mut self, formula: &Formula, wanted: bool, budget: &Budget) -> Result<bool, Stop> {
        if matches!(formula, Formula::Dhs(dhs) if !undecidable_constraints(dhs).is_empty()) {
            return Ok(self.find_trace(formula, wanted, budget)?.is_some());
        }
        let exists = self.portfolio.exists(Question::Trace(formula.clone(), wanted), budget)?;
        self.note_trace(exists);
        Ok(exists)
    }

    /// For a question that asks for a trace.
    pub fn find(&mut self, question: Question, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        Ok(self.portfolio.ask(question, budget)?.into_trace())
    }

    fn note_trace(&self, is_found: bool) {
        if is_found {
            self.has_trace.get_or_init(|| true);
        }
    }

    /// What earlier questions have shown about whether the model has a trace.
    pub fn known_to_have_trace(&self) -> Option<bool> {
        self.has_trace.get().copied()
    }

    pub fn has_trace(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let answer = match self.known_to_have_trace() {
            Some(known) => known,
            None if self.problem.model.surely_starts() && self.problem.model.has_no_dead_end() => true,
            None => self.portfolio.exists(Question::FairPath, budget)?,
        };
        Ok(*self.has_trace.get_or_init(|| answer))
    }
}
