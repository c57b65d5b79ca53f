//! What `review` prints.

use serde::Serialize;
use serde_json::Value as Json;

use super::results::{SubjectJson, WitnessJson};
use crate::model::Value;
use crate::outcome::{Fault, Remark, Review, Unanswered};
use crate::trace::JsonFormat;

#[derive(Serialize)]
pub struct ReviewJson<'a> {
    specs: Vec<SubjectJson<'a>>,
    findings: Vec<RemarkJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tests: Vec<&'a str>,
}

#[derive(Serialize)]
struct RemarkJson<'a> {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    spec: Option<String>,
    specs: Vec<String>,
    #[serde(flatten)]
    fault: FaultJson<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    minimal: Option<bool>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    changes: Vec<ChangeJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timeline: Option<TimelineJson<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum FaultJson<'a> {
    Plain {},
    Premise { premise: &'a str },
    Input { input: &'a str, value: Json },
    Unknown { code: &'static str, reason: String },
}

#[derive(Serialize)]
struct ChangeJson<'a> {
    spec: String,
    constant: &'a str,
    value: i64,
    formula: &'a str,
}

#[derive(Serialize)]
struct TimelineJson<'a> {
    violates: String,
    #[serde(flatten)]
    witness: Option<WitnessJson<'a>>,
}

impl<'a> From<&'a Fault> for FaultJson<'a> {
    fn from(fault: &'a Fault) -> Self {
        match fault {
            Fault::Conflict | Fault::Redundant => FaultJson::Plain {},
            Fault::NeverTriggered { premise } => FaultJson::Premise { premise },
            &Fault::ForcesInput { ref input, value: Value::Bool(value), .. } => {
                FaultJson::Input { input, value: value.into() }
            }
            Fault::ForcesInput { input, shown, .. } => FaultJson::Input {
                input,
                value: shown.parse::<i64>().map_or_else(|_| shown.as_str().into(), Json::from),
            },
            Fault::Unknown { question, failure } => {
                let Unanswered { code, reason } = failure.into();
                FaultJson::Unknown { code, reason: format!("it is not known {question}: {reason}") }
            }
        }
    }
}

impl<'a> ReviewJson<'a> {
    pub fn new(review: &'a Review, format: JsonFormat) -> Self {
        let remark = |remark: &'a Remark| {
            let changes = remark.changes.iter().map(|change| ChangeJson {
                spec: review.name(change.spec),
                constant: &change.from,
                value: change.steps,
                formula: &change.formula,
            });
            let timeline = remark.timeline.as_ref().map(|(spec, outcome)| TimelineJson {
                violates: review.name(*spec),
                witness: WitnessJson::of(outcome, format),
            });
            RemarkJson {
                kind: remark.fault.kind(),
                spec: remark.spec.map(|spec| review.name(spec)),
                specs: remark.specs.iter().map(|&spec| review.name(spec)).collect(),
                fault: (&remark.fault).into(),
                minimal: (!remark.is_minimal).then_some(false),
                changes: changes.collect(),
                timeline,
            }
        };
        ReviewJson {
            specs: review.specs.iter().map(Into::into).collect(),
            findings: review.remarks.iter().map(remark).collect(),
            tests: review.logs.iter().map(|(name, _)| name.as_str()).collect(),
        }
    }
}
