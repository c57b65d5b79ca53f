//! Logs that can be read in two ways, or only in part: no verdict rests on a guess in silence.

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use crate::support::{Run, command, run_on};

fn monitor(log: &str, flags: &str) -> Run {
    run_on(log, &format!("monitor - --json {flags}"))
}

/// A clock, and a vector of four bits.
fn dump(changes: &str, flags: &str) -> Run {
    let head = "$timescale 1ns $end $var wire 1 ! clk $end $var wire 4 % n $end $enddefinitions $end";
    monitor(&format!("{head}\n{changes}\n"), &format!("--format vcd --clock clk {flags}"))
}

#[test]
fn steps_are_not_counted_across_a_gap_in_the_clock() {
    let (start, off, on) = ("#0 0! b1 % #1 1! #2 0!\n", "#3 $dumpoff x! bx % $end\n", "#8 $dumpon 0! b1 % $end #9 1!");
    for undefined in ["", "--undefined hold", "--undefined 0", "--undefined 1"] {
        let flags = format!("-f 'at_most(n = 1, 1)' {undefined}");
        dump(&format!("{start}{off}{on}"), &flags).exits(2).complains("line 3: the clock `clk` is not recorded");
        assert_eq!(dump(&format!("{start}{off}#9"), &flags).exits(0).first()["steps"], 1);
        assert_eq!(dump(&format!("#0 0! b1 % {off}{on}"), &flags).exits(0).first()["steps"], 1);
    }
    let unknown = format!("{start}#3 x! #4 1!");
    dump(&unknown, "-f 'at_most(n = 1, 1)'").exits(2).complains("`clk` is x or z, so the steps after step 0");
    assert_eq!(dump(&unknown, "-f 'at_most(n = 1, 1)' --undefined hold").exits(1).first()["steps"], 2);
}

#[test]
fn a_vector_is_signed_on_request() {
    let changes = "#0 0! b1101 % #1 1! #2 0! b10 % #3 1!";
    for condition in ["n >= 0", "n > -2", "n != -3"] {
        let spec = format!("-f 'always({condition})'");
        assert_eq!(
            dump(changes, &spec).exits(0).complains("is 13 here").complains("--signed n").warnings(),
            ["unsigned"]
        );
        assert_eq!(dump(changes, &format!("{spec} --signed n")).exits(1).first()["violations"], json!([[0, 0]]));
        assert_eq!(dump("#0 0! b111 % #1 1!", &spec).exits(0).warnings(), [""; 0]);
    }
    assert_eq!(dump(changes, "-f 'always(n > 0)'").exits(0).warnings(), [""; 0]);
    dump(changes, "-f 'always(n > 0)' --signed count").exits(2).complains("no signal `count`");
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
fn a_last_line_without_an_end_draws_a_warning_where_it_may_matter() {
    for (rows, condition, code, is_doubted) in [
        ("100\n2,1", "v > 50", 1, true),
        ("99\n2,1", "v > 50", 1, true),
        ("100\n2,1", "v < 500", 0, true),
        ("closed\n2,op", "v in {closed, open}", 1, true),
        ("99\n2,70", "v > 50", 0, false),
        ("1\n2,70", "v > 50", 1, false),
        ("99\n2,\"1\"", "v > 50", 1, false),
        ("1\n2,0", "v", 1, false),
    ] {
        let (log, spec) = (format!("t,v\n1,{rows}"), format!("-f 'always({condition})'"));
        assert_eq!(monitor(&log, &spec).exits(code).warnings() == ["unended"], is_doubted, "{rows}");
        assert_eq!(monitor(&format!("{log}\n"), &spec).exits(code).warnings(), [""; 0]);
    }
    let bound = |log| run_on(log, "bound --log - --param K -f 'always(v >= K)' --json").exits(0).warnings();
    assert_eq!(bound("v\n99\n1"), ["unended"]);
    assert_eq!(bound("v\n1\n99"), [""; 0]);
}

#[test]
fn a_date_and_a_time_of_day_make_one_time() {
    let log = "Date,Time,p\n2031-01-01,10:00:00,1\n,10:00:01,1\n2031-01-02,10:00:02,0\n";
    let timed = |log: &str, columns: &str| monitor(log, &format!("{columns} --step 1s -f 'at_most(p, 3)'"));
    assert_eq!(timed(log, "--time date --time time").exits(1).first()["violations"], json!([[0, 86401]]));
    timed(log, "--time time").exits(2).complains("line 4").complains("--time 'Date' --time 'Time'");
    timed(log, "--time date").exits(2).complains("line 3").complains("--time 'Date' --time 'Time'");
    assert_eq!(timed(log, "--time time --time-format %H:%M:%S").exits(0).first()["steps"], 3);
    assert_eq!(timed(&log.replace("01-02", "01-01"), "--time time").exits(0).first()["steps"], 3);
}

#[test]
fn times_that_do_not_fit_the_step_are_not_passed_over() {
    let warnings = |log| monitor(log, "--step 1s -f 'at_most(p, 2s)'").exits(0).warnings();
    assert_eq!(warnings("time,p\n0,1\n5,0\n6,0\n"), ["unused-time"]);
    assert_eq!(warnings("Time (ms),p\n0,1\n1,0\n2,0\n"), ["unused-time"]);
    assert_eq!(warnings("Time (ms),p\n500,1\n1510,0\n2490,0\n"), [""; 0]);
    assert_eq!(warnings("time to close,p\n0,1\n5,0\n6,0\n"), [""; 0]);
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
    always("none", "fault != \"1\")'").exits(0);
    always("none", "fault in {0, none})'").exits(0);
    always("TRUE", "fault != 1)'").exits(1);
}

#[test]
fn a_symbol_that_is_nearly_a_column_draws_a_warning() {
    let always = |condition| monitor("a,mode\non,on\nmore,off\n", &format!("-f 'always({condition})'"));
    assert_eq!(always("a != mdoe").exits(0).complains("did you mean `mode`?").warnings(), ["unseen-symbol"]);
    assert_eq!(always("a != \"mdoe\"").exits(0).warnings(), [""; 0]);
    assert_eq!(always("a in {on, more}").exits(0).warnings(), [""; 0]);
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
