//! Syntax trees of models and formulas, in one arena, so that no depth of nesting is a risk to drop.
//!
//! Invariant: the terms below a term are exactly a run of ids that ends with it.

use std::ops::Index;

pub use super::builtin::Builtin;
pub use super::term::{Binary, Limit, Prefix, Term, TermId};
use super::{FileId, Span, SpecKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TypeId(u32);

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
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

    /// Whether any text of the user has the name, alone or after a dot.
    pub fn has_name(&self, name: &str) -> bool {
        let mut written = self.nodes.iter().filter(|node| node.span.file != FileId::PATTERNS);
        written.any(|node| matches!(node.term, Term::Name(own) | Term::Field(_, own) if own == name))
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
