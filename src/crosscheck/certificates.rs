//! Each prover, alone: where it says that there is no trace, its certificate passes the check, and the other engines
//! agree. So a random case tests the prover, the tester's circuit and the check against each other.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;

use super::ctl::loaded;
use super::engines::tunings;
use super::formulas::{Grammar, PAPER_FRAGMENT};
use super::models::{self, ATOMS};
use super::runner::for_all;
use crate::budget::Budget;
use crate::model::Property;
use crate::portfolio::{Cores, Portfolio, Question};
use crate::syntax::SpecKind;
use crate::tuning::Tuning;

/// How many certificates each prover made.
fn certified(
    count: u32,
    provers: &[&'static str],
    cases: impl Strategy<Value = (String, Tuning)>,
) -> BTreeMap<&'static str, u32> {
    let counts = RefCell::new(BTreeMap::from_iter(provers.iter().map(|&name| (name, 0))));
    for_all(count, cases, |(text, tuning)| {
        let model = Arc::new(loaded(&text));
        let mut portfolio = Portfolio::new(&model, None, Cores::new(1)).with_tuning(tuning);
        for spec in &model.specs {
            let question = match &spec.property {
                Property::Temporal(formula) => Question::Trace(formula.clone(), false),
                _ => Question::Violation(spec.invariant().unwrap()),
            };
            let Ok(exists) = portfolio.exists(question.clone(), &Budget::of_checks(1_200)) else { continue };
            for &name in provers {
                if let Ok(certificate) = portfolio.certify_alone(name, &question, &Budget::of_checks(400)) {
                    prop_assert_eq!(certificate.is_none(), exists, "{} on {:?}", name, question);
                    *counts.borrow_mut().get_mut(name).unwrap() += u32::from(!exists);
                }
            }
        }
        Ok(())
    });
    counts.into_inner()
}

#[test]
fn what_holds_is_certified_by_diagrams_and_by_clauses() {
    let temporal = Grammar { atoms: ATOMS, depth: 2, ..PAPER_FRAGMENT }.of(SpecKind::Dhs);
    let specs = (temporal, [(); 3].map(|()| select(ATOMS))).prop_map(|((_, temporal), [a, b, c])| {
        format!(" DHSSPEC {temporal} INVARSPEC !({a} & {b} & {c}) LTLSPEC G F {a} -> F G {b} | G F ({a} & {c}) LTLSPEC F {b}")
    });
    let cases =
        (models::model(), specs, tunings()).prop_map(|(model, specs, bits)| (model + &specs, Tuning::from_bits(bits)));
    let counts = certified(30, &["bdd", "ic3", "unrolling"], cases);
    assert!(counts.values().all(|&count| count >= 8), "{counts:?}");
}

#[test]
fn what_holds_of_timers_is_certified_by_zones_and_cuts() {
    let specs = (1..30u32).prop_map(|bound| {
        format!("DHSSPEC at_most(p, {bound}) DHSSPEC answered(p, q, {bound}) INVARSPEC !(p & q) LTLSPEC G F p")
    });
    let tuning = |bits| Tuning { eager: true, reorder: false, zones: true, cuts: true, ..Tuning::from_bits(bits) };
    let cases = (super::timers::models::model(), specs, tunings())
        .prop_map(move |(model, specs, bits)| (format!("{model} {specs}"), tuning(bits)));
    let counts = certified(16, &["zones", "cut"], cases);
    assert!(counts.values().all(|&count| count >= 2), "{counts:?}");
}
