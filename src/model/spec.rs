//! Specifications, and the parts of a model that they name.

use super::ExprId;
use crate::logic::ctl::{Compute, Ctl};
use crate::logic::{Formula, Rooted};
use crate::syntax::{Span, SpecKind};

#[derive(Clone, Debug)]
pub struct Define {
    /// The full name.
    pub name: String,
    /// It may read inputs and the next state.
    pub expr: ExprId,
}

/// How a value moves as a parameter grows. A truth value rises when it goes from false to true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trend {
    /// It does not mention the parameter.
    Flat,
    /// It never falls.
    Rising,
    /// It never rises.
    Falling,
    /// The term at this place may go either way.
    Mixed(Span),
}

#[derive(Clone, Debug)]
pub struct AtomDefinition {
    /// Boolean. It may read inputs and the next state.
    pub expr: ExprId,
    /// Text that reads back as this atom in `main`, with quantified variables replaced. It is a name, a
    /// comparison, or in parentheses.
    pub text: String,
}

#[derive(Clone, Debug)]
pub enum Property {
    Temporal(Formula),
    Invariant(Invariant),
    Branching(Rooted<Ctl>),
    Compute(Compute),
    /// PSL.
    Unchecked,
}

#[derive(Clone, Copy, Debug)]
pub struct Invariant {
    pub expr: ExprId,
    /// It reads an input or the next state, as NuSMV judges that, so it is about the steps that leave reachable states.
    pub over_steps: bool,
}

#[derive(Clone, Debug)]
pub struct Spec {
    pub name: Option<String>,
    /// `main`, or the full name of the instance.
    pub instance: String,
    pub kind: SpecKind,
    /// The formula's text.
    pub span: Span,
    /// The keyword of its section, or the text again if it has none.
    pub keyword: Span,
    pub property: Property,
    /// For an invariant `a -> b`, the `a`. Under a leading `forall`, the disjunction of its instances.
    pub premise: Option<(ExprId, Span)>,
    /// For the CTL formulas `AG p` and `!EF !p`, where p has no temporal operator: p. It may have a `premise` too.
    pub ctl_invariant: Option<Invariant>,
    /// Those that its text names, but for constants, in order of first mention.
    pub defines: Vec<Define>,
    /// How it moves with the request's parameter: it rises if a larger value makes it looser.
    pub trend: Trend,
}

impl Spec {
    /// That of an `INVARSPEC`.
    pub fn invariant(&self) -> Option<Invariant> {
        if let Property::Invariant(invariant) = self.property { Some(invariant) } else { None }
    }
}
