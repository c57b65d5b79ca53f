//! One spec, checked at one value of the parameter after another.
//!
//! The search runs over *looseness*: the value if larger ones are looser, and otherwise its negation.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::family::Family;
use super::judge::Judge;
use crate::bisection::{Sides, edge, edge_beyond};
use crate::budget::{Budget, Stop, StopCode};
use crate::check::problem::{Problem, Refusal};
use crate::outcome::{Edge, Error, Failure, Message, Outcome, Unanswered, Vacuity, Verdict};

/// No search goes further from 0 than this.
pub const MAX_LIMIT: i64 = 1 << 40;
/// The look at the far end gets this many checks of the budget, beside as many as the search has taken.
const FAR_END_CHECKS: u64 = 4_000;

/// The first try for advice gets this many.
const ADVICE_CHECKS: u64 = 4_000;

/// How far from 0 a search goes.
#[derive(Clone, Copy)]
pub struct Reach {
    pub limit: i64,
    /// Whether to go on to `MAX_LIMIT` if the edge is seen to be further out.
    pub is_elastic: bool,
}

/// The result for one spec.
pub struct Found {
    pub edge: Edge,
    /// The least looseness that is known to hold.
    pub holds_from: Option<i64>,
    /// The violation at `edge.broken_at`.
    pub broken: Option<Outcome>,
    pub messages: Vec<Message>,
}

pub struct Search<'s> {
    family: &'s Family<'s>,
    judge: &'s mut dyn Judge,
    spec: usize,
    /// Looseness times this is the value.
    sign: i64,
    budget: Budget,
    checks_spent: Arc<AtomicU64>,
    /// The loosest value known to break the spec.
    broken: Option<(i64, Outcome)>,
    /// The tightest value known to hold, with the time that this took.
    holding: Option<(i64, Problem, Duration)>,
    /// The error at each value for which the texts are not valid.
    refusals: FxHashMap<i64, Error>,
    messages: Vec<Message>,
}

/// A value at which the spec was not decided.
type Stuck = (i64, Unanswered);

impl<'s> Search<'s> {
    pub fn new(family: &'s Family<'s>, judge: &'s mut dyn Judge, spec: usize, is_least: bool, budget: &Budget) -> Self {
        let checks_spent = Arc::<AtomicU64>::default();
        let counter = Arc::clone(&checks_spent);
        let budget = budget.metered(move || {
            counter.fetch_add(1, Relaxed);
            Ok(())
        });
        let (sign, refusals, messages) = (if is_least { 1 } else { -1 }, FxHashMap::default(), Vec::new());
        Search { family, judge, spec, sign, budget, checks_spent, broken: None, holding: None, refusals, messages }
    }

    /// `start` must be a value that loads.
    pub fn run(mut self, start: i64, mut reach: Reach) -> Found {
        let sides = self.find_sides(self.sign * start, &mut reach);
        let unanswered = self.shortfall(sides);
        let value = self.holding.as_ref().map(|(value, ..)| *value);
        let (broken_at, broken) = self.broken.take().unzip();
        let mut edge = Edge {
            limit: reach.limit,
            is_least: Some(self.sign == 1),
            value: value.filter(|_| unanswered.is_none()),
            broken_at,
            vacuity: None,
            unanswered,
        };
        if let Some(doubted) = self.doubted() {
            edge.vacuity = doubted.vacuity;
            self.messages.extend(doubted.messages);
        }
        Found { edge, holds_from: value.map(|value| self.sign * value), broken, messages: self.messages }
    }

    fn find_sides(&mut self, start: i64, reach: &mut Reach) -> Result<Sides, Stuck> {
        // The values that load, such as those that keep a window in order, are one range around the start.
        let is_past = |search: &mut Self, looseness| Ok(search.holds_at(looseness)?.unwrap_or(looseness > start));
        let (mut first, mut allowance) = (start, Some(ADVICE_CHECKS));
        let sides = loop {
            if reach.is_elastic && first.saturating_abs() > reach.limit {
                reach.limit = MAX_LIMIT;
            }
            let searched = edge(first.clamp(-reach.limit, reach.limit), reach.limit, |looseness| {
                self.advice(start, &mut allowance).map_or(Ok(()), |advised| Err(Ok(advised)))?;
                is_past(self, looseness).map_err(Err)
            });
            match searched {
                Ok(sides) => break sides,
                Err(advised) => first = advised?,
            }
        };
        let outwards = match sides {
            (Some(_), None) => 1,
            (None, Some(_)) => -1,
            _ => return Ok(sides),
        };
        if !reach.is_elastic || reach.limit == MAX_LIMIT || !self.turns_by(outwards * MAX_LIMIT, outwards > 0) {
            return Ok(sides);
        }
        let stride = std::mem::replace(&mut reach.limit, MAX_LIMIT);
        edge_beyond(sides, 2 * outwards * stride, 2 * stride, MAX_LIMIT, |looseness| is_past(self, looseness))
    }

    /// The looseness at which the edge is expected. Advice that needs more than its allowance is asked for again
    /// with twice as much, once the search has had its own turn. So it never takes most of the work.
    fn advice(&mut self, start: i64, allowance: &mut Option<u64>) -> Option<i64> {
        let checks = allowance.take_if(|checks| 8 * (*checks - ADVICE_CHECKS) <= self.checks_spent.load(Relaxed))?;
        // Hulls of huge bounds check their budget seldom. Advice changes no answer, so time may end it.
        let budget = self.budget.within_checks(checks).within(Duration::from_micros(200 * checks));
        let advice = self.judge.advice(self.spec, self.sign * start, self.sign == 1, &budget);
        *allowance =
            matches!(advice, Err(Failure::Stopped(Stop { code: StopCode::Timeout, .. }))).then_some(2 * checks);
        Some(advice.ok()??.saturating_mul(self.sign))
    }

    /// Whether a little work shows that the spec holds, or is violated, at this looseness.
    fn turns_by(&mut self, looseness: i64, holds: bool) -> bool {
        let budget = self.budget.within_checks(FAR_END_CHECKS + self.checks_spent.load(Relaxed));
        let is_wanted = |outcome: Outcome| match outcome.verdict() {
            Verdict::Violated => !holds,
            _ => holds && outcome.code().is_none(),
        };
        self.decide(self.sign * looseness, &budget).is_ok_and(|(_, outcome)| is_wanted(outcome))
    }

    fn decide(&mut self, value: i64, budget: &Budget) -> Result<(Problem, Outcome), Refusal> {
        let problem = self.family.load(value, budget)?;
        let outcome = self.judge.decide(&problem, self.spec, budget)?;
        Ok((problem, outcome))
    }

    /// `None` if the texts are not valid with this value.
    fn holds_at(&mut self, looseness: i64) -> Result<Option<bool>, Stuck> {
        let (started, value) = (Instant::now(), self.sign * looseness);
        match self.decide(value, &self.budget.clone()) {
            Err(Refusal::Invalid(error)) => {
                self.refusals.insert(value, error);
                Ok(None)
            }
            Err(Refusal::Failed(failure)) => {
                self.messages.extend(failure.internal_error());
                Err((value, (&failure).into()))
            }
            Ok((_, Outcome { unanswered: Some(why), messages, verdict, .. })) if verdict != Verdict::Violated => {
                self.messages.extend(messages);
                Err((value, why))
            }
            Ok((problem, outcome)) if outcome.verdict() != Verdict::Violated => {
                self.holding = Some((value, problem, started.elapsed()));
                Ok(Some(true))
            }
            Ok((_, violated)) => {
                self.broken = Some((value, violated));
                Ok(Some(false))
            }
        }
    }

    /// Why the search has found no value, with what it does know.
    fn shortfall(&self, sides: Result<Sides, Stuck>) -> Option<Unanswered> {
        let parameter = self.family.parameter;
        let (looser, tighter) = if self.sign == 1 { ("up", "down") } else { ("down", "up") };
        let broken =
            self.broken.as_ref().map(|(value, _)| format!("violated for every {parameter} {looser} to {value}"));
        let holding =
            self.holding.as_ref().map(|(value, ..)| format!("holds for every {parameter} {tighter} to {value}"));
        match (sides, holding) {
            (Err((value, Unanswered { code, reason })), holding) => {
                let known = broken.into_iter().chain(holding).map(|known| format!("; {known}")).collect::<String>();
                Some(Unanswered { code, reason: format!("at {parameter} = {value}: {reason}{known}") })
            }
            (Ok((_, past)), None) => {
                broken.map(|broken| Unanswered { code: "no-value", reason: broken + &self.search_end(past) })
            }
            // Only a violation shows that the next value is too tight. A refused one may be past a limit of ours.
            (Ok((before, past)), Some(holding)) => {
                let refused = before.into_iter().chain(past).find(|at| self.refusals.contains_key(&(self.sign * at)));
                (refused.is_some() || before.is_none())
                    .then(|| Unanswered { code: "limit", reason: holding + &self.search_end(refused) })
            }
        }
    }

    /// Why the search stopped short of the looseness `beyond`.
    fn search_end(&self, beyond: Option<i64>) -> String {
        match beyond.and_then(|looseness| self.refusals.get_key_value(&(self.sign * looseness))) {
            Some((value, error)) => {
                format!("; {} = {value} is refused: {}", self.family.parameter, error.messages()[0])
            }
            None => ", where the search ends".into(),
        }
    }

    /// The outcome at the tightest value that holds, with its warnings.
    fn doubted(&mut self) -> Option<Outcome> {
        let (_, problem, spent) = self.holding.as_ref()?;
        Some(self.judge.doubt(problem, self.spec, *spent, &self.budget).unwrap_or_else(|_| {
            let outcome = Outcome::new(problem.subject(&problem.specs[self.spec]), Verdict::Holds, None);
            Outcome { vacuity: Some(Vacuity::Unchecked), ..outcome }
        }))
    }
}
