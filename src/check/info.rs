//! `info`: the size of a model, its timers, whether it can deadlock, and the fragment of each spec.

use std::time::{Duration, Instant};

use itertools::{Either, Itertools};
use num_bigint::BigUint;

use super::checker::{Checker, Source};
use super::decide::Solver;
use super::problem::{Problem, Refusal};
use crate::budget::{Budget, Stop, StopCode};
use crate::model::{Property, Spec};
use crate::outcome::{Classified, Error, Facts, Failure, Finding, Report};
use crate::portfolio::{Answer, Question};
use crate::symbolic;
use crate::syntax::SpecKind;
use crate::tuning::Tuning;

/// The work for counting the states of a model with timers, unless a timeout says how long it may take.
const COUNTING_CHECKS: u64 = 100_000;

fn classify(problem: &Problem, spec: &Spec) -> Classified {
    let subject = problem.subject(spec);
    let (fragment, complexity, decides) = match &spec.property {
        Property::Temporal(formula) => {
            let fragment = formula.fragment();
            (fragment.name, Some(fragment.complexity), [fragment.symbolic, fragment.explicit])
        }
        Property::Invariant(_) => ("invariant".into(), Some("reachability"), [true, true]),
        Property::Branching(_) | Property::Compute(_) | Property::Unchecked => {
            (subject.logic.to_uppercase(), None, [spec.kind != SpecKind::Psl; 2])
        }
    };
    let engines = ["symbolic", "explicit"].into_iter().zip(decides).filter_map(|(name, can)| can.then_some(name));
    Classified { subject, fragment, complexity, engines: engines.collect() }
}

impl Checker {
    /// Counts a model's reachable states, looks for a deadlock, and names the fragment of each selected spec.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source};
    ///
    /// let report = Checker::new().info(&Source::new("m.smv", "MODULE main VAR x : 0..9; INVAR x < 7"))?;
    /// assert_eq!(report.reachable_states(), Some("7"));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn info(&self, model: &Source) -> Result<Report, Error> {
        let (mut report, mut facts, budget) = (self.report(Some(model)), Facts::default(), self.budget());
        if let Err(failure) = Refusal::sort(self.gather(model, &mut facts, &mut report, &budget))? {
            facts.unanswered = Some((&failure).into());
            self.warn(&mut report, failure.internal_error());
        }
        report.stats = budget.progress().take();
        report.finding = Finding::Facts(facts);
        Ok(report)
    }

    fn gather(&self, model: &Source, facts: &mut Facts, report: &mut Report, budget: &Budget) -> Result<(), Refusal> {
        let problem = self.load_model(model, budget)?;
        let inputs = problem.model.variables.iter().filter(|variable| variable.is_input).count();
        facts.variables = Some((problem.model.variables.len() - inputs, inputs));
        let mut solver = Solver::new(&problem, self);
        facts.specs = solver.guarded(|_| Ok(problem.specs.iter().map(|spec| classify(&problem, spec)).collect()))?;
        solver.validate(budget)?;
        let explored = self.explore(&mut solver, facts, report, budget);
        report.order = self.final_order(&mut solver);
        Ok(explored?)
    }

    fn explore(
        &self,
        solver: &mut Solver,
        facts: &mut Facts,
        report: &mut Report,
        budget: &Budget,
    ) -> Result<(), Failure> {
        let (started, problem) = (Instant::now(), solver.problem);
        self.warn(report, problem.warnings.iter().cloned());
        let counters =
            solver.guarded(|_| Ok(symbolic::Engine::new(&problem.model, Tuning::default()).timers(budget)?))?;
        let named =
            counters.into_iter().map(|counter| (problem.model.variable(counter.variable).name.clone(), counter.role));
        (facts.timers, facts.other_counters) = named.partition_map(|(name, role)| match role {
            Ok(role) => Either::Left((name, role)),
            Err(why) => Either::Right((name, why)),
        });
        let deadlock = solver.deadlock_warning(budget)?;
        facts.deadlock = Some(deadlock.is_some());
        self.warn(report, deadlock);
        let count = count_states(solver, !facts.timers.is_empty() && self.timeout.is_none(), budget);
        facts.reachable = count.as_ref().ok().map(BigUint::to_string);
        let is_always_fair = problem.model.justice.is_empty() && problem.model.compassion.is_empty();
        if is_always_fair && facts.deadlock == Some(false) && count.as_ref().is_ok_and(|count| count.bits() > 0) {
            facts.has_trace = Some(true);
            return Ok(());
        }
        // The count may have used up the time, and zones can answer this without it.
        let budget = match count {
            Ok(_) => budget.for_side_question(started.elapsed()),
            Err(_) => self.open_budget().for_side_question(Duration::ZERO),
        };
        let warning = solver.no_trace_warning(&budget);
        facts.has_trace = solver.known_to_have_trace();
        report.is_inconclusive = facts.has_trace == Some(false);
        self.warn(report, warning.unwrap_or_else(|failure| failure.internal_error()));
        count.map(drop)
    }
}

/// Counting takes timers one tick at a time, so where it is `optional` it gets only so much work.
fn count_states(solver: &mut Solver, optional: bool, budget: &Budget) -> Result<BigUint, Failure> {
    let too_dear = || Stop::limit("counting goes through the timers tick by tick: give it more time with --timeout");
    let budget = if optional { budget.within_checks(COUNTING_CHECKS) } else { budget.clone() };
    solver.guarded(|solver| match solver.portfolio.ask(Question::Count, &budget) {
        Ok(Answer::Count(count)) => Ok(count),
        Ok(_) => unreachable!("a count was asked for"),
        Err(stop) => Err(if optional && stop.code == StopCode::Timeout { too_dear() } else { stop }.into()),
    })
}
