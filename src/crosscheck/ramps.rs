//! Everything that is done with a ramp, against the same done with the ramp unrolled.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::fixture::Fixture;
use super::runner::{for_all, for_both_verdicts};
use crate::budget::{Budget, Stop};
use crate::model::{Model, State, Value, VarId};
use crate::syntax::{Sources, SpecKind};
use crate::trace::{Block, Effort, Follower, JsonFormat, Lasso, Probe, Reading, explain, read_json, replay};

const MODEL: &str =
    "MODULE main VAR x : -400..400; y : -400..400; u : unsigned word[9]; s : signed word[10]; b : boolean;";

/// Each `I`, `U`, `S` and `B` stands for an integer, a word like `u`, a word like `s` and a Boolean.
const RULES: [(char, &[&str], &[&str]); 4] = [
    (
        'I',
        &["x", "y", "next(x)", "x", "3", "(-7)", "40"],
        &[
            "(I + I)",
            "(I - I)",
            "(I * I)",
            "(I / 7)",
            "(I / (-3))",
            "(I mod 5)",
            "(I mod 64)",
            "(I / (abs(I) + 1))",
            "(I mod (abs(I) + 1))",
            "min(I, I)",
            "max(I, I)",
            "abs(I)",
            "(B ? I : I)",
            "toint(U)",
            "toint(S)",
            "toint(B)",
        ],
    ),
    (
        'U',
        &["u", "next(u)", "u", "0ud9_1", "0ud9_300", "0ub9_001110010"],
        &[
            "(U + U)",
            "(U - U)",
            "(U * U)",
            "(U / 0ud9_6)",
            "(U mod 0ud9_10)",
            "(U & U)",
            "(U | U)",
            "(U xor U)",
            "(!U)",
            "(U << 3)",
            "(U >> 2)",
            "(U >> U[1:0])",
            "(U[3:0] :: U[8:4])",
            "resize(U[5:1], 9)",
            "unsigned(S)[8:0]",
            "(B ? U : U)",
            "resize(word1(B), 9)",
        ],
    ),
    (
        'S',
        &["s", "next(s)", "s", "0sd10_5", "(-0sd10_77)"],
        &[
            "(S + S)",
            "(S - S)",
            "(S * S)",
            "(-S)",
            "(S / 0sd10_9)",
            "(S mod (-0sd10_4))",
            "(S & S)",
            "(S | S)",
            "(S xor S)",
            "(S >> 3)",
            "(S << 1)",
            "extend(signed(U), 1)",
            "resize(resize(S, 5), 10)",
        ],
    ),
    (
        'B',
        &["b", "(x < y)", "(x = 3)"],
        &[
            "(I < I)",
            "(I = I)",
            "(I >= I)",
            "(U < U)",
            "(U = U)",
            "(S <= S)",
            "(S != S)",
            "(B & B)",
            "(B | B)",
            "(B xor B)",
            "(!B)",
            "bool(U[2:2])",
            "(I in {1, 2, 9})",
            "((B ? x : off) = I)",
        ],
    ),
];

fn expand(text: &str, depth: usize, picks: &mut impl Iterator<Item = usize>) -> String {
    let is_letter = |symbol: char| symbol.is_ascii_alphabetic();
    let part =
        |token: &str| match RULES.iter().find(|rule| token.starts_with(rule.0) && !token[1..].starts_with(is_letter)) {
            None => token.to_owned(),
            Some((_, leaves, forms)) => {
                let pick = picks.next().unwrap_or(0);
                let from = if depth == 0 || pick.is_multiple_of(5) { leaves } else { forms };
                expand(from[pick / 5 % from.len()], depth.saturating_sub(1), picks) + &token[1..]
            }
        };
    text.split_inclusive(|symbol| !is_letter(symbol)).map(part).collect()
}

fn texts(template: &'static [&'static str], depth: usize) -> impl Strategy<Value = String> {
    (select(template), vec(0..10_000usize, 40))
        .prop_map(move |(text, picks)| expand(text, depth, &mut picks.into_iter()))
}

/// Up to 60 rounds that stay within the types of `MODEL`, unless `overshoots`.
fn ramps(overshoots: bool) -> impl Strategy<Value = Block> {
    let word = |number: i64| Value::Word(Box::new(number.into()));
    let reach: i64 = if overshoots { 390 } else { 200 };
    let state = (-reach..reach, -20..20i64, 180..330i64, -300..300i64, any::<bool>())
        .prop_map(move |(x, y, u, s, b)| vec![Value::Int(x), Value::Int(y), word(u), word(s), Value::Bool(b)]);
    let states = prop_oneof![3 => vec(state.clone(), 1), 1 => vec(state, 2..=3)];
    (1..=60u64, states, vec(prop_oneof![Just(0), Just(1), -3..=3i64], 4)).prop_map(|(repeat, states, slopes)| {
        let slope = (0..).map(VarId).zip(slopes).filter(|&(_, slope)| slope != 0).collect();
        Block::ramp(repeat, states, slope)
    })
}

/// A ramp, or one of two or three levels whose repeats are so few that it moves no further.
fn blocks(overshoots: bool) -> impl Strategy<Value = Block> {
    let around = |inner: Vec<Block>, outer: Block, most: u64| {
        let blocks = inner.into_iter().map(|block| Block { repeat: 1 + block.repeat % most, ..block }).collect();
        Block { repeat: 1 + outer.repeat % 12, states: Vec::new(), blocks, slope: outer.slope }
    };
    let two =
        move || (vec(ramps(overshoots), 1..=2), ramps(false)).prop_map(move |(inner, outer)| around(inner, outer, 9));
    let three = (vec(two(), 1..=2), ramps(false)).prop_map(move |(inner, outer)| around(inner, outer, 4));
    prop_oneof![6 => ramps(overshoots), 3 => two(), 1 => three]
}

fn lassos_of<S: Strategy<Value = Block>>(block: impl Fn() -> S) -> impl Strategy<Value = Lasso> {
    (vec(block(), 0..=2), vec(block(), 1..=2)).prop_map(|(prefix, cycle)| Lasso { prefix, cycle })
}

fn lassos(overshoots: bool) -> impl Strategy<Value = Lasso> {
    lassos_of(move || blocks(overshoots))
}

fn states(blocks: &[Block]) -> Vec<State> {
    let mut all = Vec::new();
    for block in blocks {
        let mut round = [block.states.clone(), states(&block.blocks)].concat();
        for _ in 0..block.repeat {
            all.extend(round.iter().cloned());
            for (index, &(variable, slope)) in itertools::iproduct!(0..round.len(), &block.slope) {
                match &mut round[index][variable.index()] {
                    Value::Int(number) => *number += slope,
                    Value::Word(number) => **number += slope,
                    other => panic!("{other:?} has a slope"),
                }
            }
        }
    }
    all
}

fn unrolled(lasso: &Lasso) -> Lasso {
    let once = |blocks: &[Block]| Vec::from_iter((!blocks.is_empty()).then(|| Block::flat(1, states(blocks))));
    Lasso { prefix: once(&lasso.prefix), cycle: once(&lasso.cycle) }
}

fn fixture(sections: &str, logic: SpecKind, formula: &str) -> Fixture {
    Fixture::new(&format!("{MODEL} CONSTANTS off; {sections}"), logic, formula)
}

/// The values of the probes in each step of the block, and how many steps it took to say so.
fn followed(model: &Model, probes: &[Probe], block: &Block) -> (Vec<Vec<Value>>, usize) {
    let (mut values, mut size) = (Vec::new(), 0);
    let budget = Budget::default();
    let result = Follower::new(model, probes, &budget).follow(block, block.repeat - 1, |before, piece| {
        assert_eq!(before, values.len() as u64);
        size += piece.readings().len();
        values.extend((0..piece.length()).map(|offset| piece.values(offset)));
        Ok::<(), Stop>(())
    });
    result.map(|()| (values, size)).unwrap()
}

#[test]
fn every_subexpression_has_its_value_in_every_round() {
    let folded = std::cell::Cell::new(0);
    for_all(500, (texts(&["I < I", "U = U", "S < S", "B"], 2), blocks(false)), |(text, block)| {
        let model = fixture(&format!("TRANS {text}"), SpecKind::Ltl, "b").model;
        let all = states(std::slice::from_ref(&block));
        let steps = &all[..=all.len() - block.period() as usize];
        for expr in model.exprs.below(model.trans.iter().map(|condition| condition.expr)) {
            let probes = [Probe::Expr(expr)];
            let direct = steps.iter().tuple_windows().map(|(now, next)| Reading::of(&model, &probes, now, next).values);
            let (values, size) = followed(&model, &probes, &block);
            folded.update(|count| count + if 4 * size < values.len() { 1 } else { -1 });
            prop_assert_eq!(values, direct.collect_vec(), "{:?}", model.exprs[expr]);
        }
        Ok(())
    });
    assert!(folded.get() > 0, "most ramps were followed step by step");
}

#[test]
fn replay_rejects_just_the_ramps_that_are_wrong_when_unrolled() {
    let sections = texts(
        &["TRANS B | B", "TRANS B | I != I", "TRANS U != U", "FAIRNESS x = y + 9", "COMPASSION (x = 9, y > 9)"],
        1,
    );
    for_both_verdicts(400, (sections, any::<bool>().prop_flat_map(lassos)), |(sections, lasso)| {
        let model = fixture(&sections, SpecKind::Ltl, "b").model;
        let [folded, plain] = [&lasso, &unrolled(&lasso)].map(|lasso| replay(&model, lasso, &Budget::default()));
        prop_assert_eq!(folded.is_ok(), plain.is_ok(), "{:?}, but unrolled {:?}", folded, plain);
        if !folded.as_ref().is_err_and(|fault| fault.to_string().contains("its type")) {
            prop_assert_eq!(&folded, &plain);
        }
        Ok(Some(plain.is_ok()))
    });
}

#[test]
fn a_formula_has_the_value_and_the_interval_that_it_has_unrolled() {
    let templates =
        &["always(all(B) -> len <= 30)", "always(len <= 40 -> dur(B) <= 25)", "sometime(maximal(B) & len > 9)"];
    for_both_verdicts(150, (texts(templates, 2), lassos(false)), |(formula, lasso)| {
        let Fixture { model, formula, .. } = fixture("", SpecKind::Dhs, &formula);
        let explained = |lasso: &Lasso| explain(&model, &formula, lasso, Effort::Full, &Budget::default()).unwrap();
        let (folded, plain) = (explained(&lasso), explained(&unrolled(&lasso)));
        prop_assert_eq!((folded.holds, folded.interval), (plain.holds, plain.interval));
        Ok(Some(plain.holds))
    });
}

/// The same block as two, the second of which starts in this round.
fn split(block: &Block, round: u64) -> Vec<Block> {
    let (period, round) = (block.states.len() as u64, round % block.repeat);
    let states = (round * period..(round + 1) * period).map(|offset| block.state(offset).into_owned()).collect();
    let parts =
        [Block { repeat: round, ..block.clone() }, Block { repeat: block.repeat - round, states, ..block.clone() }];
    parts.into_iter().filter(|part| part.repeat > 0).collect()
}

#[test]
fn tidying_keeps_the_word_and_joins_the_parts_of_a_ramp() {
    for_all(200, (lassos_of(|| ramps(false)), 0..60u64, 0..3usize, 1..3usize), |(lasso, round, extra, turns)| {
        let cut = |blocks: &[Block]| blocks.iter().flat_map(|block| split(block, round)).collect_vec();
        let prefix = [cut(&lasso.prefix), vec![cut(&lasso.cycle); extra].concat()].concat();
        let tidy = Lasso { prefix, cycle: vec![cut(&lasso.cycle); turns].concat() }.tidied();
        let plain = unrolled(&lasso).tidied();
        prop_assert_eq!(unrolled(&tidy), unrolled(&plain));
        prop_assert!((0..2 * plain.length()).step_by(7).all(|at| tidy.state(at) == plain.state(at)));
        let ramps = |lasso: &Lasso| lasso.blocks().filter(|(_, block)| block.is_ramp()).count();
        prop_assert!(ramps(&tidy) <= ramps(&lasso), "{:?}", tidy);
        Ok(())
    });
}

#[test]
fn tidying_keeps_a_word_with_nested_blocks() {
    for_all(50, lassos(false), |lasso| {
        prop_assert_eq!(unrolled(&lasso.clone().tidied()).tidied(), unrolled(&lasso).tidied());
        let plain = unrolled(&lasso);
        prop_assert!((0..2 * plain.length()).step_by(7).all(|at| lasso.state(at) == plain.state(at)));
        Ok(())
    });
}

#[test]
fn all_formats_read_back_as_the_same_word() {
    let model = fixture("", SpecKind::Ltl, "b").model;
    for_all(50, lassos(false), |lasso| {
        for format in [JsonFormat::One, JsonFormat::Two, JsonFormat::Three] {
            let text = serde_json::to_string(&lasso.json(&model, format)).unwrap();
            let has = |kind: fn(&Block) -> bool| lasso.blocks().any(|(_, block)| kind(block));
            let has_flat_ramp = has(|block| block.is_ramp() && !block.is_nested());
            let (has_slope, is_first) = (text.contains("slope"), format == JsonFormat::One);
            prop_assert!(!(is_first && has_slope) && (is_first || has_slope || !has_flat_ramp));
            prop_assert_eq!(text.contains("blocks"), has(Block::is_nested) && format == JsonFormat::Three);
            let mut sources = Sources::default();
            let file = sources.add("trace", text.as_bytes()).unwrap();
            let saved = read_json(&sources, file, &Budget::default()).unwrap();
            prop_assert_eq!(unrolled(&saved.lasso), unrolled(&lasso));
            let inferred = Model { variables: saved.variables, ..Model::default() };
            prop_assert_eq!(replay(&inferred, &saved.lasso, &Budget::default()), Ok(()));
        }
        Ok(())
    });
}
