//! Each warning on a formula appears where it should, and nowhere else.

use crate::elaborate::testing::load_model;
use crate::syntax::SpecKind;

const MODEL: &str = "MODULE main VAR p : boolean; q : boolean; x : 0..3; a : array 1..2 of boolean;
    FORMULA careless := [A][A] p -> len <= 5;";

#[track_caller]
fn assert_warns(kind: SpecKind, codes: &[&str], formulas: &[&str]) {
    for formula in formulas {
        let warnings = load_model(MODEL, kind, &[formula]).warnings;
        assert_eq!(warnings.iter().filter_map(|warning| warning.warning).collect::<Vec<_>>(), codes, "{formula}");
        assert!(warnings.iter().all(|warning| warning.span.is_some() && !warning.notes.is_empty()), "{formula}");
    }
}

#[test]
fn a_connective_on_a_longer_interval() {
    assert_warns(SpecKind::Dhs, &["interval-negation"], &["always(maximal(p) -> !q)", "sometime(len = 3 & !(x = 1))"]);
    let disjunctions = ["always(p | q)", "[A][A](len > 2 -> p | x = 1)", "always(exists i in 1..2 : a[i])"];
    assert_warns(SpecKind::Dhs, &["interval-disjunction"], &disjunctions);
}

#[test]
fn a_missing_bracket_or_box() {
    assert_warns(
        SpecKind::Dhs,
        &["missing-bracket"],
        &["[A][A] p -> len <= 5", "[A][A] p -> <A> right(q)", "<A><A> p & len > 5", "careless"],
    );
    assert_warns(SpecKind::Dhs, &["missing-bracket"], &["always(point & p -> <A> right(q) & len <= 2)"]);
    let unboxed = [
        "len <= 3 -> dur(p) <= 1",
        "all(!p)",
        "maximal(p) -> len >= 2",
        "always(p) & some(q)",
        "chop(p, q)",
        "3 * dur(p) <= len",
    ];
    assert_warns(SpecKind::Dhs, &["missing-box"], &unboxed);
    let boxes = ["[D] p", "p & <B> q", "[A](point & p)", "[A](point & p -> q)", "always(point & p)"];
    assert_warns(SpecKind::Dhs, &["missing-box"], &boxes);
    assert_warns(SpecKind::Chl, &["strict-globally"], &["G (p -> F q)"]);
}

#[test]
fn a_quantifier_that_swallows_a_conjunct() {
    let formulas =
        ["forall i in 1..2 : always(a[i]) & always(p)", "forall i in 1..2 : a[i] -> always(a[i]) & always(p)"];
    assert_warns(SpecKind::Dhs, &["quantifier-scope"], &formulas);
}

#[test]
fn a_constraint_of_the_wrong_sign() {
    assert_warns(
        SpecKind::Dhs,
        &["trivial-constraint"],
        &["always(<B>{<= 3} p)", "always([E]{= 2} p)", "<Bbar>{>= -1} p"],
    );
}

#[test]
fn a_duty_cycle_with_its_numbers_swapped() {
    let swapped = ["always(len <= 3 -> dur(p) <= 60)", "always(left(q) & len = 3 -> dur(p) < 5)"];
    assert_warns(SpecKind::Dhs, &["trivial-constraint"], &swapped);
}

#[test]
fn a_length_that_lets_the_modality_pick_an_idle_interval() {
    let idle = [
        "always(point & p -> <A>(len <= 1 -> right(q)))",
        "always(point & p -> <Bbar>(len <= 9 & all(p) -> right(q)))",
        "always(point & p -> <A>(len > 3 | right(q)))",
        "sometime(len >= 5 -> all(p))",
        "always(len <= 5 & all(p))",
        "always(point & p -> [A](len <= 4 & right(q)))",
    ];
    assert_warns(SpecKind::Dhs, &["trivial-constraint"], &idle);
    let meant = [
        "always(point & p -> <A>(len <= 1 & right(q)))",
        "always(point & p -> [A](len <= 3 -> right(q)))",
        "always(point -> <Bbar>{<= 2}(len <= 5 -> right(q)))",
    ];
    assert_warns(SpecKind::Dhs, &[], &meant);
}

#[test]
fn a_spec_for_no_value_at_all() {
    assert_warns(SpecKind::Dhs, &["empty-range"], &["forall i in 2..1 : always(a[i])"]);
    assert_warns(SpecKind::Ltl, &["empty-range"], &["forall i in 1..0 : G a[i]"]);
    assert_warns(SpecKind::Invar, &["empty-range"], &["forall i in 1..0 : a[i] -> p"]);
}

#[test]
fn correct_specs_draw_no_warning() {
    let dhs = [
        "[A][A] (maximal(x = 1) & <Bbar>{<= 1} <E> x = 0 -> len >= 1 & len <= 8)",
        "always(all(p) -> len <= 5)",
        "always(point & !p -> !q | x = 1)",
        "always(len = 1 -> p | q)",
        "always([B] false -> !p)",
        "always(!point | p | q)",
        "always(right(!p) -> some(p | q) & dur(!p) < 3 & maximal(!q))",
        "always(len < 2 | len > 5 | p)",
        "always(!(p & q))",
        "[A][A](p -> !q)",
        "sometime(p & !q | x = 1)",
        "always(!all(p) | x != 1)",
        "always(<B>{<= -3} true -> <D>{>= -2} p)",
        "!p | q",
        "always(len <= 60 -> dur(p) <= 3)",
        "always(len <= 3 -> dur(p) <= 3)",
        "always(len <= 3 -> dur(p) >= 1)",
        "always(len >= 3 -> dur(p) <= 60)",
        "forall i in 1..2 : forall j in i + 1..2 : always(all(!(a[i] & a[j])))",
        "always(point & p -> <A>(len <= 2 & right(q)))",
        "always(maximal(p) -> len >= 1 & len <= 1)",
        "always(len in 1..1 -> p)",
        "left(p) & right_next(q) & <A>(len = 3 & all(p))",
        "[A][A] p -> [A][A] q",
        "[A][A] p -> !sometime(q) & always(p)",
        "([A][A] p) -> q",
        "[A][A] p & q",
        "always([D] p)",
        "(forall i in 1..2 : always(a[i])) & always(p)",
        "forall i in 1..2 : (always(a[i]) & always(p))",
        "forall i in 1..2 : p & a[i]",
        "forall i in 1..2 : a[i] & p -> q",
        "forall i in 1..2 : always(i = 1 | all(a[i]))",
    ];
    assert_warns(SpecKind::Dhs, &[], &dhs);
    assert_warns(SpecKind::Chl, &[], &["(p & q) & G (p & q)", "F G p"]);
    assert_warns(SpecKind::Ltl, &[], &["G (p | !q)"]);
}
