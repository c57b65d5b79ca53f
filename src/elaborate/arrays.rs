//! Arrays: subscripts, literals and comparisons.

use super::items::{Compound, Item, Scalar, Sort};
use super::names::Scope;
use super::places::{Entry, Key};
use super::words::unsigned;
use super::{Flattener, Lowered};
use crate::syntax::Span;
use crate::syntax::ast::TermId;

impl Flattener<'_> {
    pub(super) fn index(&mut self, base: TermId, index: TermId, scope: Scope, span: Span) -> Lowered<Item> {
        self.check_constants_are_given(index, scope, true)?;
        let (array, position) = (self.item(base, scope), self.scalar(index, scope));
        let (array, mut position) = (array?, position?);
        if let Sort::Word(word) = position.sort {
            // NuSMV takes the bits of a signed word as unsigned here, unlike in `toint`.
            let bits = self.converted(position, unsigned(word.width));
            position = self.word_to_integer(bits, span)?;
        }
        if position.sort != Sort::Mixed {
            self.expect_sort(Sort::Int, position, index)?;
        }
        let fixed = self.model.exprs.as_integer(position.expr).filter(|_| position.fault.is_none());
        if let Some(number) = fixed
            && let Some(element) = self.part(array, Key::Index(number), span)?
        {
            return Ok(element);
        }
        let array = self.open(array, span)?;
        let Some((low, high)) = self.array_bounds(array) else {
            if matches!((array, fixed), (Item::Place(place, _), Some(_)) if matches!(self.places[place].entry, Entry::Prefix))
            {
                return self.fail(span, format!("`{}` is not declared", self.sources.brief(span)));
            }
            let note =
                matches!(self.sort_of(array), Some(Sort::Word(_))).then(|| "one bit of a word is `w[3:3]`".into());
            return self.fail_with(
                span,
                format!("`{}` is {}, not an array", self.quote(base), self.describe(array)),
                note,
            );
        };
        let inside = self.in_range(position.expr, low, high, span)?;
        let outside = self.exprs().not(inside);
        let message =
            |this: &Self| format!("the index {{}} is outside the bounds {low}..{high} of `{}`", this.quote(base));
        let gap = self.site(outside, span, Some(position.expr), message);
        // NuSMV refuses a constant index even behind a guard. But `i < N -> p[i + 1].busy` has to work.
        if fixed.is_some() && scope.binding.is_none() && !self.instances[scope.instance].is_indexed {
            self.add_hazard(gap)?;
        }
        let (least, most) = self.model.exprs.bounds(position.expr).unwrap_or((low, high));
        let mut branches = self.each(least.clamp(low, high)..=most.clamp(low, high), |this, number| {
            let candidate = this.integer(number);
            let selected = this.exprs().equal(position.expr, candidate.expr);
            match this.part(array, Key::Index(number), span)? {
                Some(element) => this.step(span).map(|()| (Scalar::new(selected, Sort::Bool), element)),
                None => this.exceed(span, format!("`{}` has no element {number}", this.quote(base))),
            }
        })?;
        // The first condition is always evaluated, so it can carry the index's own fault.
        branches[0].0.fault = position.fault;
        self.choose(branches, gap, span)
    }

    pub(super) fn array(&mut self, terms: &[TermId], scope: Scope) -> Lowered<Item> {
        let elements = self.each(terms, |this, &element| this.value(element, scope))?;
        let first = elements[0];
        self.each(terms.iter().zip(&elements), |this, (&term, &element)| {
            match this.sort_of(first).zip(this.sort_of(element)) {
                Some((a, b)) if a.join(b).is_some() => Ok(()),
                None if this.describe(first) == this.describe(element)
                    && this.array_bounds(first) == this.array_bounds(element) =>
                {
                    Ok(())
                }
                _ => this
                    .fail(this.ast.span(term), "the elements of an array must have one type, and its rows one length"),
            }
        })?;
        Ok(self.add_compound(Compound::Array(elements)))
    }

    /// Whether two arrays agree in every element.
    pub(super) fn equal_arrays(&mut self, a: Item, b: Item, span: Span) -> Lowered<Scalar> {
        let (a, b) = (self.open(a, span)?, self.open(b, span)?);
        let (low, high) = match (a, b, self.array_bounds(a), self.array_bounds(b)) {
            (Item::Scalar(a), Item::Scalar(b), ..) if a.sort.is_comparable(b.sort) => {
                let expr = self.exprs().equal(a.expr, b.expr);
                return Ok(self.strict(expr, Sort::Bool, &[a, b]));
            }
            (.., Some(bounds), Some(other)) if bounds == other => bounds,
            (.., Some((low, high)), Some((from, to))) => {
                return self
                    .fail(span, format!("cannot compare arrays with the bounds {low}..{high} and {from}..{to}"));
            }
            _ => {
                let message = format!("this compares {} with {}", self.describe(a), self.describe(b));
                return self.fail_with(span, message, ["arrays are compared element by element".into()]);
            }
        };
        let elements = self.each((low..=high).map(Key::Index), |this, key| {
            match (this.part(a, key, span)?, this.part(b, key, span)?) {
                (Some(a), Some(b)) => this.nested(span, |this| this.equal_arrays(a, b, span)),
                _ => this.fail(span, "an array in this comparison lacks an element"),
            }
        })?;
        Ok(self.junction(true, &elements))
    }
}
