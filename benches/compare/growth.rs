//! How time grows with a wide or long model, and with a constant of the spec.

use itertools::Itertools;

use crate::bench::Bench;
use crate::table::{cells, growth_row, heading, text};
use crate::tools::{count_and_check, patience};

/// A name, the smaller size, and the model of a size. Each has one invariant, which holds.
type Shape = (&'static str, usize, fn(usize) -> String);

const SHAPES: [Shape; 4] = [
    ("Rotation of a word", 409, rotation),
    ("Shift register", 2_000, shift_register),
    ("`count` of terms", 1_000, count),
    ("Independent variables", 5_000, independent),
];

pub fn run(bench: &mut Bench) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("model.smv");
    heading(&["Model", "s", "MB", "Ten times the size: s", "MB", "Growth"]);
    for (name, size, model) in SHAPES {
        let costs = [size, 10 * size].map(|size| {
            std::fs::write(&file, format!("MODULE main {}", model(size))).expect("the folder can be written");
            let (cost, answer) = count_and_check(text(&file))?;
            bench.expect_same(name, &answer.verdicts, &[1, 0]);
            Some(cost)
        });
        growth_row(&format!("{name}, {size}"), costs);
    }
    println!();
    heading(&["Scheduler of 48: M", "s", "MB"]);
    for longest in [100, 10_000, 1_000_000_000] {
        let run = patience(48, longest);
        println!("| {longest} | {} |", cells(run.as_ref().map(|run| run.0)));
        run.inspect(|(_, answer)| bench.expect_same("patience", &answer.verdicts, &[0, 1]));
    }
}

fn rotation(bits: usize) -> String {
    let (top, rest) = (bits - 1, bits - 2);
    format!(
        "VAR w : unsigned word[{bits}]; ASSIGN init(w) := 0ud{bits}_1; next(w) := w[{rest}:0] :: w[{top}:{top}];
         INVARSPEC w != 0ud{bits}_3"
    )
}

fn shift_register(stages: usize) -> String {
    let stage = |i| format!("init(s[{i}]) := FALSE; next(s[{i}]) := s[{}];", i - 1);
    format!(
        "IVAR fed : boolean; VAR s : array 1..{stages} of boolean; used : boolean;
         ASSIGN init(used) := FALSE; next(used) := used | fed; init(s[1]) := FALSE; next(s[1]) := fed; {}
         INVARSPEC s[{stages}] -> used",
        (2..=stages).map(stage).join("\n")
    )
}

fn count(terms: usize) -> String {
    let count = format!("count({})", (1..=terms).map(|i| format!("b[{i}]")).join(", "));
    format!("VAR b : array 1..{terms} of boolean; DEFINE busy := {count}; INVAR busy <= 3 INVARSPEC busy != 4")
}

fn independent(variables: usize) -> String {
    let variable = |i| format!("VAR v{i} : boolean; ASSIGN init(v{i}) := FALSE; next(v{i}) := !v{i};");
    format!("{} INVARSPEC v1 = v{variables}", (1..=variables).map(variable).join("\n"))
}
