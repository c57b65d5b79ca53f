//! The values of names.

use super::reads::Reads;
use super::state::Expressions;
use crate::elaborate::diagnostics::{Lowered, Reported};
use crate::elaborate::lint;
use crate::elaborate::request::Universe;
use crate::elaborate::scopes::{Bound, Closure, Entry, Key, MAIN, Meaning, PlaceId, Scope};
use crate::elaborate::values::{Item, Scalar, Sort};
use crate::elaborate::vocabulary::DHS_WORDS;
use crate::model::{Domain, ReadingKind, Symbol, VarId, Variable};
use crate::syntax::ast::{Term, TermId};
use crate::syntax::{Span, SpecKind};

impl<'a> Expressions<'a> {
    /// A bare name.
    pub fn name(&mut self, name: &'a str, scope: Scope, span: Span) -> Lowered<Item> {
        match self.scopes.bound(name, scope) {
            Some(Bound::Number(number)) => return Ok(Item::Scalar(self.values.integer(number))),
            Some(Bound::Term(Closure { term, scope: outer })) => {
                let scope = Scope { next: outer.next || scope.next, ..outer };
                let (item, reads) = self.share(Closure { term, scope }, span)?;
                self.note(reads);
                return Ok(item);
            }
            None => {}
        }
        if DHS_WORDS.contains(&name) {
            self.scopes.check_dhs_word(name, scope, span)?;
            let is_truth = name == "true" || name == "false";
            match scope.logic {
                Some(SpecKind::Dhs) if !is_truth => return self.scopes.misplaced_length(name, span),
                Some(_) if is_truth && !self.scopes.is_declared(name, scope) => {
                    return Ok(Item::Scalar(self.values.truth(name == "true")));
                }
                _ => {}
            }
        }
        self.declared(name, scope, span)
    }

    /// A name of the instance, a symbolic constant, or a `-D` constant.
    pub(super) fn declared(&mut self, name: &'a str, scope: Scope, span: Span) -> Lowered<Item> {
        if name.contains('-') {
            lint::warn_of_dash(&self.scopes, &self.values, name, scope);
        }
        Ok(match (self.scopes.declared_meaning(name, scope), &self.request.universe) {
            (Meaning::Place(place), _) => {
                if matches!(self.scopes[place].entry, Entry::Parameter(..) | Entry::Running(_)) {
                    self.scopes.check_unambiguous(name, span)?;
                }
                Item::Place(place, scope.next)
            }
            (Meaning::Symbol(symbol), _) => Item::Scalar(self.values.symbol(symbol)),
            (Meaning::Given(value), _) => self.given(name, value),
            // Quotes let a design's name be one of SMV's words.
            _ if name.starts_with('"')
                && self.request.design.is_some()
                && let Some(place) = self.scopes.local(name.trim_matches('"'), scope) =>
            {
                Item::Place(place, scope.next)
            }
            (_, Universe::Log) if name.starts_with('"') => {
                Item::Scalar(self.cell(ReadingKind::Text, name.trim_matches('"'), scope, span))
            }
            (_, Universe::Requirements) if self.scopes.is_spec_name(name) => {
                let notes = [
                    "a linear spec's name stands for it in a formula on the command line; specs share a part as a FORMULA".into(),
                    format!("if a signal is meant, declare it: `VAR {name} : boolean;`"),
                ];
                return self.diag.fail_with(
                    span,
                    format!("`{name}` is the name of a spec, and has no value here"),
                    notes,
                );
            }
            (_, Universe::Propositions | Universe::Requirements | Universe::Log)
                if !self.diag.swallows_arrow(name, span) =>
            {
                Item::Place(self.scopes.places.child_or(MAIN, Key::Field(name), Entry::Free), scope.next)
            }
            _ => return self.scopes.undefined(name, scope, span),
        })
    }

    fn given(&mut self, name: &str, value: i64) -> Item {
        self.scopes.note_use(name);
        Item::Scalar(self.values.integer(value))
    }

    /// Something that a formula reads of a log.
    pub(super) fn cell(&mut self, kind: ReadingKind, text: &str, scope: Scope, span: Span) -> Scalar {
        let cell = self.values.cell(kind, text, span);
        let next = scope.next && kind != ReadingKind::Decimal;
        self.reads.next_state |= next;
        self.values.variable(cell, next)
    }

    /// Looks through a `DEFINE` or a parameter.
    pub fn follow(&mut self, item: Item, span: Span) -> Lowered<Item> {
        let Item::Place(place, next) = item else { return Ok(item) };
        match self.scopes[place].entry {
            entry @ (Entry::Define(term, scope) | Entry::Parameter(term, scope)) => {
                if let Some((name, value)) = self.scopes.override_of(place) {
                    return Ok(self.given(name, value));
                }
                let (item, mut reads) = self.share(Closure { term, scope: Scope { next, ..scope } }, span)?;
                if matches!(entry, Entry::Define(..)) && !matches!(item, Item::Compound(_)) {
                    reads = Reads { defines: self.mentions.of(place), ..reads };
                }
                self.note(reads);
                Ok(item)
            }
            Entry::Broken => Err(Reported),
            _ => Ok(item),
        }
    }

    /// Takes the value of a name. Only arrays and instances stay places.
    pub fn open(&mut self, item: Item, span: Span) -> Lowered<Item> {
        let item = self.follow(item, span)?;
        let Item::Place(place, next) = item else { return Ok(item) };
        let (variable, process) = match (self.scopes[place].entry, self.scopes[place].key) {
            (Entry::Variable(variable), _) => (variable, None),
            (Entry::Signal(index), _) => return self.signal_value(place, index, next, span).map(Item::Scalar),
            (Entry::Free, _) if self.values.is_log() => {
                (self.values.cell(ReadingKind::Name, &self.scopes.places.full_name(place), span), None)
            }
            (Entry::Free, _) => {
                let variable = self.add_variable(place, Domain::Bool, false);
                // The names of a word can only be propositions.
                if matches!(self.request.universe, Universe::Requirements) {
                    self.undeclared.insert(variable, None);
                }
                (variable, None)
            }
            (Entry::Running(process), _) => (self.values.selector.expect("processes have a selector"), Some(process)),
            (Entry::Pending, _) => {
                return self.diag.fail(
                    span,
                    format!("`{}` is a variable, but a constant is needed here", self.scopes.places.full_name(place)),
                );
            }
            (Entry::Formula { .. }, _) => {
                return self.diag.fail(
                    span,
                    format!(
                        "`{}` is a FORMULA, which can only be used as part of a DHS formula",
                        self.scopes.places.full_name(place)
                    ),
                );
            }
            // These have no value, so a symbolic constant may share their name.
            (Entry::Prefix | Entry::Instance(_), Key::Field(name)) => {
                return Ok(self
                    .scopes
                    .symbols
                    .get(name)
                    .map_or(item, |&(symbol, _)| Item::Scalar(self.values.symbol(symbol))));
            }
            _ => return Ok(item),
        };
        if let (Universe::Model(_), Some(constant)) = (&self.request.universe, self.values.only_value(variable)) {
            return Ok(Item::Scalar(constant));
        }
        if self.values.model.variable(variable).is_input {
            if next {
                return self.diag.fail(
                    span,
                    format!("`{}` is an input, so it has no `next` value", self.scopes.places.full_name(place)),
                );
            }
            self.reads.input.get_or_insert(place);
        }
        let next = next && !self.values.frozen.contains(&variable);
        self.reads.next_state |= next;
        self.reads.variable = true;
        Ok(Item::Scalar(match process {
            Some(process) => Scalar::new(self.values.running(process), Sort::Bool),
            None => self.values.variable(variable, next),
        }))
    }

    pub fn add_variable(&mut self, place: PlaceId, domain: Domain, is_input: bool) -> VarId {
        let variable = Variable { name: self.scopes.places.full_name(place), domain, is_input };
        // A trace does not show all that its variables could be.
        let id = self.values.add_variable(variable, matches!(self.request.universe, Universe::Trace { .. }));
        self.scopes[place].entry = Entry::Variable(id);
        id
    }

    pub fn symbol(&mut self, name: &'a str, span: Option<Span>) -> Symbol {
        let names = &mut self.values.model.symbols;
        let fresh = || {
            names.push(name.to_string());
            (Symbol(names.len() as u32 - 1), span)
        };
        self.scopes.symbols.entry(name).or_insert_with(fresh).0
    }

    /// A process as a value of `_process_selector_`; any other item as it is.
    pub fn process_as_symbol(&mut self, item: Item) -> Item {
        if let Item::Place(place, _) = item
            && let Entry::Instance(index) = self.scopes[place].entry
            && self.scopes.instances[index].is_process
            && let Some(&symbol) = self.values.processes.get(self.scopes.instances[index].process)
        {
            return Item::Scalar(self.values.symbol(symbol));
        }
        item
    }

    /// A trace lists only the symbols that it shows, so an unknown name beside an enumeration is one more.
    pub fn admit_trace_symbols(&mut self, beside: Sort, term: TermId, scope: Scope) {
        if !matches!((&self.request.universe, beside), (Universe::Trace { .. }, Sort::Symbol | Sort::Mixed)) {
            return;
        }
        match self.ast[term] {
            Term::Name(name) => match self.scopes.bound(name, scope) {
                Some(Bound::Term(outer)) => self.admit_trace_symbols(beside, outer.term, outer.scope),
                None if !self.scopes.is_declared(name, scope) => {
                    lint::warn_of_unseen_symbol(self.diag, &self.request.universe, name, self.ast.span(term));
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
