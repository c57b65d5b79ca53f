//! The paper's reductions in `bench-models/reductions` accept the right codes, and name what is wrong with others.

use itertools::Itertools;
use serde_json::Value;

use crate::support::{Scratch, run};

const FOLDER: &str = "bench-models/reductions";
/// The counter of each transition of `machine.smv`, and what it adds.
const MACHINE: [(usize, i64); 8] = [(1, 1), (1, 1), (1, -1), (2, 1), (1, 0), (2, -1), (2, 0), (2, 0)];
const HALTING: &[usize] = &[0, 1, 2, 3, 2, 3, 4, 5, 5, 6, 7];

/// The last part is the loop.
fn word(parts: &[String]) -> String {
    let (cycle, prefix) = parts.split_last().unwrap();
    format!("{}cycle{{{cycle}}}", prefix.iter().map(|part| format!("{part}; ")).join(""))
}

fn stored(name: &str) -> String {
    let text = std::fs::read_to_string(format!("{}/{FOLDER}/{name}.word", env!("CARGO_MANIFEST_DIR"))).unwrap();
    text.split_whitespace().join(" ").replace("{ ", "{").replace(" }", "}")
}

/// The conjuncts that a word breaks. All others must hold.
#[track_caller]
fn broken(flags: &str, word: &str) -> String {
    let run = run(&format!("eval {flags} --word '{word}' --json"));
    let results = run.each("results", "name").into_iter().zip(run.verdicts());
    results
        .filter(|(_, verdict)| verdict != "holds")
        .map(|(name, verdict)| format!("{name} {verdict}").replace(" violated", ""))
        .join(" ")
}

fn machine_with(encoding: &str) -> String {
    format!("--specs {FOLDER}/machine.smv --specs {FOLDER}/{encoding}.smv")
}

/// The code for `L` of some transitions, with the value of one step changed.
fn flat_code(transitions: &[usize], (wrong_step, by): (usize, i64)) -> String {
    let steps = transitions.iter().enumerate().map(|(step, &own)| {
        let alike = transitions[..=step].iter().filter(|&&other| MACHINE[other] == MACHINE[own]).count() as i64;
        let value = if MACHINE[own].1 == 0 { 1 } else { alike } + if step == wrong_step { by } else { 0 };
        format!("d[{own}]; {}hash", "one; ".repeat(value as usize))
    });
    word(&steps.collect_vec())
}

#[test]
fn constraints_on_l_tell_a_run_from_corrupted_codes() {
    let broken = |transitions: &[usize], error| broken(&machine_with("counters-l"), &flat_code(transitions, error));
    assert_eq!(flat_code(HALTING, (0, 0)), stored("counters-l"));
    assert_eq!(broken(HALTING, (0, 0)), "");
    assert_eq!(broken(HALTING, (6, 1)), "codes");
    assert_eq!(broken(&[0, 1, 2, 3, 2, 3, 4, 5, 5, 7], (0, 0)), "consecution");
    assert_eq!(broken(&[0, 1, 2, 3, 2, 3, 4, 5, 5, 6], (0, 0)), "consecution");
    assert_eq!(broken(HALTING, (3, 1)), "increments");
    assert_eq!(broken(HALTING, (7, 1)), "decrements");
    // A test passes too early, and then a counter goes below zero.
    assert_eq!(broken(&[0, 1, 2, 3, 4, 5, 6, 7], (0, 0)), "zero_tests");
    assert_eq!(broken(&[0, 1, 2, 3, 2, 3, 4, 6, 7], (0, 0)), "zero_tests");
    assert_eq!(broken(&[0, 1, 2, 3, 2, 3, 4, 5, 5, 5, 6, 7], (0, 0)), "domination");
}

/// The code for `A` and `O`. In one step, the values that the two halves show are changed.
fn mirrored_code(transitions: &[usize], wrong_step: usize, errors: [[i64; 2]; 2]) -> String {
    let mut counters = [0, 0];
    let steps = transitions.iter().enumerate().map(|(step, &own)| {
        let [left, right] = errors.map(|error| {
            [0, 1].map(|c| "1; ".repeat((counters[c] + 1 + if step == wrong_step { error[c] } else { 0 }) as usize))
        });
        counters[MACHINE[own].0 - 1] += MACHINE[own].1;
        format!("dollar; two; {}one; {}d[{own}]; {}one; {}two", left[1], left[0], right[0], right[1])
    });
    word(&steps.collect_vec())
}

#[test]
fn constraints_on_a_and_on_o_tell_a_run_from_corrupted_codes() {
    const RIGHT: [[i64; 2]; 2] = [[0, 0], [0, 0]];
    assert_eq!(mirrored_code(HALTING, 0, RIGHT), stored("counters-ao"));
    for only_at_least in [0, 1] {
        let flags = format!("{} -D ONLY_AT_LEAST={only_at_least}", machine_with("counters-ao"));
        let broken = |transitions: &[usize], step, errors| broken(&flags, &mirrored_code(transitions, step, errors));
        assert_eq!(broken(HALTING, 0, RIGHT), "");
        assert_eq!(broken(HALTING, 3, [[1, 0], [1, 0]]), "updates_a updates_o");
        assert_eq!(broken(HALTING, 4, [[1, -1], [1, -1]]), "updates_a updates_o");
        assert_eq!(broken(HALTING, 5, [[0, -1], [0, 0]]), "mirror_a updates_a mirror_o updates_o");
        assert_eq!(broken(&[0, 1, 2, 3, 4, 5, 6, 7], 0, RIGHT), "tests");
        assert_eq!(broken(&[0, 1, 2, 3, 2, 3, 4, 5, 5, 7], 0, RIGHT), "consecution");
    }
    let flags = machine_with("counters-ao");
    assert_eq!(
        broken(&flags, &stored("counters-ao").replacen("d[3]", "d[3] & one", 1)).split(' ').next(),
        Some("codes")
    );
}

#[test]
fn the_papers_mirror_condition_rejects_a_correct_code() {
    let as_printed = "always(left(two) & right(step) & !inner(step) -> <A>{= 0}(right(two) & !inner(two)))";
    let check = format!("eval {} --word @{FOLDER}/counters-ao.word -f '{as_printed}'", machine_with("counters-ao"));
    run(&check).exits(1).prints("It fails on the interval [9,16]");
}

/// Rows that repeat for ever. Each has a tile for every cell, with the number that the cell gives itself.
fn grid(n: usize, rows: &[Vec<(usize, usize)>]) -> String {
    let bit = |number: usize, place: usize| number >> place & 1 == 1;
    let cell = |&(tile, number): &(usize, usize)| {
        let block = |index: usize| {
            let bits = (0..n).map(|place| if bit(index, place) { "; one" } else { "; 1" }).join("");
            format!("block{}{bits}", if bit(number, index) { " & one" } else { "" })
        };
        format!("tile[{tile}]; {}", (0..1 << n).map(block).join("; "))
    };
    word(&[rows.iter().map(|row| format!("row; {}", row.iter().map(cell).join("; "))).join("; ")])
}

fn chequered(columns: usize, first: usize) -> Vec<(usize, usize)> {
    (0..columns).map(|column| ((first + column) % 2, column)).collect()
}

#[test]
fn a_tiling_is_told_from_wrong_grids() {
    let broken = |n: usize, rows: &[_]| broken(&format!("--specs {FOLDER}/tiling.smv -D N={n}"), &grid(n, rows));
    for (n, columns) in [(0, 2), (1, 4), (2, 16)] {
        assert_eq!(broken(n, &[chequered(columns, 0), chequered(columns, 1)]), "");
        assert_eq!(broken(n, &[chequered(columns, 0)]), "columns");
    }
    let (even, odd) = (chequered(4, 0), chequered(4, 1));
    assert_eq!(grid(1, &[even.clone(), odd.clone()]), stored("tiling"));
    assert_eq!(broken(1, &[odd.clone(), even.clone()]), "starts");
    assert_eq!(broken(1, &[vec![(0, 0), (1, 1), (1, 2), (0, 3)], vec![(1, 0), (0, 1), (0, 2), (1, 3)]]), "rows");
    assert_eq!(broken(1, &[chequered(2, 0), chequered(2, 1)]), "numbers");
    assert_eq!(broken(1, &[vec![(0, 0), (1, 2), (0, 1), (1, 3)], vec![(1, 0), (0, 2), (1, 1), (0, 3)]]), "numbers");
    let flags = format!("--specs {FOLDER}/tiling.smv");
    assert_eq!(self::broken(&format!("{flags} -D TOP=0"), &stored("tiling")), "columns");
    assert!(self::broken(&flags, &stored("tiling").replacen("block; 1", "block; one", 1)).starts_with("blocks"));
}

#[test]
fn the_papers_column_condition_pairs_the_wrong_cells() {
    // Cell 0 of the first row, and the cells 0 and 2 of the second, whose numbers differ only in the last bit.
    let pairs = |formula: &str, end: u64| {
        let on_interval = format!("<A>(len = 2 & <A>(len = {end} & {formula}))");
        run(&format!("eval --specs {FOLDER}/tiling.smv --word @{FOLDER}/tiling.word -f '{on_interval}'")).code == 0
    };
    let as_printed = "<B> cell & <E> cell & one_row_up & [B]{>= -CELL} bits_agree";
    assert_eq!([pairs(as_printed, 26), pairs(as_printed, 36)], [true, true]);
    assert_eq!([pairs("same_column", 26), pairs("same_column", 36)], [true, false]);
}

/// A machine whose transitions all work on counter 1. They follow each other, and the last repeats.
fn sat_for(changes: &[i64], encoding: &str, formula: &str) -> Value {
    let last = changes.len() - 1;
    let (sources, targets) = ((0..=last).join(", "), (1..=last).chain([last]).join(", "));
    let (counters, changes) = (changes.iter().map(|_| 1).join(", "), changes.iter().join(", "));
    let table = format!(
        "DEFINE SOURCE := [{sources}]; TARGET := [{targets}]; COUNTER := [{counters}]; CHANGE := [{changes}];
         LAST := {last}; INITIAL := 0; RECURRENT := {last};"
    );
    let scratch = Scratch::new();
    let machine = scratch.write("machine.smv", table);
    run(&format!("sat --specs {machine} --specs {FOLDER}/{encoding}.smv {formula} --json")).first()
}

#[test]
fn sat_finds_a_run_or_proves_that_there_is_none() {
    for (encoding, formula) in [("counters-l", "run_l"), ("counters-ao", "run_a")] {
        let idle = sat_for(&[0], encoding, formula);
        assert_eq!((&idle["verdict"], &idle["replayed"]), (&"sat".into(), &true.into()));
    }
    assert_eq!(sat_for(&[1, 0], "counters-l", "run_l")["verdict"], "unsat");
    assert_eq!(sat_for(&[-1, 0], "counters-ao", "run_a")["verdict"], "unsat");
}

/// Counting up for ever is a recurrent run, but no lasso is its code.
#[test]
#[cfg_attr(debug_assertions, ignore = "too slow without optimisation")]
fn sat_does_not_deny_a_run_that_it_cannot_find() {
    let endless = sat_for(&[1], "counters-l", "run_l");
    assert_eq!((&endless["verdict"], &endless["code"]), (&"unknown".into(), &"undecidable".into()));
}

#[test]
#[cfg_attr(debug_assertions, ignore = "too slow without optimisation")]
fn sat_decides_the_smallest_tilings() {
    let sat = |top: u8| run(&format!("sat --specs {FOLDER}/tiling.smv tiling -D N=0 -D TOP={top} --json"));
    assert_eq!(sat(1).exits(0).first()["replayed"], true);
    assert_eq!(sat(0).exits(1).verdicts(), ["unsat"]);
}

#[test]
fn the_unsolvable_tiles_fail_only_in_their_columns() {
    run(&format!("sat --specs {FOLDER}/tiling.smv 'blocks & numbers & starts & accepts & rows' -D TOP=0")).exits(0);
}
