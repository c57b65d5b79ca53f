//! Specs with two large constants, ratios, and invariants of counters that are too deep to explore.

use serde_json::Value;

use crate::bench::Bench;
use crate::measure::Cost;
use crate::table::{cells, heading, text};
use crate::tools::dhs_sym;

const CPU_LIMIT: f64 = 20.0;

/// Four clients pass a token on after at most 3 steps, so one of them holds it for at most half of the time.
const TOKEN: &str = "MODULE main
IVAR yield : boolean;
VAR turn : 1..4; used : 1..3;
DEFINE pass := yield | used = 3;
ASSIGN init(turn) := 1; next(turn) := pass ? turn mod 4 + 1 : turn;
  init(used) := 1; next(used) := pass ? 1 : used + 1;";

/// A leak lasts at most 2 SCALE steps, and the next is at least 30 SCALE steps away.
const BURNER: &str = "MODULE main
DEFINE SCALE := 1;
VAR leak : boolean; age : 1..30 * SCALE;
ASSIGN init(leak) := FALSE; init(age) := 1;
  next(leak) := leak & age = 2 * SCALE | !leak & age < 30 * SCALE ? FALSE : {FALSE, TRUE};
  next(age) := next(leak) != leak ? 1 : min(age + 1, 30 * SCALE);";

const COUNTER: &str = "MODULE main
IVAR load : boolean;
VAR x : unsigned word[32];
ASSIGN init(x) := 0ud32_0; next(x) := load ? 0ud32_999999999 : x = 0ud32_0 ? x : x - 0ud32_1;
INVARSPEC NAME invariant := x < 0ud32_1000000000
LTLSPEC NAME ltl := G x < 0ud32_1000000000
DHSSPEC NAME dhs := always(x < 0ud32_1000000000)";

pub fn run(bench: &mut Bench) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let [token, burner, counter] = [("token", TOKEN), ("burner", BURNER), ("counter", COUNTER)].map(|(name, model)| {
        let path = folder.path().join(format!("{name}.smv"));
        std::fs::write(&path, model).expect("the model can be written");
        text(&path).to_owned()
    });

    heading(&["Model", "Spec", "Tightest K", "Prove s", "MB", "Refute s", "MB", "`bound` s", "MB"]);
    for window in [600, 6_000, 600_000, 60_000_000] {
        let spec = format!("always(len <= {window} -> dur(turn = 1) <= K)");
        edge(bench, "token", &[&token, "-f", &spec], window / 2, -1);
    }
    for window in [600, 60_000_000] {
        let spec = format!("always(len = {window} -> dur(turn = 1) >= K)");
        edge(bench, "token", &[&token, "-f", &spec], window / 10, 1);
        let spec = format!("always(len >= {window} -> 2 * dur(turn = 1) <= len + K)");
        edge(bench, "token", &[&token, "-f", &spec], 3, -1);
    }
    for scale in [1, 10] {
        let spec = format!("always(len >= {} -> K * dur(leak) <= len)", 60 * scale);
        edge(
            bench,
            &format!("burner, SCALE = {scale}"),
            &[&burner, "-D", &format!("SCALE={scale}"), "-f", &spec],
            11,
            1,
        );
    }

    println!();
    heading(&["A 32-bit down-counter stays below its load", "s", "MB"]);
    for name in ["invariant", "ltl", "dhs"] {
        let cost = answered(bench, &["check", &counter, "--spec", name], "/results/0/verdict", "holds".into());
        println!("| {name} | {} |", cells(cost));
    }
}

/// A row for a spec that holds at `tightest`, and not one step `tighter`. The spec is the last argument.
fn edge(bench: &mut Bench, model: &str, arguments: &[&str], tightest: i64, tighter: i64) {
    let mut check = |value: i64, verdict: &str| {
        let define = format!("K={value}");
        let arguments = [&["check"], arguments, &["-D", &define, "--json-format", "2"]].concat();
        cells(answered(bench, &arguments, "/results/0/verdict", verdict.into()))
    };
    let (proof, refutation) = (check(tightest, "holds"), check(tightest + tighter, "violated"));
    let search = answered(bench, &[&["bound"], arguments, &["--param", "K"]].concat(), "/value", tightest.into());
    let spec = arguments[arguments.len() - 1];
    println!("| {model} | `{spec}` | {tightest} | {proof} | {refutation} | {} |", cells(search));
}

/// The cost of a command, if it ends in time. Its JSON must have `expected` at `pointer`.
fn answered(bench: &mut Bench, arguments: &[&str], pointer: &str, expected: Value) -> Option<Cost> {
    let (cost, report) = dhs_sym(arguments, CPU_LIMIT)?;
    bench.expect_same(&arguments.join(" "), &report.pointer(pointer), &Some(&expected));
    Some(cost)
}
