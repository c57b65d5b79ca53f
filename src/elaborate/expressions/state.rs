//! What is remembered between terms: each definition and argument is lowered once, however often it is used.

use rustc_hash::{FxHashMap, FxHashSet};

use super::reads::{Mentions, Reads};
use crate::elaborate::diagnostics::{Diagnostics, Lowered};
use crate::elaborate::request::Request;
use crate::elaborate::scopes::{Closure, PlaceId, Scopes};
use crate::elaborate::values::{Item, Values};
use crate::logic::Formula;
use crate::model::VarId;
use crate::syntax::Span;
use crate::syntax::ast::{Ast, TermId};

#[derive(Clone, Copy)]
enum Shared {
    InProgress,
    Done(Lowered<(Item, Reads)>),
}

pub struct Expressions<'a> {
    pub diag: &'a Diagnostics<'a>,
    pub ast: &'a Ast<'a>,
    pub request: &'a Request,
    pub scopes: Scopes<'a>,
    pub values: Values<'a>,
    /// The specs whose names stand for their formulas.
    pub requirements: FxHashMap<String, Formula>,
    shared: FxHashMap<Closure, Shared>,
    /// What the text lowered so far reads.
    pub(super) reads: Reads,
    pub(super) mentions: Mentions,
    /// What each element of an array literal reads. That counts only once the element is taken.
    pub(super) element_reads: FxHashMap<Item, Vec<Reads>>,
    /// Those met so far.
    pub(super) quantifiers: FxHashSet<TermId>,
    /// The names that are taken for Booleans, each with the first other one that `=` has compared it with.
    pub(super) undeclared: FxHashMap<VarId, Option<VarId>>,
}

impl<'a> Expressions<'a> {
    pub fn new(request: &'a Request, scopes: Scopes<'a>, values: Values<'a>) -> Expressions<'a> {
        let (diag, (shared, reads, mentions, element_reads, quantifiers)) = (scopes.diag, Default::default());
        Expressions {
            diag,
            ast: diag.ast,
            request,
            scopes,
            values,
            requirements: FxHashMap::default(),
            shared,
            reads,
            mentions,
            element_reads,
            quantifiers,
            undeclared: FxHashMap::default(),
        }
    }

    /// Lowers some text, and tells what it reads. The text around it does not learn that.
    pub fn reading<T>(&mut self, lower: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<(T, Reads)> {
        let outer = std::mem::take(&mut self.reads);
        let result = lower(self);
        let inner = std::mem::replace(&mut self.reads, outer);
        Ok((result?, inner))
    }

    /// Counts this as read by the text that is being lowered.
    pub fn note(&mut self, reads: Reads) {
        self.reads = self.mentions.merge(self.reads, reads);
    }

    pub fn defines_in(&self, reads: Reads) -> Vec<PlaceId> {
        self.mentions.places(reads.defines)
    }

    /// Lowers a term once for all its uses. `span` is this use.
    pub fn share(&mut self, closure: Closure, span: Span) -> Lowered<(Item, Reads)> {
        match self.shared.get(&closure) {
            Some(&Shared::Done(result)) => result,
            Some(Shared::InProgress) => {
                self.diag.fail(span, format!("`{}` is defined in terms of itself", self.diag.sources.brief(span)))
            }
            None => {
                self.shared.insert(closure, Shared::InProgress);
                let Closure { term, scope } = closure;
                let result = self.reading(|this| {
                    let item = this.item(term, scope)?;
                    this.diag.nested(span, || this.follow(item, this.ast.span(term)))
                });
                self.shared.insert(closure, Shared::Done(result));
                result
            }
        }
    }

    /// Refuses a text that reads more than the current state. `allowed` says which texts may.
    pub fn check_reads_only_state(&self, reads: Reads, what: &str, allowed: &str, span: Span) -> Lowered<()> {
        let message = match reads.input {
            _ if reads.next => format!("{what} cannot use `next`"),
            Some(input) => format!("{what} cannot read the input `{}`", self.scopes.places.full_name(input)),
            None => return Ok(()),
        };
        self.diag.fail_with(span, message, [format!("only {allowed} can")])
    }
}
