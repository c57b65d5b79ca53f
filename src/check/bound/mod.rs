//! `bound`: the tightest value of a parameter for which the specs hold.
//!
//! The text proves that the specs only get looser in one direction, so two neighbouring values, one that holds
//! and one that does not, settle the question.

mod monotonicity;
mod probing;
mod scopes;
mod search;
mod trend;

use std::time::Instant;

use itertools::Itertools;

use self::monotonicity::Analysis;
use self::probing::Search;
use self::scopes::Scopes;
use self::trend::{Motion, Trend};
use super::decide::Solver;
use super::problem::{Problem, Refusal};
use super::texts::{Texts, contains};
use crate::budget::Budget;
use crate::check::checker::{Checker, Source};
use crate::model::{Property, Request, Spec};
use crate::outcome::{Error, Finding, Report, Tightest, Unanswered};
use crate::syntax::Diagnostic;

/// No search goes further from 0 than this.
const MAX_SEARCH_LIMIT: u64 = 1 << 40;

/// Where a search starts if the model gives no value and 1 is not valid, as in `F [5, K]`.
const SECOND_GUESS: i64 = 1024;

/// The texts, to be loaded with one value after another.
struct Family<'a> {
    checker: &'a Checker,
    texts: Texts,
    request: Request,
    parameter: &'a str,
    budget: &'a Budget,
}

impl Checker {
    /// Finds the tightest value of `parameter`, from `-limit` to `limit`, for which the selected specs hold.
    /// [`Report::tightest`] has the value, and the one outcome has the trace that breaks the next.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source};
    ///
    /// let model = "MODULE main VAR t : 0..7; ASSIGN next(t) := (t + 1) mod 8; DHSSPEC always(t > 2 -> len <= K)";
    /// assert_eq!(Checker::new().bound(&Source::new("m.smv", model), "K", 1000)?.tightest(), Some(5));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn bound(&self, model: &Source, parameter: &str, limit: u64) -> Result<Report, Error> {
        let (mut report, budget) = (self.report(Some(model)), self.budget());
        let (texts, request) = Texts::of_model(self, model)?;
        let family = Family { checker: self, texts, request, parameter, budget: &budget };
        let limit = limit.clamp(1, MAX_SEARCH_LIMIT) as i64;
        let mut tightest = Tightest { parameter: parameter.into(), limit, ..Tightest::default() };
        // The parameter reaches the loader as a `-D`, which the user did not write.
        let renamed = |error: Error| error.reworded(&format!("`-D {parameter}`"), &format!("`--param {parameter}`"));
        if let Err(failure) = Refusal::sort(family.solve(&mut tightest, &mut report)).map_err(renamed)? {
            tightest.unanswered = Some((&failure).into());
            self.warn(&mut report, failure.internal_error());
        }
        report.stats.splice(0..0, budget.progress().take());
        report.finding = Finding::Bound(tightest);
        Ok(report)
    }
}

impl Family<'_> {
    fn load(&self, value: i64) -> Result<Problem, Refusal> {
        let mut request = self.request.clone();
        request.defines.retain(|(name, _)| name != self.parameter);
        request.defines.push((self.parameter.into(), value));
        self.texts.load(&request, &self.checker.names, self.budget)
    }

    fn solve(&self, tightest: &mut Tightest, report: &mut Report) -> Result<(), Refusal> {
        let started = Instant::now();
        let as_written = self.texts.load(&self.request, &self.checker.names, self.budget).ok();
        let given =
            as_written.and_then(|problem| problem.constants.into_iter().find(|(name, _)| name == self.parameter));
        let given = given.map(|(_, value)| value);
        let attempt = |value: i64| {
            let start = value.clamp(-tightest.limit, tightest.limit);
            self.load(start).map(|base| (start, base))
        };
        let (start, base) = match attempt(given.unwrap_or(1)) {
            Err(Refusal::Invalid(error)) if given.is_none() => attempt(SECOND_GUESS).or(Err(error))?,
            first => first?,
        };
        let mut solver = Solver::new(&base, self.checker.engine);
        solver.validate(self.budget)?;
        self.checker.warn(report, base.warnings.iter().cloned());
        let (is_least, chosen) = match self.direction(&base)? {
            Ok(direction) => direction,
            Err(reason) => {
                tightest.unanswered = Some(Unanswered { code: "not-monotone", reason });
                return Ok(());
            }
        };
        tightest.is_least = Some(is_least);
        Search::new(self, &mut solver, chosen).run(start, is_least, tightest, report);
        self.checker.examine_model(&mut solver, report, started, 1);
        Ok(())
    }

    /// Whether larger values are looser, and the indices of the specs that depend on the parameter; or why not.
    fn direction(&self, base: &Problem) -> Result<Result<(bool, Vec<usize>), String>, Refusal> {
        let parameter = self.parameter;
        let quoted = |span| format!("`{}` at {}", base.sources.one_line(span), base.place(span));
        let scopes = Scopes::read(&self.texts.sources, &self.request, self.budget)?;
        let influence = Analysis::new(&scopes, parameter, &self.request.defines, self.budget).influence()?;
        if let Some(span) = influence.on_model {
            return Ok(Err(format!(
                "{parameter} shapes the model, in {}, so each value is another system",
                quoted(span)
            )));
        }
        let motion = |spec: &Spec| {
            let own = influence.on_specs.iter().filter(|(body, _)| contains(spec.span, *body));
            Motion::monotone(own.map(|&(_, motion)| motion), spec.span)
        };
        let checkable = base.specs.iter().enumerate().filter(|(_, spec)| !matches!(spec.property, Property::Unchecked));
        let (chosen, trends): (Vec<_>, Vec<_>) = checkable
            .map(|(index, spec)| (index, motion(spec).trend))
            .filter(|&(_, trend)| trend != Trend::Flat)
            .unzip();
        let mixed = trends.iter().find_map(|trend| if let Trend::Mixed(span) = trend { Some(*span) } else { None });
        Ok(match (mixed, trends.iter().all_equal_value()) {
            (Some(span), _) => Err(format!("a larger {parameter} may make {} either tighter or looser", quoted(span))),
            (None, Ok(&trend)) => Ok((trend == Trend::Rising, chosen)),
            _ if !trends.is_empty() => {
                Err(format!("a larger {parameter} loosens one spec and tightens another: pick one with --spec"))
            }
            _ => {
                let error = Diagnostic::error(None, format!("no selected spec depends on `{parameter}`"));
                let example = format!("give one, as in -f 'always(all(waiting) -> len <= {parameter})'");
                return Err(base.error(error.with_note(example)).into());
            }
        })
    }
}
