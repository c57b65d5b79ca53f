//! Text to syntax trees: sources, spans, diagnostics, the lexer and the parsers.

mod diagnostic;
mod source;

pub use diagnostic::Diagnostic;
pub use source::{FileId, Sources, Span};

/// The language of a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SpecKind {
    Dhs,
    Chl,
    Ltl,
    Invar,
    Ctl,
    Psl,
    Compute,
}
