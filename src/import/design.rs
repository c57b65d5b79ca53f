//! A design that has been read: its model, its names, its own properties, and what a witness must list.

use crate::logic::{Atom, Dag, Direction, Formula, Ltl, Node, Rooted, Window};
use crate::model::{AtomDefinition, ExprId, Invariant, Model, Property, Spec, Trend};
use crate::syntax::{Diagnostic, Span, SpecKind};

#[derive(Clone, Debug)]
pub struct Design {
    /// It has no specs and no atoms. Its `defines` are the signals that are neither variables nor constants.
    pub model: Model,
    pub signals: Vec<Signal>,
    pub claims: Vec<Claim>,
    pub origin: Origin,
    pub warnings: Vec<Diagnostic>,
}

/// Something that a spec can name.
#[derive(Clone, Debug)]
pub struct Signal {
    /// A path as a spec writes it.
    pub name: String,
    /// A Boolean or a word.
    pub expr: ExprId,
    /// The index of its least significant bit.
    pub first: i64,
    /// Whether indices fall from there, as in `[0:7]`.
    pub falls: bool,
}

impl Signal {
    pub fn new(name: String, expr: ExprId) -> Signal {
        Signal { name, expr, first: 0, falls: false }
    }

    /// The index of the bit that has so many below it.
    pub fn index(&self, position: u32) -> i64 {
        if self.falls { self.first - i64::from(position) } else { self.first + i64::from(position) }
    }
}

#[derive(Clone, Debug)]
pub enum Demand {
    /// It is true in every reachable state.
    Always(ExprId),
    /// No path makes each of them true infinitely often.
    NotAllRecur(Vec<ExprId>),
    /// Whenever the first is true, the second is true then or later.
    Answered(ExprId, ExprId),
}

/// A property that the design's own file states.
#[derive(Clone, Debug)]
pub struct Claim {
    pub name: Option<String>,
    pub instance: String,
    pub span: Span,
    pub demand: Demand,
    /// What a witness calls it: `b0`, `j1`.
    pub label: String,
}

impl Claim {
    /// As a spec of `model`, which extends the design's.
    pub fn spec(&self, model: &mut Model) -> Spec {
        let mut dag = Dag::default();
        let mut eventually = |dag: &mut Dag<Ltl>, expr: Option<ExprId>, text: String| {
            let expr = expr.unwrap_or_else(|| model.exprs.truth(true));
            model.atoms.push(AtomDefinition { expr, text });
            let atom = dag.add(Node::Atom(Atom(model.atoms.len() as u32 - 1)));
            (atom, dag.temporal(Ltl::Eventually(Direction::Future, Window::UNBOUNDED, atom)))
        };
        let always = |dag: &mut Dag<Ltl>, a| dag.temporal(Ltl::Globally(Direction::Future, Window::UNBOUNDED, a));
        let root = match self.demand {
            Demand::Always(expr) => {
                return self.with(SpecKind::Invar, Property::Invariant(Invariant { expr, over_steps: false }));
            }
            Demand::NotAllRecur(ref conditions) => {
                let recurring = (0..conditions.len().max(1)).map(|index| {
                    let text = format!("{}_{index}", self.label);
                    let (_, once) = eventually(&mut dag, conditions.get(index).copied(), text);
                    always(&mut dag, once)
                });
                let all = Node::And(recurring.collect());
                let all = dag.add(all);
                dag.add(Node::Not(all))
            }
            Demand::Answered(asked, answered) => {
                let (asked, _) = eventually(&mut dag, Some(asked), "enabled".into());
                let (_, answered) = eventually(&mut dag, Some(answered), "condition".into());
                let response = dag.add(Node::Implies(asked, answered));
                always(&mut dag, response)
            }
        };
        self.with(SpecKind::Ltl, Property::Temporal(Formula::Ltl(Rooted { dag, root })))
    }

    fn with(&self, kind: SpecKind, property: Property) -> Spec {
        Spec {
            name: self.name.clone(),
            instance: self.instance.clone(),
            kind,
            span: self.span,
            keyword: self.span,
            property,
            premise: None,
            ctl_invariant: None,
            defines: Vec::new(),
            trend: Trend::Flat,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Origin {
    Aiger(Listing),
    Btor2(Listing),
    Verilog(Module),
}

/// An input or a state, as its own file has it.
#[derive(Clone, Debug, Default)]
pub struct Port {
    /// It may be empty.
    pub name: String,
    /// One value, or each word of an array.
    pub words: Vec<ExprId>,
    pub is_array: bool,
    pub has_init: bool,
    pub has_next: bool,
}

impl Port {
    pub fn new(name: String, expr: ExprId) -> Port {
        Port { name, words: vec![expr], ..Port::default() }
    }
}

/// In the order of the file.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub inputs: Vec<Port>,
    pub states: Vec<Port>,
}

#[derive(Clone, Debug)]
pub struct Clock {
    /// An input, or one bit of it, as a spec writes that.
    pub name: String,
    /// The input, and how many of its bits lie below the clock.
    pub input: (usize, u32),
    pub rises: bool,
}

/// The top module of a Verilog design. Names are those of the source.
#[derive(Clone, Debug, Default)]
pub struct Module {
    pub name: String,
    /// The parameters that `-D` set.
    pub parameters: Vec<(String, i64)>,
    pub clock: Option<Clock>,
    pub inputs: Vec<Port>,
    /// Registers and the words of memories, by their paths.
    pub registers: Vec<Port>,
    /// The signals that nothing drives, and those marked `anyconst` or `anyseq`.
    pub undriven: Vec<Port>,
}
