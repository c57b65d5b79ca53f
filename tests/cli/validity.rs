//! `valid`, `implies`, and two formulas of different logics.

use crate::support::{run, run_on};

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

#[test]
fn the_name_of_a_spec_stands_for_its_formula() {
    let specs = "VAR n : 0..3; DHSSPEC NAME on := always(all(p)) DHSSPEC NAME off := sometime(!p)
        LTLSPEC NAME often := G F p LTLSPEC NAME seldom := F G !p CHLSPEC NAME later := F !p
        INVARSPEC NAME low := p -> n < 2 CTLSPEC NAME tree := AG p DHSSPEC NAME beat := recurs(beat, 3)";
    let ask = |command: &str| run_on(specs, &format!("{command} --specs -"));
    for unsatisfiable in ["on & off", "on & seldom", "on & later", "on & low & sometime(n = 3)", "on & <A> off"] {
        assert_eq!(ask(&format!("sat '{unsatisfiable}'")).exits(1).prints("unsat").err, "");
    }
    ask("sat 'often & off & later & low'").exits(0).prints("often");
    ask("sat --logic ltl 'often & seldom'").exits(1);
    ask("sat --logic chl 'on & later'").exits(1);
    ask("implies on often").exits(0);
    ask("implies often on").exits(1);
    ask("equiv on '!off'").exits(0);
    ask("sat --logic ltl on").exits(2).complains("no translation");
    ask("sat 'always(often)'").exits(2).complains("only by connectives");
    ask("sat 'on = off'").exits(2).complains("name of a spec");
    ask("sat tree").exits(2).complains("name of a spec");
    ask("sat beat").exits(2).complains("names both");
    let nested = "DHSSPEC NAME a := always(p) DHSSPEC NAME b := !a";
    run_on(nested, "sat 'a & b' --specs -").exits(2).complains("name of a spec");
}
