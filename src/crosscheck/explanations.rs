//! Every step and detail of an explanation is true by the direct evaluator.

use proptest::prelude::*;

use super::evaluator::{EXACT, linear_formulas};
use super::fixture::Fixture;
use super::formulas::Grammar;
use super::lassos;
use super::reference::{Direct, Reference, point_of};
use super::runner::for_both_verdicts;
use crate::budget::Budget;
use crate::logic::{Dhs, Formula, Node, Rooted};
use crate::syntax::SpecKind;
use crate::trace::{Detail, Effort, Explanation, Lasso, explain};

fn explained(fixture: &Fixture, lasso: &Lasso) -> Explanation {
    explain(&fixture.model, &fixture.formula, lasso, Effort::Full, &Budget::default()).unwrap()
}

fn check_steps<T: Direct>(fixture: &Fixture, formula: &Rooted<T>, lasso: &Lasso) -> Result<bool, TestCaseError> {
    let explanation = explained(fixture, lasso);
    let steps = &explanation.steps;
    let mut reference = Reference::new(&fixture.model, formula, lasso);
    prop_assert!(explanation.complete);
    prop_assert_eq!((steps[0].node, steps[0].holds), (formula.root, explanation.holds));
    for (index, step) in steps.iter().enumerate() {
        let (point, node) = (point_of(&step.place), &formula.dag[step.node]);
        prop_assert_eq!(step.holds, reference.holds(step.node, point), "{:?}", step);
        if let Some(parent) = steps[..index].iter().rfind(|parent| parent.depth + 1 == step.depth) {
            prop_assert!(formula.dag[parent.node].children().contains(&step.node), "{:?}", step);
        }
        let mut operand_at = |position: u64| match node {
            Node::Atom(atom) => reference.letter(*atom, position as i64),
            _ => reference.holds(node.children()[0], [position as i64, position as i64, 0, 0]),
        };
        let reason = steps.get(index + 1).filter(|reason| reason.depth > step.depth);
        let (from, to) = (point[0] as u64, point[1] as u64);
        let is_true = match (&step.detail, node) {
            (&Some(Detail::Length { length, bound }), _) => {
                length == to - from + 1 && bound.admits(length as i64) == step.holds
            }
            (&Some(Detail::Duration { count, bound }), _) => {
                count == (from..=to).filter(|&k| operand_at(k)).count() as u64
                    && bound.admits(count as i64) == step.holds
            }
            (Some(Detail::Linear { length, counts }), _) => {
                let mut duration =
                    |body| (from..=to).filter(|&k| reference.holds(body, [k as i64, k as i64, 0, 0])).count();
                let direct = node.children().into_iter().map(|body| (body, duration(body) as u64));
                length.is_none_or(|length| length == to - from + 1) && direct.eq(counts.iter().copied())
            }
            (&Some(Detail::FailsAt(at)), _) => {
                !step.holds
                    && !operand_at(at)
                    && (from.min(at + 1)..=from.max(at.max(1) - 1)).all(|k| k == at || operand_at(k))
            }
            (&Some(Detail::ExtendsTo(at)), _) => operand_at(at) && (at + 1 == from || at == to + 1),
            (Some(Detail::Binding { value, .. }), Node::Quantified(quantified)) => {
                reason.is_some_and(|reason| quantified.instances.contains(&(value.clone(), reason.node)))
            }
            (Some(Detail::EveryInstance(count)), _) => *count == node.children().len(),
            (Some(Detail::NoCandidate), _) => reason.is_none(),
            (Some(Detail::EveryCandidate { .. }), _) if node.children().len() == 1 => {
                reason.is_some_and(|reason| reason.holds == step.holds)
            }
            _ => reason.is_some() || node.children().is_empty() || step.holds,
        };
        prop_assert!(is_true, "{:?}", step);
    }
    Ok(explanation.holds)
}

#[test]
fn every_step_is_true() {
    let formulas = prop_oneof![
        Grammar { depth: 2, ..EXACT }.of_any_logic(),
        EXACT.of_any_logic(),
        EXACT.requirements(),
        linear_formulas()
    ];
    for_both_verdicts(400, (formulas, lassos::plain(3)), |((logic, formula), letters)| {
        let (fixture, lasso) = (Fixture::free(logic, &formula), letters.lasso());
        Ok(Some(match &fixture.formula {
            Formula::Dhs(formula) => check_steps(&fixture, formula, &lasso)?,
            Formula::Hybrid(formula) => check_steps(&fixture, formula, &lasso)?,
            Formula::Ltl(formula) => check_steps(&fixture, formula, &lasso)?,
        }))
    });
}

#[test]
fn the_offending_interval_is_the_shortest_of_those_that_end_first() {
    let body = || Grammar { depth: 1, ..EXACT }.dhs_body();
    let inputs = (proptest::sample::select(&["always", "[A][A]"][..]), body(), body(), lassos::folded(3));
    for_both_verdicts(200, inputs, |(boxes, premise, conclusion, letters)| {
        let fixture = Fixture::free(SpecKind::Dhs, &format!("{boxes}({premise} -> {conclusion})"));
        let lasso = letters.lasso();
        let explanation = explained(&fixture, &lasso);
        prop_assert_eq!(explanation.interval.is_none(), explanation.holds);
        let Formula::Dhs(formula) = &fixture.formula else { unreachable!() };
        let mut body = formula.root;
        while let Node::Temporal(Dhs::Always(inner) | Dhs::Modal(_, inner)) = formula.dag[body] {
            body = inner;
        }
        if let Some((_, end)) = explanation.interval {
            let mut reference = Reference::new(&fixture.model, formula, &lasso);
            let mut in_order = (0..=end).flat_map(|to| (0..=to).rev().map(move |from| (from, to)));
            let first = in_order.find(|&(from, to)| !reference.holds(body, [from as i64, to as i64, 0, 0]));
            prop_assert_eq!(first, explanation.interval);
        }
        Ok(Some(explanation.holds))
    });
}
