//! Outcomes that rest on values which the log may have lost. A pass becomes `unknown`, and a violation gets a warning.

use super::excerpt::Scene;
use super::pass::Pass;
use crate::log::{Cut, Flaw, Timeline};
use crate::model::Spec;
use crate::monitor::Lapse;
use crate::outcome::{Outcome, Unanswered, Verdict};

/// `lossless_step` is one that has every value.
pub fn undersampled(message: String, lossless_step: Option<&str>) -> Flaw {
    let shorter = lossless_step.map(|step| format!("`--step {step}` loses nothing, and "));
    Flaw::warning("undersampled", message).with(shorter.unwrap_or_default() + "`--sample` accepts the loss")
}

impl Pass<'_> {
    pub fn doubt_lapse(
        &self,
        outcome: &mut Outcome,
        spec: &Spec,
        lapse: Lapse,
        scene: Scene,
        timeline: &Timeline,
        lossless_step: Option<&str>,
    ) {
        if outcome.decided_at().is_some_and(|at| at < lapse.step) {
            return;
        }
        let atom = lapse.atom.map(|atom| format!("`{}`", scene.definitions[atom.0 as usize].text));
        let (what, time) =
            (atom.unwrap_or("a condition of the spec".into()), timeline.show_time(lapse.time).unwrap_or_default());
        let flaw = undersampled(format!("{what} has a value at {time} that no step has"), lossless_step);
        self.doubt(outcome, Some(spec), flaw.at(lapse.line));
    }

    /// `reads` are the wanted names of the spec.
    pub fn doubt_cut(&self, outcome: &mut Outcome, spec: &Spec, cut: &Cut, reads: &[usize], steps: u64) {
        let is_last = |step: u64| step + 1 >= steps;
        let rests_on_it = match (outcome.verdict(), &cut.cells) {
            (_, Some(cells)) if !cells.iter().any(|cell| reads.contains(cell)) => false,
            (Verdict::Open, _) => cut.is_likely,
            (verdict, None) => verdict == Verdict::Violated,
            _ => {
                outcome.decided_at().is_none_or(is_last)
                    || outcome.violations().last().is_some_and(|&(_, to)| is_last(to))
            }
        };
        if rests_on_it {
            self.doubt(outcome, Some(spec), cut.flaw.clone());
        }
    }

    pub fn doubt(&self, outcome: &mut Outcome, spec: Option<&Spec>, flaw: Flaw) {
        let code = flaw.warning.unwrap_or("bad-log");
        let mut message = self.message(flaw, None);
        match outcome.verdict() {
            Verdict::Violated => {
                message.spec = spec.and_then(|spec| spec.name.clone());
                outcome.messages.push(message);
            }
            Verdict::Holds | Verdict::Open => {
                (outcome.verdict, outcome.vacuity) = (Verdict::Unknown, None);
                outcome.unanswered = Some(Unanswered { code, reason: message.to_string() });
                outcome.messages.retain(|message| message.code() != Some("vacuous"));
                outcome.log.iter_mut().for_each(|log| log.decided_at = None);
            }
            _ => {}
        }
    }
}
