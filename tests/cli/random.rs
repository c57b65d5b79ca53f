//! Seeded random models and formulas, as text.

use dhs_sym::{Checker, Source, Verdict};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// The same values in every run.
pub fn samples<T: Strategy>(strategy: T, count: usize) -> Vec<T::Value> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// Up to six states in a ring, each with one more edge. `p` and `q` hold in some of them.
pub fn model() -> impl Strategy<Value = String> {
    let state = (0..6usize, any::<bool>(), any::<bool>(), prop::bool::weighted(0.3));
    (prop::collection::vec(state, 3..=6), any::<bool>()).prop_map(|(states, is_fair)| {
        let size = states.len();
        let (mut edges, mut p, mut q) = (String::new(), "s = 0".to_owned(), "FALSE".to_owned());
        for (at, &(jump, has_p, has_q, branches)) in states.iter().enumerate() {
            let next = (at + 1) % size;
            edges += &format!("s = {at} : {{{next}, {}}}; ", if branches { jump % size } else { next });
            p += &if has_p && at != 1 { format!(" | s = {at}") } else { String::new() };
            q += &if has_q { format!(" | s = {at}") } else { String::new() };
        }
        let fairness = if is_fair { "FAIRNESS s = 0" } else { "" };
        let last = size - 1;
        format!("MODULE main VAR s : 0..{last}; DEFINE p := {p}; q := {q};\nASSIGN init(s) := 0; next(s) := case {edges}esac;\n{fairness}\n")
    })
}

/// A DHS formula about every interval or some interval, whose bounds are among `constants`.
pub fn formula(constants: &'static [&'static str]) -> impl Strategy<Value = String> {
    let bound =
        move || (select(&["<", "<=", ">=", ">"][..]), select(constants)).prop_map(|(is, c)| format!("{is} {c}"));
    let leaf = prop_oneof![
        2 => select(&["p", "q", "right(p)", "left(q)", "all(!p)", "maximal(p)"][..]).prop_map(String::from),
        2 => bound().prop_map(|bound| format!("len {bound}")),
        1 => bound().prop_map(|bound| format!("dur(q) {bound}")),
    ];
    let body = leaf.prop_recursive(2, 4, 2, move |part| {
        let plain = select(&["!", "<A>", "[B]", "<E>", "[Bbar]", "<Abar>"][..]);
        let constrained = select(&["<Bbar>", "[Bbar]", "<Ebar>", "[B]"][..]);
        prop_oneof![
            (part.clone(), select(&["&", "|", "->"][..]), part.clone())
                .prop_map(|(a, and, b)| format!("({a} {and} {b})")),
            (plain, part.clone()).prop_map(|(operator, body)| format!("{operator}({body})")),
            (constrained, bound(), part).prop_map(|(modality, bound, body)| format!("{modality}{{{bound}}}({body})")),
        ]
    });
    let frame = select(&["always(p -> #)", "always(maximal(p) -> #)", "always(point -> #)", "sometime(q & #)"][..]);
    (frame, body).prop_map(|(frame, body)| frame.replace('#', &format!("({body})")))
}

#[track_caller]
pub fn verdicts(checker: &Checker, model: &str) -> Vec<Verdict> {
    let report = checker.check(&Source::new("model", model)).unwrap_or_else(|error| panic!("{error}\n{model}"));
    report.outcomes().iter().map(|outcome| outcome.verdict()).collect()
}
