//! Items that have parts: instances, arrays, and choices between them.

use super::state::Expressions;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::scopes::{Entry, Key, Scope};
use crate::elaborate::values::{Compound, Item, Scalar, Sort};
use crate::elaborate::vocabulary::nearest;
use crate::model::Fault;
use crate::syntax::Span;
use crate::syntax::ast::{SpecItem, Term, TermId};

impl<'a> Expressions<'a> {
    /// The kind of an opened item, in words.
    pub fn describe(&self, item: Item) -> String {
        match item {
            Item::Scalar(scalar) => scalar.sort.to_string(),
            _ if self.values.sort_of(item).is_some() => "a set".into(),
            _ if self.array_bounds(item).is_some() => "an array".into(),
            Item::Place(place, _) if matches!(self.scopes[place].entry, Entry::Prefix) => "only part of a name".into(),
            _ => "a module instance".into(),
        }
    }

    pub fn array_bounds(&self, mut item: Item) -> Option<(i64, i64)> {
        loop {
            match (item, self.values.compound(item).as_deref()) {
                (Item::Place(place, _), _) if let Entry::Array { low, high } = self.scopes[place].entry => {
                    return Some((low, high));
                }
                (_, Some(Compound::Array(elements))) => return Some((0, elements.len() as i64 - 1)),
                (_, Some(Compound::Choice { branches, .. })) => item = branches[0].1,
                _ => return None,
            }
        }
    }

    /// The first of the branches whose condition holds. There is at least one branch.
    pub fn choose(&mut self, branches: Vec<(Scalar, Item)>, gap: Option<Fault>, span: Span) -> Lowered<Item> {
        let mut branches = self.diag.each(branches, |(condition, value)| Ok((condition, self.open(value, span)?)))?;
        if self.values.is_log() && branches.iter().any(|&(_, value)| self.values.sort_of(value) == Some(Sort::Bool)) {
            for (_, value) in &mut branches {
                if let Item::Scalar(scalar) = value {
                    *scalar = self.values.read_as(Sort::Bool, *scalar);
                }
            }
        }
        let first = branches[0].1;
        let mut sort = self.values.sort_of(first);
        for &(_, value) in &branches {
            self.diag.step(span)?;
            sort = match (sort, self.values.sort_of(value)) {
                (None, None) if self.array_bounds(first) == self.array_bounds(value) => None,
                (Some(so_far), Some(other)) if so_far.join(other).is_some() => so_far.join(other),
                _ => {
                    let [one, other] = [first, value]
                        .map(|item| self.values.sort_of(item).map_or(self.describe(item), |s| s.to_string()));
                    let note =
                        self.values.sort_of(first).zip(self.values.sort_of(value)).and_then(|(a, b)| a.conversion(b));
                    return self.diag.fail_with(
                        span,
                        format!("the branches have different types: {one} and {other}"),
                        note,
                    );
                }
            };
        }
        let scalars = branches.iter().map(|&(condition, value)| match value {
            Item::Scalar(scalar) => Some((condition, scalar)),
            _ => None,
        });
        Ok(match scalars.collect::<Option<Vec<_>>>().zip(sort) {
            Some((scalars, sort)) => Item::Scalar(self.values.case(&scalars, gap, sort)),
            None => self.values.add_compound(Compound::Choice { sort, branches, gap }),
        })
    }

    /// `base.field` or `base[index]` with a constant index; `None` if there is no such part.
    pub fn part(&mut self, base: Item, key: Key<'a>, span: Span) -> Lowered<Option<Item>> {
        let child = |this: &mut Self, item| match item {
            Item::Place(place, next) if matches!(this.scopes[place].entry, Entry::Free) => {
                Some(Item::Place(this.scopes.places.child_or(place, key, Entry::Free), next))
            }
            Item::Place(place, next) => this.scopes.places.child(place, key).map(|child| Item::Place(child, next)),
            _ => None,
        };
        if let Some(found) = child(self, base) {
            return Ok(Some(found));
        }
        let base = self.follow(base, span)?;
        match (self.values.compound(base).as_deref(), key) {
            (Some(Compound::Array(elements)), Key::Index(index)) => {
                let Some(index) = usize::try_from(index).ok().filter(|&index| index < elements.len()) else {
                    return Ok(None);
                };
                self.note(self.element_reads[&base][index]);
                Ok(Some(elements[index]))
            }
            (Some(Compound::Choice { branches, gap, .. }), _) => {
                let parts = self.diag.each(branches, |&(condition, value)| {
                    Ok(self.diag.nested(span, || self.part(value, key, span))?.map(|part| (condition, part)))
                })?;
                parts.into_iter().collect::<Option<_>>().map(|parts| self.choose(parts, *gap, span)).transpose()
            }
            _ => Ok(child(self, base)),
        }
    }

    pub fn field(&mut self, base: TermId, field: &'a str, scope: Scope, span: Span) -> Lowered<Item> {
        if self.ast[base] == Term::SelfName {
            return self.declared(field, scope, span);
        }
        let item = match self.ast[base] {
            // Before a dot, a parameter cannot be mistaken for a symbolic constant of the same name.
            Term::Name(name)
                if let (None, Some(place)) = (self.scopes.bound(name, scope), self.scopes.local(name, scope))
                    && let Entry::Parameter(..) = self.scopes[place].entry =>
            {
                Item::Place(place, scope.next)
            }
            _ => self.item(base, scope)?,
        };
        match self.part(item, Key::Field(field), span)? {
            Some(part) => Ok(part),
            None => self.no_such_field(base, item, field, span),
        }
    }

    fn no_such_field<T>(&mut self, base: TermId, item: Item, field: &'a str, span: Span) -> Lowered<T> {
        self.diag.check_unreported(span)?;
        let item = self.open(item, span)?;
        let note = match item {
            _ if self.diag.swallows_arrow(field, span) => {
                Some("in SMV a dash continues a name: put a space before `->`".into())
            }
            Item::Place(place, _) if self.array_bounds(item).is_none() => nearest(field, self.scopes.fields_of(place)),
            _ => Some(format!("`{}` is {}", self.diag.quote(base), self.describe(item))),
        };
        self.diag.fail_with(span, format!("`{}` has no member `{field}`", self.diag.quote(base)), note)
    }

    /// The instance in which a spec is read: that after `IN`, or its own.
    pub fn instance_of(&mut self, spec: SpecItem, declared_in: usize) -> Lowered<usize> {
        let Some(term) = spec.context else { return Ok(declared_in) };
        let item = self.item(term, Scope::of(declared_in))?;
        if let Item::Place(place, _) = self.follow(item, self.ast.span(term))?
            && let Entry::Instance(instance) = self.scopes[place].entry
        {
            return Ok(instance);
        }
        self.diag.fail(self.ast.span(term), format!("`{}` is not a module instance", self.diag.quote(term)))
    }
}
