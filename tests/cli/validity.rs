//! `valid`, `implies`, and two formulas of different logics.

use crate::support::run;

#[test]
fn a_formula_is_valid_or_has_a_counterexample() {
    assert_eq!(run("valid 'always(all(p) -> left(p))' --json").exits(0).verdicts(), ["holds"]);
    let refuted = run("valid 'always(left(p) -> all(p))' --json").exits(1).first();
    assert_eq!((refuted["verdict"].as_str(), refuted["replayed"].as_bool()), (Some("violated"), Some(true)));
    run("valid --logic ctl 'AG p'").exits(2).complains("check MODEL --logic ctl");
}

#[test]
fn implication_goes_one_way() {
    let (strong, weak) = ("'always(p -> len <= 2)'", "'always(p -> len <= 3)'");
    assert_eq!(run(&format!("implies {strong} {weak} --json")).exits(0).verdicts(), ["holds"]);
    let interval = run(&format!("implies {weak} {strong} --json")).exits(1).first()["interval"].take();
    assert_eq!(interval[1].as_u64().unwrap() - interval[0].as_u64().unwrap(), 2, "where the second fails");
}

#[test]
fn each_formula_may_have_its_own_logic() {
    let cases = [
        ("equiv 'always(p -> len <= 2)' 'G !(p & X p & X X p)' --second-logic ltl", "equivalent"),
        ("equiv 'always(p -> len <= 3)' 'G !(p & X p & X X p)' --second-logic ltl", "different"),
        ("equiv --logic ltl 'X G p' 'G p' --second-logic chl", "equivalent"),
        ("implies --logic ltl 'G F !p' 'always(p -> len <= 9)' --second-logic dhs", "violated"),
        ("implies 'always(p)' 'bind x. F bind y. F (p & P (y & P x))' --second-logic chl", "holds"),
    ];
    for (arguments, verdict) in cases {
        assert_eq!(run(&format!("{arguments} --json")).verdicts(), [verdict], "{arguments}");
    }
    let run = run("implies '<A> chop(p, q)' 'bind x. F bind y. F P (y & P x)' --second-logic chl --json").exits(3);
    assert_eq!(run.each("results", "code"), ["unsupported"]);
}
