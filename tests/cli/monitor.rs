//! `monitor` and `bound --log`.

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use crate::support::{Run, Scratch, command, run, run_on};

const VALVE: &str = "bench-models/valve.csv --time time --step 10ms";

/// One row for each character of the columns' texts.
fn table(columns: &[(&str, &str)]) -> String {
    let row = |step: usize| columns.iter().map(|(_, values)| &values[step..=step]).collect::<Vec<_>>().join(",") + "\n";
    let header = columns.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(",");
    format!("{header}\n{}", (0..columns[0].1.len()).map(row).collect::<String>())
}

fn monitor(log: &str, flags: &str) -> Run {
    run_on(log, &format!("monitor - --json {flags}"))
}

#[test]
fn failures_have_their_times_and_reasons() {
    let spec = "-f 'answered(close, valve = closed, 250ms)'";
    let result = run(&format!("monitor {VALVE} {spec} --json")).exits(1).first();
    assert_eq!((&result["steps"], &result["decided_at"]), (&json!(701), &json!(345)));
    assert_eq!((&result["violations"], &result["pending"]), (&json!([[320, 320]]), &json!([[690, 690]])));
    assert_eq!(result["failures"][0]["times"], json!(["3.2s", "3.2s"]));
    assert!(result["failures"][0]["explanation"].to_string().contains("valve = closed") && result["trace"].is_null());
    run(&format!("monitor {VALVE} {spec}"))
        .prints("It fails at step 320 (3.2s)")
        .prints("closing")
        .prints("pending: step 690");

    run(&format!("monitor {VALVE} -f 'always(pressure < 4)'")).prints("20 failures").prints("each of steps 340..359 (");
    let text =
        run(&format!("monitor {VALVE} -f 'at_most(valve = closing, 90ms)'")).exits(1).prints("3 failures in 701 steps");
    text.prints("steps 321..351 (3.21s..3.51s): ").prints("the length is 10");
}

#[test]
fn the_verdict_comes_as_soon_as_the_future_cannot_change_it() {
    let log = table(&[("p", "1111000000"), ("q", "0000001000")]);
    for (formula, verdict, at) in [
        ("always(len >= 60 -> 20 * dur(p) <= len)", "violated", Some(3)),
        ("always(len >= 80 -> 20 * dur(p) <= len)", "open", None),
        ("always(len = 1000000 -> dur(p) >= 999997)", "violated", Some(7)),
        ("sometime(all(!p) & len = 3) | at_most(q, 1000000000)", "holds", Some(6)),
        ("answered(q, p, 5) & always(point -> !p | left(<Abar>(len <= 4 & [Ebar] false)))", "violated", Some(6)),
        ("always(<D> q & len >= 40 -> 2 * dur(p) <= len)", "open", None),
        ("always(<B>(len = 6 & left(p)) -> 3 * dur(p) <= len + 4)", "violated", None),
        ("duty(p, 1000000, 1000000)", "holds", Some(0)),
    ] {
        let result = monitor(&log, &format!("-f '{formula}'")).exits((verdict == "violated").into()).first();
        assert_eq!((&result["verdict"], result["decided_at"].as_u64()), (&json!(verdict), at), "{formula}");
    }
}

#[test]
fn a_long_wait_costs_nothing() {
    let log = "t,p,q\n0,1,0\n1000000,0,0\n2000000,0,1\n";
    for formula in
        ["at_most(p, 10s)", "always(!chop(all(p) & len > 3, point))", "always(len >= 1s -> 3 * dur(p) <= 2 * len)"]
    {
        let result = monitor(log, &format!("--time t --step 1ns -f '{formula}'")).exits(1).first();
        assert_eq!((&result["steps"], &result["violations"][0][0]), (&json!(2_000_000_000_000_001_u64), &json!(0)));
    }
}

#[test]
fn events_and_exact_delays_cost_nothing_either() {
    let log = "t,p,q\n0,0,0\n10,1,0\n11,0,0\n550,0,1\n551,0,0\n1000,1,1\n1001,0,1\n1200,1,1\n9000,1,1\n";
    let ring = "G (p -> G [0,539] !q & F [540,540] q)";
    for (formula, rows, at) in [
        ("starts(p, 2, 1h)", 9, Some(1_200_000)),
        ("starts(p, 3, 1h)", 9, None),
        // No rise can follow a step with p.
        ("recurs(rises(p), 1h)", 9, Some(4_799_999)),
        ("recurs(rises(p), 1h)", 8, None),
        ("answered(rises(p), rises(q), 10min)", 9, Some(1_799_999)),
        ("apart(rises(p), 5min)", 9, Some(1_200_000)),
        ("always(len = 1min -> dur(falls(p)) >= 2)", 3, None),
        ("always(len >= 10min -> 500000 * dur(rises(p)) <= len)", 9, Some(1_000_000)),
        (ring, 5, None),
        (ring, 9, Some(1_000)),
    ] {
        let (log, logic) = (
            log.lines().take(rows + 1).collect::<Vec<_>>().join("\n") + "\n",
            if formula == ring { "ltl" } else { "dhs" },
        );
        let step = if formula == ring { "1s" } else { "1ms" };
        let result = monitor(&log, &format!("--time t --step {step} --logic {logic} -f '{formula}'"))
            .exits(at.is_some().into())
            .first();
        assert_eq!(result["decided_at"].as_u64(), at, "{formula}");
    }
    // The second step of a press bans the bell that the first one needs.
    assert_eq!(
        monitor(
            "t,p,q\n0,0,0\n10,1,0\n11,0,0\n",
            "--time t --step 1ms --logic ltl -f 'G (p -> G [0,539999] !q & F [540000,540000] q)'"
        )
        .exits(1)
        .first()["decided_at"],
        10_001
    );
}

#[test]
fn a_specs_file_gives_all_its_linear_specs() {
    let (scratch, log) =
        (Scratch::new(), table(&[("req[1]", "1000"), ("req[2]", "0100"), ("ack", "1000"), ("Door open", "0010")]));
    let specs = "DEFINE door := col(\"Door open\"); unused := nowhere;
        DHSSPEC NAME each := forall i in 1..2 : answered(req[i], ack, K)
        LTLSPEC G (door -> O ack) INVARSPEC door -> req[1] SPEC AG ack";
    let run = monitor(&log, &format!("--specs {} -D K=2", scratch.write("specs.smv", specs))).exits(1);
    assert_eq!(run.verdicts(), ["violated", "holds", "violated", "skipped"]);
    assert_eq!((&run.first()["violations"], &run.first()["bindings"]), (&json!([[1, 1]]), &json!({"i": 2})));
    assert_eq!(run.json()["results"][2]["violations"], json!([[2, 2]]));
}

#[test]
fn columns_are_numbers_or_symbols() {
    let log = "a,b,mode,n\n0.1,0.2,IDLE,7\n0.15,0.15,Door open,-7\n";
    let invariant = |condition: &str| monitor(log, &format!("-f 'always({condition})'"));
    for condition in ["a + b = 0.3", "a < 1 & a > 0", "mode in {idle, \"door open\"}", "n / 2 in {3, -3}", "abs(n) = 7"]
    {
        assert_eq!(invariant(condition).exits(0).verdicts(), ["open"], "{condition}");
    }
    invariant("a = b").exits(1);
    invariant("a / 2 < 1").exits(2).complains("line 2").complains("whole numbers");
    invariant("mode > 1").exits(2).complains("`mode` is `IDLE`, but a number is needed");
    invariant("mdoe = idle").exits(2).complains("did you mean `mode`?");
    monitor("mode\nidle\nidle\n", "-f 'always(mdoe = idle)'").exits(2).complains("did you mean `mode`?");
    invariant("nn = 7").exits(2).complains("did you mean `n`?");
    invariant("mode != idel").exits(2).complains("did you mean `IDLE`?");
    assert_eq!(invariant("mode != broken").warnings(), [""; 0]);
}

#[test]
fn a_premise_that_never_occurs_draws_a_warning() {
    let log = table(&[("p", "0000"), ("q", "0011")]);
    for (formula, is_vacuous) in
        [("answered(p, q, 1)", true), ("recurs(q, 9)", true), ("answered(q, q, 1)", false), ("at_least(q, 2)", false)]
    {
        let run = monitor(&log, &format!("-f '{formula}'")).exits(0);
        assert_eq!(run.warnings() == ["vacuous"], is_vacuous, "{formula}");
        assert_eq!(run.first()["vacuous"] == "premise", is_vacuous);
    }
    monitor(&log, "-f 'at_most(p, 1)' --deny-warnings").exits(3);
}

#[test]
fn a_bad_row_loses_no_result() {
    let log = "p,q\n1,0\n1,0\n0,0\nmaybe,0\n1,0\n";
    let run =
        monitor(log, "-f 'at_most(p, 1)' -f 'at_most(q, 1)'").exits(2).complains("<stdin>, line 5: `p` is `maybe`");
    assert_eq!(run.verdicts(), ["violated", "unknown"]);
    assert_eq!((&run.first()["violations"], &run.json()["error"]["line"]), (&json!([[0, 1]]), &json!(5)));

    let scratch = Scratch::new();
    let run = monitor(log, &format!("-f 'at_most(p, 2)' --junit {}", scratch.path("junit"))).exits(2);
    assert_eq!((&run.first()["code"], &run.first()["steps"]), (&json!("bad-log"), &json!(3)));
    assert!(scratch.read("junit").contains("line 5: `p` is `maybe`"));
}

#[cfg(unix)]
#[test]
fn a_stream_reports_at_once_and_can_be_interrupted() {
    let mut child = command("monitor - -f 'at_most(p, 1)' -f 'at_most(p, 9)'").spawn().unwrap();
    let (mut rows, mut out) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    rows.write_all(b"p\n0\n1\n1\n").unwrap();
    assert!(out.next().unwrap().unwrap().starts_with("fails  at_most(p, 1)  steps 1..2: "));
    // SAFETY: it only sends a signal, to a child that has not been reaped.
    unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGINT) };
    let rest = out.map(Result::unwrap).collect::<Vec<_>>().join("\n");
    assert!(rest.contains("1 failure in the first 3 steps") && rest.contains("interrupted"), "{rest}");
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn the_text_of_a_log_stays_text() {
    let (scratch, log) = (Scratch::new(), "<b>,p\n<script>&\u{1b}[0m\u{ffff},1\n]]>,1\n");
    let outputs = ["html", "junit", "vcd"].map(|format| format!("--{format} {}", scratch.path(format))).join(" ");
    let run = run_on(log, &format!("monitor - -f 'always(point -> col(\"<b>\") = fine)' {outputs}")).exits(1);
    assert!(run.out.contains("<script>") && !run.out.contains('\u{1b}'));
    for page in ["html", "junit"].map(|format| scratch.read(format)) {
        assert!(
            page.contains("&lt;script&gt;&amp;") && !page.contains("<b>") && page.contains("Every failure"),
            "{page}"
        );
    }
    assert!(!scratch.read("junit").contains('\u{ffff}'));
    assert!(scratch.read("vcd").contains("$enddefinitions"));
}

#[test]
fn a_dump_is_read_by_its_name() {
    let dump = "monitor bench-models/handshake.vcd -f 'answered(req, ack, 3)' --json";
    run(dump).exits(2).complains("--clock");
    run(&format!("{dump} --clock clk")).exits(2).complains("`tb.dut.ack` is x or z at step 0 (5ns)");
    let result = run(&format!("{dump} --clock clk --undefined 0")).exits(1).first();
    assert_eq!((&result["violations"], &result["failures"][0]["times"][0]), (&json!([[5, 5]]), &json!("55ns")));
    assert_eq!(run(&format!("{dump} --step 25ns --undefined hold")).exits(3).first()["code"], "undersampled");
}

#[test]
fn bound_gives_the_worst_case() {
    let bound = |formula: &str| run(&format!("bound --log {VALVE} --param K -f '{formula}' --json")).exits(0).json();
    let slowest = bound("answered(close, valve = closed, K)");
    assert_eq!((&slowest["value"], &slowest["interval"]), (&json!(32), &json!([320, 320])));
    assert_eq!(bound("at_least(valve = closing, K)")["value"], 17);
    assert_eq!(bound("always(len >= 2s -> K * dur(valve = closing) <= len)")["value"], 6);
    run_on("p\n1\n1\n0\n", "bound --log - --param K -f 'at_most(p, K)'").exits(0).prints("K = 2");
    run_on("p\n1\n2\n", "bound --log - --param K -f 'at_most(p, K)'").exits(2).complains("line 3");
    run("bound bench-models/scheduler.smv --param M --time t").exits(2);
}
