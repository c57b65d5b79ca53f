//! What the crate promises to a program that links it.

use dhs_sym::{
    Checker, Control, Engine, Error, Event, Logic, Message, Outcome, Report, Source, Style, Target, Verdict,
};

/// A private field can take these away without a word from the compiler.
const _: () = {
    const fn shareable<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    shareable::<(Checker, Control, Error, Event<'static>, Message, Outcome, Report, Source, Style)>();
    shareable::<(Engine, Logic, Target, Verdict)>();
};

#[test]
fn an_outcome_tells_its_instance_and_why_it_has_no_answer() {
    let model = "MODULE cell VAR on : boolean; PSLSPEC always on
        MODULE main VAR c : array 1..2 of cell; INVARSPEC TRUE";
    let report = Checker::new().check(&Source::new("model", model)).unwrap();
    let told: Vec<_> = report.outcomes().iter().map(|outcome| (outcome.instance(), outcome.reason())).collect();
    let skipped = Some("PSL specs are read, but not checked");
    assert_eq!(told, [("main", None), ("c[1]", skipped), ("c[2]", skipped)]);
}
