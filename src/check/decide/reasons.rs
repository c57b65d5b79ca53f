//! The evaluator's explanation, put into the user's own text.

use itertools::Itertools;

use crate::check::problem::Problem;
use crate::logic::{Bound, Dhs, Formula, Node, NodeId, Operator, Rooted};
use crate::outcome::Reason;
use crate::trace::{Detail, Explanation, Place, Step};

/// A note does not repeat a longer bound.
const MAX_NAME: usize = 40;

pub(super) fn reasons(problem: &Problem, formula: &Formula, explanation: &Explanation) -> Vec<Reason> {
    let mut wording = Wording { problem, formula: formula.clone() };
    let mut reasons: Vec<Reason> = Vec::new();
    // The ancestors of the current step, each with the index of the reason that stands for it.
    let mut path: Vec<(&Step, usize)> = Vec::new();
    for (index, step) in explanation.steps.iter().enumerate() {
        path.truncate(step.depth);
        let parent = path.last().copied();
        if path.len() < step.depth || parent.is_some_and(|(parent, _)| speaks_for_itself(formula, parent)) {
            continue;
        }
        let interval = match step.place {
            Place::Interval(first, last) => (first, last),
            Place::Position(at, _) => (at, at),
        };
        let sum = wording.sum(step);
        // `len != 3` and `len in 1..5` are one piece of text, but several nodes.
        let is_part = |parent: &Step| {
            step.span
                .is_none_or(|span| Some(span) == parent.span && formula.text(step.node) == formula.text(parent.node))
        };
        if let Some((_, index)) = parent.filter(|(parent, _)| parent.place == step.place && is_part(parent))
            && let Some(detail @ (Detail::Length { .. } | Detail::Duration { .. } | Detail::Linear { .. })) =
                &step.detail
        {
            let whole = &mut reasons[index];
            whole.note.get_or_insert_with(|| sum.unwrap_or_else(|| note(detail, step.holds, &whole.formula)));
            path.push((step, index));
            continue;
        }
        let is_instance = path
            .iter()
            .any(|(ancestor, _)| matches!(ancestor.detail, Some(Detail::Binding { .. } | Detail::EveryInstance(_))));
        let text = wording.text(step, is_instance);
        let has_reasons = explanation.steps.get(index + 1).is_some_and(|next| next.depth > step.depth);
        let note = sum.or_else(|| notes(step, &text, has_reasons)).filter(|_| !speaks_for_itself(formula, step));
        let depth = parent.map_or(0, |(_, index)| reasons[index].depth + 1);
        path.push((step, reasons.len()));
        reasons.push(Reason { depth, formula: text, interval, holds: step.holds, note });
    }
    reasons
}

/// A true `all(f)` or a false `some(f)`: one of its points as an example would add nothing.
fn speaks_for_itself(formula: &Formula, step: &Step) -> bool {
    let Formula::Dhs(Rooted { dag, .. }) = formula else { return false };
    matches!((&dag[step.node], step.holds), (Node::Temporal(Dhs::All(_)), true) | (Node::Temporal(Dhs::Some(_)), false))
}

struct Wording<'a> {
    problem: &'a Problem,
    /// Its root is moved to each subformula that has to be printed.
    formula: Formula,
}

impl Wording<'_> {
    /// `the length is 60 and dur(leak) is 4`, for a linear comparison.
    fn sum(&mut self, step: &Step) -> Option<String> {
        let (Some(Detail::Linear { length, counts }), Formula::Dhs(formula)) = (&step.detail, &self.formula) else {
            return None;
        };
        let steps =
            counts.iter().map(|&(node, _)| Step { node, span: formula.dag.span(node), detail: None, ..step.clone() });
        let names = steps.collect_vec().into_iter().map(|counted| self.text(&counted, true));
        let durations = names.zip(counts).map(|(name, (_, count))| format!("dur({name}) is {count}"));
        Some(length.map(|length| format!("the length is {length}")).into_iter().chain(durations).join(" and "))
    }

    /// The instances of a quantifier share their text, so there the subformula is printed with its values in place.
    fn text(&mut self, step: &Step, is_instance: bool) -> String {
        let Problem { model, sources, .. } = self.problem;
        let is_constant = match &mut self.formula {
            Formula::Dhs(formula) => reroot(formula, step.node),
            Formula::Hybrid(formula) => reroot(formula, step.node),
            Formula::Ltl(formula) => reroot(formula, step.node),
        };
        if let Some(text) = self.formula.text(step.node).filter(|_| !is_constant) {
            return text.into();
        }
        let written = step.span.map(|span| sources.one_line(span));
        let names_its_bound = matches!(step.detail, Some(Detail::Length { .. }));
        match written {
            Some(text) if !is_constant && (!is_instance || names_its_bound) => text,
            _ => self.formula.to_text(&|atom| model.atom(atom).text.clone()).ok().or(written).unwrap_or("...".into()),
        }
    }
}

/// Tells whether the new root is a constant, whose text may be that of any other constant of its value.
fn reroot<T: Operator>(formula: &mut Rooted<T>, root: NodeId) -> bool {
    formula.root = root;
    matches!(formula.dag[root], Node::Const(_))
}

fn notes(step: &Step, text: &str, has_reasons: bool) -> Option<String> {
    let mut notes = Vec::new();
    if let Place::Position(_, variables) = &step.place
        && !variables.is_empty()
    {
        notes.push(format!(
            "with the variable at step {}",
            variables.iter().map(|(_, at)| at).join(" and the next at step ")
        ));
    }
    match &step.detail {
        Some(Detail::Length { .. }) if step.holds && text == "point" => {}
        &Some(Detail::FailsAt(at)) if step.place == Place::Interval(at, at) => {}
        Some(detail @ Detail::EveryCandidate { from, to }) if has_reasons && *to != Some(*from) => {
            notes.push(note(detail, step.holds, text) + ", such as");
        }
        detail => notes.extend(detail.iter().map(|detail| note(detail, step.holds, text))),
    }
    (!notes.is_empty()).then(|| notes.join("; "))
}

fn note(detail: &Detail, holds: bool, text: &str) -> String {
    match detail {
        Detail::Length { length, bound } => format!("the length is {length}{}", named_bound(text, *bound)),
        Detail::Duration { count, bound } => format!("the duration is {count}{}", named_bound(text, *bound)),
        Detail::Linear { .. } => unreachable!("`Wording::sum` words it"),
        Detail::FailsAt(step) => format!("it fails at step {step}"),
        Detail::ExtendsTo(step) => format!("the run goes on at step {step}"),
        Detail::Binding { variable, value } => format!("for {variable} = {value}"),
        Detail::EveryInstance(count) => format!("{holds} for all {count} values"),
        Detail::NoCandidate => "there is nothing to range over".into(),
        Detail::EveryCandidate { from, to: Some(to) } if from == to => format!("the only choice is at step {from}"),
        Detail::EveryCandidate { from, to: Some(to) } => format!("{holds} for every choice in steps {from}..{to}"),
        Detail::EveryCandidate { from, to: None } => format!("{holds} for every choice from step {from} on"),
    }
}

/// ` and M is 8` for the text `len <= M`. A bound that is written as its number needs no words.
fn named_bound(text: &str, bound: Bound) -> String {
    let is_measure = |side: &str| matches!(side, "len" | "len()") || side.starts_with("dur(");
    let mut depth = 0;
    let mut is_comparison = |symbol: char| {
        depth += i32::from(symbol == '(') - i32::from(symbol == ')');
        depth == 0 && "<>=!≤≥≠".contains(symbol)
    };
    let sides = text.split(&mut is_comparison).map(str::trim).filter(|side| !side.is_empty()).collect_vec();
    match sides[..] {
        [measure, name] | [name, measure]
            if is_measure(measure) && name.parse::<i64>().is_err() && name.len() <= MAX_NAME =>
        {
            format!(" and {name} is {}", bound.constant)
        }
        _ => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Comparison;

    #[test]
    fn a_bound_is_named_as_it_was_written() {
        let named = |text| named_bound(text, Bound::new(Comparison::AtMost, 8));
        assert_eq!(named("len <= M"), " and M is 8");
        assert_eq!(named("2 * (N + 1) ≥ len"), " and 2 * (N + 1) is 8");
        assert_eq!(named("dur(x = 1) <= K"), " and K is 8");
        assert_eq!(named("len <= 8"), "");
        assert_eq!(named("len in m..M"), "");
    }
}
