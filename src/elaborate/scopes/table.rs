//! The table of names, and the order in which it is searched.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::places::{Entry, Key, MAIN, Place, PlaceId, Places};
use super::scope::{Bound, Closure, Scope};
use crate::elaborate::diagnostics::{Diagnostics, Lowered};
use crate::elaborate::request::Request;
use crate::model::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::{Ast, Item, Name, Term, TermId};

#[derive(Clone)]
pub struct Instance<'a> {
    pub place: PlaceId,
    /// With `ISA` expanded.
    pub items: Rc<[&'a Item<'a>]>,
    /// The number of the process that it is, or is part of. `main` is 0.
    pub process: usize,
    pub is_process: bool,
    /// Whether it is, or is inside, an element of an array.
    pub is_indexed: bool,
}

/// Bindings are hash-consed, so equal scopes share their lowered terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Binding<'a> {
    outer: Option<usize>,
    name: &'a str,
    bound: Bound,
    /// Whether this name, or one further out, is the parameter of a `FORMULA`.
    is_in_formula: bool,
}

/// A `-D` value.
#[derive(Clone, Copy)]
pub struct Override {
    pub value: i64,
    pub is_used: bool,
}

/// What a bare name stands for. An earlier variant hides a later one.
#[derive(Clone, Copy)]
pub enum Meaning {
    Bound(Bound),
    Place(PlaceId),
    Symbol(Symbol),
    /// A `-D` value.
    Given(i64),
    Unknown,
}

pub struct Scopes<'a> {
    pub diag: &'a Diagnostics<'a>,
    pub(super) ast: &'a Ast<'a>,
    pub(super) request: &'a Request,
    /// The built-in `FORMULA`s.
    pub(super) patterns: &'a [Item<'a>],
    pub places: Places<'a>,
    /// Parents before children. The first is `main`.
    pub instances: Vec<Instance<'a>>,
    /// The symbolic constants that can be named, with where each was first declared.
    pub symbols: FxHashMap<&'a str, (Symbol, Option<Span>)>,
    pub overrides: IndexMap<&'a str, Override>,
    bindings: IndexSet<Binding<'a>, FxBuildHasher>,
    /// An instance could not be made, so some names are missing.
    pub has_lost_instance: bool,
}

impl<'a> Index<PlaceId> for Scopes<'a> {
    type Output = Place<'a>;

    fn index(&self, place: PlaceId) -> &Place<'a> {
        &self.places[place]
    }
}

impl IndexMut<PlaceId> for Scopes<'_> {
    fn index_mut(&mut self, place: PlaceId) -> &mut Self::Output {
        &mut self.places[place]
    }
}

impl<'a> Scopes<'a> {
    pub fn new(diag: &'a Diagnostics<'a>, request: &'a Request, patterns: &'a [Item<'a>]) -> Scopes<'a> {
        let given =
            request.defines.iter().map(|(name, value)| (name.as_str(), Override { value: *value, is_used: false }));
        Scopes {
            diag,
            ast: diag.ast,
            request,
            patterns,
            places: Places::default(),
            instances: Vec::new(),
            symbols: FxHashMap::default(),
            overrides: given.collect(),
            bindings: IndexSet::default(),
            has_lost_instance: false,
        }
    }

    pub fn meaning(&self, name: &'a str, scope: Scope) -> Meaning {
        self.bound(name, scope).map_or_else(|| self.declared_meaning(name, scope), Meaning::Bound)
    }

    /// That of `self.name`, which no quantifier or parameter hides.
    pub fn declared_meaning(&self, name: &'a str, scope: Scope) -> Meaning {
        (self.local(name, scope).map(Meaning::Place))
            .or_else(|| self.symbols.get(name).map(|&(symbol, _)| Meaning::Symbol(symbol)))
            .or_else(|| self.overrides.get(name).map(|given| Meaning::Given(given.value)))
            .unwrap_or(Meaning::Unknown)
    }

    /// The `-D` that replaces the `DEFINE` at this place.
    pub fn override_of(&self, place: PlaceId) -> Option<(&'a str, i64)> {
        let (MAIN, Key::Field(name)) = (self.places[place].parent, self.places[place].key) else { return None };
        self.overrides.get(name).map(|given| (name, given.value))
    }

    pub fn note_use(&mut self, name: &str) {
        if let Some(given) = self.overrides.get_mut(name) {
            given.is_used = true;
        }
    }

    pub fn bind(&mut self, scope: Scope, name: &'a str, bound: Bound) -> Scope {
        self.bind_as(scope, name, bound, self.is_in_formula(scope))
    }

    pub(super) fn bind_as(&mut self, scope: Scope, name: &'a str, bound: Bound, is_in_formula: bool) -> Scope {
        let (index, _) = self.bindings.insert_full(Binding { outer: scope.binding, name, bound, is_in_formula });
        Scope { binding: Some(index), ..scope }
    }

    /// Whether the scope is that of the body of a `FORMULA` with parameters.
    pub fn is_in_formula(&self, scope: Scope) -> bool {
        scope.binding.is_some_and(|index| self.bindings[index].is_in_formula)
    }

    pub fn bindings_of(&self, scope: Scope) -> impl Iterator<Item = (&'a str, Bound)> {
        let outwards = std::iter::successors(scope.binding, |&index| self.bindings[index].outer);
        outwards.map(|index| (self.bindings[index].name, self.bindings[index].bound))
    }

    pub fn bound(&self, name: &str, scope: Scope) -> Option<Bound> {
        self.bindings_of(scope).find(|&(bound, _)| bound == name).map(|(_, bound)| bound)
    }

    /// What a parameter is bound to for an argument. One that is only passed on stays the same.
    pub fn argument(&self, term: TermId, scope: Scope) -> Bound {
        let passed_on = if let Term::Name(name) = self.ast[term] { self.bound(name, scope) } else { None };
        passed_on.unwrap_or(Bound::Term(Closure { term, scope }))
    }

    pub fn local(&self, name: &'a str, scope: Scope) -> Option<PlaceId> {
        self.places.child(self.instances[scope.instance].place, Key::Field(name))
    }

    pub fn is_declared(&self, name: &'a str, scope: Scope) -> bool {
        !matches!(self.declared_meaning(name, scope), Meaning::Unknown)
    }

    /// Whether a spec of `main` has this name. One that reads its own name is named after a signal.
    pub fn is_spec_name(&self, name: &str) -> bool {
        self.instances[0].items.iter().any(|item| {
            matches!(item, Item::Spec(spec)
                if spec.name.is_some_and(|own| matches!(self.ast[own], Term::Name(own) if own == name))
                    && !spec.body.is_some_and(|body| self.ast.mentions(body, name)))
        })
    }

    pub fn is_unknown(&self, term: TermId, scope: Scope) -> bool {
        matches!(self.ast[term], Term::Name(name) if matches!(self.meaning(name, scope), Meaning::Unknown))
    }

    pub fn declare_name(&mut self, name: Name<'a>, scope: Scope, entry: Entry<'a>) -> Lowered<()> {
        let place = self.places.child_or(self.instances[scope.instance].place, Key::Field(name.text), Entry::Prefix);
        self.occupy(place, entry, name.span)
    }

    pub fn occupy(&mut self, place: PlaceId, entry: Entry<'a>, span: Span) -> Lowered<()> {
        if !matches!(self.places[place].entry, Entry::Prefix) {
            let first = self.places[place].declared_at;
            let note = first.map(|first| format!("the other declaration is at {}", self.diag.sources.place(first)));
            return self.diag.fail_with(span, format!("`{}` is declared twice", self.places.full_name(place)), note);
        }
        (self.places[place].entry, self.places[place].declared_at) = (entry, Some(span));
        Ok(())
    }

    pub fn check_unambiguous(&self, name: &str, span: Span) -> Lowered<()> {
        let Some(&(_, Some(constant))) = self.symbols.get(name) else { return Ok(()) };
        let note =
            format!("the constant is at {}; constants are global, so rename one", self.diag.sources.place(constant));
        self.diag.fail_with(span, format!("`{name}` is both a declared name and a symbolic constant"), [note])
    }
}
