//! What `info` and `bound` print.

use serde::Serialize;

use super::results::{SubjectJson, UnansweredJson, VacuityJson, WitnessJson};
use crate::outcome::{Edge, Facts, Outcome, Tightest};
use crate::trace::JsonFormat;

#[derive(Serialize)]
pub struct FactsJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    reachable: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deadlock: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    has_trace: Option<bool>,
    #[serde(flatten)]
    unanswered: Option<UnansweredJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    state_variables: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    input_variables: Option<usize>,
    timers: Vec<CounterJson<'a>>,
    other_counters: Vec<CounterJson<'a>>,
    specs: Vec<ClassifiedJson<'a>>,
}

#[derive(Serialize)]
struct CounterJson<'a> {
    name: &'a str,
    note: &'a str,
}

fn counters(named: &[(String, String)]) -> Vec<CounterJson<'_>> {
    named.iter().map(|(name, note)| CounterJson { name, note }).collect()
}

#[derive(Serialize)]
struct ClassifiedJson<'a> {
    #[serde(flatten)]
    subject: SubjectJson<'a>,
    fragment: &'a str,
    complexity: Option<&'a str>,
    engines: &'a [&'a str],
}

impl<'a> From<&'a Facts> for FactsJson<'a> {
    fn from(facts: &'a Facts) -> Self {
        let specs = facts.specs.iter().map(|spec| ClassifiedJson {
            subject: (&spec.subject).into(),
            fragment: &spec.fragment,
            complexity: spec.complexity,
            engines: &spec.engines,
        });
        let (state_variables, input_variables) = facts.variables.unzip();
        FactsJson {
            reachable: facts.reachable.as_deref(),
            deadlock: facts.deadlock,
            has_trace: facts.has_trace,
            unanswered: facts.unanswered.as_ref().map(Into::into),
            state_variables,
            input_variables,
            timers: counters(&facts.timers),
            other_counters: counters(&facts.other_counters),
            specs: specs.collect(),
        }
    }
}

#[derive(Serialize)]
struct EdgeJson<'a> {
    value: Option<i64>,
    #[serde(flatten)]
    unanswered: Option<UnansweredJson<'a>>,
    #[serde(flatten)]
    vacuity: Option<VacuityJson>,
    limit: i64,
    #[serde(skip_serializing_if = "Option::is_none")]
    direction: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    broken_at: Option<i64>,
}

impl<'a> From<&'a Edge> for EdgeJson<'a> {
    fn from(edge: &'a Edge) -> Self {
        EdgeJson {
            value: edge.value,
            unanswered: edge.unanswered.as_ref().map(Into::into),
            vacuity: edge.vacuity.map(Into::into),
            limit: edge.limit,
            direction: edge.direction(),
            broken_at: edge.broken_at,
        }
    }
}

#[derive(Serialize)]
struct SpecEdgeJson<'a> {
    #[serde(flatten)]
    subject: SubjectJson<'a>,
    #[serde(flatten)]
    edge: EdgeJson<'a>,
}

#[derive(Serialize)]
pub struct BoundJson<'a> {
    param: &'a str,
    #[serde(flatten)]
    together: EdgeJson<'a>,
    specs: Vec<SpecEdgeJson<'a>>,
    #[serde(flatten)]
    broken_spec: Option<SubjectJson<'a>>,
    #[serde(flatten)]
    witness: Option<WitnessJson<'a>>,
}

impl<'a> BoundJson<'a> {
    pub fn new(tightest: &'a Tightest, broken: Option<&'a Outcome>, format: JsonFormat) -> Self {
        let specs =
            tightest.each.iter().map(|(subject, edge)| SpecEdgeJson { subject: subject.into(), edge: edge.into() });
        BoundJson {
            param: &tightest.parameter,
            together: (&tightest.together).into(),
            specs: specs.collect(),
            broken_spec: broken.map(|broken| (&broken.subject).into()),
            witness: broken.and_then(|broken| WitnessJson::of(broken, format)),
        }
    }
}
