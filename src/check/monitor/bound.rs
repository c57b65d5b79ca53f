//! `bound --log`: the search of `bound`, with a pass over the log for each value.

use std::time::Duration;

use super::coincidence::joins_atoms;
use super::log::Log;
use super::pass::{Depth, Pass};
use super::run::Results;
use crate::budget::Budget;
use crate::check::bound::{Family, Judge};
use crate::check::checker::Checker;
use crate::check::problem::{Problem, Refusal};
use crate::log::Halt;
use crate::model::{Property, Spec, Trend};
use crate::outcome::{Error, Outcome, Report, Unanswered, Verdict};
use crate::syntax::Diagnostic;
use crate::tuning::Tuning;

/// The atoms at a value are compared with those at these distances. The far one is for terms such as `K / 10`.
const DISTANCES: [i64; 2] = [1, 1009];
/// At most this many values in a row are tried because they join atoms.
const MAX_JOINED: usize = 64;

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
        let family = Family { checker: self, texts, request, parameter };
        family.bound(report, limit, Some(&mut LogJudge { family: &family, log: &log }))
    }
}

struct LogJudge<'a> {
    family: &'a Family<'a>,
    log: &'a Log,
}

impl LogJudge<'_> {
    fn pass(&self, problem: &Problem, specs: &[Spec], depth: Depth, budget: &Budget) -> Result<Results, Refusal> {
        Pass { checker: self.family.checker, problem, log: self.log, tuning: Tuning::default(), depth }
            .run(specs, Some(budget))
    }

    fn outcome(&self, problem: &Problem, spec: usize, depth: Depth, budget: &Budget) -> Result<Outcome, Refusal> {
        Ok(self.pass(problem, &problem.specs[spec..=spec], depth, budget)?.outcomes.remove(0))
    }

    /// The texts with the next tighter value, unless a violation with this one shows that all tighter ones fail too.
    fn tighter(&self, problem: &Problem, spec: usize, budget: &Budget) -> Result<Option<Problem>, Refusal> {
        let Spec { property: Property::Temporal(formula), trend, .. } = &problem.specs[spec] else { return Ok(None) };
        let value = problem.constants.iter().find(|(name, _)| name == self.family.parameter).map_or(0, |found| found.1);
        let sign = if *trend == Trend::Rising { -1 } else { 1 };
        let load = |distance: i64| {
            Ok::<_, Refusal>(match self.family.load(value + sign * distance, budget) {
                Err(Refusal::Invalid(_)) => None,
                loaded => Some(loaded?),
            })
        };
        for distance in DISTANCES {
            if let Some(other) = load(distance)?
                && matches!(&other.specs[spec].property, Property::Temporal(other) if joins_atoms(formula, other))
            {
                return load(1);
            }
        }
        Ok(None)
    }
}

impl Judge for LogJudge<'_> {
    fn validate(&mut self, problem: &Problem, _: &mut Report, budget: &Budget) -> Result<(), Refusal> {
        self.pass(problem, &problem.specs, Depth::Rows, budget).map(drop)
    }

    /// The search needs a verdict that is monotone, so a value passes if it or any tighter one is not violated.
    fn decide(&mut self, problem: &Problem, spec: usize, budget: &Budget) -> Result<Outcome, Refusal> {
        let (own, mut last) = (self.outcome(problem, spec, Depth::FirstFailure, budget)?, None);
        if own.verdict() != Verdict::Violated {
            return Ok(own);
        }
        for _ in 0..MAX_JOINED {
            let Some(tighter) = self.tighter(last.as_ref().unwrap_or(problem), spec, budget)? else { return Ok(own) };
            let outcome = self.outcome(&tighter, spec, Depth::FirstFailure, budget)?;
            if outcome.verdict() != Verdict::Violated {
                return Ok(outcome);
            }
            last = Some(tighter);
        }
        let reason = "two atoms are the same here, and not at tighter values".into();
        let unknown = Outcome::new(own.subject, Verdict::Unknown, None);
        Ok(Outcome { unanswered: Some(Unanswered { code: "not-monotone", reason }), ..unknown })
    }

    fn doubt(&mut self, problem: &Problem, spec: usize, _: Duration, budget: &Budget) -> Result<Outcome, Refusal> {
        self.outcome(problem, spec, Depth::Everything, budget)
    }
}
