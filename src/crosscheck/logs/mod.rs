//! `monitor` against `check` on a model that plays the log and is then free, and counting against the tester.

mod formulas;
mod ratios;

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;

use self::formulas::{always, bodies};
use super::runner::for_all;
use crate::tuning::Tuning;
use crate::{Checker, Log, Logic, Source, Verdict};

const ATOMS: [&str; 3] = ["p", "q", "r"];

/// Each row's atoms as bits, and how often it stands.
type Runs = Vec<(u8, u64)>;
type Steps = (u64, u64);

fn runs(count: usize, longest: u64) -> impl Strategy<Value = Runs> {
    prop::collection::vec((0..8_u8, prop_oneof![3 => Just(1), 1 => 1..=longest]), 1..=count)
}

fn rows(runs: &Runs) -> Vec<u8> {
    runs.iter().flat_map(|&(row, count)| std::iter::repeat_n(row, count as usize)).collect()
}

#[derive(Debug, PartialEq)]
struct Answer {
    verdict: Verdict,
    decided_at: Option<u64>,
    violations: Vec<Steps>,
    pending: Vec<Steps>,
}

/// With times, each run is one row, and so one jump.
fn monitor(formula: &str, logic: Logic, runs: &Runs, has_times: bool, tuning: Tuning) -> Answer {
    let (mut text, mut time) = (String::from("t,p,q,r\n"), 0);
    for &(row, count) in runs {
        let offsets = if has_times { vec![0, count - 1] } else { (0..count).collect() };
        for offset in offsets.into_iter().take(if time + count == rows_in(runs) || !has_times { usize::MAX } else { 1 })
        {
            text += &format!("{},{},{},{}\n", time + offset, row & 1, row >> 1 & 1, row >> 2);
        }
        time += count;
    }
    let (checker, log) = (Checker::new().logic(logic), Log::stream("log", std::io::Cursor::new(text)));
    let (checker, log) =
        if has_times { (checker.step(std::time::Duration::from_secs(1)), log.time("t")) } else { (checker, log) };
    let report =
        checker.formula(Source::new("formula", formula)).monitor_with(&log, tuning).expect("the input is valid");
    assert_ne!(report.exit_code(), 4, "an internal error");
    let outcome = &report.outcomes()[0];
    let (violations, pending) = (outcome.violations().to_vec(), outcome.pending().to_vec());
    Answer { verdict: outcome.verdict(), decided_at: outcome.decided_at(), violations, pending }
}

fn rows_in(runs: &Runs) -> u64 {
    runs.iter().map(|&(_, count)| count).sum()
}

/// For each formula, `Some` of its value if it has that on every trace that starts with these rows.
fn forced(formulas: &[String], logic: Logic, rows: &[u8]) -> Vec<Option<bool>> {
    let atom = |(bit, name)| {
        let value =
            |(step, row): (usize, &u8)| format!("(t = {step} -> {}{name})", if row >> bit & 1 == 1 { "" } else { "!" });
        format!("VAR {name} : boolean; INVAR {}\n", rows.iter().enumerate().map(value).join(" & "))
    };
    let (atoms, end) = (ATOMS.iter().enumerate().map(atom).join(""), rows.len());
    let model = format!("MODULE main VAR t : 0..{end}; ASSIGN init(t) := 0; next(t) := min(t + 1, {end});\n{atoms}");
    let both = formulas.iter().flat_map(|formula| [formula.clone(), format!("!({formula})")]);
    let checker =
        both.fold(Checker::new().logic(logic), |checker, formula| checker.formula(Source::new("formula", formula)));
    let report = checker.check(&Source::new("log", model)).expect("the input is valid");
    let holds = report.outcomes().iter().map(|outcome| match outcome.verdict() {
        Verdict::Unknown => panic!("no answer: {:?}", outcome.reason()),
        verdict => verdict == Verdict::Holds,
    });
    holds.tuples().map(|(always, never)| (always || never).then_some(always)).collect()
}

/// Those that contain no other, merged where they share a step.
fn listed(intervals: Vec<Steps>) -> Vec<Steps> {
    let intervals = intervals.into_iter().sorted().dedup_by(|a, b| a.0 == b.0).collect_vec();
    let contains_other = |a: &Steps| intervals.iter().any(|b| a != b && a.0 <= b.0 && b.1 <= a.1);
    let least = intervals.iter().copied().filter(|a| !contains_other(a)).sorted();
    least.coalesce(|a, b| if b.0 <= a.1 { Ok((a.0, b.1)) } else { Err((a, b)) }).collect()
}

fn assert_verdict(formula: &str, logic: Logic, rows: &[u8], answer: &Answer) {
    let value = |steps: usize| forced(&[formula.to_owned()], logic, &rows[..steps])[0];
    let expected = value(rows.len());
    assert_eq!(
        answer.verdict,
        expected.map_or(Verdict::Open, |holds| if holds { Verdict::Holds } else { Verdict::Violated })
    );
    assert_eq!(answer.decided_at.is_some(), expected.is_some());
    if let Some(at) = answer.decided_at.map(|at| at as usize) {
        assert!(value(at + 1).is_some() && (at == 0 || value(at).is_none()), "it is not decided at {at}");
    }
}

fn tunings() -> impl Strategy<Value = Tuning> {
    prop_oneof![2 => Just(Tuning::default()), 1 => any::<u64>().prop_map(|bits| Tuning { rewrite: true, ..Tuning::from_bits(bits) })]
}

#[test]
fn failures_are_those_that_check_finds() {
    for_all(25, (bodies(4), runs(4, 2), tunings()), |((body, logic), runs, tuning)| {
        let (formula, rows) = (always(&body, logic), rows(&runs));
        let answer = monitor(&formula, logic, &runs, false, tuning);
        assert_verdict(&formula, logic, &rows, &answer);
        let ends = 0..rows.len() as u64;
        let intervals = itertools::iproduct!(ends.clone(), ends)
            .filter(|(i, j)| i == j || i < j && logic == Logic::Dhs)
            .collect_vec();
        let on = |&(i, j): &Steps| match logic {
            Logic::Ltl => format!("F [{i},{i}] ({body})"),
            _ => format!("<A>(len = {} & <A>(len = {} & ({body})))", i + 1, j - i + 1),
        };
        let values = forced(&intervals.iter().map(on).collect_vec(), logic, &rows);
        let with =
            |value| listed(intervals.iter().zip(&values).filter(|pair| *pair.1 == value).map(|pair| *pair.0).collect());
        assert_eq!((answer.violations, answer.pending), (with(Some(false)), with(None)));
        Ok(())
    });
}

#[test]
fn verdicts_on_combinations_are_those_of_check() {
    const FORMS: &[&str] = &["1 & 2", "1 | 2", "1 -> 2", "!1 & 2", "!1", "1 <-> 2"];
    for_all(
        40,
        (bodies(3), bodies(3), select(FORMS), runs(6, 3), tunings()),
        |((a, logic), (b, other), form, runs, tuning)| {
            let b = if logic == other { always(&b, logic) } else { "r".into() };
            let formula = form.split('1').map(|part| part.replace('2', &b)).join(&always(&a, logic));
            assert_verdict(&formula, logic, &rows(&runs), &monitor(&formula, logic, &runs, true, tuning));
            Ok(())
        },
    );
}

#[test]
fn counting_and_jumps_change_nothing() {
    for_all(120, (bodies(6), runs(16, 90)), |((body, logic), runs)| {
        let (formula, plain) = (always(&body, logic), Tuning { scan_logs: false, ..Tuning::default() });
        let expected = monitor(&formula, logic, &runs, false, plain);
        assert_eq!(monitor(&formula, logic, &runs, true, plain), expected);
        assert_eq!(monitor(&formula, logic, &runs, true, Tuning::default()), expected);
        assert_eq!(monitor(&formula, logic, &runs, false, Tuning::default()), expected);
        Ok(())
    });
}
