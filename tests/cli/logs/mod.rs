//! Logs that can be read in two ways, or only in part: no verdict rests on a guess in silence.

mod checkers;
mod dumps;
mod layouts;
mod model;
mod times;

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use crate::support::{Run, Scratch, command, run_on};

fn monitor(log: &str, flags: &str) -> Run {
    run_on(log, &format!("monitor - --json {flags}"))
}

#[test]
fn a_separator_of_thousands_is_never_taken_for_the_decimal_mark() {
    let spec = "-f 'always(v > 900)'";
    let log = "t;v\n0;1.234\n1;999\n2;1.234,5\n";
    monitor(log, spec).exits(2).complains("line 2: `1.234` may be 1.234 or 1234").complains("--decimal-mark");
    monitor(log, &format!("{spec} --decimal-mark ,")).exits(0);
    monitor("t;v\n0;999,5\n1;1.234\n", spec).exits(0);
    monitor("t;v\n0;999.5\n1;1.234\n", spec).exits(1);
    monitor("t;v\n0;999\n1;1.234", spec).exits(2).complains("may be");
    monitor("t;v\n0;1\n1.000;1\n", &format!("{spec} --time t --step 1s")).exits(2).complains("may be");
    for log in ["t\tv\n0\t1.234\n1\t1.234,5\n", "t;v\n0;1,234\n1;1,234.5\n", "t,v\n0,1.234\n1,1.234.567"] {
        assert_eq!(monitor(log, spec).exits(2).complains("line 3").complains("--decimal-mark").verdicts(), ["unknown"]);
    }
}

#[test]
fn no_pass_rests_on_a_last_line_that_may_be_cut_short() {
    for (rows, formula, code, doubt) in [
        ("100\n2,1", "always(v < 500)", 3, "unended"),
        ("99\n2,1", "sometime(v < 50)", 3, "unended"),
        ("99\n2", "always(v < 500)", 3, "cut-short"),
        ("99\n2,", "always(v < 500)", 3, "cut-short"),
        ("99\n2,1", "always(v > 50)", 1, "unended"),
        ("closed\n2,op", "always(v in {closed, \"open\"})", 1, "unended"),
        ("99\n2,70", "always(v > 50)", 0, ""),
        ("1\n2,70", "always(v > 50)", 1, ""),
        ("99\n2,\"1\"", "always(v > 50)", 1, ""),
        ("1\n2,0", "always(v)", 1, ""),
        ("100\n2,1", "always(t < 9)", 0, ""),
    ] {
        let (log, spec) = (format!("t,v\n1,{rows}"), format!("-f '{formula}'"));
        let run = monitor(&log, &spec).exits(code);
        assert_eq!([run.warnings(), run.each("results", "code")].concat().concat(), doubt, "{rows}");
        assert_eq!(monitor(&log, &format!("{spec} --partial")).exits(code % 3).warnings(), [""; 0]);
    }
    run_on("v\n100\n1", "bound --log - --param K -f 'always(v <= K)'").exits(3);
}

#[test]
fn a_name_that_is_a_column_and_a_value_is_refused() {
    for title in ["Closed (s)", "CLOSED", "closed"] {
        let log = format!("Valve,{title}\nopen,1\nclosed,1\n");
        let always = |condition: &str| monitor(&log, &format!("-f 'always({condition})'"));
        for condition in
            ["valve != closed", "closed != valve", "valve in {open, closed}", "valve = (valve = open ? open : closed)"]
        {
            assert_eq!(
                always(condition).exits(2).complains("line 3: `closed` may be the column").verdicts(),
                ["unknown"]
            );
        }
        always("valve != \"closed\"").exits(1);
        always(&format!("valve != col(\"{title}\")")).exits(0);
    }
}

#[test]
fn a_column_that_is_compared_with_a_number_has_numbers() {
    let always = |cell: &str, rest: &str| monitor(&format!("fault,p\n0,1\n{cell},1\n"), &format!("-f 'always({rest}"));
    for condition in ["fault != 1", "fault != 0.5", "!(fault in {1, 2})", "fault != (p ? 1 : 2)", "fault != p + 1"] {
        always("NaN", &format!("{condition})'")).exits(2).complains("line 3: `fault` is marked as missing");
        always("NaN", &format!("{condition})' --undefined hold")).exits(0);
        always("#DIV/0!", &format!("{condition})'")).exits(2).complains("but a number is needed");
    }
    always("nobody", "fault != \"1\")'").exits(0);
    always("none", "fault in {0, none})'").exits(0);
    always("TRUE", "fault != 1)'").exits(1);
}

#[test]
fn a_symbol_that_looks_like_a_slip_is_refused() {
    let always = |condition| {
        monitor("a,mode,n\non,on,2\ndoor is open,off,2\n", &format!("-f 'always({condition})' -f 'always(n = 1)'"))
    };
    for (condition, cause) in [
        ("a != mdoe", "did you mean `mode`?"),
        ("a != door_is_open", "`a` is `door is open`, which may or may not be"),
        ("col(\"n\") != FAULT", "`n` has only numbers"),
    ] {
        assert_eq!(always(condition).exits(2).complains(cause).verdicts(), ["unknown", "violated"]);
    }
    assert_eq!(always("a != \"mdoe\" & a != broken").exits(1).verdicts()[0], "open");
}

#[test]
fn a_sign_or_an_index_is_part_of_a_name() {
    let always = |title: &str, name: &str| monitor(&format!("{title},z\n1,0\n"), &format!("-f 'always({name})'"));
    for (title, name) in [
        ("!ready", "ready"),
        ("/CS", "cs"),
        ("~rst", "rst"),
        ("V-", "col(\"V+\")"),
        ("a_1", "a[1]"),
        ("a[1]", "a"),
        ("a1_2", "a12"),
    ] {
        always(title, name).exits(2).complains("the log has no column");
    }
    for (title, name) in [("Motor On [1/s]", "motor_on"), ("A(1)", "a[1]"), ("! ready", "col(\"!Ready\")")] {
        always(title, name).exits(0);
    }
}

#[test]
fn a_constant_is_not_taken_for_a_column_in_another_case() {
    let brief =
        |header: &str, rest: &str| monitor(&format!("{header}\n2,0\n2,0\n"), &format!("-f 'at_most(state = {rest}"));
    for (header, name) in [("state,busy", "BUSY"), ("State,Busy", "BUSY"), ("state,BUSY", "busy")] {
        brief(header, &format!("{name}, 1)'")).exits(2).complains("may be the column").complains("-D");
        brief(header, &format!("{name}, 1)' -D {name}=2")).exits(1);
    }
    brief("State,Busy", "busy, 1)'").exits(0);
}

#[test]
fn a_define_must_agree_with_the_column_that_it_hides() {
    let (scratch, log) = (Scratch::new(), "x,Hot,temp\n0,no,20\n7,yes,60\n7,no,70\n");
    let with = |specs: &str| monitor(log, &format!("--specs {}", scratch.write("specs.smv", specs)));
    with("DEFINE x := 0; INVARSPEC x < 2").exits(2).complains("line 3: the DEFINE `x` is `0` at step 1");
    with("DEFINE hot := temp > 50; INVARSPEC hot | temp < 99").exits(2).complains("line 4: the DEFINE `hot`");
    with("DEFINE hot := temp = 60; TEMP := 99; INVARSPEC hot | temp < TEMP").exits(0);
    with("DEFINE hot := temp > 50; INVARSPEC x < 9").exits(0);
}

#[test]
fn next_is_refused_where_it_stands() {
    let scratch = Scratch::new();
    let specs = scratch.write("specs.smv", "INVARSPEC x < 9\n\nINVARSPEC next(x) > x\n");
    monitor("x\n1\n", &format!("--specs {specs}")).exits(2).complains("`next` cannot").complains("specs.smv:3");
}

#[test]
fn bound_looks_past_a_value_at_which_two_atoms_are_one() {
    for (rows, formula, value) in [
        ("-5\n-7", "always(x <= K) & sometime(!(x <= 0))", -5),
        ("0\n-7", "always(x <= K) & sometime(!(x <= 0))", 1),
        ("-5\n-7", "sometime(!(x <= 0)) & sometime(!(x <= 1)) & always(x <= K)", -5),
        ("-5\n-7", "always(x <= K / 4) & sometime(!(x <= 0))", -23),
        ("2\n2", "always(x >= K) & answered(x = 2, !(x >= 1), 9)", 2),
    ] {
        let run = run_on(&format!("x\n{rows}\n"), &format!("bound --log - --param K -f '{formula}' --json"));
        assert_eq!(run.exits(0).json()["value"], value, "{formula}");
    }
}

#[test]
fn lists_that_could_not_be_made_are_not_complete() {
    let spec = "-f 'always(left(!b) & left_next(a) -> 4 * dur(!c) >= len + 1)'";
    let log = "a,b,c\n1,0,1\n1,0,1\n0,0,1\n0,1,0\n";
    assert_eq!(monitor(log, spec).exits(3).first()["complete"], false);
    run_on(log, &format!("monitor - {spec}")).prints("4 steps were read");
}

#[test]
fn failures_past_the_limit_are_counted_once() {
    let tally = |formula: &str| {
        run_on("t,p,q\n0,1,0\n1200,0,1\n", &format!("monitor - --time t --step 1ms -f '{formula}'")).exits(1)
    };
    tally("at_most(p, 2) & always(point -> q)").prints("  1 failure in");
    tally("always(point -> q)").prints("  1200000 failures in");
    tally("always(point -> q) & always(point -> !p)").prints("  at most 1400000 failures in");
}

#[test]
fn a_spec_that_times_out_leaves_the_others_their_reasons() {
    let specs = "-f 'at_most(p, 2min)' -f 'always(chop(p, q) -> len <= 120000)'";
    let run = monitor("t,p,q\n0,1,0\n86400,0,1\n", &format!("--time t --step 1ms --timeout 1 {specs}")).exits(1);
    assert_eq!(run.verdicts(), ["violated", "unknown"]);
    assert!(run.first()["explanation"].to_string().contains("the length is 120001"), "{}", run.out);
}

#[test]
fn a_stream_without_the_header_says_what_it_lacks() {
    let mut child = command("monitor - --json -f 'at_most(qq, 1)'").spawn().unwrap();
    let (mut rows, mut err) = (child.stdin.take().unwrap(), BufReader::new(child.stderr.take().unwrap()).lines());
    rows.write_all(b"p,q\n1,1\n1,1\n").unwrap();
    assert!(err.next().unwrap().unwrap().contains("nothing is checked yet, since so far the log has no column `qq`"));
    assert!(err.any(|line| line.unwrap().contains("did you mean `q`?")));
    rows.write_all(b"qq\n1\n1\n").unwrap();
    drop(rows);
    assert_eq!(Run::from(child.wait_with_output().unwrap()).exits(1).warnings(), [""; 0]);
}

#[test]
fn a_silent_stream_times_out_for_each_spec() {
    let mut child = command("monitor - --json --timeout 0.3 -f 'at_most(p, 1)' -f 'at_most(p, 2)'").spawn().unwrap();
    let _rows = child.stdin.take();
    let run = Run::from(child.wait_with_output().unwrap()).exits(3);
    assert_eq!(run.each("results", "formula"), ["at_most(p, 1)", "at_most(p, 2)"]);
}

#[test]
fn a_bad_row_has_the_fields_of_any_error() {
    let json = monitor("p\n1\n1\n2\n", "-f 'at_most(p, 1)' --error-format json").exits(2).json();
    assert_eq!((&json["line"], &json["errors"][0]["line"]), (&json!(4), &json!(4)));
    assert_eq!(json["results"][0]["verdict"], "violated");
    run_on("p\n1\n2\n", "monitor - -f 'at_most(p, 1)' --error-format json").exits(2).prints("\"line\":3");
}
