//! Windows and ratios: the weighted search against explicit longest paths, the evaluator and the plain search.

mod graph;
mod ratios;

use proptest::prelude::*;
use proptest::sample::select;

use self::graph::{Graph, Greatest, Intervals, Premise, graphs};
use super::engines::{Question, bits_of, tunings};
use super::fixture::Fixture;
use super::runner::{Outcome, for_both_verdicts};
use crate::budget::Budget;
use crate::symbolic::Engine;
use crate::syntax::SpecKind::Dhs;
use crate::trace::replay;
use crate::tuning::Tuning;

/// Every window is a longest path, however small it is.
fn eager() -> Tuning {
    Tuning { eager: true, zones: false, ..Tuning::default() }
}

fn intervals(
    lengths: impl Strategy<Value = (usize, Option<usize>)>,
    coefficients: impl Strategy<Value = [i64; 3]>,
) -> impl Strategy<Value = Intervals> {
    use Premise::{All, Anything, Left, Right, Some};
    let premises = select(&[Anything, Anything, Left, Right, All, Some][..]);
    (premises, lengths, coefficients).prop_map(|(premise, (shortest, more), coefficients)| Intervals {
        premise,
        shortest,
        longest: more.map(|more| shortest + more),
        coefficients,
    })
}

fn lengths(most: usize) -> impl Strategy<Value = (usize, Option<usize>)> {
    (prop_oneof![Just(1), 1..most], prop::option::of(prop_oneof![1 => Just(0), 3 => 0..most]))
}

fn spec(intervals: Intervals, conclusion: &str) -> String {
    let Intervals { premise, shortest, longest, .. } = intervals;
    let longest = longest.map(|longest| format!(" & len <= {longest}")).unwrap_or_default();
    let premise = match premise {
        Premise::Anything => String::new(),
        other => format!(" & {other:?}(r)").to_lowercase(),
    };
    format!("always(len >= {shortest}{longest}{premise} -> {conclusion})")
}

/// Each tuning must say that the spec is violated iff the graph says so.
fn compare(graph: &Graph, spec: &str, is_violated: bool, tunings: &[u64]) -> Outcome {
    let fixture = Fixture::new(&format!("{graph:?}"), Dhs, spec);
    let mut question = Question::new(&fixture, false);
    question.record(format!("the graph, on `{spec}`"), is_violated)?;
    tunings.iter().try_for_each(|&bits| question.ask_tuned(bits))?;
    Ok(question.verdict(tunings.len()))
}

/// The tightest upper bound on the weight or one below it, or `far` if there is none; and whether it is broken.
fn near_the_edge(graph: &Graph, intervals: Intervals, is_below: bool, far: i64) -> (i64, bool) {
    match intervals.greatest(graph) {
        Greatest::NoInterval => (-far, false),
        Greatest::Weight(most) => (most - i64::from(is_below), is_below),
        Greatest::Unbounded => (far, true),
    }
}

#[test]
fn windows_agree_with_explicit_longest_paths() {
    let cases = (graphs(), intervals(lengths(90), select(&[[0, 1, 0], [0, -1, 0]][..])), any::<bool>(), tunings());
    for_both_verdicts(150, cases, |(graph, intervals, is_below, bits)| {
        let (bound, is_violated) = near_the_edge(&graph, intervals, is_below, 70);
        let conclusion = match intervals.coefficients[1] {
            1 => format!("dur(p) <= {bound}"),
            _ => format!("dur(p) >= {}", -bound),
        };
        let [plain, stepwise] =
            [Tuning { weights: false, ..Tuning::default() }, Tuning { weight_jumps: false, ..eager() }];
        let weighted = bits_of(Tuning { weights: true, eager: true, zones: false, ..Tuning::from_bits(bits) });
        let tunings = [bits_of(eager()), bits_of(stepwise), bits_of(plain), weighted];
        compare(&graph, &spec(intervals, &conclusion), is_violated, &tunings)
    });
}

/// Whether the spec is violated, if a fixed amount of work tells. The trace must be short when folded.
fn within_reach(model: &str, spec: &str, tuning: Tuning) -> Option<bool> {
    let Fixture { model, formula, .. } = Fixture::new(model, Dhs, spec);
    let trace = Engine::new(&model, tuning).find_trace(&formula, false, &Budget::of_checks(600)).ok()?;
    if let Some(lasso) = &trace {
        replay(&model, lasso, &Budget::default()).unwrap();
        assert!(lasso.blocks().map(|(_, block)| block.states.len()).sum::<usize>() < 200);
    }
    Some(trace.is_some())
}

#[test]
fn the_work_does_not_grow_with_the_window() {
    let model = "MODULE main VAR turn : 1..4; used : 1..3; IVAR yield : boolean; DEFINE pass := yield | used = 3;
        ASSIGN init(turn) := 1; init(used) := 1;
        next(turn) := pass ? turn mod 4 + 1 : turn; next(used) := pass ? 1 : used + 1;";
    let spec = |bound: u64| format!("always(len <= 6000000000 -> dur(turn = 1) <= {bound})");
    assert_eq!(within_reach(model, &spec(3_000_000_000), Tuning::default()), Some(false));
    assert_eq!(within_reach(model, &spec(2_999_999_999), Tuning::default()), Some(true));
    for tuning in [Tuning { weights: false, ..Tuning::default() }, Tuning { weight_jumps: false, ..Tuning::default() }]
    {
        assert_eq!(within_reach(model, &spec(3_000_000_000), tuning), None);
    }
}
