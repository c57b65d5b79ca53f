//! `bound`.

use dhs_sym::{Checker, Source, Style, Verdict};
use serde_json::{Value, json};

use crate::random::{formula, model, samples, verdicts};
use crate::support::{PULSE, SCHEDULER, run, run_on};

#[test]
fn the_worst_wait_is_found_with_the_trace_that_needs_it() {
    let found = run("bound bench-models/round-robin.smv --param K --json").exits(0).json();
    assert_eq!((&found["format"], &found["param"], &found["value"]), (&json!(1), &json!("K"), &json!(9)));
    assert_eq!(
        (&found["direction"], &found["broken_at"], &found["replayed"]),
        (&json!("least"), &json!(8), &json!(true))
    );
    assert_eq!(found["interval"][1].as_u64().unwrap() - found["interval"][0].as_u64().unwrap() + 1, 9);
}

#[test]
fn the_parameter_may_sit_in_any_monotone_place() {
    let cases = [
        ("DHSSPEC always(busy -> len <= K)", 3),
        ("DHSSPEC always(maximal(busy) -> len >= K)", 3),
        ("DHSSPEC always(maximal(busy) -> len in 1..K)", 3),
        ("DHSSPEC !sometime(busy & 2 * K + 1 < len)", 1),
        ("DHSSPEC always(busy -> len <= 10 - K)", 7),
        ("DHSSPEC always(busy -> len <= pow(2, K))", 2),
        ("DEFINE N := 1; scaled := (N - 3) * K / 4; DHSSPEC always(busy -> len <= scaled)", -6),
        ("DHSSPEC always(point -> <Bbar>{<= K} right(t = 0))", 5),
        ("DHSSPEC always(len = 10 -> dur(busy) <= K)", 6),
        ("FORMULA lasts(f, k) := sometime(f & len > k); DHSSPEC !lasts(busy, K)", 3),
        ("DHSSPEC forall i in 0..K : sometime(t = i)", 4),
        ("DHSSPEC recurs(t = 0, K)", 5),
        ("DHSSPEC recurs(t = 0, 2 * K - 4) & recurs(FALSE, 0)", 5),
        ("DHSSPEC forall i in 0..4 : recurs(t = i, K)", 5),
        ("LTLSPEC G F [3, K] t = 0", 7),
        ("CHLSPEC busy & G F{<= K} busy", 3),
        ("INVARSPEC t < K", 5),
        ("VAR m : monitor(busy, K + 1); MODULE monitor(f, K) DHSSPEC always(f -> len <= K)", 2),
    ];
    for (spec, value) in cases {
        assert_eq!(
            run_on(&format!("{PULSE}{spec}"), "bound - --param K --json").exits(0).json()["value"],
            value,
            "{spec}"
        );
    }
}

#[test]
fn the_value_at_which_the_search_starts_draws_no_warning() {
    assert!(
        run_on(PULSE, "check - -f 'duty(busy, 2, K)' -D K=1 --json").warnings().contains(&"trivial-constraint".into())
    );
    let found = run_on(PULSE, "bound - --param K -f 'duty(busy, 2, K)' --json").exits(0);
    assert_eq!((found.json()["value"].as_i64(), found.warnings()), (Some(2), Vec::new()));
}

#[test]
fn a_parameter_that_is_not_monotone_is_refused_with_the_place() {
    let cases = [
        ("DHSSPEC always(maximal(busy) -> len = K)", "`len = K`"),
        ("DHSSPEC always(busy -> len <= K mod 7)", "`K mod 7`"),
        ("DHSSPEC always(busy -> len <= (K = 37 ? 0 : K))", "`K = 37`"),
        ("DHSSPEC always(busy -> len <= K * K)", "`K * K`"),
        ("DHSSPEC always(len > K -> dur(busy) <= K - 1 & len > K)", "`dur(busy) <= K - 1 & len > K`"),
        ("DHSSPEC always(maximal(t < K) -> len < 4)", "`maximal(t < K)`"),
        ("DHSSPEC always(busy <-> len <= K)", "`busy <-> len <= K`"),
        ("DHSSPEC forall i in -1..1 : always(busy -> len <= i * K)", "`i * K`"),
        ("DHSSPEC always(busy -> len <= K) DHSSPEC sometime(busy & len > K)", "--spec"),
        ("DEFINE K := 2; top := K + 1; VAR n : 0..top; DHSSPEC always(busy -> len <= K)", "shapes the model"),
        (
            "DEFINE K := 2; VAR m : part(self); INVARSPEC t < K MODULE part(up) INVAR up.t <= up.K + 9",
            "shapes the model",
        ),
        (
            "VAR m : part; o : other; DEFINE o.K := 1; INVARSPEC t < K MODULE part VAR n : 0..9; INIT n < K MODULE other",
            "shapes the model",
        ),
        ("VAR m : part(K); INVARSPEC t < K MODULE part(k) VAR n : 0..9; INIT n = k", "shapes the model"),
        ("VAR m : array 0..1 of part; DEFINE m[K mod 2].top := 1; INVARSPEC t < K MODULE part", "shapes the model"),
        (
            "VAR m : array i in 0..1 of part(t + i, K); INVARSPEC n < k IN m[K mod 2] MODULE part(n, k)",
            "shapes the model",
        ),
    ];
    for (spec, place) in cases {
        let found = run_on(&format!("{PULSE}{spec}"), "bound - --param K --json").exits(3).json();
        assert_eq!((&found["value"], &found["code"]), (&Value::Null, &json!("not-monotone")), "{spec}");
        assert!(found["reason"].as_str().unwrap().contains(place), "{found}");
    }
}

#[test]
fn a_search_that_finds_no_edge_states_its_limit() {
    let found = run(&format!("bound {SCHEDULER} --param M --limit 500 --json")).exits(1).json();
    assert_eq!((&found["value"], &found["code"], &found["broken_at"]), (&Value::Null, &json!("no-value"), &json!(500)));
    run_on(PULSE, "bound - --param K --limit 50 -f 'sometime(len > K) | always(t < 5)'").exits(3).prints("up to 50");
    run(&format!("bound {SCHEDULER} --param M --spec handover")).exits(2).complains("no selected spec depends on `M`");
    run(&format!("bound {SCHEDULER} --param Q")).exits(2).complains("Q");
}

#[test]
fn without_a_limit_a_far_value_is_found_too() {
    for (formula, value) in
        [("always(busy -> len <= K - 70000000)", 70_000_003), ("always(busy -> len <= K + 5000000)", -4_999_997)]
    {
        let found = run_on(PULSE, &format!("bound - --param K --json -f '{formula}'")).exits(0).json();
        assert_eq!((&found["value"], &found["broken_at"]), (&json!(value), &json!(value - 1)));
        let limited = run_on(PULSE, &format!("bound - --param K --json --limit 1000000 -f '{formula}'")).json();
        assert_eq!(limited["value"], Value::Null);
    }
    let found = run(&format!("bound {SCHEDULER} --param M --json")).exits(1).json();
    assert_eq!((&found["limit"], &found["broken_at"]), (&json!(1_000_000), &json!(1_000_000)));
}

#[test]
fn several_specs_get_a_value_each_and_one_together() {
    let specs =
        "DHSSPEC NAME rest := always(all(!busy) -> len <= K) INVARSPEC NAME low := t < K LTLSPEC G F [0, K + 9] busy";
    let values =
        |found: &Value| Value::from_iter(found["specs"].as_array().unwrap().iter().map(|spec| spec["value"].clone()));
    let found = run_on(&format!("{PULSE}{specs}"), "bound - --param K --json").exits(0).json();
    assert_eq!((values(&found), &found["value"], &found["name"]), (json!([2, 5, -7]), &json!(5), &json!("low")));
    run_on(&format!("{PULSE}{specs}"), "bound - --param K").prints("all 3 specs").prints("K >= 2   rest (");
    let found = run_on(&format!("{PULSE}{specs} INVARSPEC t >= K"), "bound - --param K --json").exits(3).json();
    assert_eq!((values(&found), &found["code"]), (json!([2, 5, -7, 0]), &json!("not-monotone")));
    let found = run_on(&format!("{PULSE}{specs} DHSSPEC always(len <= K)"), "bound - --param K --json").exits(1).json();
    assert_eq!((values(&found), &found["code"]), (json!([2, 5, -7, null]), &json!("no-value")));
}

#[test]
fn a_value_that_is_refused_is_not_one_that_fails() {
    let cases = [
        ("DHSSPEC <A>(len >= pow(2, K))", "up to 48; K = 49 is refused: this passes the limit"),
        ("LTLSPEC G F [3, K] t < 9", "down to 3; K = 2 is refused"),
        (
            "VAR a : array 0..3 of 0..0; DHSSPEC forall i in 0..K : always(a[t mod 2 + i] = 0)",
            "up to 2; K = 3 is refused",
        ),
    ];
    for (spec, reason) in cases {
        let found = run_on(&format!("{PULSE}{spec}"), "bound - --param K --json").exits(3).json();
        assert_eq!((&found["value"], &found["code"]), (&Value::Null, &json!("limit")), "{spec}");
        assert!(found["reason"].as_str().unwrap().contains(reason), "{found}");
    }
}

#[test]
fn a_random_spec_holds_exactly_from_its_bound_on() {
    const LIMIT: i64 = 5;
    let formulas = formula(&["K", "K", "K", "K + 1", "3 - K", "2"]);
    let mut edges = 0;
    for (model, formula) in samples((model(), formulas), 120).into_iter().filter(|(_, formula)| formula.contains('K')) {
        let checker = Checker::new().formula(Source::new("formula", formula.as_str()));
        let report = checker.bound(&Source::new("model", model.as_str()), "K", LIMIT as u64).unwrap();
        let found: Value = serde_json::from_str(&report.json(&Style::new())).unwrap();
        let should_hold = |value: i64| match (report.tightest(), found["code"].as_str()) {
            (Some(edge), _) => Some(if found["direction"] == "least" { value >= edge } else { value <= edge }),
            (_, Some("not-monotone")) => None,
            (_, code) => Some(code != Some("no-value")),
        };
        for (value, holds) in (-LIMIT..=LIMIT).filter_map(|value| Some((value, should_hold(value)?))) {
            let expected = if holds { Verdict::Holds } else { Verdict::Violated };
            assert_eq!(
                verdicts(&checker.clone().define("K", value), &model),
                [expected],
                "K = {value}\n{model}{formula}"
            );
        }
        edges += usize::from(report.tightest().is_some());
    }
    assert!(edges >= 25, "only {edges} specs had a bound");
}
