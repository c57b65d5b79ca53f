//! Syntax trees of models and formulas, in one arena, so that no depth of nesting is a risk to drop.
//!
//! Invariant: the terms below a term are exactly a run of ids that ends with it.

use std::ops::Index;

pub use super::builtin::Builtin;
use super::{FileId, Span, SpecKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TypeId(u32);

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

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

#[derive(Clone, Copy, Debug)]
pub enum TypeTerm<'a> {
    Boolean,
    Word {
        signed: bool,
        width: TermId,
    },
    Array {
        index: Option<Name<'a>>,
        range: TermId,
        element: TypeId,
    },
    Process(TermId),
    /// A range, an enumeration, or a module with its arguments.
    Term(TermId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    State,
    Input,
    Frozen,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restriction {
    Init,
    Invar,
    Trans,
    Justice,
}

#[derive(Clone, Copy, Debug)]
pub struct SpecItem {
    pub kind: SpecKind,
    pub keyword: Span,
    pub name: Option<TermId>,
    /// PSL is not parsed.
    pub body: Option<TermId>,
    pub span: Span,
    /// The instance after `IN`.
    pub context: Option<TermId>,
}

/// A file is a list of items. A module reaches from its `Module` item to the next.
#[derive(Clone, Debug)]
pub enum Item<'a> {
    Module { name: Name<'a>, parameters: Vec<Name<'a>> },
    Variable { role: Role, name: TermId, of_type: TypeId },
    Define { name: TermId, body: TermId },
    Assign { target: TermId, value: TermId },
    Constraint { kind: Restriction, body: TermId },
    Compassion(TermId, TermId),
    Constants(Span, Vec<TermId>),
    Isa(Name<'a>),
    Formula { name: Name<'a>, parameters: Vec<Name<'a>>, body: TermId },
    Spec(SpecItem),
}

#[derive(Debug)]
struct Node<'a> {
    term: Term<'a>,
    /// Without the parentheses around it.
    span: Span,
    /// The lowest id below it.
    first: u32,
    bracketed: bool,
    temporal: bool,
}

#[derive(Debug, Default)]
pub struct Ast<'a> {
    nodes: Vec<Node<'a>>,
    types: Vec<(TypeTerm<'a>, Span)>,
    /// The file being parsed.
    pub(super) file: Option<FileId>,
}

impl<'a> Index<TermId> for Ast<'a> {
    type Output = Term<'a>;

    fn index(&self, id: TermId) -> &Term<'a> {
        &self.node(id).term
    }
}

impl<'a> Ast<'a> {
    fn node(&self, id: TermId) -> &Node<'a> {
        &self.nodes[id.0 as usize]
    }

    pub(super) fn span_of(&self, start: u32, end: u32) -> Span {
        Span { file: self.file.expect("terms are added only while a file is parsed"), start, end }
    }

    pub(super) fn add(&mut self, start: u32, end: u32, term: Term<'a>) -> TermId {
        let id = self.nodes.len() as u32;
        let children = term.children();
        let first = children.first().map_or(id, |&child| self.node(child).first);
        let temporal = matches!(
            term,
            Term::Prefix(..) | Term::Infix(..) | Term::Binder { .. } | Term::Path(..) | Term::PathUntil(..)
        ) || children.iter().any(|&child| self.is_temporal(child));
        self.nodes.push(Node { term, span: self.span_of(start, end), first, bracketed: false, temporal });
        TermId(id)
    }

    pub(super) fn bracket(&mut self, id: TermId) -> TermId {
        self.nodes[id.0 as usize].bracketed = true;
        id
    }

    pub(super) fn add_type(&mut self, start: u32, end: u32, of_type: TypeTerm<'a>) -> TypeId {
        self.types.push((of_type, self.span_of(start, end)));
        TypeId(self.types.len() as u32 - 1)
    }

    pub fn type_term(&self, id: TypeId) -> (TypeTerm<'a>, Span) {
        self.types[id.0 as usize]
    }

    pub fn span(&self, id: TermId) -> Span {
        self.node(id).span
    }

    /// Whether the user put it in parentheses.
    pub fn is_bracketed(&self, id: TermId) -> bool {
        self.node(id).bracketed
    }

    /// Whether it contains a modality, a temporal operator or a binder.
    pub fn is_temporal(&self, id: TermId) -> bool {
        self.node(id).temporal
    }

    /// The terms below `id`, itself included, children before parents.
    pub fn below(&self, id: TermId) -> impl Iterator<Item = TermId> + use<> {
        (self.node(id).first..=id.0).map(TermId)
    }

    pub fn mentions(&self, id: TermId, name: &str) -> bool {
        self.below(id).any(|term| self[term] == Term::Name(name))
    }

    /// The operands of `a op b op c`, found without recursion, since such chains get very long.
    /// It looks inside parentheses only if asked.
    pub fn operands(&self, id: TermId, operator: Binary, through_brackets: bool) -> Vec<TermId> {
        let (mut operands, mut pending) = (Vec::new(), vec![id]);
        while let Some(term) = pending.pop() {
            match self[term] {
                Term::Binary(op, a, b)
                    if op == operator && (through_brackets || term == id || !self.is_bracketed(term)) =>
                {
                    pending.extend([b, a]);
                }
                _ => operands.push(term),
            }
        }
        operands
    }
}
