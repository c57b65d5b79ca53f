//! Faults of our own, which no input should reach: they must never become a verdict.

use super::solver::Solver;
use crate::budget::Budget;
use crate::check::checker::{Checker, Source};
use crate::check::problem::Problem;
use crate::model::{Property, Value};
use crate::outcome::{Error, Failure, Outcome, Verdict, Witness};
use crate::trace::Lasso;

const VERDICTS: [Verdict; 2] = [Verdict::Violated, Verdict::Holds];

fn problem() -> Problem {
    let model = "MODULE main VAR p : boolean; INIT p DHSSPEC always(p) INVARSPEC p";
    Checker::new().load_model(&Source::new("m.smv", model), &Budget::default()).map_err(Error::from).unwrap()
}

/// The outcome when an engine offers this trace of `p` against a spec.
fn offered(spec: usize, prefix: &[bool], cycle: &[bool], budget: &Budget) -> Outcome {
    let (problem, states) = (problem(), |values: &[bool]| values.iter().map(|&p| vec![Value::Bool(p)]).collect());
    let (spec, lasso) = (&problem.specs[spec], Lasso::from_states(states(prefix), states(cycle)));
    let witness = match &spec.property {
        Property::Temporal(formula) => Witness::of_formula(&problem, formula, false, lasso, budget),
        _ => Witness::of_invariant(&problem, spec.invariant().unwrap(), lasso, budget),
    };
    Outcome::of_search(problem.subject(spec), witness.map(Some), VERDICTS)
}

fn exit_code(outcomes: impl IntoIterator<Item = Outcome>) -> u8 {
    let mut report = Checker::new().report(None);
    outcomes.into_iter().for_each(|outcome| Checker::new().deliver(&mut report, outcome));
    report.exit_code()
}

#[test]
fn a_trace_that_fails_its_replay_is_an_internal_error() {
    let budget = Budget::default();
    assert_eq!(exit_code([offered(0, &[true], &[false], &budget), offered(1, &[true, false], &[], &budget)]), 1);
    let wrong: [(_, &[_], &[_]); 5] =
        [(0, &[], &[false]), (0, &[], &[true]), (0, &[true, false], &[]), (1, &[false], &[]), (1, &[true], &[])];
    for (spec, prefix, cycle) in wrong {
        let outcome = offered(spec, prefix, cycle, &budget);
        assert_eq!((outcome.verdict(), outcome.code()), (Verdict::Unknown, Some("internal")), "{prefix:?} {cycle:?}");
        assert_eq!(exit_code([outcome]), 4);
    }
}

#[test]
fn a_replay_that_runs_out_of_time_keeps_the_verdict_and_says_so() {
    let outcome = offered(0, &[true], &[false], &Budget::default().within(std::time::Duration::ZERO));
    assert_eq!((outcome.verdict(), outcome.witness.unwrap().replayed), (Verdict::Violated, false));
}

#[test]
fn a_panic_costs_one_result() {
    let problem = problem();
    let mut solver = Solver::new(&problem, &Checker::new());
    let search = solver.guarded(|_| panic!("in the engine"));
    assert!(matches!(&search, Err(Failure::Internal(words)) if words == "in the engine"));
    let lost = Outcome::of_search(problem.subject(&problem.specs[0]), search, VERDICTS);
    let next = solver.judge(&problem.specs[1], &Budget::default());
    assert_eq!(next.verdict(), Verdict::Violated);
    assert_eq!(exit_code([lost, next]), 4);
}
