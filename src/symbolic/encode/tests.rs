//! The BDD of an expression against its concrete evaluation, on every valuation of a small model.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Encoder, Layout};
use crate::bdd::{Assignment, Manager};
use crate::elaborate::testing::load_model;
use crate::model::{Evaluator, Property};
use crate::syntax::SpecKind;
use crate::tuning::Tuning;

const NUMBERS: &str = "VAR p : boolean; a : -3..2; b : 1..5; c : {7, -2, 0}; m : {on, 1, off};";
const WORDS: &str = "VAR p : boolean; u : unsigned word[3]; s : signed word[3]; n : 0..3;";

fn one_of(options: &'static [&'static str]) -> BoxedStrategy<String> {
    prop::sample::select(options).prop_map(String::from).boxed()
}

/// Fills the `#1` and `#2` of random shapes with random subexpressions.
fn nested(leaves: BoxedStrategy<String>, shapes: &'static [&'static str]) -> BoxedStrategy<String> {
    leaves.prop_recursive(3, 12, 2, move |inner| filled(shapes, inner)).boxed()
}

fn filled(shapes: &'static [&'static str], inner: BoxedStrategy<String>) -> BoxedStrategy<String> {
    (one_of(shapes), inner.clone(), inner)
        .prop_map(|(shape, a, b)| format!("({})", shape.replace("#1", &a).replace("#2", &b)))
        .boxed()
}

fn on_numbers() -> BoxedStrategy<String> {
    let number = nested(
        one_of(&["a", "b", "c", "a", "b", "3", "-2", "toint(p)"]),
        &[
            "#1 + #2",
            "#1 - #2",
            "#1 * #2",
            "#1 / (#2 = 0 ? 1 : #2)",
            "#1 mod b",
            "#1 mod (a = 0 ? -2 : a)",
            "abs(#1)",
            "- #1",
            "min(#1, #2)",
            "p ? #1 : #2",
            "case m = on : #1; a < 0 : #2; TRUE : c; esac",
        ],
    );
    filled(
        &["#1 = #2", "#1 < #2", "#1 >= #2 xor p", "(p ? m : #1) = (a > 0 ? off : #2)", "#1 in {#2, 1} | m != 1"],
        number,
    )
}

fn on_words() -> BoxedStrategy<String> {
    let unsigned = nested(
        one_of(&["u", "unsigned(s)", "u", "0ud3_5", "0ud3_2"]),
        &[
            "#1 + #2",
            "#1 - #2",
            "#1 * #2",
            "#1 / (#2 | 0ud3_1)",
            "#1 mod (#2 | 0ud3_2)",
            "#1 & #2",
            "#1 xor !#2",
            "#1 << n",
            "#1 >> n",
            "unsigned(signed(#1) >> n)",
            "#1 << #2[1:0]",
            "(#1 :: #2)[4:2]",
            "unsigned(signed(#1) / signed(#2 | 0ud3_4))",
            "unsigned(signed(#1) mod signed(#2 | 0ud3_1))",
            "extend(signed(#1), 2)[4:2]",
            "p ? #1 : -#2",
        ],
    );
    filled(&["#1 = #2", "#1 < #2", "signed(#1) <= signed(#2)", "toint(signed(#1)) + n = toint(#2)"], unsigned)
}

fn agrees(declarations: &str, expression: &str, tuning: Tuning) {
    let model = load_model(&format!("MODULE main {declarations} INVARSPEC {expression}"), SpecKind::Dhs, &[]).model;
    let Property::Invariant(invariant) = model.specs[0].property else { panic!("the spec is an invariant") };
    let mut encoder = Encoder::new(Layout::new(&model, Manager::new(tuning.reordering()), tuning));
    encoder.use_one_hot(&encoder.layout.indices_within(|_| true));
    let encoded = encoder.boolean(invariant.expr);
    let layout = &encoder.layout;
    let in_domains = layout.manager.all(model.variable_ids().map(|variable| layout.in_domain(variable, false)));
    let bits = model.variable_ids().flat_map(|variable| layout.bits(variable)).collect_vec();
    let mut states = Vec::new();
    for row in 0..1 << bits.len() {
        let mut assignment = Assignment::default();
        bits.iter().zip(0..).for_each(|(bit, i)| assignment.set(bit.now(), row >> i & 1 == 1));
        if in_domains.holds(&assignment) {
            let state = model.variable_ids().map(|variable| layout.decode(variable, false, &assignment)).collect_vec();
            assert!(model.variables.iter().zip(&state).all(|(variable, value)| variable.domain.contains(value)));
            assert_eq!(
                encoded.holds(&assignment),
                Evaluator::new(&model, &state, &[]).holds(invariant.expr),
                "{state:?}"
            );
            states.push(state);
        }
    }
    let valuations = if declarations == NUMBERS { 2 * 6 * 5 * 3 * 3 } else { 2 * 8 * 8 * 4 };
    assert_eq!(states.iter().unique().count(), valuations);
}

fn tuning() -> impl Strategy<Value = Tuning> {
    (0..1u64 << Tuning::SWITCHES).prop_map(Tuning::from_bits)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn integers_and_enumerations_encode_as_they_evaluate(expression in on_numbers(), tuning in tuning()) {
        agrees(NUMBERS, &expression, tuning);
    }

    #[test]
    fn words_encode_as_they_evaluate(expression in on_words(), tuning in tuning()) {
        agrees(WORDS, &expression, tuning);
    }
}

#[test]
fn a_long_case_takes_its_first_true_branch() {
    let branches = (0..60).map(|n| format!("a * b + c < {} : {};", n - 20, n % 7)).join(" ");
    agrees(NUMBERS, &format!("case {branches} TRUE : 9; esac = b"), Tuning::default());
}
