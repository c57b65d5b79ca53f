use crate::budget::Budget;
use crate::crosscheck::fixture::Fixture;
use crate::syntax::SpecKind::{self, Dhs, Ltl};
use crate::trace::{Effort, Explanation, Place, Step, explain};

fn explained(logic: SpecKind, formula: &str, word: &str) -> (Fixture, Explanation) {
    let fixture = Fixture::free(logic, formula);
    let found = explain(&fixture.model, &fixture.formula, &fixture.word(word), Effort::Full, &Budget::default());
    (fixture, found.unwrap())
}

/// The steps at one depth, each as its text, place, value and detail.
fn level(fixture: &Fixture, explanation: &Explanation, depth: usize) -> Vec<String> {
    let line = |step: &Step| {
        let place = match step.place {
            Place::Interval(from, to) => format!("[{from},{to}]"),
            Place::Position(at, _) => at.to_string(),
        };
        let detail = step.detail.as_ref().map(|detail| format!(" {detail:?}")).unwrap_or_default();
        format!("{} {place} {}{detail}", fixture.sources.slice(step.span.unwrap()), step.holds)
    };
    explanation.steps.iter().filter(|step| step.depth == depth).map(line).collect()
}

#[test]
fn a_run_that_is_too_long_shows_its_premise_and_its_length() {
    let (fixture, found) = explained(Dhs, "always(maximal(p) -> len <= 2)", "1; p; p; p; cycle{q}");
    assert_eq!(
        level(&fixture, &found, 2),
        [
            "maximal(p) [1,3] true",
            "len <= 2 [1,3] false Length { length: 3, bound: Bound { comparison: AtMost, constant: 2 } }"
        ]
    );
}

#[test]
fn a_missing_response_shows_where_it_was_awaited() {
    let (fixture, found) = explained(Ltl, "G (p -> F [1,3] q)", "1; 1; p; 1; 1; 1; cycle{q}");
    assert_eq!(level(&fixture, &found, 2), ["p 2 true", "F [1,3] q 2 false EveryCandidate { from: 3, to: Some(5) }"]);
    let (fixture, found) = explained(Ltl, "p U q", "p; p; 1; cycle{q}");
    assert_eq!(level(&fixture, &found, 0), ["p U q 0 false FailsAt(2)"]);
}

#[test]
fn leading_quantifiers_and_boxes_give_bindings_and_the_interval() {
    let formula = "forall a in 1..3 : forall b in 1..2 : always(p -> len != a + b + 1 | a = 1)";
    let (fixture, found) = explained(Dhs, formula, "q; p; p; p; p; cycle{1}");
    assert_eq!(found.bindings, [("a".into(), "2".into()), ("b".into(), "1".into())]);
    assert_eq!(found.interval, Some((1, 4)));
    assert!(found.atoms.iter().any(|&atom| fixture.model.atom(atom).text == "p"));

    assert_eq!(explained(Dhs, "always(!<Bbar> right(q))", "1; cycle{q}").1.interval, Some((0, 0)));
    assert_eq!(explained(Dhs, "sometime(q) -> always(!p)", "q; cycle{p}").1.interval, Some((1, 1)));
    assert_eq!(explained(Dhs, "sometime(p)", "cycle{q}").1.interval, None);
}

#[test]
fn only_the_atoms_of_the_failing_part_matter() {
    let (fixture, found) = explained(Dhs, "always(some(p)) & always(some(q))", "cycle{p}");
    assert_eq!(found.atoms.iter().map(|&atom| &fixture.model.atom(atom).text).collect::<Vec<_>>(), ["q"]);
}
