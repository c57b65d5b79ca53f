//! Arrays and sets: subscripts, literals and comparisons.

use super::state::Expressions;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::scopes::{Entry, Key, Scope};
use crate::elaborate::values::{Compound, Item, Scalar, Sort, unsigned};
use crate::syntax::Span;
use crate::syntax::ast::TermId;

impl Expressions<'_> {
    pub fn index(&mut self, base: TermId, index: TermId, scope: Scope, span: Span) -> Lowered<Item> {
        self.scopes.check_constants_are_given(index, scope, true)?;
        let (array, position) =
            (self.item(base, scope), self.reading(|this| this.scalar(index, Scope { is_index: true, ..scope })));
        let (array, (mut position, reads)) = (array?, position?);
        self.note(reads);
        if reads.variable {
            self.note_every_element(array, span)?;
        }
        if let Sort::Word(word) = position.sort {
            // NuSMV takes the bits of a signed word as unsigned here, unlike in `toint`.
            position = self.values.converted(position, unsigned(word.width));
            if self.values.model.exprs.as_constant(position.expr).is_some() {
                position = self.values.word_to_integer(position, span)?;
            }
        } else if position.sort != Sort::Mixed {
            self.expect_sort(Sort::Int, position, index)?;
        }
        let fixed = self.values.model.exprs.as_integer(position.expr).filter(|_| position.fault.is_none());
        if let Some(number) = fixed
            && let Some(element) = self.part(array, Key::Index(number), span)?
        {
            return Ok(element);
        }
        if let Some(bit) = self.signal_bit(array, position, span)? {
            return Ok(Item::Scalar(bit));
        }
        let array = self.open(array, span)?;
        let Some((low, high)) = self.array_bounds(array) else {
            if let (Item::Place(place, _), Some(_)) = (array, fixed)
                && matches!(self.scopes[place].entry, Entry::Prefix)
            {
                return self.diag.fail(span, format!("`{}` is not declared", self.diag.sources.brief(span)));
            }
            let note = matches!(self.values.sort_of(array), Some(Sort::Word(_)))
                .then(|| "one bit of a word is `w[3:3]`".into());
            return self.diag.fail_with(
                span,
                format!("`{}` is {}, not an array", self.diag.quote(base), self.describe(array)),
                note,
            );
        };
        let inside = self.values.in_range(position.expr, low, high, span)?;
        let outside = self.values.exprs().not(inside);
        let message =
            |_: &_| format!("the index {{}} is outside the bounds {low}..{high} of `{}`", self.diag.quote(base));
        let gap = self.values.site(outside, span, Some(position.expr), message);
        // NuSMV refuses a constant index even behind a guard. But `i < N -> p[i + 1].busy` has to work.
        if fixed.is_some()
            && !reads.variable
            && scope.binding.is_none()
            && !self.scopes.instances[scope.instance].is_indexed
        {
            self.values.add_hazard(gap)?;
        }
        let (least, most) = self.values.extent(position.expr).unwrap_or((low, high));
        let mut branches = self.diag.each(least.clamp(low, high)..=most.clamp(low, high), |number| {
            let selected = self.values.is_number_equal(position.expr, number);
            match self.part(array, Key::Index(number), span)? {
                Some(element) => self.diag.step(span).map(|()| (Scalar::new(selected, Sort::Bool), element)),
                None => self.diag.exceed(span, format!("`{}` has no element {number}", self.diag.quote(base))),
            }
        })?;
        // The first condition is always evaluated, so it can carry the index's own fault.
        branches[0].0.fault = position.fault;
        self.choose(branches, gap, span)
    }

    /// An index that reads a variable reads the whole of a literal, even if it cannot reach every element.
    fn note_every_element(&mut self, array: Item, span: Span) -> Lowered<()> {
        let array = self.follow(array, span)?;
        self.element_reads.get(&array).cloned().into_iter().flatten().for_each(|reads| self.note(reads));
        Ok(())
    }

    pub fn array(&mut self, terms: &[TermId], scope: Scope) -> Lowered<Item> {
        let elements = self.diag.each(terms, |&element| self.reading(|this| this.value(element, scope)))?;
        let (elements, reads): (Vec<_>, _) = elements.into_iter().unzip();
        let first = elements[0];
        self.diag.each(terms.iter().zip(&elements), |(&term, &element)| {
            match self.values.sort_of(first).zip(self.values.sort_of(element)) {
                Some((a, b)) if a.join(b).is_some() => Ok(()),
                None if self.describe(first) == self.describe(element)
                    && self.array_bounds(first) == self.array_bounds(element) =>
                {
                    Ok(())
                }
                _ => self
                    .diag
                    .fail(self.ast.span(term), "the elements of an array must have one type, and its rows one length"),
            }
        })?;
        let array = self.values.add_compound(Compound::Array(elements));
        self.element_reads.insert(array, reads);
        Ok(array)
    }

    /// Whether two arrays agree in every element.
    pub fn equal_arrays(&mut self, a: Item, b: Item, span: Span) -> Lowered<Scalar> {
        let (a, b) = (self.open(a, span)?, self.open(b, span)?);
        let (low, high) = match (a, b, self.array_bounds(a), self.array_bounds(b)) {
            (Item::Scalar(a), Item::Scalar(b), ..) if a.sort.is_comparable(b.sort) => {
                let expr = self.values.exprs().equal(a.expr, b.expr);
                return Ok(self.values.strict(expr, Sort::Bool, &[a, b]));
            }
            (.., Some(bounds), Some(other)) if bounds == other => bounds,
            (.., Some((low, high)), Some((from, to))) => {
                return self
                    .diag
                    .fail(span, format!("cannot compare arrays with the bounds {low}..{high} and {from}..{to}"));
            }
            _ => {
                let message = format!("this compares {} with {}", self.describe(a), self.describe(b));
                return self.diag.fail_with(span, message, ["arrays are compared element by element".into()]);
            }
        };
        let elements = self.diag.each((low..=high).map(Key::Index), |key| {
            match (self.part(a, key, span)?, self.part(b, key, span)?) {
                (Some(a), Some(b)) => self.diag.nested(span, || self.equal_arrays(a, b, span)),
                _ => self.diag.fail(span, "an array in this comparison lacks an element"),
            }
        })?;
        Ok(self.values.junction(true, &elements))
    }

    /// A scalar or a set, with its sort.
    pub fn as_set(&mut self, item: Item, term: TermId) -> Lowered<(Item, Sort)> {
        match self.values.sort_of(item) {
            Some(sort) => Ok((item, sort)),
            None => self.as_scalar(item, term).map(|scalar| (Item::Scalar(scalar), scalar.sort)),
        }
    }

    fn set(&mut self, term: TermId, scope: Scope) -> Lowered<(Item, Sort)> {
        let item = self.value(term, scope)?;
        let (item, sort) = self.as_set(item, term)?;
        if let Sort::Word(_) = sort {
            let note = "compare with `=` and `|`, or choose with a TRANS constraint".to_string();
            return self.diag.fail_with(self.ast.span(term), "as in NuSMV, words cannot be used in sets", [note]);
        }
        Ok((item, sort))
    }

    pub fn union(&mut self, terms: &[TermId], scope: Scope, span: Span) -> Lowered<Item> {
        if let [only] = *terms {
            return self.value(only, scope);
        }
        let parts = self.diag.each(terms, |&term| self.set(term, scope))?;
        let Some(&(_, mut sort)) = parts.first() else {
            return self.diag.fail(span, "a set needs at least one member");
        };
        for &(_, other) in &parts {
            let Some(both) = sort.join(other) else {
                return self.diag.fail(span, format!("a set cannot hold both {sort} and {other}"));
            };
            sort = both;
        }
        Ok(self.values.add_compound(Compound::Union(sort, parts.into_iter().map(|(item, _)| item).collect())))
    }

    /// `a in b`, where `a` may be a set too.
    pub fn inclusion(&mut self, a: TermId, b: TermId, scope: Scope, span: Span) -> Lowered<Scalar> {
        let left = self.set(a, scope);
        if let Ok((_, sort)) = left {
            self.admit_trace_symbols(sort, b, scope);
        }
        let right = self.set(b, scope);
        let ((subset, a_sort), (set, b_sort)) = (left?, right?);
        if !a_sort.is_comparable(b_sort) {
            let message = format!("`in` cannot look for {a_sort} in a set where each member is {b_sort}");
            return self.diag.fail_with(span, message, self.sort_hint(a_sort, b_sort));
        }
        self.values.includes(set, subset, span)
    }
}
