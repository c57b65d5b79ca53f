//! Large models, and specs about every process.

use crate::support::{SCHEDULER, run, run_on};

#[test]
fn a_small_question_about_a_model_of_many_bits_is_answered() {
    let model = "MODULE main VAR memory : array 1..10 of unsigned word[4096]; on : boolean;
        ASSIGN init(on) := FALSE; next(on) := !on;
        DHSSPEC always(on -> len <= 1)
        INVARSPEC !on";
    assert_eq!(run_on(model, "check - --json").exits(1).verdicts(), ["holds", "violated"]);
}

#[test]
fn one_search_for_all_processes_still_names_the_one_that_fails() {
    let model = "MODULE cell(moves, top) VAR n : 0..3; ASSIGN init(n) := 0; next(n) := moves & n < top ? n + 1 : n;
        MODULE main IVAR who : 1..40; VAR c : array i in 1..40 of cell(who = i, i = 27 ? 3 : 2);
        DHSSPEC forall i in 1..40 : always(point -> c[i].n < 3)";
    run_on(model, "check -").exits(1).prints("i = 27");
}

#[test]
fn the_states_of_many_processes_are_counted_exactly() {
    let states = 102u128 << 99;
    assert_eq!(run(&format!("info {SCHEDULER} -D N=100 --json")).exits(0).json()["reachable"], states.to_string());
}

#[test]
fn a_long_case_takes_its_first_true_branch_in_replay_too() {
    let branches: String = (0..60).map(|n| format!("x = {n} & go : {n}; x = {n} : {};", n + 1)).collect();
    let model = format!(
        "MODULE main VAR x : 0..99; IVAR go : boolean;
        ASSIGN init(x) := 0; next(x) := case {branches} x = 0 : 5; x = 60 : 99; TRUE : 0; esac; INVARSPEC x != 99"
    );
    let result = crate::support::run_on(&model, "check - --json").exits(1).first();
    assert_eq!((&result["interval"][0], &result["replayed"]), (&61.into(), &true.into()));
}
