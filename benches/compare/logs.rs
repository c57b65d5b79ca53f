//! `monitor` on a long log, against reading it with the `csv` crate and against Reelay.
//!
//! `REELAY_PYTHON` names a Python that has the `reelay` package, and `DHS_SYM_LOG_ROWS` sets the number of rows.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use serde_json::Value;

use crate::bench::Bench;
use crate::measure::{Cost, measure};
use crate::table::{heading, text};
use crate::tools::{CPU_LIMIT, dhs_sym};

/// Reelay cannot count, so the script adds up `duty`'s window for it. It prints each spec's first failing step.
const REELAY: &str = r#"
import collections, csv, json, sys, reelay
k, most = int(sys.argv[2]), int(sys.argv[3])
patterns = [f"not(once[{k}:{k}]({{req}}) and historically[0:{k}](not {{ack}}))",
            f"not(once[{k}:{k}]({{busy}}) and historically[0:{k}]({{busy}}))",
            f"{{load <= {most}}}"]
updates = [reelay.discrete_timed_monitor(pattern=pattern, condense=False).update for pattern in patterns]
first, window, load = [None] * 3, collections.deque([0] * k), 0
rows = csv.reader(open(sys.argv[1], newline=""))
next(rows)
for step, (_, req, ack, busy, leak) in enumerate(rows):
    window.append(leak == "1")
    load += window[-1] - window.popleft()
    row = {"req": req == "1", "ack": ack == "1", "busy": busy == "1", "load": load}
    for index, update in enumerate(updates):
        if not update(row)["value"] and first[index] is None:
            first[index] = step
print(json.dumps(first))
"#;

/// A row each millisecond, of which about three in four differ from the one before. The specs with a bound of 10
/// fail only in a stretch of 12 rows near the end of each million.
fn write_log(path: &Path, rows: u64) -> std::io::Result<()> {
    let (mut out, mut random) = (BufWriter::new(File::create(path)?), oorandom::Rand32::new(1));
    writeln!(out, "time,req,ack,busy,leak")?;
    for row in 0..rows {
        let mut now_and_then = |one_in: u32| random.rand_range(0..one_in) == 0;
        let values = match row % 1_000_000 {
            900_000..900_012 => [true, false, true, true],
            _ => [now_and_then(8), row % 8 == 0, row % 16 < 7, row % 4 == 0 && now_and_then(2)],
        };
        let [req, ack, busy, leak] = values.map(u8::from);
        writeln!(out, "{}.{:03},{req},{ack},{busy},{leak}", row / 1000, row % 1000)?;
    }
    out.flush()
}

fn thread_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer outlives the call.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

/// The crate's fastest way: one record of bytes, used again for each row.
fn read_only(path: &Path, rows: u64) -> f64 {
    let (started, mut record, mut count) = (thread_seconds(), csv::ByteRecord::new(), 0);
    let mut reader = csv::Reader::from_path(path).expect("the log has been written");
    while reader.read_byte_record(&mut record).expect("it is CSV") {
        count += 1;
    }
    assert_eq!(count, rows);
    thread_seconds() - started
}

fn patterns(bound: u64) -> Vec<String> {
    vec![
        format!("answered(req, ack, {bound})"),
        format!("at_most(busy, {bound})"),
        format!("duty(leak, {}, {bound})", 3 * bound / 10),
    ]
}

/// The cost, and the step at which each spec is violated.
fn monitor(log: &Path, formulas: &[String], flags: &[&str]) -> Option<(Cost, Value)> {
    let formulas = formulas.iter().flat_map(|formula| ["-f", formula]);
    let arguments: Vec<_> = ["monitor", text(log)].into_iter().chain(formulas).chain(flags.iter().copied()).collect();
    let (cost, report) = dhs_sym(&arguments, CPU_LIMIT)?;
    let results = report["results"].as_array()?;
    let is_answered = results.iter().all(|result| result["verdict"] != "unknown");
    is_answered.then(|| (cost, results.iter().map(|result| result["decided_at"].clone()).collect()))
}

fn reelay(log: &Path) -> Option<(Cost, Value)> {
    let run = measure(&std::env::var("REELAY_PYTHON").ok()?, &["-c", REELAY, text(log), "10", "3"], 2.0 * CPU_LIMIT)?;
    Some((run.cost, serde_json::from_str(&run.output).ok()?))
}

pub fn run(bench: &mut Bench) {
    let rows = std::env::var("DHS_SYM_LOG_ROWS").map_or(10_000_000, |rows| rows.parse().expect("a number of rows"));
    let folder = tempfile::tempdir().expect("a temporary folder");
    let log = folder.path().join("log.csv");
    write_log(&log, rows).expect("the log can be written");
    let reading = (0..3).map(|_| read_only(&log, rows)).fold(f64::MAX, f64::min);
    let line = |name: &str, seconds: f64, megabytes: String| {
        println!(
            "| {name} | {seconds:.2} | {megabytes} | {:.2} | {:.1} |",
            rows as f64 / seconds / 1e6,
            seconds / reading
        );
    };
    let show = |name: &str, run: &Option<(Cost, Value)>| match run {
        Some((cost, _)) => line(name, cost.seconds, format!("{:.0}", cost.megabytes)),
        None => println!("| {name} | - | - | - | - |"),
    };
    println!("{rows} rows. The patterns are `answered`, `at_most` and `duty`, in one pass.\n");
    heading(&["Run", "s", "MB", "Million rows a second", "Times the `csv` crate"]);
    line("The `csv` crate, only reading", reading, "-".into());
    let ours = monitor(&log, &patterns(10), &[]);
    show("Patterns, bound 10", &ours);
    show("Patterns, bound 10^6", &monitor(&log, &patterns(1_000_000), &[]));
    let timed = |step, bound| monitor(&log, &patterns(bound), &["--time", "time", "--step", step]);
    show("Patterns with `--time`, a step in each row", &timed("1ms", 10));
    show(
        "A ratio over a minute or more",
        &monitor(&log, &["always(len >= 60000 -> 4 * dur(leak) <= len)".into()], &[]),
    );
    let chop = "always(!chop(all(busy) & len > 10, right(req) & len = 2))";
    show("A `chop`, which takes the tester", &monitor(&log, &[chop.into()], &[]));
    let theirs = reelay(&log);
    show("Reelay, patterns, bound 10", &theirs);
    // Last, since its report is large, and a child's peak memory includes what this process holds when it forks.
    show("Patterns with `--time`, 10^6 steps in each row", &timed("1ns", 10_000_000));
    match ours.zip(theirs) {
        Some((ours, theirs)) => {
            bench.expect_same("the first failures in the log", &ours.1, &theirs.1);
            println!("\ndhs-sym takes {:.0} times as many rows a second as Reelay.", theirs.0.seconds / ours.0.seconds);
        }
        None => println!("\nReelay was not run: set REELAY_PYTHON to a Python that has the package `reelay`."),
    }
}
