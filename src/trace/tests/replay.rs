use super::{NONE, P, Q};
use crate::budget::Budget;
use crate::crosscheck::fixture::{FREE_MODEL, Fixture};
use crate::crosscheck::lassos::Letters;
use crate::model::{Model, Property, Value};
use crate::syntax::SpecKind;
use crate::trace::{replay, replay_violation};

fn model(sections: &str) -> Model {
    Fixture::new(&format!("{FREE_MODEL} {sections}"), SpecKind::Dhs, "p").model
}

type Blocks<'a> = &'a [(u64, &'a [u8])];

fn fault(sections: &str, prefix: Blocks, cycle: Blocks) -> String {
    let replayed = replay(&model(sections), &Letters::new(prefix, cycle).lasso(), &Budget::default());
    replayed.err().map(|error| error.to_string()).unwrap_or_default()
}

#[test]
fn every_kind_of_step_is_checked_without_unrolling() {
    let rule = "TRANS p -> !next(q)";
    assert_eq!(fault(rule, &[(1 << 50, &[Q, P, NONE])], &[(1 << 50, &[P])]), "");
    assert_eq!(fault(rule, &[(1, &[Q, P])], &[(1, &[NONE])]), "");
    let at = |position: u64| format!("a transition constraint fails at position {position}");
    assert_eq!(fault(rule, &[(9, &[NONE, P, Q])], &[(1, &[NONE])]), at(1));
    assert_eq!(fault(rule, &[(2, &[Q, P])], &[(1, &[NONE])]), at(1));
    assert_eq!(fault(rule, &[(1000, &[P])], &[(1, &[Q])]), at(999));
    assert_eq!(fault(rule, &[(1, &[NONE])], &[(1, &[Q]), (1000, &[P])]), at(1001));
}

#[test]
fn states_are_checked() {
    assert_eq!(fault("INIT p", &[(1, &[P, Q])], &[]), "");
    assert_eq!(fault("INIT p", &[], &[(1, &[Q, P])]), "an initial condition fails at position 0");
    assert_eq!(fault("INVAR p", &[(5, &[P]), (1, &[Q])], &[]), "a state constraint fails at position 5");
    assert_eq!(fault("", &[], &[]), "the trace is empty or endless");
    assert_eq!(fault("", &[(0, &[P])], &[(1, &[P])]), "the block at position 0 is empty");
    assert!(fault("VAR r : boolean;", &[], &[(1, &[P])]).contains("does not give every variable"));
    let mut lasso = Letters::new(&[], &[(1, &[P])]).lasso();
    lasso.cycle[0].states[0].push(Value::Int(4));
    assert!(replay(&model("VAR x : 0..4;"), &lasso, &Budget::default()).is_ok());
    assert!(replay(&model("VAR x : 0..3;"), &lasso, &Budget::default()).is_err());
}

#[test]
fn only_the_loop_counts_for_fairness() {
    assert_eq!(fault("FAIRNESS p", &[], &[(9, &[Q]), (1, &[P])]), "");
    assert_eq!(fault("FAIRNESS p", &[(1, &[P])], &[(1, &[Q])]), "the loop never meets fairness condition 1");
    assert_eq!(fault("COMPASSION (p, q)", &[(1, &[P])], &[(1, &[NONE])]), "");
    assert_eq!(fault("COMPASSION (p, q)", &[], &[(1, &[P, Q])]), "");
    assert_eq!(fault("COMPASSION (p, q)", &[(1, &[Q])], &[(1, &[P])]), "the loop breaks compassion condition 1");
}

#[test]
fn an_invariant_must_break_at_the_end_of_its_path() {
    for (invariant, path, is_broken) in [
        ("!q", &[P, Q][..], true),
        ("!q", &[Q, P], false),
        ("p -> next(p)", &[P, P, Q], true),
        ("p -> next(p)", &[P, Q, Q], false),
        ("p -> next(p)", &[P], false),
    ] {
        let model = model(&format!("INVARSPEC {invariant}"));
        let Property::Invariant(checked) = model.specs[0].property else { panic!("not an invariant") };
        let replayed = replay_violation(&model, checked, &Letters::new(&[(1, path)], &[]).lasso(), &Budget::default());
        assert_eq!(replayed.is_ok(), is_broken, "{invariant} on {path:?}");
    }
}
