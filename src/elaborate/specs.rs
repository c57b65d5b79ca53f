//! The specifications of every instance, and the request's formulas.

use rustc_hash::FxHashMap;

use super::items::Item;
use super::linear::Branching;
use super::names::Scope;
use super::places::{Entry, MAIN};
use super::{Flattener, Lowered};
use crate::logic::{Dhs, Formula};
use crate::model::{ExprId, Invariant, Property, Spec};
use crate::syntax::ast::{self, Binary, SpecItem, Term, TermId};
use crate::syntax::{Span, SpecKind};

impl Flattener<'_> {
    /// Puts the files' specifications in the model, and returns the formulas'.
    pub(super) fn lower_specs(&mut self, formulas: &[SpecItem]) -> Vec<Spec> {
        if self.check_named_formulas().is_err() {
            return Vec::new();
        }
        let mut names = FxHashMap::default();
        for index in 0..self.instances.len() {
            for &item in self.instances[index].items.clone().iter() {
                let ast::Item::Spec(item) = *item else { continue };
                self.attempt(|this| {
                    let spec = this.spec(item, index)?;
                    if let Some((term, name)) = item.name.zip(spec.name.clone())
                        && let Some(first) = names.insert((index, name), item.span)
                    {
                        let note = format!("the other is at {}", this.sources.place(first));
                        return this.fail_with(
                            this.ast.span(term),
                            format!("two specifications are named `{}`", this.quote(term)),
                            [note],
                        );
                    }
                    this.model.specs.push(spec);
                    Ok(())
                });
            }
        }
        self.model.specs.sort_by_key(|spec| (spec.instance != "main").then_some(spec.span));
        self.each(formulas, |this, &formula| this.spec(formula, 0)).unwrap_or_default()
    }

    fn spec(&mut self, item: SpecItem, declared_in: usize) -> Lowered<Spec> {
        let SpecItem { kind, span, keyword, .. } = item;
        let mut premise = None;
        let instance = item.context.map_or(Ok(declared_in), |context| self.context(context, declared_in))?;
        let scope = Scope { logic: Some(kind), ..Scope::of(instance) };
        let property = match (kind, item.body) {
            (_, None) => Property::Unchecked,
            (SpecKind::Dhs, Some(body)) => {
                let formula = self.rooted::<Dhs>(body, scope)?;
                let lacks_bracket = self.warn_of_missing_bracket(body, scope);
                self.lint_intervals(&formula, lacks_bracket);
                Property::Temporal(Formula::Dhs(formula))
            }
            (SpecKind::Chl, Some(body)) => {
                let formula = self.rooted(body, scope)?;
                self.warn_of_strict_globally(&formula);
                Property::Temporal(Formula::Hybrid(formula))
            }
            (SpecKind::Ltl, Some(body)) => Property::Temporal(Formula::Ltl(self.rooted(body, scope)?)),
            (SpecKind::Invar, Some(body)) => {
                let (condition, reads) = self.reading(|this| this.boolean(body, scope))?;
                self.add_hazard(condition.fault)?;
                premise = self.premise(body, scope)?;
                let over_steps = reads.next_state || reads.input.is_some();
                Property::Invariant(Invariant { expr: condition.expr, over_steps })
            }
            (_, Some(body)) => self.check_only::<Branching>(body, scope).map(|()| Property::Unchecked)?,
        };
        let place = self.instances[instance].place;
        // In one instance of several, as in the last of a row, a spec may well have nothing to say.
        if let Some(body) = item.body.filter(|_| place == MAIN) {
            self.warn_of_empty_range(body, scope);
        }
        let instance = if place == MAIN { "main".into() } else { self.places.full_name(place) };
        Ok(Spec {
            name: item.name.map(|name| self.sources.one_line(self.ast.span(name))),
            instance,
            kind,
            span,
            keyword,
            property,
            premise,
        })
    }

    fn premise(&mut self, term: TermId, scope: Scope) -> Lowered<Option<(ExprId, Span)>> {
        match self.ast[term] {
            Term::Binary(Binary::Implies, premise, _) => {
                Ok(Some((self.boolean(premise, scope)?.expr, self.ast.span(premise))))
            }
            Term::Quantifier { universal: true, variable, domain, body } => {
                let values = self.quantified(term, domain, scope)?;
                let premises = self.each(values, |this, value| {
                    let inner = this.bind(scope, variable, value);
                    this.nested(this.ast.span(term), |this| this.premise(body, inner))
                })?;
                let span = premises.first().copied().flatten().map(|(_, span)| span);
                Ok(span.map(|span| (self.exprs().or(premises.into_iter().flatten().map(|(expr, _)| expr)), span)))
            }
            _ => Ok(None),
        }
    }

    /// The instance after `IN`.
    fn context(&mut self, term: TermId, declared_in: usize) -> Lowered<usize> {
        let item = self.item(term, Scope::of(declared_in))?;
        if let Item::Place(place, _) = self.follow(item, self.ast.span(term))?
            && let Entry::Instance(instance) = self.places[place].entry
        {
            return Ok(instance);
        }
        self.fail(self.ast.span(term), format!("`{}` is not a module instance", self.quote(term)))
    }
}
