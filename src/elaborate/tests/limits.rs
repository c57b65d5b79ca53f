//! Long input is ordinary, and input past a limit is refused by name.

use std::time::Duration;

use itertools::Itertools;

use super::main_with;
use crate::budget::{Budget, StopCode};
use crate::elaborate::testing::{load_model, try_load};
use crate::elaborate::{LoadError, Request, Universe, load};
use crate::model::SmvText;
use crate::syntax::{Sources, SpecKind};

const LONG: usize = 10_000;

fn chain(separator: &str, link: impl Fn(usize) -> String) -> String {
    (0..LONG).map(link).join(separator)
}

#[test]
fn long_chains_have_linear_size() {
    let declared = format!("VAR x : 0..{LONG}; d : 0..3; {}", chain("", |i| format!("p{i} : boolean;")));
    let texts = [
        format!("INIT {}", chain(" & ", |i| format!("p{i}"))),
        format!("INVAR {} = 5", chain(" + ", |i| format!("toint(p{i})"))),
        format!("TRANS {}", chain(" -> ", |i| format!("p{i}"))),
        format!("ASSIGN next(x) := case {} esac;", chain("", |i| format!("x = {i} : {{{i} / d, 0}};"))),
        format!("ASSIGN next(x) := {} : 0;", chain(" : ", |i| format!("p{i} ? {i}"))),
        format!(
            "DEFINE {} e{LONG} := 4 / d > 1; INVARSPEC e0",
            chain("", |i| format!("e{i} := e{0} | p{i} & !e{0};", i + 1))
        ),
        format!("DHSSPEC {}", chain(" & ", |i| format!("always(p{i} -> len < {i})"))),
        format!("DHSSPEC {}", chain(" & ", |i| format!("p{i} & x / d != {i}"))),
        format!("LTLSPEC {}p0{}", "(".repeat(LONG), chain("", |i| format!(" U p{i})"))),
    ];
    for text in texts {
        let model = load_model(&main_with(&format!("{declared} {text}")), SpecKind::Dhs, &[]).model;
        let edges: usize = model
            .exprs
            .below(model.hazards.iter().map(|hazard| hazard.occurs))
            .iter()
            .map(|&id| model.exprs[id].children().len())
            .sum();
        assert!(model.exprs.size() + edges < 50 * LONG, "{}", &text[..50]);
        assert!(SmvText::new(&model).module(&[]).len() < 400 * LONG, "{}", &text[..50]);
    }
}

#[test]
fn formulas_that_double_stay_small() {
    let formulas = (0..60).map(|i| format!("FORMULA f{}(a) := f{i}(a) & <B> f{i}(a);", i + 1)).join("\n");
    let loaded =
        load_model(&main_with(&format!("VAR p : boolean; FORMULA f0(a) := a; {formulas}")), SpecKind::Dhs, &["f60(p)"]);
    assert_eq!(loaded.model.atoms.len(), 1);
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    let modules = (0..1_100).map(|i| format!("VAR a : m{i}; MODULE m{i} ")).join("");
    let doubling = (0..60).map(|i| format!("FORMULA f{}(a) := f{i}(a + a);", i + 1)).join("");
    let cases = [
        (format!("INIT {}p", "!".repeat(100_000)), "nesting limit"),
        (format!("DHSSPEC {}p", "<A>".repeat(100_000)), "nesting limit"),
        (format!("INIT {}p", "forall i in 1..1 : ".repeat(2_000)), "quantifier nesting limit"),
        (modules, "module nesting limit"),
        ("VAR a : array 0..pow(10, 9) of boolean;".into(), "array size limit"),
        ("INIT forall i in 0..pow(10, 9) : p".into(), "quantifier limit"),
        ("VAR w : word[5000];".into(), "word width limit"),
        ("INIT 99999999999999999999 = 1".into(), "integer limit"),
        ("VAR x : 0..pow(2, 40); INIT x * x = 1".into(), "integer limit"),
        ("VAR w : word[64]; INIT toint(w) = 1".into(), "integer limit"),
        ("DHSSPEC len < pow(2, 50)".into(), "limit of 2^48"),
        (
            format!("VAR {0} : 0..1; FORMULA f0(a) := a = 1; {doubling} DHSSPEC f60({0})", "x".repeat(9_999)),
            "size limit",
        ),
    ];
    for (text, limit) in cases {
        let errors =
            try_load(Some(&main_with(&format!("VAR p : boolean; {text}"))), SpecKind::Dhs, &[], &[]).unwrap_err();
        assert!(errors.contains(limit) && errors.len() < 1_000, "{errors}");
    }
}

/// Each input ends in an error that lowering would meet at once. That it is not reported shows that none was done.
#[test]
fn too_many_terms_are_refused_before_any_is_lowered() {
    let doubling = (0..60).map(|i| format!("FORMULA f{}(a) := f{i}(a & p) & f{i}(a | p);", i + 1)).join("");
    let cases = [
        ("INIT forall i in 1..1000 : forall j in 1..1000 : forall k in 1..1000 : typo".into(), "expansion limit"),
        ("LTLSPEC forall i in 1..9999 : forall j in i..9999 : G typo".into(), "expansion limit"),
        (
            "FORMULA big(n) := forall i in 1..n : forall j in 1..n : typo; FORMULA via(n) := big(n); DHSSPEC via(9999)"
                .into(),
            "expansion limit",
        ),
        (format!("FORMULA f0(a) := typo & a; {doubling} DHSSPEC f60(p)"), "expansion limit"),
        ("VAR m : array 1..999 of m; MODULE m INIT forall i in 1..99999 : typo".into(), "expansion limit"),
        ("VAR a : array i in 1..9999 of array j in 1..9999 of boolean; b : 0..typo;".into(), "size limit"),
    ];
    for (text, limit) in cases {
        let errors =
            try_load(Some(&main_with(&format!("VAR p : boolean; {text}"))), SpecKind::Dhs, &[], &[]).unwrap_err();
        assert!(errors.contains(limit) && !errors.contains("not declared"), "{errors}");
    }
}

#[test]
fn many_processes_have_linear_size() {
    let model = format!(
        "VAR owner : 0..{LONG}; p : array i in 1..{LONG} of process client(i, owner);
        INVAR count({}) <= 1 DHSSPEC forall i in 1..{LONG} : at_most(p[i].busy, 3) INVARSPEC owner > 0 -> p[owner].busy
        MODULE client(id, owner) VAR busy : boolean; ASSIGN next(owner) := busy ? id : owner; FAIRNESS running",
        chain(", ", |i| format!("p[{}].busy", i + 1))
    );
    let model = load_model(&main_with(&model), SpecKind::Dhs, &[]).model;
    assert!(model.exprs.size() < 20 * LONG, "{}", model.exprs.size());
}

#[test]
fn a_long_expansion_obeys_the_budget() {
    let mut sources = Sources::default();
    let text = main_with("INIT forall i in 1..999 : forall j in 1..999 : i != -j");
    let universe = Universe::Model(sources.add("model.smv", text.as_bytes()).unwrap());
    let request = Request::new(universe);
    let outcome = load(&sources, &request, &Budget::default().within(Duration::ZERO));
    assert!(matches!(outcome, Err(LoadError::Stopped(stop)) if stop.code == StopCode::Timeout));
}
