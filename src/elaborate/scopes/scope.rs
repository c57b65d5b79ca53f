//! Where a term stands.

use crate::syntax::SpecKind;
use crate::syntax::ast::TermId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scope {
    pub instance: usize,
    /// The innermost bound name. It indexes `Scopes::bindings`.
    pub binding: Option<usize>,
    /// Inside `next()`.
    pub next: bool,
    /// Inside the brackets of `a[...]`.
    pub is_index: bool,
    pub logic: Option<SpecKind>,
}

impl Scope {
    pub fn of(instance: usize) -> Scope {
        Scope { instance, binding: None, next: false, is_index: false, logic: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Closure {
    pub term: TermId,
    pub scope: Scope,
}

/// What a quantifier, an array's index or a `FORMULA`'s parameter makes a name stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bound {
    Number(i64),
    Term(Closure),
}
