//! Work is counted in steps, so these tests say how it grows without timing anything.

use super::{NONE, P, Q};
use crate::budget::Budget;
use crate::crosscheck::fixture::Fixture;
use crate::crosscheck::lassos::Letters;
use crate::syntax::SpecKind::{self, Chl, Dhs, Ltl};
use crate::trace::{Effort, Explanation, Lasso, explain};

/// The evaluator checks its budget every 256 steps, and at most twice for each stored state.
fn explained_within(steps: u32, fixture: &Fixture, lasso: &Lasso) -> Explanation {
    let stored: usize = lasso.blocks().map(|(_, block)| block.states.len()).sum();
    let budget = Budget::of_checks(stored as u32 * 2 + steps / 256);
    let found = explain(&fixture.model, &fixture.formula, lasso, Effort::Replay, &budget);
    found.ok().filter(|found| found.complete).unwrap_or_else(|| panic!("more than {steps} steps on {lasso:?}"))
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
            let found = explained_within(1_000, &fixture, &lasso);
            assert_eq!(found.interval, (run > bound).then(|| offending(bound)), "{formula} on {letters:?}");
            assert!(found.complete && found.holds == (run == bound), "{formula} on {letters:?}");
        }
    }
}

#[test]
fn atoms_may_flicker_inside_a_long_block() {
    for (many, in_loop) in itertools::iproduct!([100_000, 1 << 40], [false, true]) {
        let blocks: &[(u64, &[u8])] = &[(1, &[NONE]), (many, &[P, P, P, NONE, Q, NONE]), (1, &[P, P, P, P, Q])];
        let lasso = if in_loop { Letters::new(&[], blocks) } else { Letters::new(blocks, &[(1, &[NONE])]) }.lasso();
        let (end, window) = (6 * many, many / 2);
        for (formula, interval) in [
            ("always(all(p) -> len <= 3)".to_owned(), Some((end + 1, end + 4))),
            ("always(point & p -> <A>(len <= 5 & right(q)))".to_owned(), None),
            (
                format!("always(len <= {} -> dur(p) <= {})", 6 * window, 3 * window),
                Some((end - 6 * window + 7, end + 4)),
            ),
            (format!("always(len <= {end} -> dur(p) < {})", 3 * many), Some((1, end - 3))),
            (format!("always(left(p) & right(q) & len <= {end} -> len != {})", 6 * window + 1), None),
        ] {
            let found = explained_within(150_000, &Fixture::free(Dhs, &formula), &lasso);
            assert_eq!(found.interval, interval, "{formula}");
        }
    }
}

#[test]
fn a_short_loop_may_be_gone_round_many_times() {
    let pulse = Letters::new(&[], &[(3, &[P]), (2, &[NONE])]).lasso();
    let fixture = Fixture::free(Dhs, "always(len <= 1000000002 -> dur(p) <= 600000001)");
    assert_eq!(explained_within(20_000, &fixture, &pulse).interval, Some((0, 1_000_000_001)));

    let lasso = Letters::new(&[(1, &[NONE])], &[(1, &[P, NONE, Q])]).lasso();
    let fixture = Fixture::free(Dhs, "always(left(p) & right(q) -> len < 3000000000 | len > 3000000000)");
    assert_eq!(explained_within(50_000, &fixture, &lasso).interval, Some((1, 3_000_000_000)));
}

#[test]
fn a_ratio_may_fail_only_after_a_great_many_turns() {
    // A turn has 1,000,000 steps of p among 19,999,999 or 20,000,000.
    let lasso = |rest: u64| Letters::new(&[(50_000_000, &[NONE])], &[(1_000_000, &[P]), (rest, &[NONE])]).lasso();
    let fixture = Fixture::free(Dhs, "[A](20 * dur(p) <= len)");
    let found = explained_within(20_000, &fixture, &lasso(18_999_999));
    assert_eq!(found.interval, Some((0, 50_000_000 + 31_000_001 * 19_999_999 + 999_999)));
    assert!(explained_within(20_000, &fixture, &lasso(19_000_000)).holds);

    let fixture = Fixture::free(Dhs, "always(len >= 600000000 -> 2 * dur(p) - dur(q) <= len + 1)");
    let lasso = |extra: u8| Letters::new(&[(1 << 40, &[P, NONE]), (1, &[extra, extra])], &[(1, &[P, Q])]).lasso();
    assert_eq!(explained_within(100_000, &fixture, &lasso(P)).interval, Some(((1 << 41) - 599_999_998, (1 << 41) + 1)));
    assert!(explained_within(100_000, &fixture, &lasso(NONE)).holds);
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
