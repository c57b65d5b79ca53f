//! The flow of the parameter through names, paths and calls. `Scopes` says what each name means.

use super::flow::{Flow, Influence};
use super::motion::Motion;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::scopes::{Bound, Closure, Entry, Key, Meaning, NamedFormula, PlaceId, Scope};
use crate::syntax::Span;
use crate::syntax::ast::{Term, TermId};

impl<'a> Influence<'_, 'a> {
    fn shared(&mut self, closure: Closure) -> Lowered<Flow> {
        match self.memo.known.get(&closure) {
            Some(Some(known)) => return Ok(known.clone()),
            Some(None) => {
                self.memo.has_cycle = true;
                let earlier = self.memo.earlier.get(&closure).cloned().flatten().unwrap_or(Motion::FLAT.into());
                return Ok(Flow { motion: Motion { range: None, ..earlier.motion }, ..earlier });
            }
            None => self.memo.known.insert(closure, None),
        };
        let Closure { term, scope } = closure;
        let flow = if self.domains.contains(&closure) { self.set(term, scope)?.1 } else { self.flow(term, scope)? };
        self.memo.known.insert(closure, Some(flow.clone()));
        Ok(flow)
    }

    fn given(&self, name: &str, value: i64) -> Flow {
        if name == self.parameter { Motion::PARAMETER } else { Motion::constant(Some(value)) }.into()
    }

    pub(super) fn name(&mut self, name: &str, meaning: Meaning) -> Lowered<Flow> {
        match meaning {
            Meaning::Bound(Bound::Number(number)) => Ok(Motion::constant(Some(number)).into()),
            Meaning::Bound(Bound::Term(closure)) => self.shared(closure),
            Meaning::Place(place) => self.place(place),
            Meaning::Given(value) => Ok(self.given(name, value)),
            Meaning::Unknown if name == "len" => Ok(Motion::FLAT.counting().into()),
            Meaning::Symbol(_) | Meaning::Unknown => Ok(Motion::FLAT.into()),
        }
    }

    fn place(&mut self, place: PlaceId) -> Lowered<Flow> {
        let scopes = &mut self.lower.scopes;
        match scopes[place].entry {
            Entry::Define(..) if let Some((name, value)) = scopes.override_of(place) => Ok(self.given(name, value)),
            Entry::Define(term, scope) | Entry::Parameter(term, scope) => {
                // `DEFINE a.b` may stand beside `DEFINE a`.
                let (flow, own) = (self.shared(Closure { term, scope })?, std::iter::once(place));
                Ok(Flow { places: flow.places.iter().copied().chain(own).collect(), ..flow })
            }
            Entry::Formula { .. }
                if let Some(formula) = scopes.formula_at(place).filter(|formula| formula.parameters.is_empty()) =>
            {
                self.applied(formula, &[], formula.home)
            }
            _ => Ok(Flow { motion: Motion::FLAT, places: [place].into() }),
        }
    }

    pub(super) fn field(&mut self, base: TermId, field: &'a str, scope: Scope, at: Span) -> Lowered<Flow> {
        if self.ast[base] == Term::SelfName {
            return self.name(field, self.lower.scopes.declared_meaning(field, scope));
        }
        let (base, members) = self.members(base, field, scope)?;
        let choices = self.diag.each(members, |member| self.place(member))?;
        Ok(selected(base, Flow::one_of(&choices, at), at))
    }

    /// How the choice of an instance moves, and its members of this name.
    fn members(&mut self, base: TermId, field: &'a str, scope: Scope) -> Lowered<(Motion, Vec<PlaceId>)> {
        let (base, places) = (self.flow(base, scope)?, &self.lower.scopes.places);
        Ok((base.motion, base.places.iter().filter_map(|&owner| places.child(owner, Key::Field(field))).collect()))
    }

    pub(super) fn element(&mut self, array: TermId, index: TermId, scope: Scope, at: Span) -> Lowered<Flow> {
        let (whole, position) = (self.flow(array, scope)?, self.motion(index, scope)?);
        let (low, high) = match position.is_flat() && !self.is_generic(scope) {
            true => self.lower.scalar(index, scope).map(|index| self.lower.values.model.exprs.bounds(index.expr))?,
            false => position.range,
        }
        .unwrap_or((i64::MIN, i64::MAX));
        let lists = whole.places.iter().filter_map(|array| self.elements.get(array));
        let within = lists.flat_map(|list| {
            list[list.partition_point(|&(at, _)| at < low)..].iter().take_while(|&&(at, _)| at <= high)
        });
        let elements: Vec<_> = within.map(|&(_, element)| element).collect();
        let mut choices = self.diag.each(elements, |element| self.diag.step(at).and_then(|()| self.place(element)))?;
        // The flow of a literal is that of its elements.
        choices.push(whole);
        Ok(selected(position, Flow::one_of(&choices, at), at))
    }

    /// `None` if `callee` is no `FORMULA` or pattern.
    pub(super) fn named_formula(
        &mut self,
        callee: TermId,
        arguments: &[TermId],
        scope: Scope,
        at: Span,
    ) -> Lowered<Option<Flow>> {
        let (choice, formulas): (_, Vec<_>) = match self.ast[callee] {
            Term::Name(name @ "recurs")
                if self.lower.scopes.is_pattern(name, scope)
                    && let Some(motion) = self.recurs(arguments, scope, at)? =>
            {
                return Ok(Some(motion.into()));
            }
            Term::Name(name) => {
                (Motion::FLAT, self.lower.scopes.formula_named(name, true, scope).into_iter().collect())
            }
            Term::Field(base, field) => {
                let (choice, members) = self.members(base, field, scope)?;
                (choice, members.into_iter().filter_map(|member| self.lower.scopes.formula_at(member)).collect())
            }
            _ => return Ok(None),
        };
        let bodies =
            self.diag.calling(at, || self.diag.each(formulas, |formula| self.applied(formula, arguments, scope)))?;
        Ok((!bodies.is_empty()).then(|| selected(choice, Flow::one_of(&bodies, at), at)))
    }

    /// The pattern has `len = w`, yet gets looser as w grows from 1. So a smaller window is refused.
    /// `None` if the window is constant, or cannot be worked out here.
    fn recurs(&mut self, arguments: &[TermId], scope: Scope, at: Span) -> Lowered<Option<Motion>> {
        let (&[operand, window], ast) = (arguments, self.ast) else { return Ok(None) };
        let is_bound = |part| match ast[part] {
            Term::Name(name) => matches!(self.lower.scopes.meaning(name, scope), Meaning::Bound(_)),
            _ => false,
        };
        let may_vary = ast.below(window).any(is_bound) && self.is_generic(scope);
        let width = self.motion(window, scope)?;
        if may_vary || width.is_flat() {
            return Ok(None);
        }
        if self.lower.constant(window, scope)? < 1 {
            return self.diag.fail(self.diag.visible(ast.span(window)), "`bound` needs a window of 1 step or more");
        }
        Ok(Some(Motion::monotone([self.motion(operand, scope)?, width], at)))
    }

    fn applied(&mut self, formula: NamedFormula<'a>, arguments: &[TermId], caller: Scope) -> Lowered<Flow> {
        let body = self.lower.scopes.apply(formula, arguments, caller);
        if self.is_generic(caller) {
            self.generic.extend(body.scope.binding);
        }
        self.shared(body)
    }

    /// The scope in which `variable` is any member of `domain`.
    pub(super) fn ranging(&mut self, variable: &'a str, domain: TermId, scope: Scope) -> Scope {
        let domain = Closure { term: domain, scope };
        self.domains.insert(domain);
        let inner = self.lower.scopes.bind(scope, variable, Bound::Term(domain));
        self.generic.extend(inner.binding);
        inner
    }

    fn is_generic(&self, scope: Scope) -> bool {
        scope.binding.is_some_and(|binding| self.generic.contains(&binding))
    }
}

/// A value that `selector` picks. If that moves, anything may happen.
pub(super) fn selected(selector: Motion, value: Flow, at: Span) -> Flow {
    if selector.is_flat() { value } else { Flow { motion: Motion::erratic([selector], at), ..value } }
}
