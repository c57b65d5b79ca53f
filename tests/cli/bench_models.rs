//! The models of `bench-models` do as their comments say.

use num_bigint::BigUint;

use crate::support::{SCHEDULER, run};

#[track_caller]
fn verdicts(model: &str, flags: &str) -> String {
    let run = run(&format!("check bench-models/{model}.smv --json {flags}"));
    assert_eq!(run.err, "", "there is no warning");
    for result in run.json()["results"].as_array().unwrap() {
        assert!(result["verdict"] == "holds" || result["replayed"] == true, "{result}");
    }
    let results = run.each("results", "name").into_iter().zip(run.verdicts());
    results.map(|(name, verdict)| format!("{name} {verdict}")).collect::<Vec<_>>().join(", ")
}

#[test]
fn the_scheduler_has_the_states_of_its_formula() {
    for clients in [2u32, 7, 100] {
        let info = run(&format!("info {SCHEDULER} -D N={clients} --json")).exits(0).json();
        assert_eq!(info["reachable"], (BigUint::from(clients + 2) << (clients - 1)).to_string());
        assert_eq!(info["deadlock"], false);
    }
}

#[test]
fn scheduler() {
    for flags in ["", "-D N=1", "-D N=9 -D M=100"] {
        assert_eq!(verdicts("scheduler", flags), "patience violated, handover holds");
    }
}

#[test]
fn round_robin() {
    assert_eq!(verdicts("round-robin", ""), "bounded_wait holds, slice holds, short_wait violated");
    assert_eq!(verdicts("round-robin", "-D N=2"), "bounded_wait holds, slice holds, short_wait holds");
}

#[test]
fn philosophers() {
    for flags in ["", "-D N=2"] {
        let expected = "forks_are_exclusive holds, meals_are_apart holds, nobody_starves violated";
        assert_eq!(verdicts("philosophers", flags), expected);
    }
}

#[test]
fn pump_line() {
    assert_eq!(verdicts("pump-line", ""), "feed_stops holds");
}

#[test]
fn borehole() {
    let check = |flags: &str| verdicts("borehole", &format!("--step 10ms --json-format 3 --timeout 120 {flags}"));
    assert_eq!(check(""), "star_duty holds, few_starts holds");
    for tighter in ["duty(star, 7199, 1h)", "starts(star, 11, 1h)"] {
        assert!(check(&format!("-f '{tighter}'")).ends_with("violated"), "{tighter}");
    }
}

#[test]
fn fischer() {
    assert_eq!(verdicts("fischer", ""), "exclusion holds, separation holds, prompt_entry violated");
    assert_eq!(
        verdicts("fischer", "-D N=2 -D WAIT=2"),
        "exclusion violated, separation violated, prompt_entry violated"
    );
}

#[test]
fn railway() {
    assert_eq!(verdicts("railway", ""), "safe holds, reopens holds, short_closure violated");
    assert_eq!(verdicts("railway", "-D N=3 -D APPROACH=3"), "safe violated, reopens holds, short_closure violated");
}

#[test]
fn gas_burner() {
    assert_eq!(verdicts("gas-burner", ""), "little_leakage holds, leaks_are_apart holds, less_leakage violated");
    assert_eq!(verdicts("gas-burner", "-D WINDOW=61 --spec little_leakage"), "little_leakage violated");
}
