//! `monitor --model`: whether a log is the start of a run of a model.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::doubts::undersampled;
use super::log::Log;
use super::pass::{Depth, Pass};
use crate::bdd::catch;
use crate::budget::Budget;
use crate::check::checker::{Checker, Event, Source};
use crate::check::decide::Solver;
use crate::check::problem::{Problem, Refusal};
use crate::log::{Flaw, Halt, Options, Reader, Run, quoted};
use crate::monitor::{Observable, Observed};
use crate::outcome::{
    self, Breach, Error, Failure, Message, Outcome, Reason, Report, Subject, Unanswered, Verdict, guarded,
};
use crate::symbolic::{Departure, Observation, Tracker};
use crate::tuning::Tuning;

/// A result names this many of the columns that it rests on.
const MAX_NAMED: usize = 12;

impl Checker {
    /// Says whether a log is the start of a run of the model: the last outcome is open if so, and otherwise violated at
    /// the first step that the model cannot take. Variables that the log lacks may have any value. The outcomes before
    /// it are those of [`Checker::monitor`], if there are formulas or files of specs.
    ///
    /// ```
    /// use dhs_sym::{Checker, Log, Source};
    ///
    /// let model = Source::new("m.smv", "MODULE main VAR n : 0..3; ASSIGN next(n) := (n + 1) mod 4;");
    /// let report = Checker::new().monitor_model(Log::stream("run.csv", "n\n2\n3\n1\n".as_bytes()), &model)?;
    /// assert_eq!(report.outcomes()[0].decided_at(), Some(2));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn monitor_model(&self, mut log: Log, model: &Source) -> Result<Report, Error> {
        let (mut report, mut bare) = (Report::new(Some(log.name.clone()), self.defines.clone()), self.clone());
        (bare.formulas, bare.names, bare.spec_files) = Default::default();
        let problem = bare.load_model(model, &self.budget())?;
        Solver::new(&problem, &bare).validate(&self.budget())?;
        if !self.formulas.is_empty() || !self.spec_files.is_empty() || !self.names.is_empty() {
            let pass = Pass {
                checker: self,
                problem: &problem,
                log: &Log::file(&log.name),
                tuning: Tuning::default(),
                depth: Depth::Rows,
            };
            log = log.repeatable(&self.budget()).map_err(|halt| pass.refusal(halt, None))?;
            report = self.monitor_with(&log, Tuning::default())?;
        }
        let pass =
            Pass { checker: self, problem: &problem, log: &log, tuning: Tuning::default(), depth: Depth::Everything };
        let (outcome, error) =
            guarded(|| Ok(pass.track(&model.name, &self.budget()))).map_err(Failure::into_error)??;
        self.deliver(&mut report, outcome);
        if report.error.is_none() {
            error.iter().for_each(|error| self.announce(Event::Message(error)));
            report.error = error;
        }
        Ok(report)
    }
}

/// The rows on their way through the model.
struct Tracking<'a> {
    observed: &'a Observed,
    tracker: Tracker<'a>,
    steps: u64,
    last: Observation,
    /// A row since the last step that differs from it, and its line.
    between: Option<(Observation, u64)>,
    /// The line of a row that is neither as the step before it nor as the one after.
    lost: Option<u64>,
    failure: Option<Breach>,
}

impl Tracking<'_> {
    fn take(&mut self, run: Run) -> Result<bool, Halt> {
        let values = if run.is_new { self.observed.values(run.cells) } else { self.last.clone() };
        if let Some((_, line)) = self.between.take_if(|(between, _)| *between != values) {
            self.lost.get_or_insert(line);
        }
        self.between = None;
        if run.steps == 0 {
            self.between = (values != self.last).then_some((values, run.line));
            return Ok(true);
        }
        let read = catch(|| self.tracker.read(&values, run.steps))?;
        self.steps += read.as_ref().map_or_else(|departure| departure.offset + 1, |()| run.steps);
        self.failure = read.err().map(|departure| self.breach(departure, &run));
        self.last = values;
        Ok(self.failure.is_none())
    }

    fn breach(&self, departure: Departure, run: &Run) -> Breach {
        let (model, steps) = (&self.observed.model, (self.steps - 1, self.steps - 1));
        let (formula, note) = match departure.blamed {
            Some((place, value)) => {
                let (name, cell) =
                    (&model.variable(self.observed.variables[place].0).name, &run.cells[self.observed.cells[place]]);
                (
                    format!("{name} = {}", quoted(&cell.to_string())),
                    format!("the model rules that out here; it allows {}", model.show(&value)),
                )
            }
            None => ("a deadlock".into(), "the model has no state for this step".into()),
        };
        let reason = Reason { depth: 0, formula, interval: steps, holds: true, note: Some(note) };
        Breach { steps, is_row: false, bindings: Vec::new(), reasons: vec![reason] }
    }
}

impl Pass<'_> {
    /// The outcome, and the fault of a row that ended the reading.
    fn track(&self, name: &str, budget: &Budget) -> Result<(Outcome, Option<Message>), Refusal> {
        let Problem { model, .. } = self.problem;
        let (observable, patience) = (Observable::new(model), Rc::new(RefCell::new(budget.clone())));
        let options = Options { texts: model.symbols.clone(), ..self.options() };
        let reader = self
            .log
            .open(&patience)
            .and_then(|input| Reader::open(input, observable.wanted.clone(), &options, &patience, None));
        let reader = reader.map_err(|halt| self.refusal(halt, None))?;
        let observed = observable.observed(model, &reader, &options.time);
        if observed.cells.is_empty() {
            let missing = reader.missing(&(0..observable.wanted.len()).collect_vec()).unwrap_or_default();
            let message = "the log has none of the model's variables".into();
            return Err(self.refusal(Flaw { message, ..missing }.into(), None));
        }
        let mut names = observed.cells.iter().map(|&cell| &observable.wanted[cell].name);
        let named = names.by_ref().take(MAX_NAMED).join(", ");
        let more =
            Some(names.count()).filter(|&more| more > 0).map(|more| format!(" and {more} more")).unwrap_or_default();
        let formula = format!("the log is a run of {name} in {named}{more}");
        let subject = Subject {
            name: None,
            instance: "main".into(),
            place: None,
            logic: "model",
            formula,
            reads_only_step_0: false,
        };
        let tracker = match catch(|| Tracker::new(&observed.model, &observed.variables, budget)) {
            Ok(tracker) => tracker,
            Err(stop) => return Ok((Outcome::unknown(subject, &stop.into()), None)),
        };
        let (steps, last, between, lost, failure) = Default::default();
        let mut tracking = Tracking { observed: &observed, tracker, steps, last, between, lost, failure };
        budget.phase("reading the log");
        let summary = reader.read(budget, |run| tracking.take(run));

        let Tracking { steps, between, lost, failure, .. } = tracking;
        let violations = failure.iter().map(|breach| breach.steps).collect_vec();
        let log = outcome::Observed {
            steps,
            is_whole: failure.is_none() && summary.halt.is_none(),
            decided_at: violations.first().map(|&(step, _)| step),
            lists: Some([violations, Vec::new()]),
            failures: failure.into_iter().collect(),
            timeline: Arc::new(summary.timeline),
            ..Default::default()
        };
        let verdict = if log.decided_at.is_some() { Verdict::Violated } else { Verdict::Open };
        let (mut outcome, mut error) = (Outcome::new(subject, verdict, None), None);
        match summary.halt {
            Some(Halt::Stop(stop)) => outcome = Outcome::unknown(outcome.subject, &stop.into()),
            Some(Halt::Flaw(flaw)) => {
                let reason = "the rest of the log cannot be read".into();
                (outcome.verdict, outcome.unanswered) =
                    (Verdict::Unknown, Some(Unanswered { code: "bad-log", reason }));
                error = Some(self.message(*flaw, None));
            }
            None => {}
        }
        outcome.log = Some(log.into());
        let lost = lost.or(between.map(|(_, line)| line)).map(|line| {
            undersampled("no step has the values of this row".into(), summary.lossless_step.as_deref()).at(line)
        });
        for flaw in lost.into_iter().chain(summary.cut.filter(|cut| cut.is_likely).map(|cut| cut.flaw)) {
            self.doubt(&mut outcome, None, flaw);
        }
        Ok((outcome, error))
    }
}
