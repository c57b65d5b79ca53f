//! Places where SMV tools differ, or where a reader of SMV would guess wrongly.

use super::{assert_refused, report, states, verdicts};

fn warning_codes(sections: &str) -> Vec<String> {
    report(sections).warnings().iter().filter_map(|warning| warning.code().map(String::from)).collect()
}

const CLOCK: &str = "VAR hour : 0..6; ASSIGN init(hour) := 0; next(hour) := min(hour + 1, 6);";

#[test]
fn where_every_path_deadlocks_temporal_specs_hold_vacuously() {
    let model = "VAR sand : 0..2; INIT sand = 2 TRANS next(sand) < sand
        LTLSPEC F sand = 2 LTLSPEC G sand != 2 INVARSPEC sand != 0";
    assert_eq!(verdicts(model), "TTF");
    assert!(report(model).outcomes()[..2].iter().all(|outcome| outcome.is_vacuous()));
    assert!(warning_codes(model).contains(&"deadlock".into()));
}

#[test]
fn init_sections_are_conjoined_and_may_leave_no_state() {
    let model = "VAR n : 0..3; INIT n < 1 INIT n > 1 DHSSPEC false";
    assert_eq!((states(model), verdicts(model).as_str()), (0, "T"));
    assert!(report(model).warnings().iter().any(|warning| warning.to_string().contains("no initial state")));
}

#[test]
fn a_case_must_cover_unreachable_values_too() {
    let model =
        "VAR tide : {ebb, flood, slack};\nASSIGN init(tide) := ebb;\nnext(tide) := case tide != slack : ebb; esac;";
    assert_refused(model, &["model.smv:4:15", "not exhaustive", "tide = slack"]);
}

#[test]
fn an_assigned_value_must_fit_in_every_state() {
    assert_refused("VAR level : 1..4; ASSIGN init(level) := {2, 5};", &["value 5 to `level`", "1..4"]);
    assert_refused("VAR level : 1..4; ASSIGN init(level) := 0..2;", &["value 0 to `level`"]);
    assert_refused("VAR level : {1, 2, 4}; ASSIGN init(level) := 1..4;", &["value 3 to `level`"]);
    let unreachable = "VAR level : 1..4; ASSIGN init(level) := 4; next(level) := level = 3 ? 4 : level - 1;";
    assert_refused(unreachable, &["value 0 to `level`", "level = 1"]);
}

#[test]
fn division_rounds_towards_zero() {
    let model = "VAR n : -9..9; d : {-4, 4};
        INVARSPEC -9 / 4 = -2 & -9 mod 4 = -1 & 9 / -4 = -2 & 9 mod -4 = 1
        INVARSPEC n = d * (n / d) + n mod d
        INVARSPEC n < 0 -> n mod d <= 0
        INVARSPEC n mod 4 in 0..3";
    assert_eq!(verdicts(model), "TTTF");
}

#[test]
fn a_divisor_that_can_be_zero_needs_a_guard() {
    let model = "VAR share : 0..8; heads : 0..4; ASSIGN init(heads) := 4; next(heads) := heads;";
    assert_refused(&format!("{model}\nshare := 8 / heads;"), &["model.smv:3:10", "division by zero", "heads = 0"]);
    assert_eq!(states(&format!("{model} share := heads > 0 ? 8 / heads : 0;")), 1);
}

#[test]
fn a_dash_continues_a_name() {
    let model = "VAR hi : 5..5; lo : 2..2; hi-lo : 7..7; INVARSPEC hi-lo = 7 INVARSPEC hi - lo = 3";
    assert_eq!(verdicts(model), "TT");
    assert_eq!(warning_codes(model), ["dash-in-name"]);
}

#[test]
fn negation_binds_tighter_than_a_comparison() {
    assert_refused("VAR n : 0..3; LTLSPEC G !n = 2", &["`!` needs a Boolean", "`!(n = ...)`"]);
}

#[test]
fn until_binds_tighter_than_and_and_groups_from_the_left() {
    let model = "VAR a : boolean; b : boolean; c : boolean;
        LTLSPEC (a | b V c) <-> (a | (b V c))
        LTLSPEC (a | b V c) <-> ((a | b) V c)
        LTLSPEC (a V b U c) <-> ((a V b) U c)
        LTLSPEC (a V b U c) <-> (a V (b U c))";
    assert_eq!(verdicts(model), "TFTF");
}

#[test]
fn swapped_bounds_are_refused() {
    assert_refused("VAR a : boolean; LTLSPEC G H [4,2] a", &["lower bound 4 is above", "`H [2,4]`"]);
}

#[test]
fn bounds_are_inclusive_and_the_past_ends_at_zero() {
    let specs = "LTLSPEC F [1,3] hour = 3 LTLSPEC F [1,3] hour = 4 LTLSPEC G [1,3] hour > 1
        LTLSPEC X X O [2,5] hour = 0 LTLSPEC X O [2,5] TRUE LTLSPEC X H [2,5] FALSE";
    assert_eq!(verdicts(&format!("{CLOCK} {specs}")), "TFFTFT");
}

#[test]
fn the_left_side_of_a_bounded_until_holds_from_now() {
    let specs = "LTLSPEC hour < 3 U [2,4] hour = 3 LTLSPEC hour > 0 U [2,4] hour = 3
        LTLSPEC G (hour = 4 -> (hour < 4 S [2,3] hour = 1))";
    assert_eq!(verdicts(&format!("{CLOCK} {specs}")), "TFF");
}

#[test]
fn an_input_labels_the_step_that_leaves_a_state() {
    let model = "IVAR coin : 0..1; VAR last : 0..1; ASSIGN init(last) := 0; next(last) := coin;
        LTLSPEC G (coin = 1 -> X last = 1) LTLSPEC G coin = last INVARSPEC next(last) = coin DHSSPEC coin = 0";
    assert_eq!((states(model), verdicts(model).as_str()), (2, "TFTF"));
}

#[test]
fn an_invariant_that_mentions_a_step_skips_deadlocked_states() {
    let model = "IVAR go : boolean; VAR done : boolean; INIT !done TRANS !done & next(done)
        INVARSPEC !done INVARSPEC !done | (go & FALSE) INVARSPEC !done | next(done) != next(done)";
    assert_eq!(verdicts(model), "FTT");
}

#[test]
fn an_invariant_ignores_fairness() {
    let model = "VAR lost : boolean; ASSIGN init(lost) := FALSE; next(lost) := lost union TRUE; FAIRNESS !lost
        LTLSPEC G !lost DHSSPEC always(all(!lost)) INVARSPEC !lost";
    assert_eq!(verdicts(model), "TTF");
}

#[test]
fn compassion_is_strong_fairness() {
    let model = "VAR n : 0..2; COMPASSION (n = 1, n = 2) LTLSPEC G F n = 1 -> G F n = 2 LTLSPEC F n = 2";
    assert_eq!(verdicts(model), "TF");
}

#[test]
fn one_process_runs_in_each_step_and_main_is_one() {
    let model = "VAR w : process wheel; turns : boolean; loose : boolean;
        ASSIGN next(turns) := !turns;
        LTLSPEC G (running xor w.running)
        LTLSPEC G (w.running <-> w.angle != next(w.angle))
        LTLSPEC G (w.running -> turns = next(turns))
        LTLSPEC G (w.running -> loose = next(loose))
        LTLSPEC F w.running
        MODULE wheel VAR angle : 0..2; ASSIGN next(angle) := (angle + 1) mod 3;";
    assert_eq!((states(model), verdicts(model).as_str()), (12, "TTTFF"));
}

#[test]
fn processes_may_assign_one_variable() {
    let model = "VAR flag : boolean; raise : process set(flag, TRUE); lower : process set(flag, FALSE);
        INVARSPEC next(flag) = case raise.running : TRUE; lower.running : FALSE; TRUE : flag; esac
        MODULE set(target, value) ASSIGN next(target) := value;";
    assert_eq!(verdicts(model), "T");
}

#[test]
fn trans_in_a_process_binds_every_step_and_draws_a_warning() {
    let model = |trans| {
        format!("VAR c : process cell; LTLSPEC G (running -> X c.on) MODULE cell VAR on : boolean; TRANS {trans}")
    };
    assert_eq!(
        (verdicts(&model("next(on)")).as_str(), warning_codes(&model("next(on)"))),
        ("T", vec!["process-trans".into()])
    );
    let guarded = model("running -> next(on)");
    assert_eq!((verdicts(&guarded).as_str(), warning_codes(&guarded)), ("F", vec![]));
}
