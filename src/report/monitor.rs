//! What a log shows of a spec, in words and in JSON.

use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use super::reasons_json::{ReasonJson, bindings, entries};
use super::style::{Style, clipped, counted};
use crate::outcome::{Breach, Observed, Outcome, Reason, Verdict};

const MAX_PENDING: usize = 8;
/// The line of a failure gives this many of its reasons.
const MAX_CAUSES: usize = 4;
const MAX_CAUSE_WIDTH: usize = 100;

impl Style {
    /// The style for an outcome's trace. That of a log begins late, and has the log's times.
    pub(super) fn for_trace_of(&self, outcome: &Outcome) -> Style {
        let Some(log) = &outcome.log else { return self.clone() };
        let (from, to) = self.steps.clone().map_or((0, u64::MAX), |steps| steps.into_inner());
        Style { steps: Some(from.max(log.first_shown)..=to), timeline: Some(Arc::clone(&log.timeline)), ..self.clone() }
    }
}

impl Observed {
    /// `step 4 (40ms)`, or `steps 4..9 (40ms..90ms)`.
    fn place(&self, steps @ (first, last): (u64, u64)) -> String {
        let times = self.timeline.times(steps).map(|times| format!(" ({times})")).unwrap_or_default();
        if first == last { format!("step {first}{times}") } else { format!("steps {first}..{last}{times}") }
    }

    /// One failure on one line, with the reasons that have none of their own.
    fn line(&self, breach: &Breach) -> String {
        let reasons = &breach.reasons;
        // What follows "such as" is only an example.
        let (mut causes, mut example_below) = (Vec::new(), usize::MAX);
        for (index, reason) in reasons.iter().enumerate() {
            if reason.depth > example_below {
                continue;
            }
            let has_example = reason.note.as_ref().is_some_and(|note| note.ends_with("such as"));
            let is_leaf = reasons.get(index + 1).is_none_or(|next| next.depth <= reason.depth);
            example_below = if has_example { reason.depth } else { usize::MAX };
            causes.extend(((is_leaf || has_example) && reason.formula != "point").then_some(reason));
        }
        let (each, own) =
            if breach.is_row { ("each of ", (breach.steps.0, breach.steps.0)) } else { ("", breach.steps) };
        let cause = |reason: &Reason| {
            let elsewhere =
                (reason.interval != own).then(|| format!(" on {}", super::reasons::interval(reason.interval)));
            let note = reason.note.as_ref().filter(|note| !note.ends_with("such as")).map(|note| format!(" ({note})"));
            let formula = clipped(&reason.formula, MAX_CAUSE_WIDTH);
            format!("{formula} is {}{}{}", reason.holds, elsewhere.unwrap_or_default(), note.unwrap_or_default())
        };
        let causes = causes.into_iter().map(cause).tail(MAX_CAUSES).join("; ");
        let bindings = breach.bindings.iter().map(|(variable, value)| format!(", for {variable} = {value}")).join("");
        format!("{each}{}{bindings}{}{causes}", self.place(breach.steps), if causes.is_empty() { "" } else { ": " })
    }

    /// The one line for a failure that has just happened.
    pub(super) fn news(&self) -> String {
        let doomed = || format!("{}: it now fails whatever follows", self.place((self.steps - 1, self.steps - 1)));
        self.failures.first().map_or_else(doomed, |breach| self.line(breach))
    }

    fn at_most(&self) -> &'static str {
        if self.may_count_twice { "at most " } else { "" }
    }

    /// When it was decided, how often it failed, and what is pending.
    pub(super) fn overview(&self, outcome: &Outcome) -> Vec<String> {
        let steps = counted(self.steps as usize, "step");
        let steps = if self.is_whole { steps } else { format!("the first {steps}") };
        let since = self.decided_at.map(|at| format!("decided at {}", self.place((at, at))));
        let count = outcome.violations().len() + self.unlisted as usize;
        let tally = match outcome.verdict() {
            Verdict::Violated if count > 0 => format!("{}{} in {steps}", self.at_most(), counted(count, "failure")),
            Verdict::Violated => format!("it fails whatever follows {steps}"),
            Verdict::Holds => format!("it holds whatever follows {steps}"),
            _ if self.steps == 0 => "no step was read".into(),
            _ if (self.lists.is_none() || self.is_unsearched) && outcome.code().is_some() => {
                format!("{steps} were read")
            }
            _ => format!("no failure in {steps}"),
        };
        let mut rows = outcome.pending().chunk_by(Breach::is_next_step).filter(|_| self.is_whole);
        let place = |row: &[(u64, u64)]| {
            format!("{}{}", if row.len() > 1 { "each of " } else { "" }, self.place((row[0].0, row[row.len() - 1].1)))
        };
        let listed = rows.by_ref().take(MAX_PENDING).map(place).join(", ");
        let more = Some(rows.flatten().count()).filter(|&more| more > 0).map(|more| format!(" and {more} more"));
        let pending = (!listed.is_empty()).then(|| format!("pending: {listed}{}", more.unwrap_or_default()));
        [[tally].into_iter().chain(since).join("; ")].into_iter().chain(pending).collect()
    }

    /// What stands below the trace: each failure, unless the trace has shown the only one.
    pub(super) fn list(&self, outcome: &Outcome) -> Vec<String> {
        let witness = outcome.witness.as_ref();
        let supposed =
            witness.filter(|witness| witness.reasons.iter().any(|reason| reason.interval.1 >= witness.lasso.length()));
        let supposed = supposed.map(|witness| {
            format!("the steps from {} on are only an example: any others fail too", witness.lasso.length())
        });
        if self.failures.iter().all(|breach| Some(breach.steps) == outcome.interval()) && self.failures.len() < 2 {
            return supposed.into_iter().collect();
        }
        let last = self.failures.last().map_or(0, |breach| breach.steps.1);
        let more = outcome.violations().iter().filter(|steps| steps.0 > last).count() + self.unlisted as usize;
        let more = (more > 0).then(|| format!("  and {}{more} more, whose steps --json gives", self.at_most()));
        let lines = self.failures.iter().map(|breach| format!("  {}", self.line(breach)));
        supposed.into_iter().chain([String::new(), "Every failure:".into()]).chain(lines).chain(more).collect()
    }
}

#[derive(Serialize)]
struct BreachJson<'a> {
    interval: (u64, u64),
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    each_step: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    times: Option<(String, String)>,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "entries")]
    bindings: Vec<(&'a str, serde_json::Value)>,
    explanation: Vec<ReasonJson<'a>>,
}

#[derive(Serialize)]
struct ListsJson<'a> {
    violations: &'a [(u64, u64)],
    pending: &'a [(u64, u64)],
    #[serde(skip_serializing_if = "Option::is_none")]
    unlisted: Option<u64>,
    failures: Vec<BreachJson<'a>>,
}

#[derive(Serialize)]
pub struct ObservedJson<'a> {
    steps: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    complete: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    decided_at: Option<u64>,
    #[serde(flatten)]
    lists: Option<ListsJson<'a>>,
}

impl<'a> From<&'a Observed> for ObservedJson<'a> {
    fn from(log: &'a Observed) -> Self {
        let failure = |breach: &'a Breach| BreachJson {
            interval: breach.steps,
            each_step: breach.is_row,
            times: log.timeline.show(breach.steps.0).zip(log.timeline.show(breach.steps.1)),
            bindings: bindings(&breach.bindings),
            explanation: breach.reasons.iter().map(Into::into).collect(),
        };
        let lists = log.lists.as_ref().map(|[violations, pending]| ListsJson {
            violations,
            pending,
            unlisted: Some(log.unlisted).filter(|&unlisted| unlisted > 0),
            failures: log.failures.iter().map(failure).collect(),
        });
        ObservedJson { steps: log.steps, complete: (!log.is_whole).then_some(false), decided_at: log.decided_at, lists }
    }
}
