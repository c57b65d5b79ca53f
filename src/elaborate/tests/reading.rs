//! What a text reads, and which of its faults count, where that differs from its simplified value.
//! Each verdict and refusal here is NuSMV 2.7.0's.

use super::{assert_refused, verdicts};

/// x counts to 2, where the model is stuck. So `x < 2` is true of every step, but not of every state.
const STUCK: &str = "IVAR i : 0..1; b : boolean; w : word[2]; two : 2..2; also_two : {2}; only : {lone};
    VAR x : 0..2; one : 1..1; p : boolean; v : word[2]; FROZENVAR fixed : boolean;
    DEFINE row := [i, 2]; grid := [[i, 2], [2, 2]]; width := sizeof(w);
    INIT x = 0 TRANS next(x) = x + 1";

#[test]
fn an_invariant_is_about_states_unless_it_reads_an_input_or_the_next_state() {
    let about_states = [
        "x < two",
        "x < also_two",
        "x < 2 | only != lone",
        "x < sizeof(w)",
        "x < width",
        "x < sizeof(next(v))",
        "x < row[1]",
        "x < row[one]",
        "x < grid[0][1]",
        "x < grid[1][x mod 2]",
        "x < 2 | next(one) = 2",
        "x < next(2)",
        "x < 2 | next(fixed) != fixed",
        "x < 2 | uwconst(1, sizeof(w)) = 0ud2_0",
    ];
    let about_steps = [
        "x < 2 | b & FALSE",
        "x < 2 & b = b",
        "x < 2 | i > 5",
        "x < 2 + 0 * i",
        "x < (TRUE ? 2 : i)",
        "x < 2 | next(x) > 5",
        "x < 2 | next(p) & FALSE",
        "x < 2 | row[0] > 5",
        "x < row[x mod 1 + 1]",
        "x < 2 | grid[0][0] > 5",
    ];
    for (invariants, verdict) in [(&about_states[..], "F"), (&about_steps, "T")] {
        for invariant in invariants {
            assert_eq!(verdicts(&format!("{STUCK} INVARSPEC {invariant}")), verdict, "{invariant}");
        }
    }
}

#[test]
fn what_is_not_read_may_stand_where_an_input_may_not() {
    for unread in ["two", "sizeof(w)", "row[1]"] {
        assert_eq!(
            verdicts(&format!(
                "{STUCK} VAR y : 0..3; z : 0..3; INIT y = {unread} ASSIGN z := {unread}; SPEC y = z & z = {unread}"
            )),
            "T"
        );
    }
    assert_refused(&format!("{STUCK} INIT x = row[0]"), &["cannot read the input `i`"]);
    assert_refused(
        &format!("{STUCK} VAR pair : array 0..1 of 0..2; ASSIGN pair := row;"),
        &["cannot read the input `i`"],
    );
}

#[test]
fn a_variable_with_one_value_is_a_constant() {
    let model = "VAR at : 1..1; set : {1}; far : 5..5; x : 0..3; a : array 0..1 of boolean;";
    let assigned = "ASSIGN init(a[at]) := TRUE; next(a[set + 0]) := a[at]; INVARSPEC a[1] INVARSPEC a[at - 1]";
    assert_eq!(verdicts(&format!("{model} {assigned}")), "TF");
    // A constant index must be within bounds even behind a guard, and one that only simplifies to a constant need not.
    assert_refused(&format!("{model} INVARSPEC x > 7 -> a[far]"), &["outside the bounds"]);
    assert_eq!(verdicts(&format!("{model} INVARSPEC x > 7 -> a[x mod 1 + 5]")), "T");
}

#[test]
fn two_equal_failures_cancel_where_they_do_in_nusmv() {
    let model = "VAR x : 0..3; p : boolean; w : word[2]; a : array 0..1 of boolean; DEFINE d := 3 / x > 0;";
    let cancelled = [
        ("!(d xor d)", "T"),
        ("d <-> 3 / x >= 1", "T"),
        ("!(d xor 2 / x > -1)", "T"),
        ("!(a[x] xor a[x])", "T"),
        ("w / w = w / w", "T"),
        ("(w / w xor w / w) = 0ud2_0", "T"),
        ("(w / w & 0ud2_0) = 0ud2_0", "T"),
        ("d xor !d", "F"),
        ("!((d = d) xor (d & d))", "T"),
        ("d xnor d", "F"),
        ("a[0 / x] = a[0]", "T"),
        ("a[(3 / x) * 0 + 1] = a[1]", "T"),
    ];
    for (invariant, verdict) in cancelled {
        assert_eq!(verdicts(&format!("{model} INVARSPEC {invariant}")), verdict, "{invariant}");
    }
    for invariant in [
        "d = d",
        "d -> d",
        "d xor p",
        "0 / x = 0",
        "a[0 / 0]",
        "a[0 mod x]",
        "d xor 3 / (x - 1) > 0",
        "d <-> TRUE",
        "3 / x - 3 / x = 0",
        "0 * (3 / x) = 0",
        "w / w = w",
        "(w / w & 0ud2_1) = w",
    ] {
        assert_refused(&format!("{model} INVARSPEC {invariant}"), &["division by zero"]);
    }
}

#[test]
fn a_word_of_any_width_is_an_index() {
    for width in [1, 2, 40, 64, 100] {
        let model = format!("VAR w : word[{width}]; a : array -1..1 of 0..9; ASSIGN a[-1] := 9; a[0] := 4; a[1] := 5;");
        assert_eq!(verdicts(&format!("{model} INVARSPEC w <= 0ud{width}_1 -> a[w] = (w = 0ud{width}_0 ? 4 : 5)")), "T");
        if width > 1 {
            assert_refused(&format!("{model} INVARSPEC w <= 0ud{width}_2 -> a[w] > 0"), &["the index 2 is outside"]);
        }
    }
    assert_refused("VAR w : word[2]; a : array 1..9 of boolean; INVARSPEC a[w]", &["the index 0 is outside"]);
    assert_refused("VAR w : word[2]; a : array 7..9 of boolean; INVARSPEC a[w]", &["outside the bounds"]);
}
