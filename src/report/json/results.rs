//! Results, warnings and traces.

use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::outcome::{Message, Outcome, PhaseStats, Steps, Subject, Unanswered, Vacuity, Witness};
use crate::report::monitor::ObservedJson;
use crate::report::reasons_json::{ReasonJson, bindings, entries};
use crate::report::style::Style;
use crate::trace::JsonFormat;

#[derive(Serialize)]
pub struct SubjectJson<'a> {
    name: Option<&'a str>,
    instance: &'a str,
    line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    logic: &'a str,
    formula: &'a str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    reads_only_step_0: bool,
}

impl<'a> From<&'a Subject> for SubjectJson<'a> {
    fn from(
        &Subject { ref name, ref instance, ref place, logic, ref formula, reads_only_step_0 }: &'a Subject,
    ) -> Self {
        let (file, line) = place.as_ref().map(|(file, line)| (file.as_str(), *line)).unzip();
        SubjectJson { name: name.as_deref(), instance, line, file, logic, formula, reads_only_step_0 }
    }
}

#[derive(Serialize)]
pub struct UnansweredJson<'a> {
    code: &'a str,
    reason: &'a str,
}

impl<'a> From<&'a Unanswered> for UnansweredJson<'a> {
    fn from(Unanswered { code, reason }: &'a Unanswered) -> Self {
        UnansweredJson { code, reason }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum VacuityJson {
    Found { vacuous: &'static str },
    Unchecked { vacuity_checked: bool },
}

impl From<Vacuity> for VacuityJson {
    fn from(vacuity: Vacuity) -> Self {
        match vacuity {
            Vacuity::NoTrace => VacuityJson::Found { vacuous: "no-trace" },
            Vacuity::Premise => VacuityJson::Found { vacuous: "premise" },
            Vacuity::Unchecked => VacuityJson::Unchecked { vacuity_checked: false },
        }
    }
}

#[derive(Serialize)]
pub struct CertifiedJson<'a> {
    certified: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
}

impl<'a> From<Result<(), &'a str>> for CertifiedJson<'a> {
    fn from(certified: Result<(), &'a str>) -> Self {
        CertifiedJson { certified: certified.is_ok(), reason: certified.err() }
    }
}

/// It is written state by state, since one of format 1 may have millions of values.
struct TraceJson<'a>(&'a Witness, JsonFormat);

impl Serialize for TraceJson<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.0.lasso.json(&self.0.model, self.1).serialize(out)
    }
}

#[derive(Serialize)]
pub struct WitnessJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    interval: Option<(u64, u64)>,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "entries")]
    bindings: Vec<(&'a str, Value)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replayed: Option<bool>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    explanation: Vec<ReasonJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<TraceJson<'a>>,
}

impl<'a> WitnessJson<'a> {
    /// A log is its own trace.
    pub fn of(outcome: &'a Outcome, format: JsonFormat) -> Option<Self> {
        let whole = WitnessJson::new(outcome.witness.as_ref()?, format);
        Some(if outcome.log.is_some() { WitnessJson { replayed: None, trace: None, ..whole } } else { whole })
    }

    pub fn new(witness: &'a Witness, format: JsonFormat) -> Self {
        WitnessJson {
            interval: witness.interval,
            bindings: bindings(&witness.bindings),
            replayed: Some(witness.replayed),
            explanation: witness.reasons.iter().map(Into::into).collect(),
            trace: Some(TraceJson(witness, format)),
        }
    }
}

#[derive(Serialize)]
pub struct PhaseJson {
    phase: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    strategy: Option<&'static str>,
    seconds: f64,
    variables: usize,
    iterations: u64,
    peak_nodes: usize,
}

pub fn phases(phases: &[PhaseStats], style: &Style) -> Option<Vec<PhaseJson>> {
    let phase = |&PhaseStats { name, strategy, time, variables, iterations, peak_nodes }: &PhaseStats| PhaseJson {
        phase: name,
        strategy,
        seconds: time.as_secs_f64(),
        variables,
        iterations,
        peak_nodes,
    };
    style.stats.then(|| phases.iter().map(phase).collect())
}

#[derive(Serialize)]
pub struct WarningJson<'a> {
    code: Option<&'a str>,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    spec: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    #[serde(flatten)]
    witness: Option<WitnessJson<'a>>,
}

impl<'a> WarningJson<'a> {
    pub fn new(message: &'a Message, format: JsonFormat) -> Self {
        WarningJson {
            code: message.code(),
            message: message.to_string(),
            spec: message.spec.as_deref(),
            line: message.line(),
            file: message.file(),
            witness: message.witness.as_deref().map(|witness| WitnessJson::new(witness, format)),
        }
    }
}

#[derive(Serialize)]
pub struct ResultJson<'a> {
    #[serde(flatten)]
    subject: SubjectJson<'a>,
    verdict: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    engine: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<Value>,
    #[serde(flatten)]
    unanswered: Option<UnansweredJson<'a>>,
    #[serde(flatten)]
    vacuity: Option<VacuityJson>,
    #[serde(flatten)]
    certified: Option<CertifiedJson<'a>>,
    #[serde(flatten)]
    log: Option<ObservedJson<'a>>,
    #[serde(flatten)]
    witness: Option<WitnessJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Vec<PhaseJson>>,
}

impl<'a> ResultJson<'a> {
    pub fn new(outcome: &'a Outcome, format: JsonFormat, style: &Style) -> Self {
        ResultJson {
            subject: (&outcome.subject).into(),
            verdict: outcome.verdict().to_string(),
            engine: outcome.engine(),
            certified: outcome.certified().map(Into::into),
            value: outcome.value.map(|value| match value {
                Steps::Finite(steps) => steps.into(),
                Steps::Infinity | Steps::Undefined => value.to_string().into(),
            }),
            unanswered: outcome.unanswered.as_ref().map(Into::into),
            vacuity: outcome.vacuity.map(Into::into),
            log: outcome.log.as_deref().map(Into::into),
            witness: WitnessJson::of(outcome, format),
            stats: phases(&outcome.stats, style),
        }
    }
}
