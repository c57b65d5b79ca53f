//! Outcomes and messages as text.

use itertools::Itertools;

use super::style::{Ink, Style, clipped};
use super::{reasons, stats, timeline};
use crate::outcome::{Error, Message, Outcome, Subject, Vacuity, Verdict, Witness};

const MAX_FORMULA_WIDTH: usize = 400;

/// `patience in p[1] (model.smv:18)`. A formula that was given on its own has no title.
pub fn title(subject: &Subject) -> Option<String> {
    let (file, line) = subject.place.as_ref()?;
    let name = subject.name.clone().unwrap_or_else(|| format!("{} spec", subject.logic.to_uppercase()));
    let instance = if subject.instance == "main" { String::new() } else { format!(" in {}", subject.instance) };
    Some(format!("{name}{instance} ({file}:{line})"))
}

/// What a reader of the verdict alone would miss.
pub fn caveats(outcome: &Outcome) -> impl Iterator<Item = String> {
    let reason = outcome.unanswered.as_ref().map(|unanswered| format!("{}: {}", unanswered.code, unanswered.reason));
    let vacuity = outcome.vacuity.map(|vacuity| match vacuity {
        Vacuity::NoTrace => "vacuously: the model has no trace",
        Vacuity::Premise => "vacuously: a premise is never true",
        Vacuity::Unchecked => "the search for vacuity did not finish",
    });
    let is_unreplayed = outcome.witness.as_ref().is_some_and(|witness| !witness.replayed);
    let replay = is_unreplayed.then_some("the trace is not replayed: the independent evaluation did not finish");
    let overview = outcome.log.iter().flat_map(|log| log.overview(outcome));
    let start = (outcome.subject.reads_only_step_0 && outcome.verdict() == Verdict::Holds).then_some(
        match outcome.subject.logic {
            "ltl" => "it reads only step 0; for every step, write `G (...)`",
            "chl" => "it reads only step 0; for every step, write `f & G f`",
            "ctl" => "it reads only step 0; for every step, write `AG (...)`",
            _ => "it reads only step 0; for every step, write `always(all(...))`",
        },
    );
    let reason = reason.into_iter().chain(outcome.certified().map(certification));
    reason.chain(overview).chain([vacuity, replay, start].into_iter().flatten().map(str::to_owned))
}

pub fn certification(certified: Result<(), &str>) -> String {
    certified.map_or_else(|why| format!("not certified: {why}"), |()| "certified".into())
}

/// `It fails on the interval [1,9]`.
pub fn lead(verdict: Verdict, witness: &Witness) -> Option<String> {
    let place = reasons::where_it_happens(witness);
    if place.is_none() && witness.reasons.is_empty() {
        return None;
    }
    Some(match (verdict, place) {
        (Verdict::Different, _) => "They differ on this trace".into(),
        (Verdict::Computed, Some(place)) => format!("This path attains it, {place}"),
        (Verdict::Violated, Some(place)) => format!("It fails {place}"),
        (Verdict::Violated, None) => "It fails on this trace".into(),
        (_, Some(place)) => format!("It holds {place}"),
        (_, None) => "It holds on this trace".into(),
    })
}

pub fn indented(lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().map(|line| if line.is_empty() { "\n".into() } else { format!("  {line}\n") }).join("")
}

impl Outcome {
    /// The verdict, the formula, why it failed and the trace, ending in a line break.
    pub fn text(&self, style: &Style) -> String {
        let ink = match self.verdict() {
            verdict if verdict.refutes() => Ink::Red,
            Verdict::Unknown | Verdict::Skipped => Ink::Yellow,
            _ if self.is_vacuous() => Ink::Yellow,
            _ => Ink::Green,
        };
        let formula = clipped(&self.subject.formula, style.at_most(MAX_FORMULA_WIDTH));
        let (heading, mut lines) = match title(&self.subject) {
            Some(title) => (title, vec![formula]),
            None => (formula, Vec::new()),
        };
        if let Some(log) = self.log.as_ref().filter(|log| log.is_news) {
            return style.harmless(&format!("{}  {heading}  {}\n", style.paint(ink, "fails"), log.news()));
        }
        let style = &style.for_trace_of(self);
        lines.extend(self.value.map(|value| format!("the value is {value}")));
        lines.extend(caveats(self));
        if let Some(witness) = &self.witness {
            if let Some(lead) = lead(self.verdict(), witness) {
                let times = witness.interval.and_then(|steps| style.times(steps)).map(|times| format!(" ({times})"));
                lines.extend([String::new(), format!("{lead}{}:", times.unwrap_or_default())]);
                lines.extend(reasons::lines(witness, style));
            }
            lines.push(String::new());
            lines.extend(timeline::trace(witness, style));
        }
        lines.extend(self.log.iter().flat_map(|log| log.list(self)));
        lines.extend(stats::stats(&self.stats, style));
        let first_line = format!("{}  {heading}", style.paint(ink, &self.verdict().to_string()));
        style.harmless(&format!("{}\n{}", first_line.trim_end(), indented(lines)))
    }
}

impl Message {
    /// With `file:line:column`, the source line and any trace, ending in a line break.
    pub fn text(&self, style: &Style) -> String {
        let trace = self.witness.iter().flat_map(|witness| timeline::trace(witness, style));
        self.located(style.colour) + &style.harmless(&indented(trace))
    }
}

impl Error {
    /// Every message, ending in a line break.
    pub fn text(&self, style: &Style) -> String {
        self.messages().iter().map(|message| message.text(style)).join("\n")
    }
}
