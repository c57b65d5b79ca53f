//! Each strategy of the portfolio, alone, against the explicit engine, on every kind of question that it bids for.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;

use super::ctl::{formula, loaded};
use super::engines::tunings;
use super::formulas::{Grammar, PAPER_FRAGMENT};
use super::models::{self, ATOMS};
use super::runner::for_all;
use crate::budget::{Budget, Stop, StopCode};
use crate::model::{Model, Property};
use crate::portfolio::{Answer, Cores, Portfolio, Question, names};
use crate::syntax::SpecKind;
use crate::trace::{Effort, evaluate, replay, replay_violation};
use crate::tuning::Tuning;

fn questions(model: &Model) -> impl Iterator<Item = Question> {
    let of_specs = model.specs.iter().map(|spec| match &spec.property {
        Property::Temporal(formula) => Question::Trace(formula.clone(), false),
        Property::Branching(formula) => Question::Branching(formula.clone(), spec.ctl_invariant),
        _ => Question::Violation(spec.invariant().unwrap()),
    });
    of_specs.chain([Question::Deadlock, Question::FairPath])
}

/// Whether a trace exists, unless the strategy declines or gives up. A trace must be what was asked for.
fn reply(
    portfolio: &mut Portfolio,
    model: &Model,
    (name, wants_trace): (&'static str, bool),
    question: &Question,
) -> Result<Option<bool>, TestCaseError> {
    let (answer, budget) =
        (portfolio.ask_alone(name, question.clone(), wants_trace, &Budget::of_checks(1_000)), Budget::default());
    let lasso = match answer {
        Ok(Answer::Trace(lasso)) => lasso,
        Ok(Answer::Exists) if wants_trace && !matches!(question, Question::FairPath) => panic!("{name} gave no trace"),
        Ok(answer) => return Ok(Some(!matches!(answer, Answer::Nothing))),
        Err(Stop { code: StopCode::Untraced, .. }) => return Ok(Some(true)),
        Err(Stop { code: StopCode::Timeout | StopCode::Limit | StopCode::Unsupported, .. }) => return Ok(None),
        Err(stop) => return Err(TestCaseError::fail(format!("{name}: {stop}"))),
    };
    prop_assert_eq!(replay(model, &lasso, &budget), Ok(()), "{}", name);
    match question {
        Question::Trace(formula, wanted) => {
            prop_assert_ne!(evaluate(model, formula, &lasso, Effort::Replay, &budget), Ok(!wanted), "{}", name);
        }
        &Question::Violation(invariant) => {
            prop_assert_eq!(replay_violation(model, invariant, &lasso, &budget), Ok(()), "{}", name);
        }
        _ => {}
    }
    Ok(Some(true))
}

#[test]
fn each_strategy_alone_agrees_with_the_explicit_engine() {
    let temporal = Grammar { atoms: ATOMS, depth: 2, ..PAPER_FRAGMENT }.of(SpecKind::Dhs);
    let specs = (temporal, [(); 4].map(|()| select(ATOMS)), formula(&["A"], 2), 1..4).prop_map(
        |((_, temporal), [a, b, c, d], branching, most)| {
            format!(
                " DHSSPEC {temporal} INVARSPEC !({a} & {b} & {c}) CTLSPEC AG ({branching})
                DHSSPEC always(len <= 5 -> dur({d}) <= {most})"
            )
        },
    );
    let cases =
        (models::model(), specs, tunings()).prop_map(|(model, specs, bits)| (model + &specs, Tuning::from_bits(bits)));
    let on_timers = select(
        &[
            "DHSSPEC at_most(p, K)",
            "DHSSPEC answered(p, q, K)",
            "DHSSPEC at_most(p, K) & at_least(q, 3) -> at_most(p & q, 4)",
            "DHSSPEC at_most(p, K) -> at_most(p & q, 5)",
            "DHSSPEC duty(p, 3, 8) -> at_most(p, K)",
            "LTLSPEC G F p",
            "INVARSPEC !(p & q)",
            "CTLSPEC AG EF p",
        ][..],
    );
    let eager = Tuning { eager: true, reorder: false, ..Tuning::default() };
    let timed = (super::timers::models::model(), on_timers, 1..20u32)
        .prop_map(|(model, spec, bound)| (format!("{model} {}", spec.replace('K', &bound.to_string())), eager));
    let settings = select(
        &[
            "",
            "FROZENVAR setting : 0..2; TRANS setting = 1 -> next(p) = p",
            "FROZENVAR setting : 0..2; ASSIGN init(setting) := {0, 2}; INVAR setting = 0 -> !p TRANS setting = 2 -> !q",
            "FROZENVAR setting : {off, on}; ASSIGN init(setting) := q ? off : on; INVAR setting = on -> !(p & q)",
        ][..],
    );
    let timed = (timed, settings).prop_map(|((model, tuning), settings)| (format!("{model} {settings}"), tuning));
    let verdicts = compared(160, prop_oneof![cases, timed]);
    println!("{verdicts:?}");
    assert!(verdicts.values().all(|[no, yes]| no + yes >= 10), "{verdicts:?}");
    assert!(
        verdicts["cut"].iter().chain(&verdicts["cases"]).all(|&count| count >= 10) && verdicts["pinned"][1] >= 10,
        "{verdicts:?}"
    );
}

/// For each strategy, how often it said that there is no trace, and that there is one.
fn compared(count: u32, cases: impl Strategy<Value = (String, Tuning)>) -> BTreeMap<&'static str, [u32; 2]> {
    let verdicts = RefCell::new(BTreeMap::<_, [u32; 2]>::from_iter(names().map(|name| (name, [0; 2]))));
    for_all(count, (cases, any::<bool>()), |((text, tuning), wants_trace)| {
        let model = Arc::new(loaded(&text));
        let mut portfolio = Portfolio::new(&model, None, Cores::new(1)).with_tuning(tuning);
        for question in questions(&model) {
            let Some(expected) = reply(&mut portfolio, &model, ("explicit", true), &question)? else { continue };
            for name in names() {
                if let Some(found) = reply(&mut portfolio, &model, (name, wants_trace), &question)? {
                    prop_assert_eq!(found, expected, "{} on {:?}", name, question);
                    verdicts.borrow_mut().get_mut(name).unwrap()[usize::from(found)] += 1;
                }
            }
        }
        Ok(())
    });
    verdicts.into_inner()
}
