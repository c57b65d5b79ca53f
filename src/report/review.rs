//! The findings of `review` in words.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::style::{Ink, Style, clipped, counted, padded};
use super::text::{indented, lead, title};
use super::timeline;
use crate::outcome::{Fault, Remark, Review, Signal, Unanswered, Witness};

const MAX_FORMULA_WIDTH: usize = 400;

impl Review {
    pub(super) fn text(&self, style: &Style) -> String {
        self.remarks.iter().map(|remark| self.remark_text(remark, style) + "\n").join("") + &self.tally() + "\n"
    }

    pub(super) fn tally(&self) -> String {
        let kinds = self.remarks.iter().map(|remark| remark.fault.kind()).dedup_with_count();
        let kinds =
            Some(kinds.map(|(count, kind)| format!("{count} {kind}")).join(", ")).filter(|kinds| !kinds.is_empty());
        let logs = (!self.logs.is_empty()).then(|| format!("; {}", counted(self.logs.len(), "log")));
        let (specs, kinds) =
            (counted(self.specs.len(), "spec"), kinds.unwrap_or("no conflict, and no other finding".into()));
        format!("{specs}: {kinds}{}", logs.unwrap_or_default())
    }

    pub(super) fn remark_text(&self, remark: &Remark, style: &Style) -> String {
        let ink = if remark.fault.is_failure() { Ink::Red } else { Ink::Yellow };
        let mut lines = self.details(remark, style);
        if let Some((caption, witness, style)) = self.timeline(remark, style) {
            lines.extend([String::new(), caption + ":"].into_iter().chain(timeline::trace(witness, &style)));
        }
        format!("{}  {}\n{}", style.paint(ink, remark.fault.kind()), self.headline(remark), indented(lines))
    }

    pub(super) fn headline(&self, remark: &Remark) -> String {
        let spec = remark.spec.map(|spec| self.name(spec)).unwrap_or_default();
        let others = remark.specs.iter().map(|&spec| self.name(spec)).join(", ");
        match (&remark.fault, others.is_empty()) {
            (Fault::Conflict, true) => "the assignments and fairness constraints have no trace".into(),
            (Fault::Conflict, _) => format!("no trace satisfies {others}"),
            (Fault::NeverTriggered { premise }, true) => format!("{spec} holds only if `{premise}` never occurs"),
            (Fault::NeverTriggered { premise }, _) => {
                format!("with {others}, {spec} holds only if `{premise}` never occurs")
            }
            (Fault::ForcesInput { input, shown, .. }, true) => {
                format!("as it is declared, {input} cannot stay {shown}")
            }
            (Fault::ForcesInput { input, shown, .. }, _) => format!("with {others}, {input} cannot stay {shown}"),
            (Fault::Redundant, true) => format!("{spec} holds on every trace"),
            (Fault::Redundant, _) => format!("{spec} follows from {others}"),
            (Fault::Unknown { question, .. }, _) if remark.spec.is_some() => {
                format!("{spec}: it is not known {question}")
            }
            (Fault::Unknown { question, .. }, _) => format!("it is not known {question}"),
        }
    }

    /// The specs with their places and texts, and the changes that would help.
    pub(super) fn details(&self, remark: &Remark, style: &Style) -> Vec<String> {
        let subjects = remark.spec.iter().chain(&remark.specs).map(|&spec| &self.specs[spec]);
        let rows = subjects.map(|subject| (title(subject).unwrap_or_default(), &subject.formula)).collect_vec();
        let width = rows.iter().map(|(title, _)| title.width()).max().unwrap_or(0);
        let shown = |formula: &str| clipped(formula, style.at_most(MAX_FORMULA_WIDTH));
        let mut lines =
            rows.iter().map(|(title, formula)| format!("{}  {}", padded(title, width), shown(formula))).collect_vec();
        if let Fault::Unknown { failure, .. } = &remark.fault {
            let Unanswered { code, reason } = failure.into();
            lines.push(format!("{code}: {reason}"));
        }
        lines
            .extend((!remark.is_minimal).then(|| "some of these may not be needed: a question was not decided".into()));
        if !remark.changes.is_empty() {
            lines.extend([String::new(), "Any one of these changes ends the clash:".into()]);
        }
        let changes = remark
            .changes
            .iter()
            .map(|it| format!("  {} to {} in {}: {}", it.from, it.to, self.name(it.spec), shown(&it.formula)));
        lines.into_iter().chain(changes).collect()
    }

    /// The trace that shows a clash, with a caption, and the style that shows only the signals of the clash.
    pub(super) fn timeline<'a>(&self, remark: &'a Remark, style: &Style) -> Option<(String, &'a Witness, Style)> {
        let (spec, outcome) = remark.timeline.as_ref()?;
        let witness = outcome.witness.as_ref()?;
        let lead = lead(outcome.verdict(), witness).unwrap_or("It fails".into());
        let times = witness.interval.and_then(|steps| style.times(steps)).map(|times| format!(" ({times})"));
        let caption = format!("Here all the rest holds, and {}{}", self.name(*spec), lead.trim_start_matches("It"));
        let name = |&signal: &Signal| {
            if let Signal::Variable(id) = signal { Some(&witness.model.variable(id).name) } else { None }
        };
        let own = witness.relevant.iter().filter_map(name).filter(|_| style.shown.is_empty());
        Some((caption + &times.unwrap_or_default(), witness, own.fold(style.clone(), Style::show)))
    }
}
