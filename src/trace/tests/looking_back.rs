//! Difference constraints on `Abar`, `Lbar` and `Obar`, whose values need not repeat with the loop.

use super::{NONE, P};
use crate::budget::{Budget, StopCode};
use crate::crosscheck::fixture::Fixture;
use crate::crosscheck::lassos::Letters;
use crate::syntax::SpecKind::Dhs;
use crate::trace::{Effort, Explanation, evaluate, explain};

fn explained(formula: &str, word: &str) -> Explanation {
    let fixture = Fixture::free(Dhs, formula);
    explain(&fixture.model, &fixture.formula, &fixture.word(word), Effort::Full, &Budget::default()).unwrap()
}

/// p holds at 0 alone, and q at the odd positions.
fn value(formula: &str) -> bool {
    explained(formula, "p; cycle{q; 1}").holds
}

#[test]
fn a_bounded_length_or_a_witness_settles_it() {
    assert!(value("always(point -> <Abar>{<= 1} left(p | q))"));
    assert!(!value("always(len <= 500 -> <Abar>{<= 900} left(p))"));
    assert!(value("sometime(<Abar>{= 3} left(p) & len = 4)"));
}

#[test]
fn what_holds_for_ever_by_a_ratio_is_proved() {
    // `<Abar>{= 0} left(p)` holds just on the intervals [i,2i].
    assert!(value("[A]<A><Abar>{= 0} left(p)"));
    assert!(!value("sometime(<Abar>{= 0} left(p) & right(q))"));
    assert!(value("always(<Lbar>{= 0} TRUE <-> <Abar>{> 0} TRUE)"));
    assert!(value("always(len >= 3 & left(!p) -> <Obar>{<= 0} TRUE)"));
}

#[test]
fn a_duration_of_such_a_formula_is_exact_too() {
    // The points 2i for an odd i, which are one in four: their period is twice the loop's.
    let doubled = "<Abar>(left(q) & <Abar>{= 0} left(p))";
    assert!(value(&format!("always(len = 8 -> dur({doubled}) = 2)")));
    assert!(value(&format!("always(4 * dur({doubled}) <= len + 3)")));
    assert!(!value(&format!("[A](4 * dur({doubled}) <= len)")));
    assert!(value(&format!("[A]<Bbar>(2 * dur({doubled}) = dur(q))")));
}

#[test]
fn a_witness_may_lie_past_any_search() {
    let found = explained("[A](<A>(<Abar>{= 0} left(p) & len > 5000) -> right(!q))", "p; cycle{q; 1; 1}");
    assert_eq!(found.interval, Some((0, 5002)));
}

#[test]
fn a_long_loop_is_a_limit_and_never_a_guess() {
    let lasso = Letters::new(&[(1, &[P])], &[(1_000_002, &[NONE]), (1, &[super::Q])]).lasso();
    let fixture = Fixture::free(Dhs, "[A]<A>(<Abar>{= 0} left(p) & (right(q) <-> left(q)))");
    let value = evaluate(&fixture.model, &fixture.formula, &lasso, Effort::Replay, &Budget::default());
    assert_eq!(value.map_err(|stop| stop.code), Err(StopCode::Limit));
}
