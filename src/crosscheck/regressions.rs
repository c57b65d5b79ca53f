//! Cases that are known to tell a wrong engine from a right one, each under many tunings.

use super::engines::{DEFAULT_BITS, Question};
use super::fixture::Fixture;
use super::lassos::Letters;
use crate::syntax::SpecKind::{self, Chl, Dhs, Ltl};
use crate::tuning::Tuning;

/// Whether some trace of the model gives the formula the wanted value: with every switch off, with every
/// switch on, by default, and with each of those but for one switch. Every tuning must answer.
fn check(model: &str, logic: SpecKind, formula: &str, wanted: bool, exists: bool) {
    let fixture = Fixture::new(model, logic, formula);
    let mut question = Question::new(&fixture, wanted);
    question.record("the test".into(), exists).unwrap();
    let flips = || (0..Tuning::SWITCHES).map(|switch| 1 << switch).chain([0]);
    let bases = [0, (1 << Tuning::SWITCHES) - 1, DEFAULT_BITS];
    let tunings: Vec<_> = bases.into_iter().flat_map(|base| flips().map(move |flip| base ^ flip)).collect();
    for &bits in &tunings {
        question.ask_tuned(bits).unwrap_or_else(|failure| panic!("{formula}: {failure}"));
    }
    assert_eq!(question.verdict(tunings.len()), Some(exists), "{formula}");
}

fn check_on(word: &Letters, logic: SpecKind, formula: &str, holds: bool) {
    check(&word.only_trace(), logic, formula, !holds, false);
}

#[test]
fn a_prophecy_cannot_wait_for_ever_in_a_component_of_several_states() {
    check_on(&Letters::new(&[], &[(1, &[1, 0])]), Dhs, "<A><E>(len = 2 & p)", false);
}

#[test]
fn a_prophecy_may_be_pending_at_all_times_if_each_copy_accepts() {
    check_on(&Letters::new(&[], &[(1, &[0])]), Chl, "bind u. bind v. F bind u. G H{< 3} (!p & !v)", true);
}

#[test]
fn nothing_lies_before_position_0() {
    check_on(&Letters::new(&[], &[(1, &[2])]), Dhs, "<Ebar> q", false);
}

#[test]
fn an_interval_is_not_its_own_prefix() {
    check_on(&Letters::new(&[], &[(1, &[0])]), Dhs, "<B>{<= 0} [Lbar] p", false);
}

#[test]
fn a_bound_is_met_on_its_last_step_and_not_one_later() {
    let word = Letters::new(&[], &[(1, &[1]), (4, &[0]), (1, &[2])]);
    for (steps, holds) in [(4, false), (5, true)] {
        check_on(&word, Ltl, &format!("G F (p & F [0,{steps}] q)"), holds);
        check_on(&word, Ltl, &format!("G F (q & O [0,{steps}] p)"), holds);
    }
}
