//! The built-in patterns, durations with units, and linear comparisons, as a user writes them.

use crate::support::{FREE, PULSE, Scratch, run, run_on};

fn verdict(formula: &str, flags: &str) -> String {
    run_on(PULSE, &format!("check - --json -f '{formula}' {flags}")).verdicts().remove(0)
}

#[test]
fn each_pattern_is_its_expansion() {
    let meanings = [
        ("answered(p, q, 2)", "always(point & p -> <A>(len <= 3 & right(q)))"),
        ("at_most(p | q, 2)", "always(all(p | q) -> len <= 2)"),
        ("at_least(p, 1 + 2)", "always(maximal(p) -> len >= 3)"),
        ("apart(p & q, 2)", "always(left(p & q) & some(!(p & q)) & right(p & q) -> len >= 4)"),
        ("recurs(!p, 3)", "always(len = 3 -> some(!p))"),
        ("duty(p, 2, 5)", "always(len <= 5 -> dur(p) <= 2)"),
        ("starts(p, 2, 6)", "always(len <= 6 -> dur(rises(p)) <= 2)"),
        ("always(rises(p) -> q)", "always(len = 2 & left(!p) & right(p) -> right(q))"),
        ("always(falls(p) -> q)", "always(len = 2 & left(p) & right(!p) -> right(q))"),
    ];
    for (pattern, meaning) in meanings {
        assert_eq!(run(&format!("equiv '{pattern}' '{meaning}' --deny-warnings")).exits(0).err, "", "{pattern}");
    }
}

#[test]
fn a_declared_name_hides_a_pattern() {
    let own = format!("{PULSE}FORMULA at_most(f, k) := sometime(f & len > k); DHSSPEC at_most(busy, 2)");
    assert_eq!(run_on(&own, "check -").exits(0).err, "");
    run_on(&format!("{PULSE}DEFINE duty := busy; DHSSPEC at_most(duty, 3)"), "check -").exits(0);
    run_on(&format!("{PULSE}DEFINE duty := busy; DHSSPEC duty(busy, 3, 5)"), "check -").exits(2).complains("is hidden");
    let inner = format!("{PULSE}VAR m : m(busy); FORMULA recurs(f, w) := f; MODULE m(b) DHSSPEC recurs(b, 3)");
    run_on(&inner, "check -").exits(2).complains("is hidden");
    // The patterns' own words are not the model's.
    run_on(&format!("{PULSE}DEFINE len := 3; point := busy; k := 0; DHSSPEC answered(busy, !busy, 3)"), "check -")
        .exits(0);
    run("sat 'duty & duty(duty, 1, 2)'").exits(0);
}

#[test]
fn messages_about_a_pattern_point_at_its_call() {
    let complaint = |formula: &str| run_on(FREE, &format!("check - -f '{formula}'")).err;
    let cases = [
        ("answered(p, q)", "answered(req, ack, k)"),
        ("answered(p, 3, q)", "`q` is a Boolean"),
        ("at_mots(p, 3)", "did you mean `at_most`?"),
        ("at_most(p, K)", "-D K="),
        ("apart(p, pow(2, 48))", "limit of 2^48"),
        ("duty(p, 60, 3)", "`dur(p) <= 60` is always true"),
        ("answered(p & !p, q, 3)", "its premise `point & (p & !p)` is never true"),
    ];
    for (formula, part) in cases {
        let message = complaint(formula);
        assert!(message.contains(part) && message.contains(formula) && !message.contains("built-in"), "{message}");
    }
}

#[test]
fn reasons_show_arguments() {
    run_on(PULSE, "check - -f 'at_most(t < 3, K - 1)' -D K=3").exits(1).prints("len <= K - 1").prints("all(t < 3)");
    let nested = "FORMULA short(f, n) := at_most(f | t = 3, 2 * n); DHSSPEC forall i in 1..2 : short(t < i + 2, i)";
    let found = run_on(&format!("{PULSE}{nested}"), "check -").exits(1).prints("len <= 2 * 1");
    found.prints("all(t < 1 + 2 | t = 3)");
}

#[test]
fn a_duration_is_its_number_of_steps() {
    for (bound, expected) in
        [("750ms", "holds"), ("0.5s", "violated"), ("750 ms", "holds"), ("1s-1", "holds"), ("1min/120", "violated")]
    {
        assert_eq!(verdict(&format!("at_most(busy, {bound})"), "--step 250ms"), expected, "{bound}");
    }
    assert_eq!(verdict("always(len > 3s->some(!busy))", "--step 1s"), "holds");
    assert_eq!(verdict("always(maximal(busy) -> len in 2.5h..3h)", "--step 30min"), "violated");
    assert_eq!(verdict("G F [0,2us] busy", "--step 1us --logic ltl"), "holds");
    run_on(&format!("{PULSE}DEFINE LIMIT := 30ms; DHSSPEC at_most(busy, LIMIT)"), "check - --step 10ms").exits(0);
    run_on(PULSE, "check - -f 'at_most(busy, 25ms)' --step 10ms").exits(2).complains("between 2 and 3");
    run_on(PULSE, "check - -f 'at_most(busy, 30ms)'").exits(2).complains("--step");
    run_on(PULSE, "check - -f 'at_most(busy, 30sec)' --step 1s").exits(2).complains("ns, us, ms, s, min and h");
}

#[test]
fn a_linear_comparison_that_a_plain_one_can_say_is_that_one() {
    let same = [
        ("2 * dur(p) <= 7", "dur(p) <= 3"),
        ("7 - 2 * dur(p) < 2", "dur(p) >= 3"),
        ("dur(p) + 2 < len", "dur(!p) >= 3"),
        ("len + dur(true) - dur(false) = 6", "len = 3"),
        ("dur(p) - dur(q) + dur(q) = 2", "dur(p) = 2"),
        ("2 * len = 7", "FALSE"),
        ("len - len <= 0", "TRUE"),
        ("10 * dur(p) < 4 * len + 3", "5 * dur(p) <= 2 * len + 1"),
        ("-(dur(p) - dur(q)) > 3", "dur(p) - dur(q) <= -4"),
        ("len - dur(p) * 3 != dur(q)", "!(3 * dur(p) + dur(q) = len)"),
    ];
    for (written, normal) in same {
        for text in [written, normal] {
            assert_eq!(
                run(&format!("translate 'always({text})' --to dhs")).exits(0).out.trim(),
                format!("always({normal})")
            );
        }
    }
    run("translate 'always(3 * dur(p) <= len)' --to schl").exits(2).complains("a linear comparison");
}

#[test]
fn a_bound_may_be_a_patterns_argument() {
    let cases = [
        ("at_most(busy, K)", 3),
        ("at_least(busy, K)", 3),
        ("answered(busy, !busy, K)", 3),
        ("apart(busy, K)", 2),
        ("duty(busy, K, 10)", 6),
        ("duty(busy, 3, K)", 5),
        ("always(K * dur(busy) <= 30 | len > 5)", 10),
    ];
    for (formula, value) in cases {
        assert_eq!(
            run_on(PULSE, &format!("bound - --param K --json -f '{formula}'")).exits(0).json()["value"],
            value,
            "{formula}"
        );
    }
    run_on(PULSE, "bound - --param K -f 'duty(busy, K, K)'").exits(3).prints("`duty(busy, K, K)`");
}

#[test]
fn a_specs_file_may_add_observers_and_fairness() {
    let scratch = Scratch::new();
    let check = |model: &str, specs: &str| {
        run_on(model, &format!("check - --json --specs {}", scratch.write("specs.smv", specs)))
    };
    let observer =
        "VAR was : boolean; ASSIGN init(was) := FALSE; next(was) := p; LTLSPEC G (p -> X was) LTLSPEC G F was";
    assert_eq!(check(FREE, observer).verdicts(), ["holds", "violated"]);
    assert_eq!(check(FREE, &format!("FAIRNESS p {observer}")).exits(0).warnings(), [""; 0]);
    assert_eq!(check(FREE, "ASSIGN init(p) := TRUE; LTLSPEC p").exits(0).warnings(), ["observer"]);
    let processes = format!("{FREE}VAR m : process m; MODULE m");
    assert_eq!(check(&processes, observer).warnings(), ["observer"]);
    check(FREE, "TRANS next(p) LTLSPEC X p").exits(2).complains("would change the model");
}
