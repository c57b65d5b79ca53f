//! `monitor`: the selected specs on a log, all in one pass.

mod account;
mod bound;
mod checkers;
mod coincidence;
mod doubts;
mod excerpt;
mod explain;
mod log;
mod model;
mod opening;
mod pass;
mod run;

pub use log::Log;

use self::pass::{Depth, Pass};
use super::checker::{Checker, Event};
use super::problem::{Problem, Refusal};
use super::texts::Texts;
use crate::elaborate::{Request, Universe};
use crate::model::Property;
use crate::outcome::{Error, Report};
use crate::syntax::Diagnostic;
use crate::tuning::Tuning;

impl Checker {
    /// Checks the selected specs on a log, taken as the start of a trace. A spec is violated if it fails whatever
    /// follows, holds if it never can, and is otherwise open.
    ///
    /// ```
    /// use dhs_sym::{Checker, Log, Source, Verdict};
    ///
    /// let log = Log::stream("night.csv", "busy\n1\n0\n1\n1\n1\n".as_bytes());
    /// let report = Checker::new().formula(Source::new("brief", "at_most(busy, 2)")).monitor(log)?;
    /// let outcome = &report.outcomes()[0];
    /// assert_eq!((outcome.verdict(), outcome.violations()), (Verdict::Violated, &[(2, 4)][..]));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn monitor(&self, log: Log) -> Result<Report, Error> {
        self.monitor_with(&log, Tuning::default())
    }

    pub(crate) fn monitor_with(&self, log: &Log, tuning: Tuning) -> Result<Report, Error> {
        let (mut report, budget) = (Report::new(Some(log.name.clone()), self.defines.clone()), self.budget());
        let (texts, request) = self.texts_for_log()?;
        let problem = match Refusal::sort(texts.load(&request, &self.names, &budget))? {
            Ok(problem) => problem,
            Err(failure) => return Ok(self.unloaded(report, &failure)),
        };
        self.require_linear_specs(&problem)?;
        report.left_out = problem.left_out;
        self.warn(&mut report, problem.warnings.iter().cloned());
        let pass = Pass { checker: self, problem: &problem, log, tuning, depth: Depth::Everything };
        let results = match Refusal::sort(pass.run(&problem.specs, None))? {
            Ok(results) => results,
            Err(failure) => return Ok(self.unloaded(report, &failure)),
        };
        for outcome in results.outcomes {
            self.deliver(&mut report, outcome);
        }
        results.error.iter().for_each(|error| self.announce(Event::Message(error)));
        (report.error, report.stats) = (results.error, results.stats);
        Ok(report)
    }

    fn texts_for_log(&self) -> Result<(Texts, Request), Error> {
        let mut texts = Texts::default();
        let request = texts.request(self, Universe::Log, &self.formulas)?;
        Ok((texts, request))
    }

    fn require_linear_specs(&self, problem: &Problem) -> Result<(), Error> {
        let is_linear = |property: &Property| matches!(property, Property::Temporal(_) | Property::Invariant(_));
        if !self.names.is_empty() || problem.specs.iter().any(|spec| is_linear(&spec.property)) {
            return Ok(());
        }
        let error = Diagnostic::error(None, "there is no spec that can be checked on a log")
            .with_note("give one with -f FORMULA, or a DHSSPEC, LTLSPEC or INVARSPEC with --specs FILE");
        Err(problem.error(error))
    }
}
