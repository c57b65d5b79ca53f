//! What each command answers, its JSON, and its exit code.

use serde_json::json;

use crate::support::{FREE, PULSE, SCHEDULER, Scratch, run, run_on};

const MIXED: &str = "MODULE cell
VAR on : boolean;
INVARSPEC NAME own := on
MODULE main
VAR a : cell; b : cell;
CTLSPEC NAME branching := AG EF a.on
LTLSPEC
  G (a.on | !a.on)
";

#[test]
fn a_violation_has_every_field_of_the_contract() {
    let json = run(&format!("check {SCHEDULER} --spec patience -D M=8 --json")).exits(1).json();
    assert_eq!((&json["format"], &json["model"], &json["defines"]), (&json!(1), &json!(SCHEDULER), &json!({"M": 8})));
    assert_eq!((&json["version"], &json["warnings"]), (&json!(env!("CARGO_PKG_VERSION")), &json!([])));
    let result = &json["results"][0];
    let expected = json!({"name": "patience", "instance": "main", "line": 23, "logic": "dhs",
                          "verdict": "violated", "interval": [1, 9], "replayed": true});
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&result[key], value, "{key}");
    }
    let first_state = &result["trace"]["prefix"][0]["states"][0];
    assert_eq!(first_state, &json!({"owner": 0, "p[1].state": "idle", "p[2].state": "idle"}));
    assert_ne!(result["trace"]["loop"], json!([]));
}

#[test]
fn results_come_in_source_order_with_main_first_on_any_number_of_threads() {
    for jobs in [1, 3] {
        let run = run_on(MIXED, &format!("check - --json --jobs {jobs}")).exits(1);
        assert_eq!(run.each("results", "instance"), ["main", "main", "a", "b"]);
        assert_eq!(run.each("results", "logic"), ["ctl", "ltl", "invar", "invar"]);
        assert_eq!(run.verdicts(), ["holds", "holds", "violated", "violated"]);
        assert_eq!((&run.json()["results"][1]["name"], &run.json()["results"][1]["line"]), (&json!(null), &json!(7)));
    }
}

#[test]
fn only_the_selected_specs_are_checked() {
    assert_eq!(run_on(MIXED, "check - --json --spec own").each("results", "instance"), ["a", "b"]);
    assert_eq!(run_on(MIXED, "check - --json -f TRUE -f FALSE").exits(1).verdicts(), ["holds", "violated"]);
    assert_eq!(run_on(MIXED, "check - --json --spec branching").exits(0).verdicts(), ["holds"]);
    run_on(MIXED, "check - --spec onw").exits(2).complains("`own`");
    run_on(MIXED, "check - --spec BRANCHING").exits(2).complains("names are `branching`, `own`");
}

#[test]
fn a_skipped_spec_is_no_success() {
    let model = format!("{FREE} PSLSPEC always p INVARSPEC p | !p");
    run_on(&model, "check -").exits(3).prints("2 specs: 1 skipped, 1 holds");
}

#[test]
fn the_specs_left_out_are_counted_and_all_takes_them() {
    run_on(MIXED, "check - -f TRUE").exits(0).prints("1 spec: 1 holds; 4 more left out");
    assert_eq!(run_on(MIXED, "check - --json --spec branching").json()["left_out"], 3);
    for selection in ["-f TRUE", "--spec branching"] {
        let run = run_on(MIXED, &format!("check - --json --all {selection}")).exits(1);
        assert!(run.json()["left_out"].is_null() && run.verdicts()[..4] == ["holds", "holds", "violated", "violated"]);
    }
}

#[test]
fn a_formula_that_reads_only_step_0_says_so() {
    run_on("x\n0\n7\n", "monitor - -f 'x < 2'").exits(0).prints("reads only step 0");
    let says_so = |flags: &str| run_on(PULSE, &format!("check - --json {flags}")).first()["reads_only_step_0"] == true;
    for flags in
        ["-f 'all(t < 2)'", "-f '[D] busy'", "--logic ltl -f 'H busy'", "--logic chl -f busy", "--logic ctl -f busy"]
    {
        assert!(says_so(flags), "{flags}");
    }
    for flags in ["-f 'busy & <A> busy'", "-f 'next(t) = 1'", "--logic ltl -f 'X busy'", "--logic ctl -f 'AX busy'"] {
        assert!(!says_so(flags), "{flags}");
    }
}

#[test]
fn bad_input_exits_with_2_and_prints_no_result() {
    let cases = [
        (FREE, "check - --json", "-f FORMULA"),
        (FREE, "check - --json -f 'p &'", "<formula>:1:"),
        (FREE, "check - -f p -D UNUSED=1", "UNUSED"),
        (FREE, "check - -f p -D N", "N=64"),
        (FREE, "check - -f p --timeout -1", "above 0"),
        (FREE, "check - -f p --jobs 0", "--jobs"),
        (FREE, "check - -f p --max-memory 2G", "megabytes"),
        (FREE, "check - --spec timing.smv", "`--specs timing.smv`"),
        (FREE, "check - -f bench-models/railway.smv", "`--specs bench-models/railway.smv`"),
        (FREE, "check - -f @-", "only once"),
        (FREE, "check - 'always(p)'", "after -f"),
        (FREE, "bound - --param K -f p", "`--param K` sets a name that nothing uses"),
        (FREE, "bound - --param q -f p", "`--param q` can only replace an integer constant"),
        ("", "sat p U q", "needs quotes"),
        ("", SCHEDULER, "'dhs-sym check bench-models/scheduler.smv'"),
        ("", "check missing.smv", "cannot read missing.smv"),
        ("", "sat @missing.dhs", "cannot read missing.dhs"),
        ("", "eval -f p", "--word"),
        ("", "eval --word 'p; q' -f p", "cycle"),
        ("{", "eval --trace - -f p", "<stdin>"),
        ("", "translate '<E> p' --to chl", "error"),
    ];
    for (input, arguments, complaint) in cases {
        assert_eq!(run_on(input, arguments).exits(2).complains(complaint).out, "", "{arguments}");
    }
}

#[test]
fn a_model_error_is_located_and_has_its_valuation() {
    let model = "MODULE main\nVAR n : 0..2;\nASSIGN next(n) := n + 1;\n";
    for command in ["check -", "check - -f TRUE --engine explicit", "info -", "export - --to smv -f TRUE"] {
        run_on(model, command).exits(2).complains("<stdin>:3:").complains("n = 2");
    }
}

#[test]
fn formulas_and_specs_are_read_from_files() {
    let scratch = Scratch::new();
    let formula = scratch.write("f.dhs", "\u{feff}-- at most K steps\r\nalways(busy -> len <= K)\r\n");
    run_on(PULSE, &format!("check - -f @{formula} -D K=3")).exits(0);
    let specs =
        scratch.write("s.smv", "FORMULA brief(f, k) := always(f -> len <= k);\nDHSSPEC NAME b := brief(busy, 2)");
    let result = run_on(PULSE, &format!("check - --specs {specs} --json")).exits(1).first();
    assert_eq!((&result["name"], &result["line"], &result["interval"]), (&json!("b"), &json!(2), &json!([0, 2])));
}

#[test]
fn a_leading_forall_names_its_failing_value() {
    let model = "MODULE main VAR a : array 1..3 of boolean; INVAR a[1] & a[3]";
    assert_eq!(
        run_on(model, "check - --json -f 'forall i in 1..3 : always(a[i])'").first()["bindings"],
        json!({"i": 2})
    );
}

#[test]
fn both_engines_decide_and_the_explicit_one_never_borrows_an_answer() {
    for engine in ["symbolic", "explicit"] {
        let formulas = "-f 'always(busy -> len <= 3)' -f 'always(busy -> len <= 2)'";
        assert_eq!(
            run_on(PULSE, &format!("check - --json --engine {engine} {formulas}")).verdicts(),
            ["holds", "violated"]
        );
    }
    let result = run("sat --json --engine explicit 'sometime(<E>(p & <Ebar> q))'").exits(3).first();
    assert_eq!((&result["verdict"], &result["code"]), (&json!("unknown"), &json!("unsupported")));
}

#[test]
fn sat_and_equiv_in_each_logic() {
    let cases = [
        ("sat 'sometime(maximal(t[3]) & len = 3)'", "sat", 0),
        ("sat 'always(p) & sometime(!p)'", "unsat", 1),
        ("sat --logic ltl 'G F p & F G !p'", "unsat", 1),
        ("sat --logic chl 'bind x. F{<= 2} (p & P x)'", "sat", 0),
        ("equiv 'always(p -> len <= 2)' '!sometime(p & len = 3)'", "equivalent", 0),
        ("equiv 'always(p -> len <= 2)' 'always(p -> len <= 3)'", "different", 1),
        ("equiv 'sometime(p & q)' 'sometime(p)'", "different", 1),
        ("equiv p p", "equivalent", 0),
        ("equiv --logic ltl 'p U q' 'q | p & X (p U q)'", "equivalent", 0),
        ("equiv --logic chl 'bind x. F (p & P x)' 'bind y. F p'", "equivalent", 0),
    ];
    for (arguments, verdict, code) in cases {
        let result = run(&format!("{arguments} --json")).exits(code).first();
        assert_eq!(result["verdict"], verdict, "{arguments}");
        assert_eq!(result["replayed"] == true, ["sat", "different"].contains(&verdict), "{arguments}");
    }
}

#[test]
fn a_saved_counterexample_evaluates_as_it_was_found() {
    let saved = run(&format!("check {SCHEDULER} --spec patience --json"));
    let formula = "-f 'always(p[1].state = request -> len <= K)'";
    for input in [saved.out.clone(), saved.first()["trace"].to_string()] {
        assert_eq!(
            run_on(&input, &format!("eval --trace - --json {formula} -D K=8")).exits(1).first()["interval"],
            json!([1, 9])
        );
        run_on(&input, "eval --trace - -f 'sometime(p[1].state = request & len = 9)'").exits(0);
        let misspelt = run_on(&input, "eval --trace - --json -f 'always(p[1].state != reqest)'");
        assert_eq!(misspelt.exits(0).complains("did you mean `request`?").warnings(), ["unseen-symbol"]);
        run_on(&input, "eval --trace - --deny-warnings -f 'always(p[1].state != use)'").exits(0);
    }
}

#[test]
fn a_violation_whose_trace_is_too_long_to_save_is_reported_without_it() {
    let model = "MODULE main VAR t : 0..299; ASSIGN init(t) := 0; next(t) := (t + 1) mod 300;";
    let result = run_on(model, "check - --json -f 'always(dur(t = 0) < pow(2, 48))'").exits(1).first();
    assert_eq!((result["code"].as_str(), result.get("trace")), (Some("untraced"), None));
    assert!(run_on(model, "check - --json -f 'always(dur(t = 0) < pow(2, 40))'").exits(1).first()["trace"].is_object());
}

#[test]
fn an_invariant_covers_dead_ends_unless_it_reads_a_next_value_that_can_change() {
    let model = "MODULE main FROZENVAR k : boolean; VAR x : boolean; INIT !x & !k TRANS !x
        INVARSPEC x -> next(k)  INVARSPEC x -> next(TRUE) & k  INVARSPEC x -> k & next(x) = next(x)";
    assert_eq!(run_on(model, "check - --json").verdicts(), ["violated", "violated", "holds"]);
}

#[test]
fn info_names_each_fragment_and_its_engines() {
    let info = run_on(
        PULSE,
        "info - --json -f 'always(busy -> <Bbar>{<= 3} right(!busy))' -f '<A><E> busy' -f '[A]<L>{<= 0} busy'",
    );
    let info = info.exits(0).json();
    assert_eq!((&info["reachable"], &info["deadlock"], &info["has_trace"]), (&json!("5"), &json!(false), &json!(true)));
    let engines: Vec<_> = info["specs"].as_array().unwrap().iter().map(|spec| spec["engines"].clone()).collect();
    assert_eq!(engines, [json!(["symbolic", "explicit"]), json!(["symbolic"]), json!([])]);
    assert!(info["specs"][2]["complexity"].as_str().unwrap().contains("undecidable"));
}

#[test]
fn a_translation_reads_back_with_the_same_meaning() {
    for target in ["chl", "schl", "chl2", "mnf"] {
        let text = run(&format!("translate 'always(p -> len <= 2)' --to {target}")).exits(0).out;
        for (word, code) in [("p; p; cycle{!p}", 0), ("!p; p; p; p; cycle{!p}", 1)] {
            run_on(&text, &format!("eval --logic chl --word '{word}' -f @-")).exits(code);
        }
    }
}

#[test]
fn an_undecidable_constraint_gets_only_what_can_be_proved() {
    let verdict = |formula: &str| run_on(PULSE, &format!("check - --json -f '{formula}'")).first();
    // The current interval is a point, so the constraint is a plain bound.
    assert_eq!(verdict("[A][A](point & busy -> <A>{<= 3} right(!busy))")["verdict"], "holds");
    assert_eq!(verdict("[A][A](point & busy -> <A>{<= 2} right(!busy))")["verdict"], "violated");
    // True without the constraint; false whatever the constraint.
    assert_eq!(verdict("[A][A][L]{>= 0}(busy -> len <= 3)")["verdict"], "holds");
    assert_eq!(verdict("[A][A](len > 1 -> <L>{>= 0}(busy & len > 3))")["verdict"], "violated");
    let unknown = run_on(PULSE, "check - --json -f '[A][A](left(t = 0) & right(t = 0) -> <A>{= 0} right(t = 0))'")
        .exits(3)
        .first();
    let reason = unknown["reason"].as_str().unwrap();
    assert_eq!(unknown["code"], "undecidable");
    assert!(reason.contains("`<A>{= 0}` at <formula>:1:38") && reason.contains("<A>(len"), "{reason}");
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let script = run("completions bash").exits(0).out;
    for command in ["check", "sat", "equiv", "eval", "info", "translate", "bound", "export", "completions"] {
        run(&format!("{command} --help")).exits(0).prints("Example").prints(&format!("  dhs-sym {command} "));
        assert!(script.contains(command));
    }
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_flags_and_values() {
    let script = Scratch::new();
    let path = script.write("completion", run("completions bash").out);
    for (line, expected) in [("eq", "equiv"), ("check --en", "--engine"), ("translate --to m", "mnf")] {
        let typing = format!(
            r#"source {path}; COMP_WORDS=(dhs-sym {line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            $(complete -p dhs-sym | sed 's/.*-F //') "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD - 1]}}"
            echo "${{COMPREPLY[@]}}""#
        );
        let offered =
            crate::support::Run::from(std::process::Command::new("bash").args(["-c", &typing]).output().unwrap());
        assert_eq!(offered.out.trim(), expected, "{line}: {}", offered.err);
    }
}

#[test]
fn info_lists_timers_even_where_it_cannot_count_their_states() {
    let model = "MODULE main IVAR go : boolean; VAR wait : 0..900000000; sum : 0..700000000;
        ASSIGN init(wait) := 0; next(wait) := go ? 0 : min(wait + 1, 900000000);
        init(sum) := 1; next(sum) := (sum + sum / 2 + 1) mod 700000001;";
    let run = run_on(model, "info - --json --timeout 3").exits(3);
    assert_eq!(
        (run.each("timers", "name"), run.each("other_counters", "name")[0].as_str()),
        (vec!["wait".into()], "sum")
    );
    let info = run.json();
    assert_eq!(
        (info.get("reachable"), info["deadlock"].as_bool(), info["has_trace"].as_bool()),
        (None, Some(false), Some(true))
    );
}
