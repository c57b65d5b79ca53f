//! The lasso evaluator against the direct one, and against itself on other spellings of a word.

use proptest::prelude::*;
use proptest::sample::select;

use super::fixture::Fixture;
use super::formulas::{COMPARISONS, DECIDABLE, Grammar, RELATIONS};
use super::lassos::{self, Letters};
use super::reference;
use super::runner::{Outcome, for_both_verdicts};
use crate::budget::{Budget, StopCode};
use crate::syntax::SpecKind;
use crate::trace::{Effort, Lasso, evaluate};

/// Everything on which the evaluator must always answer.
pub const EXACT: Grammar = Grammar {
    atoms: &["p", "q", "p", "q", "next(p) = q"],
    differences: &["B", "Bbar", "E", "Ebar", "D", "Dbar", "A", "L", "O"],
    ..DECIDABLE
};

fn value(fixture: &Fixture, lasso: &Lasso) -> Outcome {
    match evaluate(&fixture.model, &fixture.formula, lasso, Effort::Replay, &Budget::default()) {
        Ok(value) => Ok(Some(value)),
        Err(stop) if stop.code == StopCode::Limit => Ok(None),
        Err(stop) => Err(TestCaseError::fail(stop.reason)),
    }
}

fn agrees(((logic, formula), letters): ((SpecKind, String), Letters)) -> Outcome {
    let (fixture, lasso) = (Fixture::free(logic, &formula), letters.lasso());
    let value = value(&fixture, &lasso)?;
    let direct = reference::value(&fixture.model, &fixture.formula, &lasso);
    prop_assert!(value.is_some() && (direct.is_none() || direct == value), "{value:?}, but directly {direct:?}");
    Ok(direct)
}

#[test]
fn dhs_agrees_with_the_direct_evaluator() {
    for_both_verdicts(400, (EXACT.of(SpecKind::Dhs), lassos::plain(3)), agrees);
}

#[test]
fn hybrid_logic_agrees_with_the_direct_evaluator() {
    let grammar = Grammar { variables: &["u", "v", "w"], ..EXACT };
    for_both_verdicts(300, (grammar.of(SpecKind::Chl), lassos::plain(3)), agrees);
}

#[test]
fn ltl_agrees_with_the_direct_evaluator() {
    for_both_verdicts(300, (Grammar { depth: 4, ..EXACT }.of(SpecKind::Ltl), lassos::folded(4)), agrees);
}

#[test]
fn jumps_over_long_runs_agree_with_the_direct_evaluator() {
    let grammar = Grammar { depth: 2, largest_constant: 9, ..EXACT };
    for_both_verdicts(
        300,
        (prop_oneof![3 => grammar.of_any_logic(), 1 => grammar.requirements()], lassos::folded(9)),
        agrees,
    );
}

/// Each subformula is asked about one interval, so nothing hides behind a leading box.
#[test]
fn dhs_agrees_with_the_direct_evaluator_on_any_interval() {
    let bodies = Grammar { depth: 2, largest_constant: 5, differences: RELATIONS, ..EXACT }.dhs_body();
    for_both_verdicts(500, (bodies, 1..12, 1..12, lassos::folded(5)), |(body, start, length, letters)| {
        let formula = format!("<A>(len = {start} & <A>(!(len != {length}) & {body}))");
        let (fixture, lasso) = (Fixture::free(SpecKind::Dhs, &formula), letters.lasso());
        let Some(value) = value(&fixture, &lasso)? else { return Ok(None) };
        let direct = reference::value(&fixture.model, &fixture.formula, &lasso);
        prop_assert_ne!(direct, Some(!value));
        Ok(direct)
    });
}

/// A longer prefix and period move every threshold, so one that is too low shows even in a deep formula.
#[test]
fn deep_formulas_keep_their_value_when_the_lasso_is_unrolled() {
    let formulas = Grammar { depth: 5, differences: RELATIONS, ..EXACT }.of_any_logic();
    for_both_verdicts(300, (formulas, lassos::plain(4), 0..12usize), |((logic, formula), letters, extra)| {
        let (fixture, lasso) = (Fixture::free(logic, &formula), letters.lasso());
        let turns = |count: usize| std::iter::repeat_n(&lasso.cycle, count).flatten().cloned();
        let prefix = lasso.prefix.iter().cloned().chain(turns(extra)).collect();
        let unrolled = Lasso { prefix, cycle: turns(2).collect() };
        let (short, long) = (value(&fixture, &lasso)?, value(&fixture, &unrolled)?);
        prop_assert!(short.zip(long).is_none_or(|(short, long)| short == long));
        Ok(short.and(long))
    });
}

/// Linear comparisons with small numbers, under premises and modalities.
pub fn linear_formulas() -> impl Strategy<Value = (SpecKind, String)> {
    let counted = || select(&["p", "q", "p | q", "right_next(p)", "<A> (len = 3 & q)", "<Abar> left(q)"][..]);
    let amounts = (select(&[2, 3, -2, -1, 1][..]), -1..=1, -2..=1, -3..=5);
    let comparison = (amounts, counted(), counted(), select(COMPARISONS))
        .prop_map(|((a, b, c, k), f, g, is)| format!("({a}) * dur({f}) + ({b}) * dur({g}) + ({c}) * len {is} {k}"));
    let places = [
        "always(% -> @)",
        "always(len >= 4 -> @)",
        "sometime(% & @)",
        "[A](len < 6 | @)",
        "<A>[Bbar](@)",
        "[A]<Bbar>(@)",
        "<A>(% & <Ebar>(@))",
        "<A>(len = 9 & chop(@, %))",
        "[A](len = 7 -> <A>(@))",
    ];
    let premise = Grammar { depth: 1, ..EXACT }.dhs_body();
    (select(places.to_vec()), comparison, premise).prop_map(|(place, comparison, premise)| {
        (SpecKind::Dhs, place.replace('@', &comparison).replace('%', &premise))
    })
}

#[test]
fn linear_comparisons_agree_with_the_direct_evaluator() {
    for_both_verdicts(200, (linear_formulas(), prop_oneof![3 => lassos::plain(3), 1 => lassos::folded(2)]), agrees);
}

#[test]
fn every_beat_gives_the_same_value() {
    let grammar = Grammar { depth: 2, largest_constant: 20, ..EXACT };
    let formulas = prop_oneof![2 => grammar.of_any_logic(), 1 => grammar.requirements(), 1 => linear_formulas()];
    for_both_verdicts(
        500,
        (formulas, lassos::folded(14), select(&[2, 3, 6][..])),
        |((logic, formula), letters, beat)| {
            let (fixture, lasso) = (Fixture::free(logic, &formula), letters.lasso());
            let on_beat = evaluate(&fixture.model, &fixture.formula, &lasso, Effort::OnBeat(beat), &Budget::default());
            let Ok(on_beat) = on_beat else { return Ok(None) };
            let plain = evaluate(&fixture.model, &fixture.formula, &lasso, Effort::OnBeat(1), &Budget::default());
            prop_assert_ne!(&plain, &Ok(!on_beat));
            Ok(plain.ok())
        },
    );
}

/// Automata stand in for a search only where that has no end. Here they do all the work.
#[test]
fn automata_give_the_same_value() {
    let grammar = Grammar { depth: 2, differences: RELATIONS, ..EXACT };
    let formulas = prop_oneof![3 => grammar.of(SpecKind::Dhs), 1 => linear_formulas()];
    for_both_verdicts(150, (formulas, lassos::plain(2)), |((logic, formula), letters)| {
        let (fixture, lasso) = (Fixture::free(logic, &formula), letters.lasso());
        let by_automata = evaluate(&fixture.model, &fixture.formula, &lasso, Effort::Automata, &Budget::default());
        let both = by_automata.ok().zip(value(&fixture, &lasso)?);
        prop_assert!(both.is_none_or(|(by_automata, by_search)| by_automata == by_search), "{both:?}");
        Ok(both.map(|(value, _)| value))
    });
}

#[test]
fn a_witness_may_have_to_be_longer_than_its_past() {
    let formula = "<A>(len = 10 & <L> [Abar]{>= 0} len <= 1)".to_owned();
    assert_eq!(agrees(((SpecKind::Dhs, formula), Letters::new(&[], &[(1, &[0])]))).unwrap(), Some(true));
}
