//! Work is counted in steps, so these tests say how it grows without timing anything.

use super::{NONE, P, Q};
use crate::budget::{Budget, StopCode};
use crate::crosscheck::fixture::Fixture;
use crate::crosscheck::lassos::Letters;
use crate::logic::{Formula, Rooted};
use crate::syntax::SpecKind::{self, Chl, Dhs, Ltl};
use crate::trace::evaluate::Evaluation;
use crate::trace::semantics::Semantics;
use crate::trace::{Effort, Lasso, evaluate, explain};

fn steps_taken(fixture: &Fixture, lasso: &Lasso) -> u64 {
    fn count<T: Semantics>(fixture: &Fixture, formula: &Rooted<T>, lasso: &Lasso) -> u64 {
        let budget = Budget::default();
        let evaluation = Evaluation::run(&fixture.model, formula, lasso, (0, 0), Effort::Replay, &budget).unwrap();
        evaluation.allowance - evaluation.solver.steps_left()
    }
    match &fixture.formula {
        Formula::Dhs(formula) => count(fixture, formula, lasso),
        Formula::Hybrid(formula) => count(fixture, formula, lasso),
        Formula::Ltl(formula) => count(fixture, formula, lasso),
    }
}

type Requirement = (SpecKind, &'static str, fn(u64) -> (u64, u64));

/// Each bounds a run of p, or the wait from p to q, by K. With the offending interval for a run of K + 1
/// from position 1.
const REQUIREMENTS: [Requirement; 11] = [
    (Dhs, "[A][A](maximal(p) & <Bbar>{<= 1} <E> q -> len >= 2 & len <= K)", |k| (1, k + 1)),
    (Dhs, "[A][A](p & !<Bbar> p & !<Ebar> p -> !<B>{<= -K} TRUE)", |k| (1, k + 1)),
    (Dhs, "always(all(p) -> len <= K)", |k| (1, k + 1)),
    (Dhs, "always(point & p -> <Bbar>{<= K} right(q))", |_| (1, 1)),
    (Dhs, "always(point & p -> <A>{<= K} right(q))", |_| (1, 1)),
    (Dhs, "always(len <= K + 1 -> dur(p) <= K)", |k| (1, k + 1)),
    (Dhs, "always(!chop(p & len = K, p & len = 2))", |k| (1, k + 1)),
    (Chl, "G (bind u. p -> F{<= K} (q & P u))", |_| (1, 1)),
    (Ltl, "G (p -> F [0,K] q)", |_| (1, 1)),
    (Ltl, "G !(G [0,K] p & F [K,K] X q)", |_| (1, 1)),
    (Ltl, "G (p -> O [0,K] !p)", |k| (k + 1, k + 1)),
];

#[test]
fn the_work_of_a_replay_does_not_grow_with_the_bound() {
    for (bound, (logic, template, offending)) in itertools::iproduct!([1_000, 1_000_000, 1 << 40], REQUIREMENTS) {
        let formula = template.replace('K', &bound.to_string());
        let fixture = Fixture::free(logic, &formula);
        for (run, is_in_loop) in itertools::iproduct!([bound, bound + 1], [false, true]) {
            let blocks: &[(u64, &[u8])] = &[(1, &[NONE]), (run, &[P]), (1, &[Q])];
            let letters = if is_in_loop { Letters::new(&[], blocks) } else { Letters::new(blocks, &[(1, &[NONE, Q])]) };
            let lasso = letters.lasso();
            let steps = steps_taken(&fixture, &lasso);
            assert!(steps < 1_000, "{formula} on {letters:?}: {steps} steps");
            let found = explain(&fixture.model, &fixture.formula, &lasso, Effort::Replay, &Budget::default()).unwrap();
            assert_eq!(found.interval, (run > bound).then(|| offending(bound)), "{formula} on {letters:?}");
            assert!(found.complete && found.holds == (run == bound), "{formula} on {letters:?}");
        }
    }
}

#[test]
fn an_atom_may_flicker_inside_a_long_block() {
    let lasso = Letters::new(&[(1, &[NONE]), (1_000_000, &[P, NONE])], &[(1, &[Q])]).lasso();
    let fixture = Fixture::free(Dhs, "always(point & p -> <Bbar>{<= 1000000} right(q))");
    let found = explain(&fixture.model, &fixture.formula, &lasso, Effort::Replay, &Budget::default()).unwrap();
    assert_eq!(found.interval, Some((1, 1)));

    let fixture = Fixture::free(Dhs, "always(point & p -> right_next(!p))");
    let stop = evaluate(&fixture.model, &fixture.formula, &lasso, Effort::Replay, &Budget::default()).unwrap_err();
    assert_eq!(stop.code, StopCode::Limit);
}

#[test]
fn looking_back_by_a_length_is_exact_or_undecided() {
    let value = |formula: &str| {
        let fixture = Fixture::free(Dhs, formula);
        let lasso = fixture.word("p; cycle{q; 1}");
        evaluate(&fixture.model, &fixture.formula, &lasso, Effort::Full, &Budget::default()).map_err(|stop| stop.code)
    };
    assert_eq!(value("always(point -> <Abar>{<= 1} left(p | q))"), Ok(true));
    assert_eq!(value("always(len <= 500 -> <Abar>{<= 900} left(p))"), Ok(false));
    assert_eq!(value("sometime(<Abar>{= 3} left(p) & len = 4)"), Ok(true));
    // True, as every [i,2i] shows, but no period proves it.
    assert_eq!(value("[A]<A><Abar>{= 0} left(p)"), Err(StopCode::Undecidable));
}

#[test]
fn an_endless_search_with_growing_strides_is_undecided() {
    let fixture = Fixture::free(Dhs, "sometime(<Obar>{<= 0} <L>{> 0} dur(p) <= 0 & dur(<B> p) = 0)");
    let turn = (1, &[P, P | Q, NONE, P | Q][..]);
    for turns in [0, 6] {
        let prefix = [vec![(1, &[P, NONE][..])], vec![turn; turns]].concat();
        let lasso = Letters::new(&prefix, &vec![turn; 1 + turns.min(1)]).lasso();
        let value = evaluate(&fixture.model, &fixture.formula, &lasso, Effort::Full, &Budget::default());
        assert_eq!(value.map_err(|stop| stop.code), Err(StopCode::Undecidable));
    }
}

#[test]
fn a_duration_of_something_that_may_never_repeat_is_not_counted_for_ever() {
    let value = |formula: &str| {
        let fixture = Fixture::free(Dhs, formula);
        let lasso = Letters::new(&[(4, &[P | Q, P, NONE, P])], &[(2, &[P | Q, P, NONE, P])]).lasso();
        evaluate(&fixture.model, &fixture.formula, &lasso, Effort::Replay, &Budget::default()).map_err(|stop| stop.code)
    };
    assert_eq!(value("always(dur([Ebar]{>= 0} [Lbar]{<= 0} p) <= 0 & p -> q)"), Ok(false));
    assert_eq!(value("<A>(len = 9 & dur(<Ebar> <Abar>{= 1} (q & !p)) = 0)"), Ok(true));
    assert_eq!(value("<A>(dur(<Ebar> <Abar>{= 1} (p & len = 4)) > 90)"), Err(StopCode::Undecidable));
}

#[test]
fn deep_and_wide_formulas_are_ordinary_input() {
    let deep = format!("{}p", "X (q | ".repeat(400)) + &")".repeat(400);
    let wide = (0..3_000).map(|distance| format!("F [{distance},{}] p", distance + 1)).collect::<Vec<_>>().join(" & ");
    for formula in [deep, wide] {
        let fixture = Fixture::free(Ltl, &formula);
        let lasso = fixture.word("cycle{p; 1}");
        let found = explain(&fixture.model, &fixture.formula, &lasso, Effort::Replay, &Budget::default()).unwrap();
        assert!(found.holds && !found.complete);
    }
}
