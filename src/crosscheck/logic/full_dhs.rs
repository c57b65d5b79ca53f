//! The exact rewriting of undecidable constraints, and their weakening and strengthening.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{text, value};
use crate::budget::Budget;
use crate::crosscheck::fixture::Fixture;
use crate::crosscheck::formulas::{DECIDABLE, Grammar};
use crate::crosscheck::lassos::{self, Letters};
use crate::crosscheck::runner::for_both_verdicts;
use crate::logic::Approximation::{Stronger, Weaker};
use crate::logic::{Dhs, Formula, Rooted, approximate, remove_bounded_constraints, undecidable_constraints};
use crate::syntax::SpecKind;

const FULL: Grammar =
    Grammar { differences: &["A", "L", "O", "A", "L", "O", "Abar", "Lbar", "Obar", "B", "Bbar", "D"], ..DECIDABLE };

fn dhs(fixture: &Fixture) -> &Rooted<Dhs> {
    let Formula::Dhs(formula) = &fixture.formula else { panic!("not DHS") };
    formula
}

/// Random formulas, and bodies read on one interval, whose length may be hidden from the rewriting.
fn formulas() -> impl Strategy<Value = String> {
    let lengths =
        select(&["len = #", "len <= #", "len in 2..#", "dur(TRUE) = #", "dur(TRUE) = #", "[B]{<= -#} FALSE"][..]);
    let placed =
        (Grammar { depth: 2, ..FULL }.dhs_body(), lengths, 1..5, 2..9u32).prop_map(|(body, lengths, start, length)| {
            format!("<A>(len = {start} & <A>({} & {body}))", lengths.replace('#', &length.to_string()))
        });
    prop_oneof![FULL.dhs(), placed]
}

#[test]
fn rewriting_keeps_the_value_and_approximations_enclose_it() {
    for_both_verdicts(500, (formulas(), vec(lassos::plain(4), 1..3)), |(formula, words)| {
        let (source, budget) = (Fixture::free(SpecKind::Dhs, &formula), Budget::default());
        let exact = remove_bounded_constraints(dhs(&source), &budget).unwrap();
        let [weaker, stronger] = [Weaker, Stronger].map(|side| approximate(&exact, side, &budget).unwrap());
        prop_assert!(undecidable_constraints(&weaker).is_empty() && undecidable_constraints(&stronger).is_empty());
        let [exact, weaker, stronger] = [exact, weaker, stronger].map(Formula::Dhs);
        for word in &words {
            let Some(truth) = value(&source, &source.formula, word) else { continue };
            for image in [&exact, if truth { &weaker } else { &stronger }] {
                prop_assert!(value(&source, image, word) != Some(!truth), "{} but {:?}", truth, text(&source, image));
            }
        }
        Ok(value(&source, &source.formula, &words[0]))
    });
}

fn rewritten(formula: &str) -> (Fixture, Rooted<Dhs>) {
    let source = Fixture::free(SpecKind::Dhs, formula);
    let exact = remove_bounded_constraints(dhs(&source), &Budget::default()).unwrap();
    (source, exact)
}

#[test]
fn a_bound_on_either_interval_removes_the_constraint() {
    for formula in [
        "<A>{<= 5} right(p)",
        "always(right(<L>{<= 2} p))",
        "always(all(<Abar>{> 2} p) | maximal(<L>{= 1} q) | dur(<O>{= 3} q) <= 2)",
        "always(len <= 9 -> [B] <O>{= 0} p)",
        "always(len > 3 | <Lbar>{< 1} p)",
        "always([B] FALSE -> <A>{<= 5} right(p))",
        "always(!<B>{<= -4} TRUE -> <A>{>= 0} p)",
        "always(point -> <Bbar>{<= 7} <A>{= 0} p)",
        "always(p -> <A>{>= 0}(len <= 3 & q))",
        "always([L]{<= 0}(point -> q))",
        "always(len <= 3 -> <A>{>= -1000000} p)",
        "always(len = 1000000 -> <A>{= 1000000} p)",
    ] {
        assert_eq!(undecidable_constraints(&rewritten(formula).1), [], "{formula}");
    }
}

#[test]
fn a_bounded_response_takes_the_shape_of_an_obligation() {
    let (source, exact) = rewritten("[A][A](point & p -> <A>{<= 5} right(q))");
    let printed = text(&source, &Formula::Dhs(exact)).unwrap();
    assert!(printed.ends_with("| <A> ((len <= 6) & right(q)))"), "{printed}");
}

#[test]
fn what_remains_is_pointed_at() {
    let (source, exact) = rewritten("<A>{<= 1} p & always(p -> [L]{<= 5} right(<A>{= 1} q))");
    let [constraint] = &undecidable_constraints(&exact)[..] else { panic!("one constraint should remain") };
    assert!(source.sources.slice(constraint.span.unwrap()).starts_with("[L]{<= 5}"));
    assert!(constraint.advice.contains("`[L](len <= 6 -> ...)`"), "{}", constraint.advice);
}

#[test]
fn approximations_are_tight_enough_to_prove_something() {
    let only_p = Letters::new(&[], &[(1, &[1])]);
    for (formula, truth) in [
        ("always(<A>{>= 0} p)", true),
        ("always(<L>{= 2} p)", true),
        ("always(<A>{<= 5} right(p))", true),
        ("always(<A>{<= 0} (len >= 3))", false),
        ("always(<A>{<= 9} q <-> p)", false),
    ] {
        let source = Fixture::free(SpecKind::Dhs, formula);
        let proof = approximate(dhs(&source), if truth { Stronger } else { Weaker }, &Budget::default()).unwrap();
        assert_eq!(value(&source, &Formula::Dhs(proof), &only_p), Some(truth), "{formula}");
    }
}
