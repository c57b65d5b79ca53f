//! Formulas, `FORMULA`, `-D`, `--specs`, and names without a model.

use itertools::Itertools;

use super::{assert_refused, main_with, source, verdicts};
use crate::budget::Budget;
use crate::elaborate::request::Loaded;
use crate::elaborate::testing::{load_formulas, load_model, try_load};
use crate::elaborate::{Request, Universe, load};
use crate::logic::Formula;
use crate::model::{Domain, Evaluator, Property, Symbol, Value, Variable};
use crate::syntax::{Sources, SpecKind};
use crate::{Checker, Source, Verdict};

const MODEL: &str = "MODULE main
    DEFINE N := 2; limit := N + 1;
    VAR p : boolean; q : boolean; x : 0..3; point : boolean; c : array i in 1..N of cell(i);
    FORMULA within(f, k) := <A>(len <= k & right(f));
    FORMULA answered(req, ack, k) := always(right(req) -> within(ack, k + 1));
    FORMULA short := len() < limit;
    MODULE cell(id) VAR s : {idle, busy}; FORMULA rests := all(s = idle & id > 0);";

fn formula(loaded: &Loaded) -> &Formula {
    let Property::Temporal(formula) = &loaded.formulas[0].property else { panic!("not temporal") };
    formula
}

fn expanded(kind: SpecKind, text: &str) -> String {
    let loaded = load_model(MODEL, kind, &[text]);
    formula(&loaded).to_text(&|atom| loaded.model.atom(atom).text.clone()).unwrap()
}

fn atoms(kind: SpecKind, text: &str) -> Vec<String> {
    load_model(MODEL, kind, &[text]).model.atoms.into_iter().map(|atom| atom.text).collect()
}

#[test]
fn derived_forms_expand() {
    for (text, meant) in [
        ("answered(p | q, !p, N)", "always(right(p | q) -> <A>(len <= 3 & right(!p)))"),
        ("within(within(p, 1), 2)", "<A>(len <= 2 & right(<A>(len <= 1 & right(p))))"),
        ("short & c[2].rests", "len < 3 & all(c[2].s = idle & c[2].id > 0)"),
        ("3 > len | pow(2, N) <= dur(p)", "len < 3 | dur(p) >= 4"),
        ("len != 2 xnor dur(p) in 1..N", "!(len = 2) <-> dur(p) >= 1 & dur(p) <= 2"),
        ("point() -> self.point", "point() -> self.point"),
    ] {
        assert_eq!(expanded(SpecKind::Dhs, text), expanded(SpecKind::Dhs, meant));
    }
    assert_ne!(expanded(SpecKind::Dhs, "point()"), expanded(SpecKind::Dhs, "self.point"));
}

#[test]
fn an_atom_is_a_comparison_in_dhs_and_as_large_as_it_can_be_in_ltl() {
    assert_eq!(atoms(SpecKind::Dhs, "<A>(p | !q) & x+1 in {1,2} & true"), ["p", "q", "x + 1 in {1, 2}"]);
    assert_eq!(atoms(SpecKind::Ltl, "G (p | !q) & X x < 2"), ["(p | !q)", "x < 2"]);
    assert_eq!(atoms(SpecKind::Chl, "F (bind p. P (p & self.p & point))"), ["self.p", "self.point"]);
}

#[test]
fn the_text_of_an_atom_has_the_values_of_quantifiers() {
    let text = "forall i in 1..N : c[i mod N + 1].s = idle & x - 3 > -i";
    assert_eq!(atoms(SpecKind::Dhs, text), ["c[2].s = idle", "x - 3 > -1", "c[1].s = idle", "x - 3 > -2"]);
    assert_eq!(atoms(SpecKind::Dhs, "exists e in {x + 1, 2 - x} : e * 2 = 2"), ["(x + 1) * 2 = 2", "(2 - x) * 2 = 2"]);
}

#[test]
fn a_constant_guard_hides_an_index_out_of_bounds() {
    let load = |text| try_load(Some(MODEL), SpecKind::Dhs, &[text], &[]).map(drop);
    assert_eq!(load("forall i in 1..N : i < N -> all(c[i + 1].s = idle)"), Ok(()));
    assert!(load("forall i in 1..N : p -> all(c[i + 1].s = idle)").unwrap_err().contains("the index 3"));
}

#[test]
fn an_atom_guards_the_atoms_that_are_read_on_its_own_points() {
    let model = "VAR who : 0..2; p : boolean; a : array 1..2 of 1..2; INVAR a[1] = 1 & a[2] = 2";
    let guarded =
        "DHSSPEC always(all(who != 0 -> a[who] = who)) DHSSPEC always(p & who != 0 -> a[who] = 1 | a[who] > 1)
        CHLSPEC G !(who != 0 & p & a[who] != who) LTLSPEC G (who != 0 & F p -> a[who] = who)";
    assert_eq!(verdicts(&format!("{model} {guarded}")), "TFTT");
    for unguarded in
        ["who != 0 -> <A> a[who] = 1", "who = 0 | a[who] = 1", "p -> a[who] = 1", "p | who != 0 -> a[who] = 1"]
    {
        assert_refused(&format!("{model} DHSSPEC always({unguarded})"), &["the index 0"]);
    }
}

#[test]
fn each_node_quotes_the_users_text() {
    let (sources, loaded) = try_load(Some(MODEL), SpecKind::Dhs, &["(p & (q)) -> within(x = 1, 2)"], &[]).unwrap();
    let Formula::Dhs(formula) = formula(&loaded) else { panic!("not DHS") };
    let quotes = formula.dag.below(formula.root).into_iter().map(|id| sources.slice(formula.dag.span(id).unwrap()));
    let inner = ["len <= k", "x = 1", "right(f)", "len <= k & right(f)", "within(x = 1, 2)"];
    assert_eq!(quotes.collect_vec(), [&["p", "q", "p & (q)"][..], &inner, &["(p & (q)) -> within(x = 1, 2)"]].concat());
}

#[test]
fn a_define_on_the_command_line_overrides_or_introduces_a_constant() {
    let load =
        |formula, defines: &[_]| try_load(Some(MODEL), SpecKind::Dhs, &[formula], defines).map(|(_, loaded)| loaded);
    let loaded = load("len <= K", &[("N", 4), ("K", 9)]).unwrap();
    assert_eq!(loaded.constants, [("N".into(), 4), ("limit".into(), 5), ("K".into(), 9)]);
    assert_eq!(loaded.model.variables.last().unwrap().name, "c[4].s");
    assert!(load("p", &[("K", 1)]).unwrap_err().contains("`-D K` sets a name that nothing uses"));
    assert!(load("p", &[("limt", 1)]).unwrap_err().contains("did you mean `limit`?"));
    assert!(load("x = 1", &[("x", 1)]).unwrap_err().contains("can only replace an integer constant"));
}

#[test]
fn a_file_of_specs_is_read_as_part_of_main() {
    let check = |specs: &str| Checker::new().specs(Source::new("more.smv", specs)).check(&source("VAR x : 1..2;"));
    let report = check("DEFINE big := x > 0; FORMULA ever(f) := always(f); DHSSPEC ever(big)").unwrap();
    assert_eq!(report.outcomes()[0].verdict(), Verdict::Holds);
    assert!(check("INVAR x = 1").unwrap_err().to_string().contains("more.smv:1:7"));
}

#[test]
fn specs_of_main_come_first() {
    let text = main_with("VAR a : m; b : m; LTLSPEC TRUE INVARSPEC NAME last := TRUE")
        .replace("MODULE main", "MODULE m DHSSPEC true CHLSPEC true MODULE main");
    let specs = load_model(&text, SpecKind::Dhs, &[]).model.specs;
    let order = specs.iter().map(|spec| format!("{:?} {}", spec.kind, spec.instance)).join(", ");
    assert_eq!(order, "Ltl main, Invar main, Dhs a, Dhs b, Chl a, Chl b");
}

#[test]
fn without_a_model_names_are_propositions() {
    let loaded = load_formulas(SpecKind::Dhs, &["q & forall i in 1..2 : t[i + 1]", "a.b->q | T & count & false"]);
    let names = loaded.model.variables.iter().map(|variable| variable.name.as_str()).collect_vec();
    assert_eq!(names, ["q", "t[2]", "t[3]", "a.b", "T", "count"]);
    assert!(try_load(None, SpecKind::Ltl, &["p->q"], &[]).unwrap_err().contains("with a space"));
    assert!(load_formulas(SpecKind::Ltl, &["true U false"]).model.variables.is_empty());
}

#[test]
fn the_variables_of_a_trace_keep_their_ids_and_admit_unseen_symbols() {
    let variable = |name: &str, domain| Variable { name: name.into(), domain, is_input: false };
    let idle = Value::Symbol(Symbol(0));
    let variables = vec![
        variable("p[1].s", Domain::Enum(vec![idle.clone()])),
        variable("p[2].s", Domain::Enum(vec![idle.clone()])),
        variable("\"who.is\"", Domain::Range { low: 1, high: 2 }),
    ];
    let mut sources = Sources::default();
    let text = "p[\"who.is\"].s in {idle, gone} & lost != p[1].s & p[2].s != far & \"who.is\" = 0ud2_2";
    let formulas = vec![(sources.add("formula", text.as_bytes()).unwrap(), SpecKind::Ltl)];
    let universe = Universe::Trace { variables, symbols: vec!["idle".into()] };
    let request = Request { formulas, ..Request::new(universe) };
    let model = load(&sources, &request, &Budget::default()).unwrap().model;
    let holds =
        |who| Evaluator::new(&model, &[idle.clone(), idle.clone(), Value::Int(who)], &[]).holds(model.atoms[0].expr);
    assert_eq!((holds(1), holds(2)), (false, true));
}
