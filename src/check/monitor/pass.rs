//! One reading of a log. Whatever ends it early, the verdicts and failures found so far are kept.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::explain::Scene;
use super::follower::{Follower, Linear};
use super::log::Log;
use crate::budget::{Budget, PhaseStats, Stop};
use crate::check::checker::Checker;
use crate::check::problem::{Problem, Refusal};
use crate::log::{Flaw, Halt, Options, Run, Timeline};
use crate::model::{Property, Spec};
use crate::monitor::{Atoms, Recent, Symbols, Uses};
use crate::outcome::{Error, Failure, Message, Outcome, Unanswered, Verdict, guarded};
use crate::syntax::Diagnostic;
use crate::tuning::Tuning;

/// No spec lags more runs behind the log, so that the steps of a failure are still at hand when it is found.
const MAX_HELD_RUNS: u64 = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Only whether the log can be read.
    Rows,
    /// Until the one spec is violated.
    FirstFailure,
    Everything,
}

pub struct Pass<'a> {
    pub checker: &'a Checker,
    pub problem: &'a Problem,
    pub log: &'a Log,
    pub tuning: Tuning,
    pub depth: Depth,
}

#[derive(Default)]
pub struct Results {
    pub outcomes: Vec<Outcome>,
    /// Those about the log.
    pub warnings: Vec<Message>,
    pub unended: Option<Unended>,
    /// The fault of a row that ended the pass.
    pub error: Option<Message>,
    pub stats: Vec<PhaseStats>,
}

/// The last step of a log, whose line may be cut short.
pub struct Unended {
    step: u64,
    warning: Message,
}

impl Unended {
    /// Many whole files lack the last line end, so it is due only if an outcome rests on that step.
    pub fn warning(self, outcomes: &[Outcome]) -> Option<Message> {
        let rests_on_it = |outcome: &Outcome| {
            matches!(outcome.verdict(), Verdict::Violated | Verdict::Holds)
                && (outcome.decided_at().is_none_or(|step| step == self.step)
                    || outcome.violations().last().is_some_and(|&(_, last)| last == self.step))
        };
        outcomes.iter().any(rests_on_it).then_some(self.warning)
    }
}

/// The specs on their way along the log.
struct Reading<'a> {
    pass: &'a Pass<'a>,
    scene: Scene<'a>,
    symbols: Symbols,
    followers: Vec<Follower<'a>>,
    /// That of the last run, and room for that of the next.
    letter: Vec<bool>,
    next: Vec<bool>,
    runs: u64,
}

impl Pass<'_> {
    /// Without a budget, each spec gets one to build its monitors, and the reading gets another.
    pub fn run(&self, specs: &[Spec], budget: Option<&Budget>) -> Result<Results, Refusal> {
        guarded(|| Ok(self.read(specs, &|| budget.cloned().unwrap_or_else(|| self.checker.budget()))))?
    }

    fn read(&self, specs: &[Spec], new_budget: &dyn Fn() -> Budget) -> Result<Results, Refusal> {
        let (problem, mut definitions) = (self.problem, self.problem.model.atoms.clone());
        let linear = specs.iter().map(|spec| Linear::new(problem, spec, &mut definitions)).collect_vec();
        let read = linear.iter().flatten().flat_map(Linear::atoms).map(|atom| definitions[atom.0 as usize].expr);
        let uses = Uses::new(&problem.model, read).map_err(|error| problem.error(error))?;
        let step = self.checker.step.map(|step| step.femtoseconds() as i128);
        let options = Options { step, ..self.log.options.clone() };
        let patience = Rc::new(RefCell::new(new_budget()));
        let reader = match self.open(&uses, &options, &patience) {
            Err(Halt::Stop(stop)) if self.depth == Depth::Everything => {
                return Ok(Results { outcomes: self.unknown(specs, &stopped(&stop)), ..Results::default() });
            }
            opened => opened.map_err(|halt| self.refusal(halt, Some(&uses)))?,
        };
        let stranded = uses.stranded(&reader.columns);
        if let Some(&wanted) = stranded.iter().min_by_key(|&&wanted| reader.nearest(wanted).is_none()) {
            return Err(self.refusal(reader.missing(wanted).into(), Some(&uses)));
        }
        let columns = reader.columns[..uses.wanted.len()].to_vec();
        let symbols = Symbols::new(&uses, &reader);

        let atoms = Atoms::new(&problem.model, &definitions, &uses, &columns);
        let follow = |linear| Follower::new(self, linear, &atoms.constants, &new_budget());
        let is_followed = linear.iter().map(Option::is_some).collect_vec();
        let followers = linear.into_iter().flatten().filter(|_| self.depth != Depth::Rows).map(follow).collect_vec();
        let (letter, recent) = (atoms.letter(), Recent::new(columns.len()));
        let scene = Scene::new(problem, &definitions, &uses, &columns, atoms, recent, new_budget);
        let mut reading = Reading { pass: self, scene, symbols, followers, next: letter.clone(), letter, runs: 0 };
        // Its time starts here, since a spec may have spent all of its own on building monitors.
        let budget = new_budget();
        patience.replace(budget.clone());
        reading.followers.iter().for_each(|follower| follower.obey(&budget));
        budget.phase("reading the log");
        let summary = reader.read(&budget, |run| reading.take(run));
        reading.release(true, &summary.timeline);

        let Reading { scene, symbols, followers, .. } = reading;
        let mut warnings = summary.warnings.into_iter().map(|flaw| self.message(flaw, None)).collect_vec();
        for flaw in symbols.doubts(&scene.atoms).into_iter().filter(|_| scene.steps > 0) {
            if flaw.warning.is_none() {
                return Err(self.refusal(flaw.into(), Some(&uses)));
            }
            warnings.push(self.message(flaw, Some(&uses)));
        }

        let timeline = Arc::new(summary.timeline);
        let cut = summary.halt.as_ref().map(|halt| match halt {
            Halt::Stop(stop) => stopped(stop),
            Halt::Flaw(_) => bad_log("the rest of the log cannot be read"),
        });
        let mut followed = followers.into_iter().map(|follower| follower.outcome(&scene, &timeline, cut.as_ref()));
        let outcome =
            |(spec, is_followed): (&Spec, bool)| if is_followed { followed.next() } else { Some(self.skipped(spec)) };
        let mut outcomes = specs.iter().zip(is_followed).filter_map(outcome).collect_vec();
        let error = match summary.halt {
            Some(Halt::Flaw(flaw)) if self.depth == Depth::Everything && (flaw.line.is_some() || scene.steps > 0) => {
                if flaw.is_voiding {
                    outcomes = self.unknown(specs, &bad_log("the log can be read in two ways"));
                }
                Some(self.message(*flaw, Some(&uses)))
            }
            Some(halt) if matches!(halt, Halt::Flaw(_)) || self.depth == Depth::Rows => {
                return Err(self.refusal(halt, Some(&uses)));
            }
            _ => None,
        };
        let stats = if self.depth == Depth::Everything { budget.progress().take() } else { Vec::new() };
        let last = summary.unended.zip(scene.steps.checked_sub(1));
        let unended = last.map(|(flaw, step)| Unended { step, warning: self.message(flaw, None) });
        Ok(Results { outcomes, warnings, unended, error, stats })
    }

    fn unknown(&self, specs: &[Spec], why: &Unanswered) -> Vec<Outcome> {
        let outcome = |spec: &Spec| match spec.property {
            Property::Temporal(_) | Property::Invariant(_) => Outcome {
                unanswered: Some(why.clone()),
                ..Outcome::new(self.problem.subject(spec), Verdict::Unknown, None)
            },
            _ => self.skipped(spec),
        };
        specs.iter().map(outcome).collect()
    }

    fn skipped(&self, spec: &Spec) -> Outcome {
        let subject = self.problem.subject(spec);
        let reason = format!("{} specs are not checked on a log", subject.logic.to_uppercase());
        Outcome {
            unanswered: Some(Unanswered { code: "unsupported", reason }),
            ..Outcome::new(subject, Verdict::Skipped, None)
        }
    }

    pub(super) fn message(&self, flaw: Flaw, uses: Option<&Uses>) -> Message {
        let span = flaw.wanted.and_then(|wanted| uses?.span(&self.problem.model, wanted));
        let place = flaw.line.map_or(String::new(), |line| format!("{}, line {line}: ", self.log.name));
        let diagnostic =
            Diagnostic { warning: flaw.warning, notes: flaw.notes, ..Diagnostic::error(span, place + &flaw.message) };
        let mut message = self.problem.message(diagnostic, None);
        message.place = flaw.line.map(|line| (self.log.name.clone(), line as usize));
        message
    }

    fn refusal(&self, halt: Halt, uses: Option<&Uses>) -> Refusal {
        match halt {
            Halt::Stop(stop) => stop.into(),
            Halt::Flaw(flaw) => Error { messages: vec![self.message(*flaw, uses)], exit_code: 2 }.into(),
        }
    }
}

fn stopped(stop: &Stop) -> Unanswered {
    Unanswered::from(&Failure::Stopped(stop.clone()))
}

fn bad_log(reason: &str) -> Unanswered {
    Unanswered { code: "bad-log", reason: reason.into() }
}

impl Reading<'_> {
    /// A spec is given steps when its own atoms change. A stream may not send its next row for a long time.
    #[inline]
    fn take(&mut self, run: Run<'_>) -> Result<bool, Halt> {
        if run.is_new {
            self.symbols.observe(run.cells).map_err(|flaw| flaw.at(run.line))?;
            self.scene.atoms.evaluate(run.cells, &mut self.next).map_err(|flaw| flaw.at(run.line))?;
            self.runs += 1;
            if !self.release(self.runs.is_multiple_of(MAX_HELD_RUNS), run.timeline) {
                return Ok(false);
            }
            std::mem::swap(&mut self.letter, &mut self.next);
            self.scene.recent.push(self.scene.steps, run.cells);
        }
        self.scene.steps += run.steps;
        Ok(!self.pass.log.is_live() || self.release(true, run.timeline))
    }

    /// Brings up to date every follower, or those for which `next` is a change. False if that ends the pass.
    #[inline]
    fn release(&mut self, takes_all: bool, timeline: &Timeline) -> bool {
        let mut goes_on = true;
        for follower in &mut self.followers {
            if (takes_all | follower.tells_apart(&self.letter, &self.next))
                && follower.read(&self.letter, self.scene.steps)
            {
                follower.take_news(&mut self.scene, timeline);
                goes_on = self.pass.depth != Depth::FirstFailure;
            }
        }
        goes_on
    }
}
