//! The text that ends a command's output.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::stats::stats;
use super::style::{Style, counted, padded};
use super::text::{certification, indented, title};
use crate::outcome::{Edge, Facts, Finding, Outcome, Report, Subject, Tightest};

impl Report {
    /// What follows the outcomes' own text: a tally, or the findings of a command that has no verdicts.
    pub fn summary(&self, style: &Style) -> String {
        let findings = match &self.finding {
            Finding::Verdicts => self.tally(),
            Finding::Facts(facts) => facts_text(facts),
            Finding::Bound(tightest) => {
                let broken = tightest.together.broken_at.zip(self.outcomes().first());
                let trace = |(value, outcome): (i64, &Outcome)| {
                    format!("\nWith {} = {value}:\n{}", tightest.parameter, outcome.text(style))
                };
                let certified =
                    self.bound_certification().map(|it| format!("\n  {}", certification(it))).unwrap_or_default();
                format!(
                    "{}\n{}",
                    headline(tightest) + &certified + &table(tightest),
                    broken.map(trace).unwrap_or_default()
                )
            }
            Finding::Review(review) => review.text(style),
            Finding::Aiger(_) => return String::new(),
            Finding::Text(_, text) => format!("{}\n", text.trim_end()),
        };
        let stats = stats(&self.stats, style);
        match self.finding {
            // As comments, so that the text still reads back.
            Finding::Text(..) => findings + &stats.iter().skip(1).map(|line| format!("-- {line}\n")).join(""),
            _ if findings.is_empty() => indented(stats.into_iter().skip(1)),
            _ => style.harmless(&findings) + &indented(stats),
        }
    }

    /// What the results were made with and from, as names and values: all that filing a report needs.
    pub(super) fn provenance(&self, style: &Style) -> Vec<(String, String)> {
        let version = ("version".to_owned(), env!("CARGO_PKG_VERSION").to_owned());
        let step = style.step_text().map(|step| ("step".to_owned(), step));
        let defines = self.defines.iter().map(|(name, value)| (name.clone(), value.to_string()));
        let inputs = self
            .inputs
            .iter()
            .map(|(file, hash)| (format!("sha256 of {file}"), hash.clone().unwrap_or("unknown".into())));
        [version].into_iter().chain(step).chain(defines).chain(inputs).collect()
    }

    pub(super) fn tally(&self) -> String {
        let verdicts = self.outcomes().iter().map(|outcome| outcome.verdict()).collect_vec();
        let count = |verdict| format!("{} {verdict}", verdicts.iter().filter(|&other| other == verdict).count());
        if verdicts.len() + self.left_out < 2 {
            return String::new();
        }
        let left_out = (self.left_out > 0).then(|| format!("; {} more left out, which --all takes", self.left_out));
        let counts = verdicts.iter().unique().map(count).join(", ");
        format!("{}: {counts}{}\n", counted(verdicts.len(), "spec"), left_out.unwrap_or_default())
    }
}

pub fn headline(tightest: &Tightest) -> String {
    let Tightest { parameter, together, each } = tightest;
    let extreme = together.direction().unwrap_or("least");
    let holds = if each.len() > 1 { format!("all {} specs hold", each.len()) } else { "the spec holds".into() };
    match (together.value, &together.unanswered) {
        (Some(value), _) => format!("{parameter} = {value} is the {extreme} value for which {holds}"),
        (None, why) => format!(
            "no bound for {parameter}{}",
            why.iter().map(|why| format!(" ({}): {}", why.code, why.reason)).join("")
        ),
    }
}

/// One line for each of several specs, after a line break.
fn table(Tightest { parameter, each, .. }: &Tightest) -> String {
    if each.len() < 2 {
        return String::new();
    }
    let cell = |edge: &Edge| match (edge.value, edge.is_least) {
        (Some(value), Some(false)) => format!("{parameter} <= {value}"),
        (Some(value), _) => format!("{parameter} >= {value}"),
        (None, _) => "none".into(),
    };
    let width = each.iter().map(|(_, edge)| cell(edge).width()).max().unwrap_or(0);
    let line = |(subject, edge): &(Subject, Edge)| {
        let why = edge.unanswered.iter().map(|why| format!("  -- {}: {}", why.code, why.reason)).join("");
        format!(
            "\n  {}  {}{why}",
            padded(&cell(edge), width),
            title(subject).unwrap_or_else(|| subject.formula.clone())
        )
    };
    format!("\n{}", each.iter().map(line).join(""))
}

fn facts_text(facts: &Facts) -> String {
    let answer = |known: Option<bool>| known.map_or("unknown", |yes| if yes { "yes" } else { "no" });
    let mut lines = Vec::new();
    if let Some((state, inputs)) = facts.variables {
        lines.push(format!("variables         {state} in the state, {}", counted(inputs, "input")));
    }
    let unknown = facts.unanswered.as_ref().map(|unanswered| format!("unknown: {}", unanswered.reason));
    lines.push(format!("reachable states  {}", facts.reachable.clone().or(unknown).unwrap_or_default()));
    lines.push(format!("deadlock          {}", answer(facts.deadlock)));
    lines.push(format!("has a trace       {}", answer(facts.has_trace)));
    for (heading, counters) in [("timers", &facts.timers), ("large counters that are no timers", &facts.other_counters)]
    {
        let width = counters.iter().map(|(name, _)| name.width()).max();
        let Some(width) = width else { continue };
        lines.extend([String::new(), heading.into()]);
        lines.extend(counters.iter().map(|(name, note)| format!("  {}  {note}", padded(name, width))));
    }
    for spec in &facts.specs {
        lines.extend([String::new(), title(&spec.subject).unwrap_or_else(|| spec.subject.formula.clone())]);
        lines.push(format!("  fragment    {}", spec.fragment));
        lines.extend(spec.complexity.map(|complexity| format!("  complexity  {complexity}")));
        lines.push(format!(
            "  engines     {}",
            if spec.engines.is_empty() { "none".into() } else { spec.engines.join(", ") }
        ));
    }
    lines.join("\n") + "\n"
}
