//! Scopes, and what a name means in one.

use super::items::{Item, Reads, Scalar, Sort};
use super::places::{Entry, Key, MAIN, PlaceId};
use super::{Flattener, Lowered, Reported};
use crate::model::{Domain, Expr, Universe, VarId};
use crate::syntax::ast::{Term, TermId};
use crate::syntax::{Span, SpecKind};

/// Words that have a meaning in a DHS formula, and yet are legal names in a model.
pub const DHS_WORDS: [&str; 4] = ["len", "point", "true", "false"];

/// Where a term stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scope {
    pub instance: usize,
    /// The innermost bound name. It indexes `Flattener::bindings`.
    pub binding: Option<usize>,
    /// Inside `next()`.
    pub next: bool,
    pub logic: Option<SpecKind>,
}

impl Scope {
    pub fn of(instance: usize) -> Scope {
        Scope { instance, binding: None, next: false, logic: None }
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

/// Bindings are hash-consed, so equal scopes share their lowered terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binding<'a> {
    outer: Option<usize>,
    name: &'a str,
    bound: Bound,
}

/// The state of a definition or an argument, which is lowered once however often it is used.
#[derive(Clone, Copy)]
pub enum Shared {
    InProgress,
    Done(Lowered<(Item, Reads)>),
}

/// A `-D` value.
#[derive(Clone, Copy)]
pub struct Override {
    pub value: i64,
    pub is_used: bool,
}

impl<'a> Flattener<'a> {
    pub(super) fn bind(&mut self, scope: Scope, name: &'a str, bound: Bound) -> Scope {
        let (index, _) = self.bindings.insert_full(Binding { outer: scope.binding, name, bound });
        Scope { binding: Some(index), ..scope }
    }

    pub(super) fn bindings_of(&self, scope: Scope) -> impl Iterator<Item = (&'a str, Bound)> {
        let outwards = std::iter::successors(scope.binding, |&index| self.bindings[index].outer);
        outwards.map(|index| (self.bindings[index].name, self.bindings[index].bound))
    }

    pub(super) fn bound(&self, name: &str, scope: Scope) -> Option<Bound> {
        self.bindings_of(scope).find(|&(bound, _)| bound == name).map(|(_, bound)| bound)
    }

    /// What a parameter is bound to for an argument. One that is only passed on stays the same.
    pub(super) fn argument(&self, term: TermId, scope: Scope) -> Bound {
        let passed_on = if let Term::Name(name) = self.ast[term] { self.bound(name, scope) } else { None };
        passed_on.unwrap_or(Bound::Term(Closure { term, scope }))
    }

    pub(super) fn local(&self, name: &'a str, scope: Scope) -> Option<PlaceId> {
        self.places.child(self.instances[scope.instance].place, Key::Field(name))
    }

    pub(super) fn is_declared(&self, name: &'a str, scope: Scope) -> bool {
        self.local(name, scope).is_some() || self.symbols.contains_key(name) || self.overrides.contains_key(name)
    }

    fn overridden(&mut self, name: &str) -> Option<Item> {
        let given = self.overrides.get_mut(name)?;
        given.is_used = true;
        let value = given.value;
        Some(Item::Scalar(self.integer(value)))
    }

    /// A bare name.
    pub(super) fn name(&mut self, name: &'a str, scope: Scope, span: Span) -> Lowered<Item> {
        match self.bound(name, scope) {
            Some(Bound::Number(number)) => return Ok(Item::Scalar(self.integer(number))),
            Some(Bound::Term(Closure { term, scope: outer })) => {
                return self.share(Closure { term, scope: Scope { next: outer.next || scope.next, ..outer } }, span);
            }
            None => {}
        }
        if DHS_WORDS.contains(&name) {
            self.check_dhs_word(name, scope, span)?;
            let is_truth = name == "true" || name == "false";
            match scope.logic {
                Some(SpecKind::Dhs) if !is_truth => return self.misplaced_length(name, span),
                Some(_) if is_truth && !self.is_declared(name, scope) => {
                    return Ok(Item::Scalar(self.truth(name == "true")));
                }
                _ => {}
            }
        }
        self.declared(name, scope, span)
    }

    /// A name of the instance, a symbolic constant, or a `-D` constant.
    pub(super) fn declared(&mut self, name: &'a str, scope: Scope, span: Span) -> Lowered<Item> {
        if name.contains('-') {
            self.warn_of_dash(name, scope);
        }
        if let Some(place) = self.local(name, scope) {
            if matches!(self.places[place].entry, Entry::Parameter(..) | Entry::Running(_)) {
                self.check_unambiguous(name, span)?;
            }
            return Ok(Item::Place(place, scope.next));
        }
        if let Some(item) = self.symbol_named(name).or_else(|| self.overridden(name)) {
            return Ok(item);
        }
        match self.universe {
            Universe::Propositions if !self.swallows_arrow(name, span) => {
                Ok(Item::Place(self.places.child_or(MAIN, Key::Field(name), Entry::Free), scope.next))
            }
            _ => self.undefined(name, scope, span),
        }
    }

    fn symbol_named(&mut self, name: &str) -> Option<Item> {
        let &(symbol, _) = self.symbols.get(name)?;
        Some(Item::Scalar(Scalar::new(self.exprs().symbol(symbol), Sort::Symbol)))
    }

    /// Lowers a term once for all its uses. `span` is this use.
    pub(super) fn share(&mut self, closure: Closure, span: Span) -> Lowered<Item> {
        let result = match self.shared.get(&closure) {
            Some(&Shared::Done(result)) => result,
            Some(Shared::InProgress) => {
                return self.fail(span, format!("`{}` is defined in terms of itself", self.sources.brief(span)));
            }
            None => {
                self.shared.insert(closure, Shared::InProgress);
                let Closure { term, scope } = closure;
                let result = self.reading(|this| {
                    let item = this.item(term, scope)?;
                    this.nested(span, |this| this.follow(item, this.ast.span(term)))
                });
                self.shared.insert(closure, Shared::Done(result));
                result
            }
        };
        let (item, reads) = result?;
        self.reads.merge(reads);
        Ok(item)
    }

    /// Looks through a `DEFINE` or a parameter.
    pub(super) fn follow(&mut self, item: Item, span: Span) -> Lowered<Item> {
        let Item::Place(place, next) = item else { return Ok(item) };
        match self.places[place].entry {
            Entry::Define(term, scope) | Entry::Parameter(term, scope) => {
                if let (MAIN, Key::Field(name)) = (self.places[place].parent, self.places[place].key)
                    && let Some(given) = self.overridden(name)
                {
                    return Ok(given);
                }
                self.share(Closure { term, scope: Scope { next, ..scope } }, span)
            }
            Entry::Broken => Err(Reported),
            _ => Ok(item),
        }
    }

    /// Takes the value of a name. Only arrays and instances stay places.
    pub(super) fn open(&mut self, item: Item, span: Span) -> Lowered<Item> {
        let item = self.follow(item, span)?;
        let Item::Place(place, next) = item else { return Ok(item) };
        let name = |this: &Self| this.places.full_name(place);
        let (variable, process) = match (self.places[place].entry, self.places[place].key) {
            (Entry::Variable(variable), _) => (variable, None),
            (Entry::Free, _) => (self.add_variable(place, Domain::Bool, false), None),
            (Entry::Running(process), _) => (self.selector.expect("processes have a selector"), Some(process)),
            (Entry::Pending, _) => {
                return self.fail(span, format!("`{}` is a variable, but a constant is needed here", name(self)));
            }
            (Entry::Formula { .. }, _) => {
                return self.fail(
                    span,
                    format!("`{}` is a FORMULA, which can only be used as part of a DHS formula", name(self)),
                );
            }
            // These have no value, so a symbolic constant may share their name.
            (Entry::Prefix | Entry::Instance(_), Key::Field(name)) => {
                return Ok(self.symbol_named(name).unwrap_or(item));
            }
            _ => return Ok(item),
        };
        if self.model.variable(variable).is_input {
            if next {
                return self.fail(span, format!("`{}` is an input, so it has no `next` value", name(self)));
            }
            self.reads.input.get_or_insert(place);
        }
        let next = next && !self.frozen.contains(&variable);
        self.reads.next_state |= next;
        Ok(Item::Scalar(match process {
            Some(process) => Scalar::new(self.running(process), Sort::Bool),
            None => self.variable(variable, next),
        }))
    }

    pub(super) fn variable(&mut self, variable: VarId, next: bool) -> Scalar {
        let (of_type, is_mixed) = self.variable_types[variable.index()];
        let expr = self.exprs().add(if next { Expr::Next(variable) } else { Expr::Var(variable) }, of_type);
        Scalar::new(expr, Sort::of(of_type, is_mixed))
    }

    /// Whether the process with this number takes the step.
    pub(super) fn running(&mut self, process: usize) -> crate::model::ExprId {
        let Some(selector) = self.selector else { return self.exprs().truth(true) };
        let (selector, name) = (self.variable(selector, false), self.model.exprs.symbol(self.processes[process]));
        self.exprs().equal(selector.expr, name)
    }

    /// A process as a value of `_process_selector_`; any other item as it is.
    pub(super) fn process_as_symbol(&mut self, item: Item) -> Item {
        if let Item::Place(place, _) = item
            && let Entry::Instance(index) = self.places[place].entry
            && self.instances[index].is_process
            && let Some(&symbol) = self.processes.get(self.instances[index].process)
        {
            return Item::Scalar(Scalar::new(self.exprs().symbol(symbol), Sort::Symbol));
        }
        item
    }

    /// A trace lists only the symbols that it shows, so an unknown name beside an enumeration is one more.
    pub(super) fn admit_trace_symbols(&mut self, beside: Sort, term: TermId, scope: Scope) {
        if !matches!((self.universe, beside), (Universe::Trace { .. }, Sort::Symbol | Sort::Mixed)) {
            return;
        }
        match self.ast[term] {
            Term::Name(name) => match self.bound(name, scope) {
                Some(Bound::Term(outer)) => self.admit_trace_symbols(beside, outer.term, outer.scope),
                None if !self.is_declared(name, scope) => {
                    self.warn_of_unseen_symbol(name, self.ast.span(term));
                    self.symbol(name, None);
                }
                _ => {}
            },
            Term::Set(ref members) => {
                members
                    .iter()
                    .for_each(|&member| crate::budget::deep(|| self.admit_trace_symbols(beside, member, scope)));
            }
            _ => {}
        }
    }
}
