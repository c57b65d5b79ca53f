//! Text to syntax trees: sources, spans, diagnostics, the lexer and the parsers.

pub mod ast;
mod builtin;
mod complaint;
mod decode;
mod diagnostic;
pub mod duration;
mod kind;
mod lexer;
mod nesting;
mod parser;
pub mod print;
mod render;
mod source;
mod span;
mod term;
#[cfg(test)]
mod tests;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports, reason = "generated code")]
    smv
);

pub use diagnostic::{Diagnostic, MAX_ERRORS};
pub use kind::SpecKind;
pub use parser::{parse_formula, parse_items};
pub use source::Sources;
pub use span::{FileId, Span};
pub use token::is_reserved;
