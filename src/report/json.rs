//! A report as JSON. Scripts depend on it: fields may be added, and never changed or removed.

use serde_json::{Map, Value, json};

use super::Style;
use crate::outcome::{
    Facts, Finding, Message, Outcome, PhaseStats, Report, Steps, Subject, Tightest, Unanswered, Vacuity, Witness,
};

#[derive(Default)]
struct Object(Map<String, Value>);

impl Object {
    fn set(&mut self, key: &str, value: impl Into<Value>) -> &mut Object {
        self.0.insert(key.to_owned(), value.into());
        self
    }

    /// Leaves the key out if there is no value.
    fn maybe(&mut self, key: &str, value: Option<impl Into<Value>>) -> &mut Object {
        value.into_iter().fold(self, |object, value| object.set(key, value))
    }

    fn done(&mut self) -> Value {
        Value::Object(std::mem::take(&mut self.0))
    }

    fn subject(&mut self, subject: &Subject) -> &mut Object {
        self.set("name", subject.name.as_deref()).set("instance", subject.instance.as_str());
        self.set("line", subject.place.as_ref().map(|(_, line)| *line));
        self.maybe("file", subject.place.as_ref().map(|(file, _)| file.as_str()));
        self.set("logic", subject.logic).set("formula", subject.formula.as_str())
    }

    fn unanswered(&mut self, unanswered: Option<&Unanswered>) -> &mut Object {
        self.maybe("code", unanswered.map(|why| why.code)).maybe("reason", unanswered.map(|why| why.reason.as_str()))
    }

    fn witness(&mut self, witness: Option<&Witness>) -> &mut Object {
        let Some(witness) = witness else { return self };
        let binding = |(variable, value): &(String, String)| {
            (variable.clone(), value.parse::<i64>().map_or_else(|_| json!(value), Value::from))
        };
        let bindings: Map<_, _> = witness.bindings.iter().map(binding).collect();
        let steps = witness.reasons.iter().map(|reason| {
            let mut step = Object::default();
            step.set("depth", reason.depth).set("formula", reason.formula.as_str());
            step.set("interval", json!(reason.interval)).set("holds", reason.holds);
            step.maybe("note", reason.note.as_deref()).done()
        });
        self.maybe("interval", witness.interval.map(|interval| json!(interval)));
        self.maybe("bindings", (!bindings.is_empty()).then_some(bindings)).set("replayed", witness.replayed);
        self.maybe("explanation", (steps.len() > 0).then(|| Value::from_iter(steps)));
        self.set("trace", witness.trace_json())
    }

    fn stats(&mut self, phases: &[PhaseStats], style: &Style) -> &mut Object {
        let phase = |phase: &PhaseStats| {
            json!({"phase": phase.name, "seconds": phase.time.as_secs_f64(), "variables": phase.variables,
                   "iterations": phase.iterations, "peak_nodes": phase.peak_nodes})
        };
        self.maybe("stats", style.stats.then(|| Value::from_iter(phases.iter().map(phase))))
    }

    fn vacuity(&mut self, vacuity: Option<Vacuity>) -> &mut Object {
        match vacuity {
            Some(Vacuity::NoTrace) => self.set("vacuous", "no-trace"),
            Some(Vacuity::Premise) => self.set("vacuous", "premise"),
            Some(Vacuity::Unchecked) => self.set("vacuity_checked", false),
            None => self,
        }
    }

    fn tightest(&mut self, tightest: &Tightest, broken: Option<&Outcome>) -> &mut Object {
        self.set("param", tightest.parameter.as_str()).set("value", tightest.value);
        self.unanswered(tightest.unanswered.as_ref()).vacuity(tightest.vacuity).set("limit", tightest.limit);
        self.maybe("direction", tightest.is_least.map(|is_least| if is_least { "least" } else { "greatest" }));
        let Some(broken) = broken else { return self };
        self.set("broken_at", tightest.broken_at).subject(&broken.subject).witness(broken.witness.as_ref())
    }

    fn facts(&mut self, facts: &Facts) -> &mut Object {
        let specs = facts.specs.iter().map(|spec| {
            let mut object = Object::default();
            object.subject(&spec.subject).set("fragment", spec.fragment.as_str()).set("complexity", spec.complexity);
            object.set("engines", spec.engines.clone()).done()
        });
        self.maybe("reachable", facts.reachable.as_deref()).maybe("deadlock", facts.deadlock);
        self.maybe("has_trace", facts.has_trace).unanswered(facts.unanswered.as_ref());
        self.maybe("state_variables", facts.variables.map(|(state, _)| state));
        self.maybe("input_variables", facts.variables.map(|(_, inputs)| inputs));
        self.set("specs", Value::from_iter(specs))
    }
}

fn warning(message: &Message) -> Value {
    let mut object = Object::default();
    object.set("code", message.code()).set("message", message.to_string()).maybe("spec", message.spec.as_deref());
    object.maybe("line", message.line()).maybe("file", message.file()).witness(message.witness.as_deref()).done()
}

fn result(outcome: &Outcome, style: &Style) -> Value {
    let mut object = Object::default();
    object.subject(&outcome.subject).set("verdict", outcome.verdict().to_string());
    object.maybe(
        "value",
        outcome.value.map(|value| match value {
            Steps::Finite(steps) => json!(steps),
            _ => json!(value.to_string()),
        }),
    );
    object.unanswered(outcome.unanswered.as_ref()).vacuity(outcome.vacuity);
    object.witness(outcome.witness.as_ref()).stats(&outcome.stats, style).done()
}

impl Report {
    /// One JSON object on one line, as `--json` prints it.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source, Style};
    ///
    /// let report = Checker::new().sat(&Source::new("formula", "p & !p"))?;
    /// assert!(report.json(&Style::new()).contains(r#""verdict":"unsat""#));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn json(&self, style: &Style) -> String {
        let defines: Map<_, _> = self.defines.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
        let mut object = Object::default();
        object.set("format", 1).set("version", env!("CARGO_PKG_VERSION")).set("model", self.model.as_deref());
        object.set("defines", defines).set("warnings", Value::from_iter(self.warnings().iter().map(warning)));
        match &self.finding {
            Finding::Verdicts => {
                object.set("results", Value::from_iter(self.outcomes().iter().map(|outcome| result(outcome, style))))
            }
            Finding::Facts(facts) => object.facts(facts),
            Finding::Bound(tightest) => object.tightest(tightest, self.outcomes().first()),
            Finding::Text(key, text) => object.set(key, text.as_str()),
        };
        // `Display` would send each token through a formatter, which is several times slower on a long trace.
        serde_json::to_string(&object.stats(&self.stats, style).done()).unwrap_or_default()
    }
}
