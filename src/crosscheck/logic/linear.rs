//! Linear comparisons: their normal form against plain arithmetic, their text, and their approximations.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{text, value};
use crate::budget::Budget;
use crate::crosscheck::fixture::Fixture;
use crate::crosscheck::lassos;
use crate::crosscheck::runner::for_both_verdicts;
use crate::logic::Approximation::{Stronger, Weaker};
use crate::logic::{Formula, approximate};
use crate::syntax::SpecKind;
use crate::trace::{Effort, evaluate};

type Compare = fn(&i64, &i64) -> bool;

const COMPARISONS: [(&str, Compare); 6] =
    [("<", i64::lt), ("<=", i64::le), ("=", i64::eq), ("!=", i64::ne), (">=", i64::ge), (">", i64::gt)];

/// A side of a comparison: the coefficients of some of the measures.
fn side(measures: &'static [&'static str]) -> impl Strategy<Value = Vec<(i64, &'static str)>> {
    vec((-4..=4_i64, select(measures)), 1..4)
}

fn written(side: &[(i64, &str)]) -> String {
    side.iter().map(|(coefficient, measure)| format!("{coefficient} * {measure}")).join(" + ")
}

#[test]
fn the_normal_form_and_its_text_say_what_arithmetic_does() {
    const MEASURES: &[&str] = &["len", "dur(p)", "dur(p)", "dur(q)", "dur(TRUE)", "dur(FALSE)", "1", "1"];
    let cases = (side(MEASURES), select(&COMPARISONS[..]), side(MEASURES), vec(any::<(bool, bool)>(), 1..6));
    for_both_verdicts(400, cases, |(left, (sign, compare), right, points)| {
        let count = |measure| {
            let counts = |&&(p, q): &&(bool, bool)| match measure {
                "dur(p)" => p,
                "dur(q)" => q,
                other => other != "dur(FALSE)",
            };
            if measure == "1" { 1 } else { points.iter().filter(counts).count() as i64 }
        };
        let total = |side: &[(i64, &'static str)]| {
            side.iter().map(|&(coefficient, measure)| coefficient * count(measure)).sum()
        };
        let expected = compare(&total(&left), &total(&right));
        let source = Fixture::free(
            SpecKind::Dhs,
            &format!("<A>(len = {} & {} {sign} {})", points.len(), written(&left), written(&right)),
        );
        let printed = text(&source, &source.formula).unwrap();
        let letter = |&(p, q): &(bool, bool)| format!("{}p & {}q;", if p { "" } else { "!" }, if q { "" } else { "!" });
        let word = format!("{} cycle{{p}}", points.iter().map(letter).join(" "));
        for fixture in [source, Fixture::free(SpecKind::Dhs, &printed)] {
            let found =
                evaluate(&fixture.model, &fixture.formula, &fixture.word(&word), Effort::Replay, &Budget::default());
            prop_assert_eq!(found.ok(), Some(expected), "{}", printed);
        }
        Ok(Some(expected))
    });
}

#[test]
fn approximations_enclose_a_comparison_that_counts_undecidable_formulas() {
    const MEASURES: &[&str] = &[
        "len",
        "1",
        "dur(q)",
        "dur(<A>(len = 7 & <A>{<= -5} p))",
        "dur(<A>(len > 5 & [A]{= -4} !q))",
        "dur(<A>(len > 5 & <A>{= -4} p))",
    ];
    let cases = (side(MEASURES), select(&COMPARISONS[..]), side(MEASURES), lassos::plain(4));
    for_both_verdicts(120, cases, |(left, (sign, _), right, word)| {
        let source =
            Fixture::free(SpecKind::Dhs, &format!("<A>(len = 3 & {} {sign} {})", written(&left), written(&right)));
        let (Formula::Dhs(formula), Some(truth)) = (&source.formula, value(&source, &source.formula, &word)) else {
            return Ok(None);
        };
        let image =
            Formula::Dhs(approximate(formula, if truth { Weaker } else { Stronger }, &Budget::default()).unwrap());
        prop_assert!(value(&source, &image, &word) != Some(!truth), "{} but {:?}", truth, text(&source, &image));
        Ok(Some(truth))
    });
}
