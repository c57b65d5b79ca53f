use proptest::prelude::*;

use super::{NONE, P, Q};
use crate::budget::{Budget, StopCode};
use crate::crosscheck::fixture::Fixture;
use crate::crosscheck::lassos::Letters;
use crate::crosscheck::runner::for_all;
use crate::elaborate::Universe;
use crate::model::{Symbol, Value};
use crate::syntax::{Diagnostic, FileId, Sources, SpecKind};
use crate::trace::{Block, Effort, Lasso, Unreadable, evaluate, read_json, read_word};

fn source(text: &str) -> (Sources, FileId) {
    let mut sources = Sources::default();
    let file = sources.add("input", text.as_bytes()).unwrap();
    (sources, file)
}

fn read_trace(sources: &Sources, file: FileId) -> Result<Lasso, Diagnostic> {
    match read_json(sources, file, &Budget::default()) {
        Ok(saved) => Ok(saved.lasso),
        Err(Unreadable::Invalid(error)) => Err(error),
        Err(Unreadable::Stopped(stop)) => panic!("{stop:?}"),
    }
}

/// The text has a `^` just before the place of the error.
fn assert_error<T: std::fmt::Debug>(read: fn(&Sources, FileId) -> Result<T, Diagnostic>, marked: &str, words: &str) {
    let (sources, file) = source(&marked.replace('^', ""));
    let error = read(&sources, file).unwrap_err();
    assert!(error.message.contains(words), "{marked}: {}", error.message);
    assert_eq!(error.span.map(|span| span.start as usize), marked.find('^'), "{marked}: {}", error.message);
}

#[test]
fn words_are_read_as_spot_writes_them() {
    let fixture = Fixture::free(SpecKind::Dhs, "p");
    let expected = Letters::new(&[(1, &[P, NONE])], &[(1, &[P | Q, Q])]).lasso();
    for text in ["p&!q; !p&!q; cycle{p&q; !p&q}", "p;1;cycle{(p && \"q\"); q & other;}", "!!p; cycle;\ncycle {q&p&p;q}"]
    {
        assert_eq!(fixture.word(text), expected, "{text}");
    }
    for text in [
        "p=1 * q=0; True; cycle{p*q; !(p) & q}",
        "!(!p | q); !(p + q); cycle{!(p=0 | !(q)); p\u{305} ∧ q = true}",
        "p & !False; tRUE; cycle{(p) /\\ ~(~q); !((p)) && !q=0}",
    ] {
        assert_eq!(fixture.word(text), expected, "{text}");
    }
    let (sources, file) = source("t[ 3 ] & a.b; cycle{!t[3]}");
    assert_eq!(read_word(&sources, file).unwrap().propositions.iter().collect::<Vec<_>>(), ["t[3]", "a.b"]);
}

#[test]
fn a_bad_word_is_pointed_at() {
    for (marked, words) in [
        ("^", "must end in `cycle"),
        ("p; q^", "must end in `cycle"),
        ("p ^cycle{q}", "expected `&` or `;`"),
        ("cycle{^}", "needs a letter"),
        ("cycle{p^", "the word ends here"),
        ("cycle{p ^| q}", "cannot offer a choice"),
        ("cycle{!(p ^& q)}", "cannot offer a choice"),
        ("cycle{p = ^2}", "expected `0` or `1`"),
        ("cycle{^False}", "no position satisfies"),
        ("cycle{p & !^p}", "both true and false"),
        ("cycle{^0}", "no position satisfies"),
        ("cycle{(p^}", "expected `&` or `)`"),
        ("cycle{p}^; q", "nothing can follow"),
        ("p;^; cycle{p}", "expected a proposition"),
        ("cycle{^é}", "found `é`"),
    ] {
        assert_error(read_word, marked, words);
    }
}

#[test]
fn a_bad_trace_is_pointed_at() {
    for (marked, words) in [
        (r#"{"loop": [1, ^]}"#, "not valid JSON"),
        (r#"{"format": ^4, "results": []}"#, "only formats 1 to 3"),
        (r#"{"loop": [{"slope": {"y": ^1}, "states": [{"x": 0}]}]}"#, "the states have no `y`"),
        (r#"{"loop": [{"slope": {"x": ^0.5}, "states": [{"x": 0}]}]}"#, "must be a whole number"),
        (r#"{"loop": [{"slope": ^1, "states": [{"x": 0}]}]}"#, "must be an object"),
        (r#"{"loop": [{"slope": {"x": ^1}, "states": [{"x": true}]}]}"#, "must be a number"),
        (r#"{"loop": [{"slope": {"x": 1}, "states": [{"x": 0}]}, {"states": [{"x": ^"off"}]}]}"#, "must be a number"),
        (r#"{"loop": [{"states": [{"x": "off"}]}, {"slope": {"x": ^1}, "states": [{"x": 0}]}]}"#, "must be a number"),
        (r#"{"loop": [{"repeat": 4, "slope": {"x": ^4000000000000000000}, "states": [{"x": 0}]}]}"#, "does not fit"),
        (
            r#"{"types": {"w": "word[4]"}, "loop": [{"repeat": 17, "slope": {"w": ^1}, "states": [{"w": 0}]}]}"#,
            "leaves its stated type",
        ),
        (r#"^[1]"#, "must be an object"),
        (r#"{"cycle": ^[]}"#, "no field \"cycle\""),
        (r#"{"results": ^[{"verdict": "holds"}]}"#, "none of these results"),
        (r#"{"results": [{}, {"trace": {"prefix": [{"states": [{}]}], "loop": ^[]}}]}"#, "has no loop"),
        (r#"{"loop": [{"repeat": ^0, "states": [{}]}]}"#, "from 1 to 2"),
        (r#"{"loop": [{"repeat": 2, "states": ^[]}]}"#, "at least one state"),
        (r#"^{"loop": [{"repeat": "72057594037927936", "states": [{}, {}]}]}"#, "passes the limit"),
        (r#"{"loop": [{"states": [{"p": true}, ^{}]}]}"#, "this state has no `p`"),
        (r#"{"loop": [{"states": [{}, {"p": ^true}]}]}"#, "the first state has no `p`"),
        (r#"{"loop": [{"states": [{"x": 1, "p": true}, {"x": 2, "p": ^1}]}]}"#, "a Boolean in every state"),
        (r#"{"loop": [{"states": [{"x": ^1.5}]}]}"#, "not a whole number"),
        (r#"{"loop": [{"states": [{"x": ^"99999999999999999999"}]}]}"#, "does not fit"),
        (
            r#"{"types": {"w": "signed word[4]"}, "loop": [{"states": [{"w": -8}, {"w": ^8}]}]}"#,
            "outside its stated type",
        ),
        (r#"{"types": {"w": ^"word[0]"}, "loop": [{"states": [{"w": 0}]}]}"#, "a type is"),
    ] {
        assert_error(read_trace, marked, words);
    }
}

#[test]
fn reading_a_trace_ends_with_the_budget() {
    let (sources, file) = source(r#"{"loop": [{"states": [{"p": true}]}]}"#);
    let read = read_json(&sources, file, &Budget::new(None, std::sync::Arc::new(true.into())));
    assert!(matches!(read, Err(Unreadable::Stopped(stop)) if stop.code == StopCode::Interrupted));
}

#[test]
fn a_saved_trace_evaluates_as_on_its_model() {
    let model = "MODULE main VAR w : unsigned word[70]; n : signed word[4]; s : {idle, busy, gone}; m : {off, 1, 2}; \
                 x : -3..9; a : array 0..1 of boolean;";
    for formula in ["G (w + 0ud70_1 = 0ud70_0 & n < 0sd4_0)", "G (s != gone & m != off & x + 3 = 0 & a[1] & !a[0])"] {
        let original = Fixture::new(model, SpecKind::Ltl, formula);
        let idle = Symbol(original.model.symbols.iter().position(|name| name == "idle").unwrap() as u32);
        let word = |number: i128| Value::Word(Box::new(number.into()));
        let state = [word((1 << 70) - 1), word(-8), Value::Symbol(idle), Value::Int(2), Value::Int(-3)];
        let states = vec![state.into_iter().chain([false, true].map(Value::Bool)).collect()];
        let lasso = Lasso { prefix: Vec::new(), cycle: vec![Block::flat(1 << 55, states)] };
        let json = lasso.to_json(&original.model);
        assert_eq!(json["loop"][0]["states"][0]["w"], "1180591620717411303423");

        let (sources, file) = source(&serde_json::json!({"results": [{}, {"trace": json}]}).to_string());
        let saved = read_json(&sources, file, &Budget::default()).unwrap();
        let universe = Universe::Trace { variables: saved.variables, symbols: saved.symbols };
        let reread = Fixture::over(sources, universe, SpecKind::Ltl, formula);
        for (fixture, lasso) in [(&original, &lasso), (&reread, &saved.lasso)] {
            assert_eq!(evaluate(&fixture.model, &fixture.formula, lasso, Effort::Full, &Budget::default()), Ok(true));
        }
        assert_eq!(saved.lasso.to_json(&reread.model), json);
    }
}

#[test]
fn damaged_words_and_traces_are_read_or_refused_at_a_place() {
    let texts = [
        "p & !\"q r\"; (t[3]); cycle{¬p; 1}",
        r#"{"types": {"w": "word[3]", "m": ["é", 1]}, "loop": [{"repeat": 2, "states": [{"w": 7, "m": 1, "p": true}]}]}"#,
    ];
    let edit = (
        any::<prop::sample::Index>(),
        0..4usize,
        prop::sample::select(&["", "é", "\"", "{", "}", "[", "0", "-", "\n"][..]),
    );
    for_all(2000, (0..2usize, prop::collection::vec(edit, 1..3)), |(which, edits)| {
        let mut text: Vec<char> = texts[which].chars().collect();
        for (at, removed, inserted) in edits {
            let at = at.index(text.len());
            text.splice(at..text.len().min(at + removed), inserted.chars());
        }
        let (sources, file) = source(&String::from_iter(text));
        for error in [read_word(&sources, file).err(), read_trace(&sources, file).err()].into_iter().flatten() {
            prop_assert!(
                error.span.is_some_and(|span| sources.text(file).get(span.start as usize..span.end as usize).is_some())
            );
        }
        Ok(())
    });
}
