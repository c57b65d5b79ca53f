//! The symbolic engine, under many tunings, against the explicit engine and the lasso evaluator.

use proptest::prelude::*;
use proptest::sample::select;

use super::fixture::{FREE_MODEL, Fixture};
use super::formulas::{DECIDABLE, Grammar, PAPER_FRAGMENT, walks_around_a_binder};
use super::lassos::{self, Letters};
use super::models::{self, ATOMS};
use super::runner::{Outcome, Reply, for_both_verdicts, tally};
use crate::budget::{Budget, Stop, StopCode};
use crate::explicit;
use crate::symbolic::Engine;
use crate::syntax::SpecKind;
use crate::trace::{Effort, Lasso, evaluate, replay};
use crate::tuning::Tuning;

/// A random formula can be very hard. Such a case has no verdict, which the runner counts.
fn patience() -> Budget {
    Budget::of_checks(1_200)
}

/// Whether a model has a trace on which a formula has the wanted value, as far as anyone has said.
pub struct Question<'a> {
    fixture: &'a Fixture,
    wanted: bool,
    answer: Option<(bool, String)>,
    engines_answered: usize,
}

impl<'a> Question<'a> {
    pub fn new(fixture: &'a Fixture, wanted: bool) -> Question<'a> {
        Question { fixture, wanted, answer: None, engines_answered: 0 }
    }

    pub fn record(&mut self, who: String, exists: bool) -> Result<(), TestCaseError> {
        let (earlier, first) = self.answer.get_or_insert_with(|| (exists, who.clone()));
        let wanted = self.wanted;
        prop_assert!(*earlier == exists, "is there a trace where it is {wanted}? {first}: {earlier}; {who}: {exists}");
        Ok(())
    }

    /// `None` if the evaluator meets a limit, which is counted. Any other error of its is a failure.
    pub fn value_on(&self, lasso: &Lasso) -> Result<Option<bool>, TestCaseError> {
        match evaluate(&self.fixture.model, &self.fixture.formula, lasso, Effort::Full, &Budget::of_checks(2_000)) {
            Err(Stop { code: StopCode::Timeout | StopCode::Limit, .. }) => {
                tally(Reply::Unevaluated);
                Ok(None)
            }
            value => value.map(Some).map_err(|stop| TestCaseError::fail(format!("the evaluator: {stop}"))),
        }
    }

    pub fn hear(&mut self, who: String, reply: Result<Option<Lasso>, Stop>) -> Result<(), TestCaseError> {
        let trace = match reply {
            Err(Stop { code: StopCode::Timeout | StopCode::Limit, .. }) => {
                tally(Reply::Limit);
                return Ok(());
            }
            reply => reply.map_err(|stop| TestCaseError::fail(format!("{who}: {stop}")))?,
        };
        if let Some(lasso) = &trace {
            let shown = || lasso.to_json(&self.fixture.model);
            let replayed = replay(&self.fixture.model, lasso, &Budget::default());
            prop_assert!(replayed.is_ok() && !lasso.cycle.is_empty(), "{who}: {replayed:?} on {}", shown());
            let Some(value) = self.value_on(lasso)? else { return self.record(who, true) };
            prop_assert!(value == self.wanted, "{who}: it is not {} on {}", self.wanted, shown());
        }
        tally(Reply::Compared);
        self.engines_answered += 1;
        self.record(who, trace.is_some())
    }

    pub fn ask(&mut self, engine: &mut Engine, bits: u64) -> Result<(), TestCaseError> {
        self.hear(format!("tuning {bits}"), engine.find_trace(&self.fixture.formula, self.wanted, &patience()))
    }

    pub fn ask_tuned(&mut self, bits: u64) -> Result<(), TestCaseError> {
        self.ask(&mut Engine::new(&self.fixture.model, Tuning::from_bits(bits)), bits)
    }

    pub fn ask_explicit(&mut self) -> Result<(), TestCaseError> {
        let Fixture { model, formula, .. } = self.fixture;
        self.hear(
            "the explicit engine".into(),
            explicit::find_trace(model, formula, self.wanted, &Budget::of_checks(2_000)),
        )
    }

    /// A trace is its own proof, so only the answer that there is none needs these.
    pub fn try_short_lassos(&mut self) -> Result<(), TestCaseError> {
        if !matches!(self.answer, Some((false, _))) {
            return Ok(());
        }
        let model = &self.fixture.model;
        for lasso in models::traces(model, 12, 6) {
            if self.value_on(&lasso)? == Some(self.wanted) {
                self.record(format!("the lasso {}", lasso.to_json(model)), true)?;
            }
        }
        Ok(())
    }

    /// The answer, if at least this many engines gave it, each with a trace that the evaluator bore out or with none.
    pub fn verdict(self, engines: usize) -> Option<bool> {
        self.answer.filter(|_| self.engines_answered >= engines).map(|(exists, _)| exists)
    }
}

/// `Tuning::default()`: every switch but the last.
pub const DEFAULT_BITS: u64 = (1 << (Tuning::SWITCHES - 1)) - 1;

/// The inverse of `Tuning::from_bits`.
pub fn bits_of(tuning: Tuning) -> u64 {
    // A tuning prints its switches in the order of their bits.
    let switches = format!("{tuning:?}");
    switches.split(',').zip(0..).map(|(switch, bit)| u64::from(switch.contains(": true")) << bit).sum()
}

/// Any tuning, and often one that is the default but for a few switches.
pub fn tunings() -> impl Strategy<Value = u64> {
    let bits = || 0..1u64 << Tuning::SWITCHES;
    let eager = DEFAULT_BITS + 1;
    prop_oneof![bits(), (bits(), bits(), bits()).prop_map(move |(a, b, c)| (DEFAULT_BITS | eager) ^ (a & b & c))]
}

type Text = (SpecKind, String);

/// On a model with one trace, the evaluator knows the answer to both questions.
fn on_one_trace(((logic, formula), letters, bits): (Text, Letters, u64)) -> Outcome {
    let free = Fixture::free(logic, &formula);
    let Some(value) = Question::new(&free, true).value_on(&letters.lasso())? else { return Ok(None) };
    let fixture = Fixture::new(&letters.only_trace(), logic, &formula);
    let mut questions = [false, true].map(|wanted| Question::new(&fixture, wanted));
    for bits in [DEFAULT_BITS, bits] {
        // One engine answers both, as it does all the specs of a file.
        let mut engine = Engine::new(&fixture.model, Tuning::from_bits(bits));
        for question in &mut questions {
            question.record("the evaluator".into(), value == question.wanted)?;
            question.ask(&mut engine, bits)?;
        }
    }
    let [refutable, satisfiable] = questions.map(|question| question.verdict(2));
    Ok(refutable.and(satisfiable))
}

/// The default, and a random tuning with one switch both on and off.
fn on_a_model(((logic, formula), model, wanted, bits, switch): (Text, String, bool, u64, u32)) -> Outcome {
    let fixture = Fixture::new(&model, logic, &formula);
    let mut question = Question::new(&fixture, wanted);
    [DEFAULT_BITS, bits, bits ^ 1 << switch].into_iter().try_for_each(|bits| question.ask_tuned(bits))?;
    question.try_short_lassos()?;
    Ok(question.verdict(3))
}

fn on_models(cases: u32, formulas: impl Strategy<Value = Text>, models: impl Strategy<Value = String>) {
    for_both_verdicts(cases, (formulas, models, any::<bool>(), tunings(), 0..Tuning::SWITCHES), on_a_model);
}

const OVER_MODELS: Grammar = Grammar { atoms: ATOMS, depth: 2, ..DECIDABLE };

#[test]
fn the_default_tuning_is_among_those_tried() {
    assert_eq!(Tuning::from_bits(DEFAULT_BITS), Tuning::default());
    assert_eq!(bits_of(Tuning::default()), DEFAULT_BITS);
}

#[test]
fn dhs_on_one_trace() {
    for_both_verdicts(300, (DECIDABLE.of(SpecKind::Dhs), lassos::plain(4), tunings()), on_one_trace);
}

/// A pattern that may never come lets its monitor circle through several states, which needs the breakpoint.
#[test]
fn patterns_on_one_trace() {
    let letter = || select(&["p", "!p", "q", "!q", "(p & q)", "(p | q)"][..]);
    let frame = select(&["<A><E>(#)", "always(<A><E>(#))", "p <-> <A><E>(#)", "[A]<Bbar><E>(#)"][..]);
    let formulas = (frame, 2..5, letter(), letter()).prop_map(|(frame, length, first, last)| {
        (SpecKind::Dhs, frame.replace('#', &format!("len = {length} & left({first}) & right({last})")))
    });
    for_both_verdicts(80, (formulas, lassos::plain(4), tunings()), on_one_trace);
}

#[test]
fn walks_around_a_binder_on_one_trace() {
    for_both_verdicts(60, (walks_around_a_binder(), lassos::plain(4), tunings()), on_one_trace);
}

#[test]
fn hybrid_logic_on_one_trace() {
    for_both_verdicts(120, (DECIDABLE.of(SpecKind::Chl), lassos::plain(4), tunings()), on_one_trace);
}

#[test]
fn ltl_on_one_trace() {
    for_both_verdicts(120, (DECIDABLE.of(SpecKind::Ltl), lassos::plain(4), tunings()), on_one_trace);
}

#[test]
fn requirements_on_one_trace_with_long_runs() {
    let formulas = Grammar { largest_constant: 12, ..DECIDABLE }.requirements();
    for_both_verdicts(120, (formulas, lassos::folded(12), tunings()), on_one_trace);
}

#[test]
fn durations_on_one_trace_with_long_runs() {
    let formulas = Grammar { largest_constant: 14, ..DECIDABLE }.durations();
    for_both_verdicts(80, (formulas, lassos::folded(8), tunings()), on_one_trace);
}

#[test]
fn durations_on_random_models() {
    on_models(60, Grammar { largest_constant: 14, ..OVER_MODELS }.durations(), models::model());
}

#[test]
fn every_logic_on_random_models() {
    on_models(200, OVER_MODELS.of_any_logic(), models::model());
}

#[test]
fn every_logic_on_interleaved_models() {
    on_models(80, OVER_MODELS.of_any_logic(), models::interleaved());
}

#[test]
fn requirements_on_random_models() {
    on_models(100, Grammar { largest_constant: 20, ..OVER_MODELS }.requirements(), models::model());
}

#[test]
fn satisfiability_in_every_logic() {
    on_models(100, Grammar { depth: 2, ..DECIDABLE }.of_any_logic(), Just(FREE_MODEL.to_owned()));
}

#[test]
fn the_explicit_engine_agrees_with_the_symbolic_one() {
    let grammar = Grammar { atoms: ATOMS, depth: 2, ..PAPER_FRAGMENT };
    let formulas = prop_oneof![grammar.of(SpecKind::Dhs), grammar.of(SpecKind::Chl)];
    for_both_verdicts(150, (formulas, models::model(), any::<bool>()), |((logic, formula), model, wanted)| {
        let fixture = Fixture::new(&model, logic, &formula);
        let mut question = Question::new(&fixture, wanted);
        question.ask_explicit()?;
        question.ask_tuned(DEFAULT_BITS)?;
        question.try_short_lassos()?;
        Ok(question.verdict(2))
    });
}
