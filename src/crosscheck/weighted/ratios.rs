//! Linear comparisons of durations.

use proptest::prelude::*;
use proptest::sample::select;

use super::graph::{Greatest, Intervals, graphs};
use super::{compare, eager, intervals, lengths, near_the_edge, spec, within_reach};
use crate::budget::{Budget, StopCode};
use crate::crosscheck::engines::{DEFAULT_BITS, Question, bits_of, tunings};
use crate::crosscheck::fixture::Fixture;
use crate::crosscheck::formulas::{DECIDABLE, Grammar};
use crate::crosscheck::lassos;
use crate::crosscheck::models::{self, ATOMS};
use crate::crosscheck::runner::for_both_verdicts;
use crate::symbolic::Engine;
use crate::syntax::SpecKind::Dhs;
use crate::tuning::Tuning;

/// A large coefficient gives a head start that a better cycle takes long to make up.
fn ratios() -> impl Strategy<Value = [i64; 3]> {
    let factor = || prop_oneof![4 => 1..6i64, 3 => -6..0i64, 1 => select(&[40, -40][..])];
    (-4..4i64, factor(), prop_oneof![Just(0), factor()]).prop_map(|(length, of_p, of_q)| [length, of_p, of_q])
}

fn sum(Intervals { coefficients: [length, of_p, of_q], .. }: Intervals) -> String {
    format!("({length}) * len + ({of_p}) * dur(p) + ({of_q}) * dur(q)")
}

#[test]
fn ratios_agree_with_explicit_longest_paths() {
    let cases = (graphs(), intervals(lengths(150), ratios()), any::<bool>(), tunings());
    for_both_verdicts(200, cases, |(graph, intervals, is_below, bits)| {
        let (bound, is_violated) = near_the_edge(&graph, intervals, is_below, 150);
        let stepwise = bits_of(Tuning { weight_jumps: false, ..Tuning::default() });
        let spec = spec(intervals, &format!("{} <= {bound}", sum(intervals)));
        compare(&graph, &spec, is_violated, &[DEFAULT_BITS, stepwise, bits])
    });
}

#[test]
fn equations_agree_with_explicit_sums() {
    let cases = (graphs(), intervals((1..8usize, (0..10usize).prop_map(Some)), ratios()), 0..40usize, -1..=1i64);
    for_both_verdicts(100, cases, |(graph, intervals, index, shift)| {
        let weights = intervals.weights(&graph, intervals.longest.unwrap_or(0));
        let wanted = weights.iter().cycle().nth(index).unwrap_or(&0) + shift;
        let spec = spec(intervals, &format!("{} != {wanted}", sum(intervals)));
        compare(&graph, &spec, weights.contains(&wanted), &[DEFAULT_BITS])
    });
}

#[test]
fn the_tightest_bound_is_the_greatest_weight() {
    let coefficients = prop_oneof![Just([0, 1, 0]), ratios()];
    let cases = (graphs(), intervals((2..300usize, prop::option::of(0..300usize)), coefficients));
    for_both_verdicts(80, cases, |(graph, intervals)| {
        let sum = if intervals.coefficients == [0, 1, 0] { "dur(p)".into() } else { sum(intervals) };
        let [at, next] = [700, 701].map(|bound| spec(intervals, &format!("{sum} <= {bound}")));
        let [at, next] = [at, next].map(|spec| Fixture::new(&format!("{graph:?}"), Dhs, &spec));
        let offset =
            Engine::new(&at.model, Tuning::default()).tightest_offset(&at.formula, &next.formula, &Budget::default());
        let Greatest::Weight(most) = intervals.greatest(&graph) else {
            prop_assert_eq!(offset, Ok(None));
            return Ok(Some(false));
        };
        // A common factor is divided out, and the constant then no longer moves with each step of the parameter.
        let is_rounded = (2..=40).any(|factor| intervals.coefficients.iter().all(|it| it % factor == 0));
        prop_assert!(offset == Ok(Some(most - 700)) || is_rounded, "{offset:?} for {most}");
        Ok(Some(true))
    });
}

const COMPARISONS: &[&str] = &[
    "2 * dur(p) <= len",
    "3 * dur(p) > len + 1",
    "dur(p) - dur(q) <= 1",
    "dur(p) = dur(q)",
    "dur(p) + dur(q) >= 3",
    "2 * dur(p) + len != 5",
    "dur(right_next(q)) + 2 < 2 * dur(p)",
    "dur(p & <A>(len = 2 & 2 * dur(q) >= len)) < dur(q)",
];

/// A comparison in any place. The engine may decline, but what it says must be right.
fn anywhere(grammar: Grammar) -> impl Strategy<Value = String> {
    const FRAMES: &[&str] = &[
        "always(%1 -> #)",
        "always(%1 -> #) & always(len < 5 -> $)",
        "always(%1 & len <= 4 -> # | $)",
        "sometime(%1 & #) -> always(%2 -> $)",
        "always(%1) -> always(# | %2)",
        "[A][A](%1 <-> #)",
        "<A>(%1 & <Bbar>{<= 3} #)",
        "always(point & %1 -> <A>(len <= 3 & #))",
        "sometime(chop(%1, #) & %2)",
        "!sometime(len > 2 & chop(#, $))",
        "forall n in 1..2 : always(len > 2 * n & %1 -> #)",
        "always(len != 3 & right_next([A] #) -> %2)",
    ];
    let parts = (select(FRAMES), select(COMPARISONS), select(COMPARISONS), grammar.dhs_body(), grammar.dhs_body());
    parts.prop_map(|(frame, first, second, a, b)| {
        frame
            .replace('#', &format!("({first})"))
            .replace('$', &format!("({second})"))
            .replace("%1", &a)
            .replace("%2", &b)
    })
}

/// Whether the engine takes the question. That depends on the candidate that its tuning leads it to.
fn is_supported(fixture: &Fixture, wanted: bool, bits: u64) -> bool {
    let reply = Engine::new(&fixture.model, Tuning::from_bits(bits)).find_trace(
        &fixture.formula,
        wanted,
        &Budget::of_checks(1_200),
    );
    !reply.is_err_and(|stop| stop.code == StopCode::Unsupported)
}

#[test]
fn comparisons_anywhere_agree_with_the_evaluator_on_one_trace() {
    let formulas = anywhere(Grammar { depth: 1, ..DECIDABLE });
    for_both_verdicts(120, (formulas, lassos::plain(4), tunings()), |(formula, letters, bits)| {
        let Some(value) = Question::new(&Fixture::free(Dhs, &formula), true).value_on(&letters.lasso())? else {
            return Ok(None);
        };
        let (fixture, mut verdict) = (Fixture::new(&letters.only_trace(), Dhs, &formula), None);
        for wanted in [false, true].into_iter().filter(|&wanted| is_supported(&fixture, wanted, bits)) {
            let mut question = Question::new(&fixture, wanted);
            question.record("the evaluator".into(), value == wanted)?;
            question.ask_tuned(bits)?;
            verdict = verdict.or(question.verdict(1).map(|_| value));
        }
        Ok(verdict)
    });
}

/// These models have inputs, compassion and a variable outside the cone, and their atoms read the next state.
#[test]
fn windows_and_ratios_on_random_models() {
    let conclusions = select(&["dur(@) <= #", "dur(@) >= #", "3 * dur(@) <= len + #", "dur(@) - dur(q) <= #"][..]);
    let premises = select(&["len <= %", "len = %", "len >= % & left(p)", "len <= % & some(x = 0)"][..]);
    let cases = (models::model(), premises, conclusions, select(ATOMS), 2..24u32, 1..12u32, tunings());
    for_both_verdicts(100, cases, |(model, premise, conclusion, atom, window, bound, bits)| {
        let spec = format!("always({premise} -> {conclusion})").replace('%', &window.to_string());
        let fixture = Fixture::new(&model, Dhs, &spec.replace('#', &bound.to_string()).replace('@', atom));
        let mut question = Question::new(&fixture, false);
        [bits_of(eager()), DEFAULT_BITS, bits].into_iter().try_for_each(|bits| question.ask_tuned(bits))?;
        question.try_short_lassos()?;
        Ok(question.verdict(3))
    });
}

/// Waiting in state 1 gains nothing after a bonus of a million. Waiting in state 2 gains 1 a step, and draws level only
/// after a million steps. Until then the weights of states 1 and 3 look periodic, with a rate of 0.
#[test]
fn a_jump_stops_where_a_slower_component_is_overtaken() {
    let model = "MODULE main VAR s : 0..4;
        ASSIGN init(s) := {0, 2}; next(s) := case s < 2 : {1, 3}; s = 2 : {2, 3}; TRUE : 4; esac;";
    let spec = |window: u64, bound: u64| {
        format!("always(len = {window} & right(s = 3) -> 1000000 * dur(s = 0) + dur(s = 2) <= {bound})")
    };
    for (window, most) in [(900_000, 1_000_000), (1_000_001, 1_000_000), (1_000_002, 1_000_001), (5_000_000, 4_999_999)]
    {
        assert_eq!(within_reach(model, &spec(window, most), Tuning::default()), Some(false), "{window}");
        assert_eq!(within_reach(model, &spec(window, most - 1), Tuning::default()), Some(true), "{window}");
    }
}
