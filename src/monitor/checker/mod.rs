//! Specs as a checker in Verilog or C, which fails in the step at which the monitor gives its verdict.
//!
//! A group of conjuncts that the monitor scans becomes `counters`, and any other an `automaton`. Both are written as a
//! `design`, on the atoms that `inputs` computes, and `verilog` or `c` prints that.

mod automaton;
mod c;
mod counters;
mod design;
mod inputs;
mod names;
mod verilog;

pub use design::Language;
use itertools::Itertools;

use self::counters::Counters;
use self::design::{Design, Sort};
use self::inputs::Inputs;
use super::agenda::conflicts;
use super::demands::{Demand, conjunction, free_atoms, groups};
use super::events::is_threat;
use super::judge::dooms;
use super::parts::clauses;
use super::setting::Setting;
use super::shape::Clause;
use super::signal::Alphabet;
use super::uses::Uses;
use crate::bdd::catch;
use crate::budget::{Stop, StopCode};
use crate::logic::{Direction, Formula};
use crate::model::{AtomDefinition, Model};

pub struct Requirement<'a> {
    pub name: Option<&'a str>,
    pub text: String,
    pub formula: &'a Formula,
}

/// Whether a checker may have this name.
pub fn is_checker_name(name: &str) -> bool {
    names::Names::default().claim(name) == name
}

/// The error has the place of the requirement that has no checker, and why.
pub fn checker_text(
    language: Language,
    name: &str,
    requirements: &[Requirement],
    (model, atoms, uses): (&Model, &[AtomDefinition], &Uses),
    setting: Setting,
) -> Result<String, (usize, Stop)> {
    let mut design = Design::new(language, name);
    let mut inputs = Inputs::new(model, atoms, uses, &mut design);
    for (place, Requirement { name, text, formula }) in requirements.iter().enumerate() {
        let label = name.map_or(format!("spec{}", place + 1), str::to_owned);
        design.begin(&label, text);
        let failures =
            catch(|| failures(formula, &mut design, &mut inputs, setting)).flatten().map_err(|stop| (place, stop))?;
        if failures.is_empty() {
            return Err((place, Stop::new(StopCode::Unsupported, "no finite run can violate it")));
        }
        let fails = design.any(failures);
        let failed = design.state("failed", Sort::Bool, |was| format!("{was} || {fails}"));
        design.end(&label, failed);
    }
    Ok(match language {
        Language::C => c::header(&design),
        Language::Verilog => verilog::module(&design),
    })
}

/// Conditions of which one is true in the step that violates the formula, and none before.
fn failures(
    formula: &Formula,
    design: &mut Design,
    inputs: &mut Inputs,
    setting: Setting,
) -> Result<Vec<String>, Stop> {
    let (mut alphabet, mut failures) = (Alphabet::new(setting.constants, setting.budget), Vec::new());
    let demands = Demand::whole(formula).split(formula, setting.constants);
    for group in groups(formula, &demands, setting.constants) {
        let group = group.into_iter().map(|index| demands[index].clone()).collect_vec();
        let own = group.iter().map(|demand| clauses(formula, &demand.as_always(formula)?, &mut alphabet));
        let own = own.collect::<Option<Vec<_>>>().filter(|_| setting.tuning.scan_logs).map(|own| own.concat());
        let mut dooms_of = |own: &[Clause]| match dooms(own, &alphabet) {
            Some(dooms) => Some(dooms.into_iter().map(|(doom, _)| doom).collect()),
            None => conflicts(own, &mut alphabet),
        };
        if let Some((dooms, own)) = own.and_then(|own| Some((dooms_of(&own)?, own))) {
            let finite = own.into_iter().filter(|clause| !waits_for_ever(clause)).collect_vec();
            let is_real = finite.is_empty() || finite.iter().any(|clause| is_threat(clause, &alphabet));
            let all = finite.into_iter().chain(dooms).collect_vec();
            if is_real && all.iter().all(counters::can_count) {
                for clause in &all {
                    failures.push(Counters { design, inputs, alphabet: &alphabet }.meets(clause)?);
                }
                continue;
            }
        }
        let atoms =
            group.iter().flat_map(|demand| free_atoms(formula, demand.node, setting.constants)).unique().collect_vec();
        failures.extend(automaton::fails(
            &conjunction(formula, &group),
            &atoms,
            &mut alphabet,
            design,
            inputs,
            setting,
        )?);
    }
    Ok(failures)
}

fn waits_for_ever(clause: &Clause) -> bool {
    clause.first.look.as_ref().is_some_and(|look| {
        look.direction == Direction::Future && !look.exists && look.distance.most.is_none() && look.hold.is_true()
    })
}
