//! Every translation against its source.

use proptest::collection::vec;
use proptest::prelude::*;

use super::{logic_of, text, value};
use crate::budget::{Budget, StopCode};
use crate::crosscheck::fixture::Fixture;
use crate::crosscheck::formulas::{COMPARISONS, DECIDABLE, Grammar, PAPER_FRAGMENT};
use crate::crosscheck::lassos;
use crate::crosscheck::runner::for_both_verdicts;
use crate::logic::{Comparison, Formula, Hybrid, Node, Target, translate};
use crate::syntax::SpecKind::{self, Chl, Dhs, Ltl};

const MONOTONIC_CHL1: Grammar = Grammar { relations: &["A", "L", "B", "Bbar"], rare_forms: true, ..PAPER_FRAGMENT };
const CHL1: Grammar = Grammar { comparisons: COMPARISONS, ..MONOTONIC_CHL1 };
const SCHL1: Grammar = Grammar { depth: 2, dur_and_chop: false, variables: &["u"], ..DECIDABLE };

fn is_in(formula: &Formula, target: Target) -> bool {
    let Formula::Hybrid(formula) = formula else {
        return target == Target::Dhs && matches!(formula, Formula::Dhs(_)) && formula.fragment().symbolic;
    };
    let dag = &formula.dag;
    dag.below(formula.root).into_iter().all(|id| match (&dag[id], target) {
        (_, Target::Dhs) => false,
        (Node::Temporal(Hybrid::Swap(variable, _)), _) => target == Target::Schl && variable.0 == 0,
        (Node::Temporal(Hybrid::Bind(..)), Target::Schl) => false,
        (Node::Temporal(Hybrid::At(variable) | Hybrid::Bind(variable, _)), _) => {
            variable.0 <= u32::from(target == Target::Chl2)
        }
        (Node::Temporal(Hybrid::Modal { bound, .. }), Target::Mnf) => {
            bound.is_none_or(|bound| bound.comparison == Comparison::AtMost && bound.constant >= 1)
        }
        (Node::Not(operand), Target::Mnf) => matches!(dag[*operand], Node::Atom(_) | Node::Temporal(Hybrid::At(_))),
        (node, Target::Mnf) => matches!(node, Node::Const(_) | Node::Atom(_) | Node::And(_) | Node::Or(_)),
        _ => true,
    })
}

fn keeps_the_value(formulas: impl Strategy<Value = (SpecKind, String)>, targets: &[Target]) {
    for_both_verdicts(120, (formulas, vec(lassos::plain(3), 1..4)), |((logic, formula), words)| {
        let source = Fixture::free(logic, &formula);
        let mut verdict = None;
        for &target in targets {
            let image = translate(&source.formula, target, &Budget::default()).unwrap();
            prop_assert!(is_in(&image, target), "{:?}: {:?}", target, text(&source, &image));
            let read = Fixture::free(logic_of(&image), &text(&source, &image).unwrap());
            for word in &words {
                let values = value(&source, &source.formula, word).zip(value(&read, &read.formula, word));
                prop_assert!(values.is_none_or(|(a, b)| a == b), "{:?}: {:?}", target, text(&source, &image));
                verdict = values.map(|(value, _)| value);
            }
        }
        Ok(verdict)
    });
}

#[test]
fn dhs_over_a_b_bbar_to_chl1() {
    keeps_the_value(CHL1.of(Dhs), &[Target::Chl]);
}

#[test]
fn durations_to_the_normal_form() {
    let formulas =
        (proptest::sample::select(COMPARISONS), -1..4, 1..6, Grammar { depth: 1, ..MONOTONIC_CHL1 }.dhs_body());
    let formulas = formulas
        .prop_map(|(sign, count, length, body)| (Dhs, format!("<L>(len = {length} & dur({body}) {sign} {count})")));
    keeps_the_value(formulas, &[Target::Mnf]);
}

#[test]
fn simple_dhs_and_sums_to_schl1_and_chl2() {
    keeps_the_value(SCHL1.of(Dhs), &[Target::Schl, Target::Chl2]);
}

#[test]
fn schl1_to_dhs_and_chl2() {
    keeps_the_value(Grammar { depth: 3, ..SCHL1 }.of(Chl), &[Target::Dhs, Target::Schl, Target::Chl2]);
}

#[test]
fn monotonic_formulas_to_the_normal_form() {
    keeps_the_value(prop_oneof![MONOTONIC_CHL1.of(Chl), MONOTONIC_CHL1.of(Dhs)], &[Target::Mnf]);
}

#[test]
fn ltl_to_every_target() {
    let targets = [Target::Dhs, Target::Chl, Target::Schl, Target::Chl2, Target::Mnf];
    keeps_the_value(Grammar { depth: 2, ..DECIDABLE }.of(Ltl), &targets);
}

#[test]
fn the_normal_form_of_a_past_lower_bound_is_right_at_position_0() {
    let source = Fixture::free(Chl, "H{> 2} p");
    let image = translate(&source.formula, Target::Mnf, &Budget::default()).unwrap();
    assert_eq!(text(&source, &image).unwrap(), "H FALSE | P{<= 2} H p");
}

#[test]
fn shl1_needs_no_constraint() {
    let source = Fixture::free(Chl, "G swap u. F (p & swap u. P (u & q))");
    let image = text(&source, &translate(&source.formula, Target::Dhs, &Budget::default()).unwrap()).unwrap();
    assert!(!image.contains('{') && !image.contains("len"), "{image}");
}

#[test]
fn a_refusal_names_what_is_in_the_way() {
    for (logic, formula, target, code, words) in [
        (Dhs, "<E> p", Target::Chl, StopCode::Unsupported, "the modality E"),
        (Dhs, "<Bbar>{= 2} p", Target::Mnf, StopCode::Unsupported, "`=`"),
        (Dhs, "<A>{sum <= 2} p", Target::Chl, StopCode::Unsupported, "a sum constraint"),
        (Dhs, "always(<A>{<= 0} p)", Target::Schl, StopCode::Unsupported, "`<A>{<= 0}`"),
        (Dhs, "chop(p, q)", Target::Chl2, StopCode::Unsupported, "chop"),
        (Chl, "F swap u. p", Target::Chl, StopCode::Unsupported, "swap"),
        (Chl, "F{= 2} p", Target::Mnf, StopCode::Unsupported, "`=`"),
        (Chl, "bind u. F bind v. P (u & F v)", Target::Dhs, StopCode::Unsupported, "2 position variables"),
        (Dhs, "always(<Dbar>{<= 1000000000} p)", Target::Schl, StopCode::Limit, "generated subformulas"),
        (Dhs, "always(<A>{sum <= 1000000000} p)", Target::Schl, StopCode::Limit, "generated subformulas"),
        (Dhs, "always(dur(p) <= 1000000000)", Target::Chl, StopCode::Limit, "generated subformulas"),
    ] {
        let stop = translate(&Fixture::free(logic, formula).formula, target, &Budget::default()).unwrap_err();
        assert!(stop.code == code && stop.reason.contains(words), "{formula}: {stop}");
    }
}
