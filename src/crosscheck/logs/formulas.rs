//! Random bodies of `always`: those that counting decides, those that it nearly does, and others.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;

use crate::Logic;

/// Fills in a template: `P` is a condition, `W` an event, `N` a number and `~` a comparison.
fn filled(templates: &'static [&'static str], largest: u64) -> impl Strategy<Value = String> + Clone {
    const CONDITIONS: &[&str] = &["p", "p", "q", "q", "r", "!p", "!q", "(p & q)", "(q | r)"];
    let holes = prop::collection::vec((select(CONDITIONS), 0..=largest, select(&["<=", ">=", "=", "<", ">"][..])), 8);
    (select(templates), holes).prop_map(|(template, holes)| {
        let mut holes = holes.into_iter().cycle();
        let fill = |symbol| match (symbol, holes.next().expect("it cycles")) {
            ('P', (condition, ..)) => condition.to_owned(),
            ('W', (condition, number, _)) => format!("{}({condition})", ["rises", "falls"][number as usize % 2]),
            ('N', (_, number, _)) => number.to_string(),
            ('~', (.., comparison)) => comparison.to_owned(),
            (other, _) => other.to_string(),
        };
        template.chars().map(fill).collect()
    })
}

const COUNTED: &[&str] = &[
    "all(P)",
    "some(P)",
    "left(P)",
    "right(P)",
    "P",
    "len ~ N",
    "len ~ N",
    "dur(P) ~ N",
    "dur(P) ~ N",
    "maximal(P)",
    "point",
    "right_next(P)",
    "<Bbar> all(P)",
    "<Ebar> all(P)",
];
const OTHERS: &[&str] = &[
    "<A>(len <= N & right(P))",
    "<Abar>(len <= N & left(P))",
    "<A> right(P)",
    "<B>(right(P) & len ~ N)",
    "inner(P)",
    "chop(all(P), some(P))",
    "<E> all(P)",
    "left_next(P)",
    "<Lbar> P",
    "<A>(all(P) & <A> right(P))",
    "[L] P",
];
const LOOKS: &[&str] = &[
    "point & P -> <A>(len ~ N & right(P))",
    "point & P -> <A>(len <= N & len >= N & all(P) & right(P))",
    "point & P -> [A](len <= N -> all(P))",
    "point & P -> <A>(len ~ N & some(P))",
    "point & P -> <A> right(P)",
    "point & P -> <Abar>(len ~ N & left(P))",
    "point & P -> [Abar](len ~ N & all(P) -> left(P))",
    "point -> (P -> <A>(len <= N & right(P))) & (P -> <A>(len <= N & right(P)))",
    "point & P -> <Abar>(len <= N & some(P))",
    "len = N -> dur(P) ~ N",
    "left(P) & len >= N -> dur(P) ~ N",
    "maximal(P) -> len ~ N & right_next(P)",
];
const EVENTS: &[&str] = &[
    "len <= N -> dur(W) <= N",
    "len = N -> some(W)",
    "left(P) & len >= N -> some(W)",
    "len = N -> dur(W) ~ N",
    "all(P) & len ~ N -> dur(W | W) ~ N",
    "left(W) & some(P) & right(W) -> len >= N",
    "maximal(P) -> some(W)",
    "point & P -> <A>(len ~ N & right(W))",
    "W -> <A>(len <= N & right(W))",
    "point & P -> [A](len ~ N -> right(!W))",
    "point & P -> <Abar>(len ~ N & left(W))",
];
const POINTWISE: &[&str] = &[
    "P -> F [0,N] P",
    "P -> F [2,5] P",
    "P -> P U P",
    "P -> X P",
    "P & Y P -> F P",
    "P -> G [1,4] P",
    "P -> O [0,N] P",
    "P -> H [1,3] P",
    "P -> P S P",
    "P -> P V P",
    "P -> P T P",
    "Z P -> P",
    "P -> X (P U P)",
    "F P",
    "P -> F [0,N] (P & Y P)",
    "P -> G [0,N] !q & F [3,4] q",
    "p -> G [0,2] P & F [3,3] P",
    "(p -> G [1,1 + N] P) & (p -> F [0,N] P) & (P -> G [2,3] P)",
    "p -> G [0,N] P & F P",
    "(p & Y !p -> G !q) & (r -> F [2,4] q)",
    "P",
    "O P -> X P",
];

/// Premises and a conclusion.
fn implication(
    premise: impl Strategy<Value = String>,
    conclusion: impl Strategy<Value = String>,
) -> impl Strategy<Value = String> {
    (prop::collection::vec(premise, 0..=2), conclusion).prop_map(|(premises, conclusion)| match &premises[..] {
        [] => conclusion,
        _ => format!("{} -> {conclusion}", premises.iter().map(|premise| format!("({premise})")).join(" & ")),
    })
}

/// The body of an `always`, and its logic.
pub fn bodies(largest: u64) -> impl Strategy<Value = (String, Logic)> {
    let any = prop_oneof![filled(COUNTED, largest), filled(OTHERS, largest)];
    let both = (filled(COUNTED, largest), filled(COUNTED, largest)).prop_map(|(a, b)| format!("({a}) & ({b})"));
    let dhs = prop_oneof![
        4 => implication(filled(COUNTED, largest), prop_oneof![3 => filled(COUNTED, largest), 1 => both]),
        2 => implication(any.clone(), any),
        3 => filled(LOOKS, largest),
        3 => filled(EVENTS, largest),
    ];
    prop_oneof![3 => dhs.prop_map(|body| (body, Logic::Dhs)), 1 => filled(POINTWISE, largest).prop_map(|body| (body, Logic::Ltl))]
}

pub fn always(body: &str, logic: Logic) -> String {
    format!("{}({body})", if logic == Logic::Ltl { "G " } else { "always" })
}
