//! A trace that supports a verdict. Invariant: it has been replayed on its model, or says that it has not.

use std::hash::BuildHasher;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::logic::Atom;
use crate::model::{Domain, Evaluator, Model, State, Value, VarId};
use crate::trace::Lasso;

/// One subformula has one value on one interval. Its own reasons follow it, one level deeper.
#[derive(Clone, Debug)]
pub(crate) struct Reason {
    pub depth: usize,
    pub formula: String,
    /// A position of LTL or hybrid logic is a point.
    pub interval: (u64, u64),
    pub holds: bool,
    pub note: Option<String>,
}

/// Something that has a value at each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Signal {
    Variable(VarId),
    /// A condition of the spec that one variable's row would not show, such as a `DEFINE`.
    Condition(Atom),
}

#[derive(Clone, Debug)]
pub(crate) struct Witness {
    pub model: Arc<Model>,
    pub lasso: Lasso,
    /// What the spec reads, with what the verdict rests on first.
    pub relevant: Vec<Signal>,
    /// The variables that it reads through a `Signal::Condition`.
    pub underlying: Vec<Signal>,
    pub replayed: bool,
    pub interval: Option<(u64, u64)>,
    pub bindings: Vec<(String, String)>,
    pub reasons: Vec<Reason>,
}

impl Witness {
    /// Every variable, in declaration order.
    pub fn variables(&self) -> impl Iterator<Item = Signal> + use<> {
        self.model.variable_ids().map(Signal::Variable)
    }

    /// The variables that take more than one value, each with a hash of its waveform.
    pub fn changing(&self) -> FxHashMap<Signal, u64> {
        let states = self.lasso.blocks().flat_map(|(_, block)| &block.states);
        let mut waveforms = vec![None; self.model.variables.len()];
        for (at, (before, after)) in states.tuple_windows().enumerate() {
            for (waveform, (old, new)) in waveforms.iter_mut().zip(before.iter().zip(after)) {
                if old != new {
                    *waveform = Some(FxBuildHasher.hash_one((*waveform, at, old, new)));
                }
            }
        }
        self.variables().zip(waveforms).filter_map(|(signal, waveform)| Some((signal, waveform?))).collect()
    }

    pub fn name(&self, signal: Signal) -> &str {
        match signal {
            Signal::Variable(id) => &self.model.variable(id).name,
            Signal::Condition(atom) => &self.model.atom(atom).text,
        }
    }

    pub fn domain(&self, signal: Signal) -> &Domain {
        match signal {
            Signal::Variable(id) => &self.model.variable(id).domain,
            Signal::Condition(_) => &Domain::Bool,
        }
    }

    pub fn values(&self, signals: &[Signal], state: &State) -> Vec<Value> {
        let mut evaluator = None;
        let value = |&signal: &Signal| match signal {
            Signal::Variable(id) => state[id.index()].clone(),
            Signal::Condition(atom) => {
                let evaluator = evaluator.get_or_insert_with(|| Evaluator::new(&self.model, state, &[]));
                evaluator.value(self.model.atom(atom).expr)
            }
        };
        signals.iter().map(value).collect()
    }

    pub fn show(&self, value: &Value) -> String {
        self.model.show(value)
    }

    pub fn trace_json(&self) -> serde_json::Value {
        self.lasso.to_json(&self.model)
    }
}
