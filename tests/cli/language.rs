//! Models and formulas as files: their encodings, and the places of their errors.

use crate::support::{FREE, Scratch, run, run_on};

#[test]
fn a_byte_that_is_not_utf_8_is_never_taken_for_something_else() {
    let scratch = Scratch::new();
    let check = |spec: &[u8]| run(&format!("check {}", scratch.write("model.smv", [FREE.as_bytes(), spec].concat())));
    check(b"INVARSPEC p | !p -- d\xe9j\xe0 vu").exits(0);
    // In Latin-1, this is the sign of negation.
    check(b"INVARSPEC p | \xacp").exits(2).complains("not UTF-8").complains("model.smv:2:15");
    check("INVARSPEC p\u{a0}|\u{2003}¬p".as_bytes()).exits(0);
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let found = run_on(&format!("{FREE}VAR \"a\x1bb\" : boolean; INVARSPEC \"a\x1bc\""), "check -")
        .exits(2)
        .complains("did you mean");
    assert!(!found.err.contains('\x1b'), "{}", found.err);
}

#[test]
fn a_chop_at_the_top_is_said_to_be_read_on_the_first_step() {
    let found = run("equiv 'chop(p,q)' 'chop(q,p)' --json").exits(0);
    assert_eq!(found.warnings(), ["missing-box", "missing-box"]);
}

#[test]
fn a_misspelt_parameter_is_named_beside_the_constant_that_lacks_a_value() {
    run_on(FREE, "bound - --param k -f 'at_most(p, K)'")
        .exits(2)
        .complains("`--param k`")
        .complains("write `--param K`");
}

#[test]
fn decimals_and_columns_belong_to_logs() {
    run_on(&format!("{FREE}VAR x : 0..3; INVARSPEC x < 2.5"), "check -").exits(2).complains("real number");
    run_on(FREE, "check - -f 'at_most(col(\"p\"), 3)'").exits(2).complains("column of a log");
}
