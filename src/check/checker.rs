//! The settings of a run. Each command is a method of [`Checker`], in a file of its own.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::control::Control;
use crate::budget::Budget;
use crate::outcome::{Failure, Message, Outcome, Report, Subject};
use crate::syntax::SpecKind;
use crate::syntax::duration::Period;

/// A named text: a model, a formula, a word or a trace, in any encoding that editors save.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
    pub(super) logic: Option<Logic>,
}

impl Source {
    /// Messages refer to the text by `name`.
    pub fn new(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Source {
        Source { name: name.into(), bytes: content.into(), logic: None }
    }

    /// Reads this formula in `logic`, whatever [`Checker::logic`] says.
    #[must_use]
    pub fn logic(self, logic: Logic) -> Source {
        Source { logic: Some(logic), ..self }
    }
}

/// The language of a formula that is given on its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Logic {
    /// Interval logic with duration constraints.
    #[default]
    Dhs,
    /// Constrained hybrid logic.
    Chl,
    /// NuSMV's LTL.
    Ltl,
    /// NuSMV's CTL. It needs a model.
    Ctl,
}

impl Logic {
    pub(super) fn kind(self) -> SpecKind {
        match self {
            Logic::Dhs => SpecKind::Dhs,
            Logic::Chl => SpecKind::Chl,
            Logic::Ltl => SpecKind::Ltl,
            Logic::Ctl => SpecKind::Ctl,
        }
    }
}

pub(super) fn logic_name(kind: SpecKind) -> &'static str {
    match kind {
        SpecKind::Dhs => "dhs",
        SpecKind::Chl => "chl",
        SpecKind::Ltl => "ltl",
        SpecKind::Invar => "invar",
        SpecKind::Ctl => "ctl",
        SpecKind::Psl => "psl",
        SpecKind::Compute => "compute",
    }
}

/// The procedure that decides specs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Fixpoints over BDDs, with zones for timers.
    Symbolic,
    /// Unrolling, induction and IC3, over a SAT solver. Of CTL it takes only what has a linear reading.
    Sat,
    /// The automaton of Bozzelli and Peron, on enumerated states. It takes fewer formulas.
    Explicit,
    /// The symbolic engine, and all the others beside it once a question proves hard.
    #[default]
    Auto,
}

/// What [`Checker::translate`] produces. All but `Dhs` are read back as [`Logic::Chl`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Interval logic.
    Dhs,
    /// Hybrid logic with one variable and the binder.
    Chl,
    /// Hybrid logic with one variable and the swap.
    Schl,
    /// Hybrid logic with two variables.
    Chl2,
    /// The monotonic normal form.
    Mnf,
}

/// Something that a running command has found. It will be in the [`Report`](crate::Report) too.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A result. Results arrive in source order.
    Outcome(&'a Outcome),
    /// A warning, or an internal error.
    Message(&'a Message),
    /// One failure in a log that is still being read. The spec's result comes at the end, with all of them.
    Failure(&'a Outcome),
}

#[derive(Clone)]
struct Observer(Arc<dyn Fn(Event<'_>) + Send + Sync>);

impl fmt::Debug for Observer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Observer")
    }
}

/// Settings, and the commands that run under them.
///
/// ```
/// use dhs_sym::{Checker, Source, Verdict};
///
/// let model = Source::new("blink.smv", "MODULE main VAR on : boolean; ASSIGN next(on) := !on;");
/// let checker = Checker::new().define("K", 1).formula(Source::new("brief", "always(on -> len <= K)"));
/// assert_eq!(checker.check(&model)?.outcomes()[0].verdict(), Verdict::Holds);
/// # Ok::<(), dhs_sym::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Checker {
    pub(super) logic: Logic,
    pub(super) engine: Engine,
    pub(super) defines: Vec<(String, i64)>,
    pub(super) spec_files: Vec<Source>,
    pub(super) formulas: Vec<Source>,
    pub(super) names: Vec<String>,
    pub(super) hardware: super::design::Hardware,
    pub(super) order: Option<Source>,
    pub(super) certifies: bool,
    pub(super) keeps_order: bool,
    pub(super) takes_all: bool,
    pub(super) step: Option<Period>,
    pub(super) timeout: Option<Duration>,
    jobs: Option<usize>,
    max_megabytes: Option<u64>,
    control: Control,
    observer: Option<Observer>,
}

impl Checker {
    /// DHS, [`Engine::Auto`], every spec of the model, all cores and no time limit.
    pub fn new() -> Checker {
        Checker::default()
    }

    /// Sets the language of the formulas that are given on their own.
    #[must_use]
    pub fn logic(self, logic: Logic) -> Checker {
        Checker { logic, ..self }
    }

    /// Sets the procedure that gives the verdicts.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Checker {
        Checker { engine, ..self }
    }

    /// Overrides an integer constant of `main`, or introduces one. A later value replaces an earlier one.
    #[must_use]
    pub fn define(mut self, name: impl Into<String>, value: i64) -> Checker {
        let name = name.into();
        self.defines.retain(|(known, _)| *known != name);
        self.defines.push((name, value));
        self
    }

    /// Adds `DEFINE`, `FORMULA` and spec sections, read as if appended to `main`.
    #[must_use]
    pub fn specs(mut self, sections: Source) -> Checker {
        self.spec_files.push(sections);
        self
    }

    /// Selects a formula. Once anything is selected, the model's other specs are left alone.
    #[must_use]
    pub fn formula(mut self, formula: Source) -> Checker {
        self.formulas.push(formula);
        self
    }

    /// Selects the specs of this name, in every instance. A `*` in it stands for any text, and a `?` for one character.
    #[must_use]
    pub fn spec(mut self, name: impl Into<String>) -> Checker {
        self.names.push(name.into());
        self
    }

    /// Takes every spec of the files, beside the formulas and specs that are selected.
    #[must_use]
    pub fn all(self, takes_all: bool) -> Checker {
        Checker { takes_all, ..self }
    }

    /// Sets the time that one step takes, so that a constant may be a duration such as `250ms`.
    #[must_use]
    pub fn step(self, step: impl Into<Period>) -> Checker {
        Checker { step: Some(step.into()), ..self }
    }

    /// Starts from this order of the model's variables, in the format of NuSMV's order files.
    #[must_use]
    pub fn order(self, order: Source) -> Checker {
        Checker { order: Some(order), ..self }
    }

    /// Makes `check` and `info` keep the order that they end with, for [`Report::order`].
    #[must_use]
    pub fn keep_order(self, keeps_order: bool) -> Checker {
        Checker { keeps_order, ..self }
    }

    /// Limits the time for each spec. Loading counts towards the first.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Checker {
        Checker { timeout: Some(timeout), ..self }
    }

    /// Stops the largest strategy when the whole process is this large. The default is most of what it may have.
    #[must_use]
    pub fn max_memory(self, megabytes: u64) -> Checker {
        Checker { max_megabytes: Some(megabytes), ..self }
    }

    /// Keeps up to this many threads busy, with specs and strategies alike. With one, a run repeats exactly.
    #[must_use]
    pub fn jobs(self, jobs: usize) -> Checker {
        Checker { jobs: Some(jobs), ..self }
    }

    /// Lets another thread watch and cancel the work.
    #[must_use]
    pub fn control(self, control: &Control) -> Checker {
        Checker { control: control.clone(), ..self }
    }

    /// Calls `observer` with each result and message as soon as it is known.
    #[must_use]
    pub fn observe(self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) -> Checker {
        Checker { observer: Some(Observer(Arc::new(observer))), ..self }
    }

    pub(super) fn threads(&self) -> usize {
        self.jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// The same constants, files and limits, with nothing selected and nobody told.
    pub(super) fn for_side_question(&self) -> Checker {
        Checker { formulas: Vec::new(), names: Vec::new(), takes_all: false, observer: None, ..self.clone() }
    }

    pub(super) fn announce(&self, event: Event<'_>) {
        if let Some(Observer(observer)) = &self.observer {
            observer(event);
        }
    }

    /// An empty report on the text of this name.
    pub(super) fn report(&self, subject: Option<&Source>) -> Report {
        Report::new(subject.map(|subject| subject.name.clone()), self.defines.clone())
    }

    /// Announces an outcome and its messages, and adds them to the report.
    pub(super) fn deliver(&self, report: &mut Report, mut outcome: Outcome) {
        let messages = std::mem::take(&mut outcome.messages);
        self.announce(Event::Outcome(&outcome));
        report.add_outcome(outcome);
        self.warn(report, messages);
    }

    pub(super) fn warn(&self, report: &mut Report, messages: impl IntoIterator<Item = Message>) {
        for message in messages {
            self.announce(Event::Message(&message));
            report.add_message(message);
        }
    }

    /// The report of a command that stopped before it knew its specs.
    pub(super) fn unloaded(&self, mut report: Report, failure: &Failure) -> Report {
        let logic = logic_name(self.logic.kind());
        let subject = Subject { instance: "main".into(), logic, ..Subject::default() };
        self.deliver(&mut report, Outcome::unknown(subject, failure));
        report
    }

    /// A budget with no deadline, and a progress record of its own.
    pub(super) fn open_budget(&self) -> Budget {
        self.watched(&Budget::new(self.max_megabytes, self.control.flag()))
    }

    /// One spec's budget. Its time starts now.
    pub(super) fn budget(&self) -> Budget {
        self.open_budget().within(self.timeout.unwrap_or(Duration::MAX))
    }

    /// The same limits, with a progress record of their own.
    pub(super) fn watched(&self, budget: &Budget) -> Budget {
        budget.reporting_to(self.control.watch())
    }
}
