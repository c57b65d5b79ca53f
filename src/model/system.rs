//! A flat transition system with its specifications.

use super::{AtomDefinition, Define, Domain, ExprId, Exprs, Faults, Hazard, Spec, Value, VarId};
use crate::logic::Atom;
use crate::syntax::Span;

#[derive(Clone, Debug)]
pub struct Variable {
    /// The full name, such as `p[1].state`.
    pub name: String,
    pub domain: Domain,
    /// An `IVAR`, or the process selector. A `FROZENVAR` is a state variable that is assigned itself.
    pub is_input: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ReadingKind {
    /// A name or a path: a column, or else a symbol.
    Name,
    /// `col("Motor on")`.
    Column,
    /// A number such as `2.5`.
    Decimal,
    /// A text in quotes.
    Text,
}

/// What a variable stands for in a log. The variable's name is the path, the text without quotes, or the number.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub kind: ReadingKind,
    /// Its first use.
    pub span: Span,
}

/// A Boolean expression that every initial state, state or step must satisfy.
#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub expr: ExprId,
    pub span: Option<Span>,
    /// The variable that an `ASSIGN` gives its value; `None` for `INIT`, `INVAR` and `TRANS`.
    /// Assignments are acyclic and each list has at most one for a variable. Unless a hazard can occur,
    /// some value in the variable's domain satisfies it whatever the other variables are. So
    /// assignments alone never cause a deadlock.
    pub assigns: Option<VarId>,
}

/// Values for the variables that an expression reads, now and in the next state.
#[derive(Clone, Debug, Default)]
pub struct Valuation {
    pub now: Vec<(VarId, Value)>,
    pub next: Vec<(VarId, Value)>,
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    /// In declaration order, instances expanded in place.
    pub variables: Vec<Variable>,
    /// One for each variable if the formulas are about a log, and otherwise none.
    pub readings: Vec<Reading>,
    pub symbols: Vec<String>,
    /// The scalar ones, in declaration order.
    pub defines: Vec<Define>,
    pub exprs: Exprs,
    /// Over state variables.
    pub init: Vec<Condition>,
    /// Over state variables.
    pub invar: Vec<Condition>,
    /// Over state variables, inputs and the next state.
    pub trans: Vec<Condition>,
    /// Each holds infinitely often on a trace. They may read inputs.
    pub justice: Vec<ExprId>,
    /// If the first holds infinitely often, so does the second. They may read inputs.
    pub compassion: Vec<(ExprId, ExprId)>,
    /// Words that may count though no expression adds to them, since their sums are made of gates.
    pub counters: Vec<VarId>,
    pub hazards: Vec<Hazard>,
    /// What the hazards blame.
    pub faults: Faults,
    pub atoms: Vec<AtomDefinition>,
    /// Those of the files, in source order, `main` first.
    pub specs: Vec<Spec>,
}

impl Model {
    pub fn variable(&self, id: VarId) -> &Variable {
        &self.variables[id.index()]
    }

    pub fn variable_ids(&self) -> impl Iterator<Item = VarId> + use<> {
        (0..self.variables.len() as u32).map(VarId)
    }

    pub fn atom(&self, atom: Atom) -> &AtomDefinition {
        &self.atoms[atom.0 as usize]
    }

    /// A value as a user writes it: `TRUE`, `3`, `idle`. A word is its decimal number.
    pub fn show(&self, value: &Value) -> String {
        match value {
            Value::Bool(true) => "TRUE".into(),
            Value::Bool(false) => "FALSE".into(),
            Value::Int(number) => number.to_string(),
            Value::Symbol(symbol) => self.symbols[symbol.0 as usize].clone(),
            Value::Word(number) => number.to_string(),
        }
    }
}
