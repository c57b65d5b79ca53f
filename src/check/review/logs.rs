//! For each spec, a log that just passes and one that just fails. Each is the start of a trace on which all the other
//! specs hold, and the monitor says where to cut it.

use std::io::Cursor;
use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;

use super::claim::{Claim, signals_of, without};
use super::constants::{Wording, nearest};
use super::oracle::{Answer, Effort};
use super::questions::{Reviewer, undecided};
use super::runs::{MAX_VALUES, Run, Runs, Together};
use crate::budget::{Stop, StopCode};
use crate::check::decide::Solver;
use crate::check::monitor::Log;
use crate::model::{Value, VarId};
use crate::outcome::{Failure, Remark, Verdict};
use crate::syntax::duration::Period;

type Traces = Vec<Arc<Runs>>;

impl Reviewer<'_> {
    /// The text of the log. `None` if there is no such log.
    pub fn log(&self, solver: &mut Solver, spec: &Arc<Claim>, passes: bool) -> Result<Option<String>, Box<Remark>> {
        let Some(wording) = self.wording(spec) else { return Ok(None) };
        let found = if passes { self.passing(solver, spec, &wording) } else { self.failing(solver, spec, &wording) };
        let signals = signals_of(&self.specs);
        let text = found.and_then(|found| {
            let Some((traces, steps)) = found else { return Ok(None) };
            let together = Together::new(&self.problem.model, &signals, traces.iter().map(|runs| &**runs));
            let rows = if self.checker.step.is_some() {
                together.runs(0..steps).take(MAX_VALUES).count() as u64
            } else {
                steps
            };
            if rows.saturating_mul(signals.len() as u64) >= MAX_VALUES as u64 {
                let hint = if self.checker.step.is_some() { "" } else { "; under --step a wait takes two rows" };
                return Err(Stop::limit(format!("the log would pass the limit of {MAX_VALUES} values{hint}")).into());
            }
            self.budget.check()?;
            Ok(Some(self.csv(&signals, together.runs(0..steps), self.checker.step)))
        });
        let question = if passes { "what log just passes it" } else { "what log just fails it" };
        text.map_err(|failure| undecided(question, spec.spec, &[], failure).into())
    }

    /// A trace of all the specs that breaks this one with its bound a little tighter, or else one that triggers it.
    fn passing(
        &self,
        solver: &mut Solver,
        spec: &Arc<Claim>,
        wording: &Wording,
    ) -> Result<Option<(Traces, u64)>, Failure> {
        let triggers = self.triggers(spec).map(|(_, occurs)| occurs).take(1).collect_vec();
        let Some(triggered) = self.decide(solver, &triggers, &self.specs)? else { return Ok(None) };
        for constant in wording.constants() {
            for (sign, limit) in [(-1, constant.steps), (1, self.oracle.scale)] {
                let found = nearest(limit, |distance| {
                    let variant = wording.with(&constant, constant.steps.checked_add(sign * distance)?)?;
                    let goals = [self.claim(variant.formula, false), Arc::clone(spec)];
                    // In the other direction the bound is looser, and nothing is to be found.
                    self.oracle.ask(solver, &goals, &[], Effort::Modest).traces()??;
                    let traces =
                        self.oracle.ask(solver, &goals, &without(&self.specs, spec), Effort::Modest).traces()?;
                    Some(traces.map(|traces| (traces, variant.text)))
                });
                if let Some((traces, text)) = found
                    && let Some(step) = self.violated_at(spec, wording, &text, &traces)?
                {
                    return Ok(Some((traces, step + 2)));
                }
            }
        }
        let steps = Together::new(&self.problem.model, &spec.signals, triggered.iter().map(|runs| &**runs)).settled();
        Ok(Some((triggered, steps.saturating_add(1))))
    }

    /// A trace of the other specs that breaks this one, and keeps it with its bound one step looser if that can be.
    fn failing(
        &self,
        solver: &mut Solver,
        spec: &Arc<Claim>,
        wording: &Wording,
    ) -> Result<Option<(Traces, u64)>, Failure> {
        let (fails, others) = (self.claim(spec.formula.clone(), false), without(&self.specs, spec));
        let Some(anyhow) = self.decide(solver, &[Arc::clone(&fails)], &others)? else { return Ok(None) };
        let narrowly = wording.constants().iter().cartesian_product([1, -1]).find_map(|(constant, sign)| {
            let variant =
                wording.with(constant, Some(constant.steps.checked_add(sign)?).filter(|&steps| steps > 0)?)?;
            let goals = [Arc::clone(&fails), self.claim(variant.formula, true)];
            self.oracle.ask(solver, &goals, &others, Effort::Modest).traces()?
        });
        for traces in narrowly.into_iter().chain([anyhow]) {
            if let Some(step) = self.violated_at(spec, wording, &wording.text(), &traces)? {
                return Ok(Some((traces, step + 2)));
            }
        }
        Ok(None)
    }

    fn decide(
        &self,
        solver: &mut Solver,
        goals: &[Arc<Claim>],
        others: &[Arc<Claim>],
    ) -> Result<Option<Traces>, Failure> {
        match self.oracle.ask(solver, goals, others, Effort::Full) {
            Answer::Unknown(_, failure) => Err(failure),
            answer => Ok(answer.traces().flatten()),
        }
    }

    /// The step after which the monitor calls a wording of the spec violated, if it ever does.
    fn violated_at(
        &self,
        spec: &Claim,
        wording: &Wording,
        text: &str,
        traces: &Traces,
    ) -> Result<Option<u64>, Failure> {
        let together = Together::new(&self.problem.model, &spec.signals, traces.iter().map(|runs| &**runs));
        let step = self.checker.step.unwrap_or(Duration::from_secs(1).into());
        let monitor = self.checker.for_side_question().step(step).formula(wording.source(text));
        let horizon = together.settled().saturating_add(self.oracle.scale as u64 + 2).saturating_mul(2);
        // The failure mostly comes early, while a fast signal makes the whole horizon dear.
        for rows in [1 << 10, MAX_VALUES] {
            let csv = self.csv(&spec.signals, together.runs(0..horizon).take(rows), Some(step));
            let report = monitor.monitor(Log::stream("the log", Cursor::new(csv)).time(self.time_title()));
            let refusal = |why: String| Stop::new(StopCode::Unsupported, format!("`monitor` cannot judge it: {why}"));
            let report = report.map_err(|error| refusal(error.messages().iter().join("; ")))?;
            match report.outcomes().first() {
                Some(outcome) if outcome.verdict() == Verdict::Violated => return Ok(outcome.decided_at()),
                Some(outcome) if let Some(why) = outcome.reason() => return Err(refusal(why.into()).into()),
                _ => {}
            }
        }
        Ok(None)
    }

    fn time_title(&self) -> String {
        let is_taken = |title: &String| {
            self.problem.model.variables.iter().any(|variable| variable.name.eq_ignore_ascii_case(title))
        };
        (1..)
            .map(|number| if number == 1 { "time".into() } else { format!("time{number}") })
            .find(|title| !is_taken(title))
            .unwrap_or_default()
    }

    /// With a step, there is a row for each change and for the end. Without, there is one for each step.
    fn csv(&self, signals: &[VarId], runs: impl Iterator<Item = Run>, step: Option<Period>) -> String {
        let model = &*self.problem.model;
        // A name in quotes may have any character. Behind a space, a spreadsheet does not take it for a formula.
        let text = |name: &str| match name.replace('"', "") {
            _ if !name.contains('"') => name.to_owned(),
            bare if bare.starts_with(['=', '+', '-', '@']) => format!("\" {bare}\""),
            bare => format!("\"{bare}\""),
        };
        let cell = |value: &Value| {
            if let &Value::Bool(bit) = value { u8::from(bit).to_string() } else { text(&model.show(value)) }
        };
        let titles = signals.iter().map(|&signal| text(&model.variable(signal).name));
        let mut csv = step.map(|_| self.time_title()).into_iter().chain(titles).join(",") + "\n";
        let mut now = 0_u64;
        for (position, (values, length)) in runs.with_position() {
            let cells = values.iter().map(cell).collect_vec();
            let Some(step) = step else {
                csv += &(cells.join(",") + "\n").repeat(length as usize);
                continue;
            };
            let is_last = position.is_last() && length > 1;
            for at in [now].into_iter().chain(is_last.then(|| now + (length - 1))) {
                csv += &([step.times(at).seconds()].iter().chain(&cells).join(",") + "\n");
            }
            now += length;
        }
        csv
    }
}
