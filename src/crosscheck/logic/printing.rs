//! Printed formulas read back as themselves.

use proptest::collection::vec;
use proptest::prelude::*;

use super::{logic_of, text, value};
use crate::budget::{Budget, StopCode};
use crate::crosscheck::fixture::Fixture;
use crate::crosscheck::formulas::{DECIDABLE, Grammar};
use crate::crosscheck::lassos;
use crate::crosscheck::runner::for_both_verdicts;
use crate::elaborate::Universe;
use crate::logic::{Target, translate};
use crate::syntax::{Sources, SpecKind};

#[test]
fn text_reads_back_with_the_same_shape_and_value() {
    let grammar = Grammar { atoms: &["p", "q", "p = q", "next(p) != q"], ..DECIDABLE };
    for_both_verdicts(300, (grammar.of_any_logic(), vec(lassos::plain(3), 1..3)), |((logic, formula), words)| {
        let source = Fixture::free(logic, &formula);
        let printed = text(&source, &source.formula).unwrap();
        let read = Fixture::free(logic, &printed);
        prop_assert_eq!(&text(&read, &read.formula).unwrap(), &printed);
        for word in &words {
            prop_assert_eq!(value(&read, &read.formula, word), value(&source, &source.formula, word), "{}", printed);
        }
        Ok(value(&source, &source.formula, &words[0]))
    });
}

/// The translation's text, once it has read back over the same propositions.
fn translated(logic: SpecKind, formula: &str, target: Target) -> String {
    let over_propositions = |logic, text: &str| Fixture::over(Sources::default(), Universe::Propositions, logic, text);
    let source = over_propositions(logic, formula);
    let image = translate(&source.formula, target, &Budget::default()).unwrap();
    let printed = text(&source, &image).unwrap();
    let names = |fixture: &Fixture| {
        fixture.model.variables.iter().map(|variable| variable.name.clone()).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(names(&over_propositions(logic_of(&image), &printed)), names(&source), "{printed}");
    printed
}

#[test]
fn variables_keep_clear_of_atoms() {
    assert_eq!(translated(SpecKind::Dhs, "<Bbar> left(x & y[1] & z)", Target::Chl).get(..9), Some("bind x1. "));
    translated(SpecKind::Dhs, "<Bbar><E> (x & z & x1)", Target::Chl2);
}

#[test]
fn atoms_keep_clear_of_the_words_of_the_target() {
    translated(SpecKind::Dhs, "<Bbar> (P & H)", Target::Chl);
    translated(SpecKind::Ltl, "len U [2,3] (point & left)", Target::Dhs);
    translated(SpecKind::Chl, "bind u. F (point & P (u & len))", Target::Dhs);
}

#[test]
fn text_past_the_limit_is_refused() {
    let source = Fixture::free(SpecKind::Dhs, &format!("{}p{}", "<Bbar> (q <-> ".repeat(60), ")".repeat(60)));
    let image = translate(&source.formula, Target::Mnf, &Budget::default()).unwrap();
    assert_eq!(text(&source, &image).unwrap_err().code, StopCode::Limit);
}

#[test]
fn deep_text_reads_back_or_is_refused() {
    assert!(translated(SpecKind::Dhs, "<Bbar>(dur(p) <= 9900)", Target::Chl).len() > 50_000);
    let source = Fixture::free(SpecKind::Dhs, "<Bbar>(dur(p) <= 30000)");
    let image = translate(&source.formula, Target::Chl, &Budget::default()).unwrap();
    assert!(text(&source, &image).unwrap_err().reason.contains("levels"));
}
