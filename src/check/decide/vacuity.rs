//! Doubts about a spec that holds: a model with no trace, a premise that is never true, a run that never ends.

use std::time::Duration;

use super::model_checks::model_check_time;
use super::solver::Solver;
use crate::budget::{Budget, Stop};
use crate::logic::Formula;
use crate::logic::{Probe, endless_run_probes, pattern_probes, premise_probes};
use crate::model::{Invariant, Property, Spec};
use crate::outcome::{Failure, Outcome, Vacuity};
use crate::portfolio::Question;
use crate::syntax::{Diagnostic, Span};

impl Solver<'_> {
    /// Adds warnings to the outcome of a spec that was shown to hold in the time `spent`.
    pub fn doubt(&mut self, spec: &Spec, outcome: &mut Outcome, spent: Duration, budget: &Budget) {
        let mut warnings = Vec::new();
        let mut examined = Ok(());
        if self.known_to_have_trace() != Some(false) {
            let budget = budget.for_side_question(spent);
            examined = self.guarded(|solver| Ok(solver.examine(spec, &mut warnings, &budget)?));
        }
        let has_idle_premise = warnings.iter().any(|warning| warning.warning == Some("vacuous"));
        outcome.vacuity =
            has_idle_premise.then_some(Vacuity::Premise).or(examined.is_err().then_some(Vacuity::Unchecked));
        outcome.messages.extend(examined.err().as_ref().and_then(Failure::internal_error));
        // This comes second because a true premise shows a trace, and so saves the question.
        if let Property::Temporal(_) | Property::Branching(_) = spec.property {
            let budget = budget.within(model_check_time(spent));
            match self.guarded(|solver| Ok(solver.has_trace(&budget)?)) {
                Ok(true) => {}
                Ok(false) => {
                    let message = "the spec holds vacuously: the model has no trace, so every temporal spec holds";
                    warnings = vec![Diagnostic::warning("vacuous", spec.span, message)];
                    outcome.vacuity = Some(Vacuity::NoTrace);
                }
                Err(failure) => {
                    outcome.vacuity.get_or_insert(Vacuity::Unchecked);
                    outcome.messages.extend(failure.internal_error());
                }
            }
        }
        outcome.messages.extend(warnings.into_iter().map(|warning| self.problem.message(warning, Some(spec))));
    }

    fn examine(&mut self, spec: &Spec, warnings: &mut Vec<Diagnostic>, budget: &Budget) -> Result<(), Stop> {
        let sources = &self.problem.sources;
        let text =
            |probe: &Probe| probe.text.clone().unwrap_or_else(|| sources.one_line(probe.span.unwrap_or(spec.span)));
        let idle_premise = |span: Option<Span>, text: String| {
            let message = format!("the spec holds vacuously: its premise `{text}` is never true");
            Diagnostic::warning("vacuous", span.unwrap_or(spec.span), message)
                .with_note("check that the premise says what you mean, and that the model can get there")
        };
        let invariant = spec.invariant().or(spec.ctl_invariant);
        if let (Some(invariant), Some((premise, span))) = (invariant, spec.premise) {
            let never = Invariant { expr: self.problem.negated_premises[&premise], ..invariant };
            if !self.portfolio.exists(Question::Violation(never), budget)? {
                warnings.push(idle_premise(Some(span), sources.one_line(span)));
            }
        }
        if let Property::Branching(formula) = &spec.property {
            warnings.extend(
                self.idle_ctl_premise(formula, budget)?
                    .map(|span| idle_premise(span, sources.one_line(span.unwrap_or(spec.span)))),
            );
        }
        let Property::Temporal(formula) = &spec.property else { return Ok(()) };
        for probe in premise_probes(formula) {
            if !self.trace_exists(&probe.formula, false, budget)? {
                warnings.push(idle_premise(probe.span, text(&probe)));
                break;
            }
        }
        let Formula::Dhs(formula) = formula else { return Ok(()) };
        for probe in pattern_probes(formula) {
            if warnings.is_empty() && !self.trace_exists(&probe.formula, false, budget)? {
                let message =
                    format!("the spec holds vacuously: `{}` is never true, even without its bounds", text(&probe));
                let note = "check that the pattern says what you mean, and that the model can get there";
                let mut warning =
                    Diagnostic::warning("vacuous", probe.span.unwrap_or(spec.span), message).with_note(note);
                if text(&probe).contains("chop") {
                    warning = warning.with_note("the two parts of a `chop` share a step, which must satisfy both");
                }
                warnings.push(warning);
            }
        }
        for probe in endless_run_probes(formula) {
            if self.trace_exists(&probe.formula, false, budget)? {
                let run = text(&probe);
                let message = format!("`{run}` can last for ever, and such a hang passes this spec");
                let fix = format!("an endless run has no maximal interval: write `all({run})` for `maximal({run})`");
                warnings
                    .push(Diagnostic::warning("endless-run", probe.span.unwrap_or(spec.span), message).with_note(fix));
            }
        }
        Ok(())
    }
}
