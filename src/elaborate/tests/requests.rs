//! What a request can ask for: CTL, the `DEFINE`s of a spec, the universe of a log, and a parameter's trend.

use itertools::Itertools;

use super::main_with;
use crate::budget::Budget;
use crate::elaborate::request::Loaded;
use crate::elaborate::testing::{load_model, try_load};
use crate::elaborate::{LoadError, Request, Universe, load};
use crate::logic::ctl::{Ctl, Paths};
use crate::logic::{Node, Window};
use crate::model::{Domain, Expr, Property, ReadingKind, SmvText, Trend};
use crate::syntax::{Sources, SpecKind};

/// The error is the first message.
fn load_with(sections: &str, complete: impl FnOnce(Request) -> Request) -> Result<Loaded, String> {
    let mut sources = Sources::default();
    let file = sources.add("model.smv", main_with(sections).as_bytes()).unwrap();
    load(&sources, &complete(Request::new(Universe::Model(file))), &Budget::default()).map_err(|error| match error {
        LoadError::Invalid(errors) => errors[0].message.clone(),
        LoadError::Stopped(stop) => stop.reason,
    })
}

#[test]
fn a_fault_in_ctl_is_refused() {
    let faults = [
        ("SPEC AG i", "cannot read the input"),
        ("SPEC AG next(p)", "cannot use `next`"),
        ("COMPUTE MAX [p, i]", "cannot read the input"),
        ("SPEC AG (p U p)", "needs a path quantifier"),
        ("SPEC A [p]", "expected `A [p U q]`"),
        ("SPEC EBF p", "needs a range"),
        ("SPEC ABG 3..1 p", "no range of steps"),
        ("SPEC AG 1 / 0 = 1", "division by zero"),
        ("SPEC AG MIN [p, p]", "only as the whole"),
        ("COMPUTE AG p", "expected `MIN"),
    ];
    for (spec, complaint) in faults {
        let loaded = load_with(&format!("VAR p : boolean; IVAR i : boolean; {spec}"), |request| request);
        assert!(loaded.is_err_and(|message| message.contains(complaint)), "{spec}");
    }
}

#[test]
fn a_bounded_until_keeps_its_range_and_its_sides() {
    let loaded = load_model(
        &main_with("VAR p : boolean; q : boolean; DEFINE N := 4;"),
        SpecKind::Ctl,
        &["A [p & q BU 1..(N + 1) !p | q]"],
    );
    let Property::Branching(formula) = &loaded.formulas[0].property else { panic!("not CTL") };
    let Node::Temporal(Ctl::Until(Paths::All, window, ..)) = formula.dag[formula.root] else { panic!("not an until") };
    assert_eq!(window, Window { from: 1, to: Some(5) });
    assert_eq!(loaded.model.atoms.iter().map(|atom| &atom.text).collect_vec(), ["(p & q)", "(!p | q)"]);
}

#[test]
fn a_spec_has_the_defines_that_it_names() {
    let model = main_with(
        "VAR x : 0..3; m : array 1..2 of part(high); DEFINE N := 2; low := x < 1; high := !low; same := x;
             row := [low, high]; set := {1, 2};
         FORMULA brief(f) := at_most(f & high, N);
         MODULE part(given) DEFINE on := given;",
    );
    let cases = [
        ("always(x = N)", ""),
        ("brief(same in set)", "same high"),
        ("forall i in 1..N : m[i].on & m[i].given", "m[1].on high m[2].on"),
        ("row[0]", "low"),
    ];
    let loaded = load_model(&model, SpecKind::Dhs, &cases.map(|(formula, _)| formula));
    for (spec, (formula, names)) in loaded.formulas.iter().zip(cases) {
        assert_eq!(spec.defines.iter().map(|define| &define.name).join(" "), names, "{formula}");
    }
    assert_eq!(loaded.model.defines.iter().map(|define| &define.name).join(" "), "N low high same m[1].on m[2].on");
    let overridden = try_load(Some(&model), SpecKind::Dhs, &[], &[("N", 7)]).unwrap().1.model;
    assert_eq!(overridden.exprs.as_integer(overridden.defines[0].expr), Some(7));
}

#[test]
fn a_formula_about_a_log_says_how_it_reads_each_column() {
    let mut sources = Sources::default();
    let specs = "VAR seen : boolean; ASSIGN seen := TRUE; FAIRNESS seen DEFINE hot := t[1].c mod 2 > 1.5;
        DHSSPEC at_most(hot & col(\"Motor on\") & state in {idle, \"door open\"} & (on = TRUE), 3)";
    let request =
        Request { spec_files: vec![sources.add("specs", specs.as_bytes()).unwrap()], ..Request::new(Universe::Log) };
    let model = load(&sources, &request, &Budget::default()).unwrap().model;
    let read = model.exprs.below(model.atoms.iter().map(|atom| atom.expr)).into_iter().filter_map(|id| {
        match model.exprs[id] {
            Expr::Var(id) => Some((
                model.variable(id).name.as_str(),
                model.readings[id.index()].kind,
                model.variable(id).domain == Domain::Bool,
            )),
            _ => None,
        }
    });
    use ReadingKind::*;
    let expected = [
        ("t[1].c", Name, false),
        ("1.5", Decimal, false),
        ("Motor on", Column, true),
        ("state", Name, false),
        ("idle", Name, false),
        ("door open", Text, false),
        ("on", Name, true),
    ];
    assert_eq!(read.collect_vec(), expected);
    assert!(model.justice.is_empty() && model.invar.is_empty());
}

/// `+`, `-`, `0` or `?` for each spec, or `model`.
fn trends(sections: &str) -> String {
    let parameter = |request| Request { defines: vec![("K".into(), 1)], parameter: Some("K".into()), ..request };
    let loaded = load_with(&format!("VAR x : 0..9; p : boolean; {sections}"), parameter).unwrap();
    let sign = |trend| match trend {
        Trend::Rising => '+',
        Trend::Falling => '-',
        Trend::Flat => '0',
        Trend::Mixed(_) => '?',
    };
    loaded
        .shaped_at
        .map_or_else(|| loaded.model.specs.iter().map(|spec| sign(spec.trend)).collect(), |_| "model".into())
}

#[test]
fn a_trend_holds_for_every_value_of_the_parameter() {
    let cases = [
        (
            "DHSSPEC always(K * dur(p) <= len) DHSSPEC always(dur(p) <= K * len)
             DHSSPEC always(K * (dur(p) - 1) <= len)",
            "-+?",
        ),
        ("DHSSPEC always(K * dur(x < K) <= len) DHSSPEC always(dur(x < K) <= 3)", "?-"),
        ("SPEC ABF 0..K p SPEC EBG 0..K p SPEC A [p BU 0..K x = 1] SPEC EBF K..9 p", "+-+?"),
        // Instances are told apart.
        ("VAR a : part(x, K); b : part(x, -K); c : part(x, 3); MODULE part(v, k) INVARSPEC v < k", "+-0"),
        // At the value that is loaded, the quantifier does not reach the element that falls.
        (
            "VAR m : array i in 1..2 of part(i = 1 ? K : -K); INVARSPEC exists j in 1..K : x < m[j].top
             MODULE part(k) DEFINE top := k;",
            "?",
        ),
        (
            "DEFINE t[1] := K; t[2] := -K;
             INVARSPEC x < t[1] INVARSPEC x < t[5 mod 3] INVARSPEC exists j in 1..K : x < t[j]",
            "+-?",
        ),
        ("DEFINE t[1] := 0; t[2] := K; INVAR forall j in 1..2 : x > t[j] INVARSPEC x < K", "model"),
        ("VAR a : part(K); b : part(0); INVARSPEC forall c in {a, b} : x < c.k MODULE part(k)", "+"),
        (
            "VAR a : part(K); b : part(0); DEFINE both := [a, b]; INIT x < both[toint(p)].k INVARSPEC x < K
             MODULE part(k)",
            "model",
        ),
        // Here a definition only seems to depend on itself.
        (
            "VAR m : array i in 1..3 of part(self, i); DEFINE K := 1; INVARSPEC m[3].ok
             MODULE part(up, i) DEFINE ok := up.x < up.K & (forall j in 1..i - 1 : up.m[j mod 9].ok);",
            "+",
        ),
        ("VAR a : part(x); DHSSPEC a.below(K) MODULE part(v) FORMULA below(k) := always(v < k);", "+"),
    ];
    for (sections, expected) in cases {
        assert_eq!(trends(sections), expected, "{sections}");
    }
}

#[test]
fn errors_about_the_parameter_name_its_flag() {
    let parameter = |request| Request { defines: vec![("K".into(), 1)], parameter: Some("K".into()), ..request };
    assert!(
        load_with("VAR p : boolean; DHSSPEC at_most(p, M)", parameter)
            .unwrap_err()
            .contains("and the constant `M` has no value")
    );
    assert!(load_with("VAR K : 0..3;", parameter).unwrap_err().starts_with("`--param K` can only replace"));
    assert!(
        load_with("DEFINE K := 3;", parameter).unwrap_err().starts_with("`--param K` sets a name that nothing uses")
    );
}

#[test]
fn the_text_of_a_model_declares_each_constant_once() {
    let model = load_model(
        &main_with("VAR main : process part; MODULE part VAR p : boolean; FAIRNESS running"),
        SpecKind::Dhs,
        &[],
    )
    .model;
    let text = SmvText::new(&model).module(&[]);
    assert!(
        text.lines().nth(1).is_some_and(|constants| constants
            .trim_end_matches(';')
            .split([' ', ','])
            .filter(|word| !word.is_empty())
            .all_unique()),
        "{text}"
    );
    assert_eq!(load_model(&text, SpecKind::Dhs, &[]).model.symbols.len(), 2);
}
