//! `bound --log`: the search of `bound`, with a pass over the log for each value.

use std::time::{Duration, Instant};

use super::log::Log;
use super::pass::{Depth, Pass, Results, Unended};
use crate::budget::Budget;
use crate::check::bound::{Family, Judge};
use crate::check::checker::Checker;
use crate::check::problem::{Problem, Refusal};
use crate::log::Halt;
use crate::model::Spec;
use crate::outcome::{Error, Outcome, Report};
use crate::symbolic::Tuning;
use crate::syntax::Diagnostic;

impl Checker {
    /// Finds the tightest value of `parameter` for which a log violates none of the selected specs: the worst case
    /// that it shows. The search is that of [`Checker::bound`], or without a limit [`Checker::bound_anywhere`].
    ///
    /// ```
    /// use dhs_sym::{Checker, Log, Source};
    ///
    /// let log = Log::stream("night.csv", "busy\n1\n0\n1\n1\n1\n0\n".as_bytes());
    /// let checker = Checker::new().formula(Source::new("brief", "at_most(busy, K)"));
    /// assert_eq!(checker.bound_on_log(log, "K", None)?.tightest(), Some(3));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn bound_on_log(&self, log: Log, parameter: &str, limit: Option<u64>) -> Result<Report, Error> {
        let (texts, request) = self.texts_for_log()?;
        let report = Report::new(Some(log.name.clone()), self.defines.clone());
        let log = log.repeatable(&self.budget()).map_err(|halt| match halt {
            Halt::Stop(stop) => Refusal::from(stop).into(),
            Halt::Flaw(flaw) => texts.error(Diagnostic::error(None, flaw.message)),
        })?;
        Family { checker: self, texts, request, parameter }.bound(
            report,
            limit,
            Some(&mut LogJudge { checker: self, log: &log, unended: None }),
        )
    }
}

struct LogJudge<'a> {
    checker: &'a Checker,
    log: &'a Log,
    unended: Option<Unended>,
}

impl LogJudge<'_> {
    fn pass(&self, problem: &Problem, specs: &[Spec], depth: Depth, budget: &Budget) -> Result<Results, Refusal> {
        Pass { checker: self.checker, problem, log: self.log, tuning: Tuning::default(), depth }
            .run(specs, Some(budget))
    }

    fn outcome(&self, problem: &Problem, spec: usize, depth: Depth, budget: &Budget) -> Result<Outcome, Refusal> {
        Ok(self.pass(problem, &problem.specs[spec..=spec], depth, budget)?.outcomes.remove(0))
    }
}

impl Judge for LogJudge<'_> {
    fn validate(&mut self, problem: &Problem, report: &mut Report, budget: &Budget) -> Result<(), Refusal> {
        let results = self.pass(problem, &problem.specs, Depth::Rows, budget)?;
        self.checker.warn(report, results.warnings);
        self.unended = results.unended;
        Ok(())
    }

    fn decide(&mut self, problem: &Problem, spec: usize, budget: &Budget) -> Result<Outcome, Refusal> {
        self.outcome(problem, spec, Depth::FirstFailure, budget)
    }

    fn doubt(&mut self, problem: &Problem, spec: usize, _: Duration, budget: &Budget) -> Result<Outcome, Refusal> {
        self.outcome(problem, spec, Depth::Everything, budget)
    }

    fn conclude(&mut self, report: &mut Report, _: Instant, _: usize) {
        let warning = self.unended.take().and_then(|unended| unended.warning(report.outcomes()));
        self.checker.warn(report, warning);
    }
}
