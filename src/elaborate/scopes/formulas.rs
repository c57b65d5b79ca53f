//! Named formulas: the `FORMULA`s of the texts, and the built-in patterns.

use super::places::{Entry, PlaceId};
use super::scope::{Closure, Scope};
use super::table::Scopes;
use crate::syntax::ast::{Item, Name, TermId};
use crate::syntax::{Span, SpecKind};

#[derive(Clone, Copy)]
pub struct NamedFormula<'a> {
    pub parameters: &'a [Name<'a>],
    pub body: TermId,
    /// Where it was declared.
    pub home: Scope,
}

impl<'a> Scopes<'a> {
    pub fn formula_at(&self, place: PlaceId) -> Option<NamedFormula<'a>> {
        let Entry::Formula { parameters, body, scope } = self.places[place].entry else { return None };
        Some(NamedFormula { parameters, body, home: scope })
    }

    /// The formula that a bare name stands for. Only a call can mean a pattern.
    pub fn formula_named(&self, name: &'a str, is_call: bool, scope: Scope) -> Option<NamedFormula<'a>> {
        if self.bound(name, scope).is_some() {
            return None;
        }
        let own = self.local(name, scope).and_then(|place| self.formula_at(place));
        own.or_else(|| {
            let (_, pattern) = self.patterns().find(|&(known, _)| is_call && known == name)?;
            self.hiding_declaration(name, scope).is_none().then_some(pattern)
        })
    }

    /// Whether a call of `name` means the built-in pattern.
    pub fn is_pattern(&self, name: &'a str, scope: Scope) -> bool {
        let called = self.formula_named(name, true, scope);
        called.is_some_and(|called| self.patterns().any(|(_, pattern)| pattern.body == called.body))
    }

    pub(super) fn patterns(&self) -> impl Iterator<Item = (&'a str, NamedFormula<'a>)> {
        self.patterns.iter().filter_map(|item| {
            let Item::Formula { name, ref parameters, body } = *item else { return None };
            Some((name.text, NamedFormula { parameters, body, home: Scope::of(0) }))
        })
    }

    /// A name of `main` hides a pattern in every module, so that one call never has two meanings.
    pub(super) fn hiding_declaration(&self, name: &'a str, scope: Scope) -> Option<Span> {
        let declared = |scope| self.places[self.local(name, scope)?].declared_at;
        declared(scope).or_else(|| declared(Scope::of(0))).or_else(|| self.symbols.get(name)?.1)
    }

    /// The body, with its parameters bound to arguments that stand in `caller`.
    pub fn apply(&mut self, formula: NamedFormula<'a>, arguments: &[TermId], caller: Scope) -> Closure {
        let mut scope = Scope { logic: Some(SpecKind::Dhs), ..formula.home };
        for (parameter, &argument) in formula.parameters.iter().zip(arguments) {
            scope = self.bind_as(scope, parameter.text, self.argument(argument, caller), true);
        }
        Closure { term: formula.body, scope }
    }
}
