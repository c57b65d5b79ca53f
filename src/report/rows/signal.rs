//! What a row of a trace can show, and which of those change.

use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use wildmatch::WildMatch;

use crate::model::{Define, Model, Type, VarId};
use crate::outcome::{Signal, Witness};
use crate::trace::{Probe, reads_next};

/// A variable, or an expression over one state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Row<'a> {
    pub name: &'a str,
    pub probe: Probe,
}

impl<'a> Row<'a> {
    pub fn of(model: &'a Model, signal: Signal) -> Row<'a> {
        match signal {
            Signal::Variable(id) => Row::variable(model, id),
            Signal::Define(index) => Row::define(&model.defines[index]),
            Signal::Condition(atom) => Row { name: &model.atom(atom).text, probe: Probe::Expr(model.atom(atom).expr) },
        }
    }

    fn variable(model: &'a Model, id: VarId) -> Row<'a> {
        Row { name: &model.variable(id).name, probe: Probe::Variable(id) }
    }

    fn define(define: &'a Define) -> Row<'a> {
        Row { name: &define.name, probe: Probe::Expr(define.expr) }
    }

    /// Every variable, in declaration order.
    pub fn variables(model: &'a Model) -> impl Iterator<Item = Row<'a>> {
        model.variable_ids().map(|id| Row::variable(model, id))
    }

    /// The signals whose names, or whose instance's or array's, match a pattern, in the order of the patterns.
    pub fn matching(model: &'a Model, patterns: &[String]) -> Vec<Row<'a>> {
        let matches = patterns.iter().flat_map(|pattern| {
            let globs = ["", ".*", "[*"].map(|part| WildMatch::new(&format!("{pattern}{part}")));
            let matches = move |name: &str| globs.iter().any(|glob| glob.matches(name));
            let all = Row::variables(model).chain(model.defines.iter().map(Row::define));
            all.filter(move |row| matches(row.name) || matches(&row.name.replace('"', "")))
        });
        matches.unique().filter(|row| !matches!(row.probe, Probe::Expr(expr) if reads_next(model, expr))).collect()
    }

    pub fn as_variable(&self) -> Option<VarId> {
        if let Probe::Variable(id) = self.probe { Some(id) } else { None }
    }

    pub fn value_type(&self, model: &Model) -> Type {
        match self.probe {
            Probe::Variable(id) => model.variable(id).domain.value_type(),
            Probe::Expr(expr) => model.exprs.type_of(expr),
        }
    }
}

/// For each variable that takes more than one value, a hash of its waveform.
pub fn waveforms(witness: &Witness) -> Vec<Option<u64>> {
    let mut waveforms = vec![None; witness.model.variables.len()];
    let blocks = || witness.lasso.blocks().flat_map(|(_, block)| block.parts());
    let states = blocks().flat_map(|block| &block.states);
    for (at, (before, after)) in states.tuple_windows().enumerate() {
        for (waveform, (old, new)) in waveforms.iter_mut().zip(before.iter().zip(after)) {
            if old != new {
                *waveform = Some(FxBuildHasher.hash_one((*waveform, at, old, new)));
            }
        }
    }
    for (start, ramp) in blocks().enumerate().filter(|(_, block)| block.is_ramp()) {
        for &(variable, slope) in &ramp.slope {
            let waveform = &mut waveforms[variable.index()];
            *waveform = Some(FxBuildHasher.hash_one((*waveform, start, slope)));
        }
    }
    waveforms
}
