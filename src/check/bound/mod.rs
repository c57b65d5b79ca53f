//! `bound`: the tightest value of a parameter for which each spec holds, and for which all do.
//!
//! The text proves that a spec only gets looser in one direction, so two neighbouring values, one that holds
//! and one that does not, settle the question.

mod advice;
mod family;
mod judge;
mod probing;

use std::time::Instant;

use itertools::Itertools;

pub(super) use self::family::Family;
pub(super) use self::judge::Judge;

use self::judge::ModelJudge;
use self::probing::{Found, MAX_LIMIT, Reach, Search};
use super::checker::{Checker, Source};
use super::decide::Solver;
use super::problem::{Problem, Refusal};
use super::texts::Texts;
use crate::budget::Budget;
use crate::model::{Property, Spec, Trend};
use crate::outcome::{Edge, Error, Finding, Message, Report, Tightest, Unanswered};
use crate::syntax::Diagnostic;

/// Without a limit, a search goes this far whatever it costs.
const USUAL_LIMIT: i64 = 1_000_000;

/// Where a search starts if the model gives no value and 1 is not valid, as in `F [5, K]`.
const SECOND_GUESS: i64 = 1024;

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
        self.bound_within(model, parameter, Some(limit))
    }

    /// As [`Checker::bound`] with a limit of a million, which grows to 2^40 if a little work shows that the value lies
    /// further out.
    pub fn bound_anywhere(&self, model: &Source, parameter: &str) -> Result<Report, Error> {
        self.bound_within(model, parameter, None)
    }

    fn bound_within(&self, model: &Source, parameter: &str, limit: Option<u64>) -> Result<Report, Error> {
        let (texts, request) = Texts::of_model(self, model)?;
        Family { checker: self, texts, request, parameter }.bound(self.report(Some(model)), limit, None)
    }
}

impl Family<'_> {
    /// Without a judge, the texts have a model for the engines.
    pub fn bound(
        &self,
        mut report: Report,
        limit: Option<u64>,
        judge: Option<&mut dyn Judge>,
    ) -> Result<Report, Error> {
        let (checker, parameter, budget) = (self.checker, self.parameter, self.checker.budget());
        let given = limit.map(|limit| limit.clamp(1, MAX_LIMIT as u64) as i64);
        let reach = Reach { limit: given.unwrap_or(USUAL_LIMIT), is_elastic: given.is_none() };
        let together = Edge { limit: reach.limit, ..Edge::default() };
        let mut tightest = Tightest { parameter: parameter.into(), together, each: Vec::new() };
        if let Err(failure) = Refusal::sort(solve(self, judge, reach, &mut tightest, &mut report, &budget))? {
            tightest.together.unanswered = Some((&failure).into());
            checker.warn(&mut report, failure.internal_error());
        }
        report.stats.splice(0..0, budget.progress().take());
        report.finding = Finding::Bound(tightest);
        Ok(report)
    }
}

fn solve(
    family: &Family,
    judge: Option<&mut dyn Judge>,
    reach: Reach,
    tightest: &mut Tightest,
    report: &mut Report,
    budget: &Budget,
) -> Result<(), Refusal> {
    let (started, Family { checker, parameter, .. }) = (Instant::now(), family);
    let (start, base) = first_value(family, reach, budget)?;
    let mut engines = ModelJudge { family, solver: Solver::new(&base, checker) };
    let judge: &mut dyn Judge = if let Some(judge) = judge { judge } else { &mut engines };
    judge.validate(&base, report, budget)?;
    checker.warn(report, lasting_warnings(family, start, &base, budget));
    let directions = match directions(family, &base)? {
        Ok(directions) => directions,
        Err(reason) => {
            tightest.together.unanswered = Some(not_monotone(reason));
            return Ok(());
        }
    };
    let mut results = Vec::new();
    for (turn, (index, direction)) in directions.into_iter().enumerate() {
        let budget = if turn == 0 { budget.clone() } else { checker.budget() };
        let mut found = match direction {
            Ok(is_least) => Search::new(family, judge, index, is_least, &budget).run(start, reach),
            Err(reason) => {
                let edge = Edge { limit: reach.limit, unanswered: Some(not_monotone(reason)), ..Edge::default() };
                Found { edge, holds_from: None, broken: None, messages: Vec::new() }
            }
        };
        report.stats.extend(budget.progress().take());
        checker.warn(report, found.messages.drain(..));
        tightest.each.push((base.subject(&base.specs[index]), found.edge.clone()));
        results.push(found);
    }
    let searches = results.iter().filter(|found| found.edge.is_least.is_some()).count();
    match hardest(results, parameter) {
        Ok(Found { edge, broken, .. }) => {
            tightest.together = edge;
            broken.into_iter().for_each(|outcome| report.add_outcome(outcome));
        }
        Err(why) => tightest.together.unanswered = Some(why),
    }
    if let Some(value) = tightest.together.value.filter(|_| checker.certifies && base.model.readings.is_empty()) {
        checker.certify_bound(&family.load(value, &checker.budget())?, report);
    }
    if searches > 0 {
        judge.conclude(report, started, searches);
    }
    Ok(())
}

fn not_monotone(reason: String) -> Unanswered {
    Unanswered { code: "not-monotone", reason }
}

/// The value that the searches start from, loaded.
fn first_value(family: &Family, reach: Reach, budget: &Budget) -> Result<(i64, Problem), Refusal> {
    let given = family.given_value(budget);
    let attempt = |value: i64| {
        let start = value.clamp(-reach.limit, reach.limit);
        family.load(start, budget).map(|base| (start, base))
    };
    match attempt(given.unwrap_or(1)) {
        Err(Refusal::Invalid(error)) if given.is_none() => attempt(SECOND_GUESS).or(Err(error.into())),
        first => first,
    }
}

/// Those that another value draws too. The others are about the start, which the user may never have named.
fn lasting_warnings(family: &Family, start: i64, base: &Problem, budget: &Budget) -> Vec<Message> {
    let mut warnings = base.warnings.clone();
    if !warnings.is_empty()
        && let Ok(other) = family.load(start.saturating_add(SECOND_GUESS), budget)
    {
        warnings.retain(|own| other.warnings.iter().any(|theirs| theirs.diagnostic.span == own.diagnostic.span));
    }
    warnings
}

/// The result for all specs together: that of the one which needs the loosest value.
fn hardest(results: Vec<Found>, parameter: &str) -> Result<Found, Unanswered> {
    if let Some(why) =
        results.iter().find(|found| found.edge.is_least.is_none()).and_then(|found| found.edge.unanswered.clone())
    {
        return Err(why);
    }
    if !results.iter().map(|found| found.edge.is_least).all_equal() {
        return Err(not_monotone(format!(
            "a larger {parameter} loosens one spec and tightens another: pick one with --spec"
        )));
    }
    let vacuity = results.iter().find_map(|found| found.edge.vacuity);
    let need = |found: &Found| {
        let is_settled = found.edge.unanswered.as_ref().is_none_or(|why| why.code == "no-value");
        (found.holds_from.unwrap_or(i64::MAX), is_settled)
    };
    // Of equal ones, the first.
    let mut hardest = results.into_iter().rev().max_by_key(need).expect("some spec depends on the parameter");
    hardest.edge.vacuity = vacuity.filter(|_| hardest.holds_from.is_some());
    Ok(hardest)
}

/// A spec's index, and whether larger values are looser for it or why that cannot be said.
type Direction = (usize, Result<bool, String>);

/// That of each spec which depends on the parameter; or, if the model itself does, the words for that.
fn directions(family: &Family, base: &Problem) -> Result<Result<Vec<Direction>, String>, Refusal> {
    let parameter = family.parameter;
    let quoted = |span| format!("`{}` at {}", base.sources.one_line(span), base.place(span));
    if let Some(span) = base.shaped_at {
        return Ok(Err(format!("{parameter} shapes the model, in {}, so each value is another system", quoted(span))));
    }
    let direction = |spec: &Spec| match spec.trend {
        _ if matches!(spec.property, Property::Compute(_)) => None,
        Trend::Flat => None,
        Trend::Mixed(span) => {
            Some(Err(format!("a larger {parameter} may make {} either tighter or looser", quoted(span))))
        }
        trend => Some(Ok(trend == Trend::Rising)),
    };
    let directions =
        base.specs.iter().enumerate().filter_map(|(index, spec)| Some((index, direction(spec)?))).collect_vec();
    if directions.is_empty() {
        let error = Diagnostic::error(None, format!("no selected spec depends on `{parameter}`"));
        let example = format!("give one, as in -f 'always(all(waiting) -> len <= {parameter})'");
        return Err(base.error(error.with_note(example)).into());
    }
    Ok(Ok(directions))
}
