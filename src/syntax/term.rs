//! The forms of an expression or a formula. All logics share them.

use super::builtin::Builtin;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Implies,
    Iff,
    Or,
    Xor,
    Xnor,
    And,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Union,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Concat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix<'a> {
    /// `<B>` or `[Ebar]`. The letter is one of `ALBEDO`.
    Modality { universal: bool, letter: char, inverse: bool },
    /// An operator of LTL, CHL or CTL, such as `G`.
    Word(&'a str),
}

/// What may stand between a temporal operator and its operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    None,
    /// `[from, to]`, `[from, +oo)`, or CTL's `from..to`.
    Window(TermId, Option<TermId>),
    /// `{<= 3}` or `{sum <= 3}`.
    Constraint {
        sum: bool,
        comparison: Binary,
        constant: TermId,
    },
}

impl Limit {
    fn terms(self) -> Vec<TermId> {
        match self {
            Limit::None => Vec::new(),
            Limit::Window(from, to) => [from].into_iter().chain(to).collect(),
            Limit::Constraint { constant, .. } => vec![constant],
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term<'a> {
    Bool(bool),
    Number(&'a str),
    /// `2.5`, which only a log has.
    Decimal(&'a str),
    /// `250ms`.
    Duration(&'a str),
    Word(&'a str),
    Name(&'a str),
    SelfName,
    Field(TermId, &'a str),
    Index(TermId, TermId),
    /// `word[high:low]`.
    Bits(TermId, TermId, TermId),
    /// A DHS function, a `FORMULA`, `pow`, or a module with its arguments.
    Call(TermId, Vec<TermId>),
    Builtin(Builtin, Vec<TermId>),
    Not(TermId),
    Negate(TermId),
    Binary(Binary, TermId, TermId),
    Range(TermId, TermId),
    Set(Vec<TermId>),
    Array(Vec<TermId>),
    Case(Vec<(TermId, TermId)>),
    Conditional(TermId, TermId, TermId),
    Quantifier {
        universal: bool,
        variable: &'a str,
        domain: TermId,
        body: TermId,
    },
    /// The keyword is `bind` or `swap`.
    Binder {
        keyword: &'a str,
        variable: &'a str,
        body: TermId,
    },
    Prefix(Prefix<'a>, Limit, TermId),
    Infix(&'a str, Limit, TermId, TermId),
    /// `MIN [p, q]` and `MAX [p, q]`; or an `A [...]` or `E [...]` that lacks its `U`.
    Path(&'a str, Vec<TermId>),
    /// `A [p U q]` and `E [p BU 0..5 q]`, with the two words.
    PathUntil(&'a str, &'a str, Limit, TermId, TermId),
}

impl Term<'_> {
    /// From left to right.
    pub fn children(&self) -> Vec<TermId> {
        match *self {
            Term::Bool(_)
            | Term::Number(_)
            | Term::Decimal(_)
            | Term::Duration(_)
            | Term::Word(_)
            | Term::Name(_)
            | Term::SelfName => Vec::new(),
            Term::Field(a, _) | Term::Not(a) | Term::Negate(a) | Term::Binder { body: a, .. } => vec![a],
            Term::Index(a, b) | Term::Binary(_, a, b) | Term::Range(a, b) => vec![a, b],
            Term::Quantifier { domain, body, .. } => vec![domain, body],
            Term::Bits(a, b, c) | Term::Conditional(a, b, c) => vec![a, b, c],
            Term::Call(callee, ref arguments) => [&[callee], &arguments[..]].concat(),
            Term::Builtin(_, ref all) | Term::Set(ref all) | Term::Array(ref all) | Term::Path(_, ref all) => {
                all.clone()
            }
            Term::Case(ref branches) => branches.iter().flat_map(|&(condition, value)| [condition, value]).collect(),
            Term::Prefix(_, limit, a) => [limit.terms(), vec![a]].concat(),
            Term::Infix(_, limit, a, b) | Term::PathUntil(_, _, limit, a, b) => {
                [vec![a], limit.terms(), vec![b]].concat()
            }
        }
    }
}
