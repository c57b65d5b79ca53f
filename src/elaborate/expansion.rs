//! Counts the terms of the input before any is lowered, so that too many are refused at once.
//!
//! The count is a lower bound on the work of lowering, so it refuses nothing that would have fitted. It multiplies
//! where it can: a quantifier's body is counted once, unless a range in it depends on a bound name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::diagnostics::Lowered;
use super::expressions::Expressions;
use super::scopes::{Closure, Scope};
use crate::syntax::SpecKind;
use crate::syntax::ast::{Item, SpecItem, Term, TermId};

/// What a count depends on, beside the text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Varies {
    Never,
    WithInstance,
    WithBindings,
}

type Count = (usize, Varies);

struct Census<'e, 'a> {
    lower: &'e mut Expressions<'a>,
    /// The terms whose count never varies.
    fixed: FxHashMap<TermId, usize>,
    /// The uses of `FORMULA`s that others may share, and that count once.
    shared: FxHashSet<Closure>,
    total: usize,
}

pub fn check_expansion(lower: &mut Expressions, formulas: &[SpecItem]) -> Lowered<()> {
    let mut census = Census { lower, fixed: FxHashMap::default(), shared: FxHashSet::default(), total: 0 };
    for instance in 0..census.lower.scopes.instances.len() {
        for &item in census.lower.scopes.instances[instance].items.clone().iter() {
            match *item {
                Item::Define { body, .. } | Item::Assign { value: body, .. } | Item::Constraint { body, .. } => {
                    census.add(body, Scope::of(instance))?;
                }
                Item::Compassion(p, q) => {
                    [p, q].into_iter().try_for_each(|side| census.add(side, Scope::of(instance)))?
                }
                Item::Spec(spec) => census.add_spec(spec, instance)?,
                _ => {}
            }
        }
    }
    formulas.iter().try_for_each(|&formula| census.add_spec(formula, 0))
}

impl Census<'_, '_> {
    fn add_spec(&mut self, spec: SpecItem, declared_in: usize) -> Lowered<()> {
        let Some(body) = spec.body else { return Ok(()) };
        let instance = self.lower.instance_of(spec, declared_in)?;
        self.add(body, Scope { logic: Some(spec.kind), ..Scope::of(instance) })
    }

    fn add(&mut self, term: TermId, scope: Scope) -> Lowered<()> {
        let (terms, _) = self.count(term, scope)?;
        self.total += terms;
        self.lower.diag.check_terms(self.total, self.lower.ast.span(term))
    }

    fn count(&mut self, root: TermId, scope: Scope) -> Lowered<Count> {
        if let Some(&terms) = self.fixed.get(&root) {
            return Ok((terms, Varies::Never));
        }
        let (ast, diag) = (self.lower.ast, self.lower.diag);
        let (mut terms, mut varies, mut pending) = (0, Varies::Never, vec![root]);
        while let Some(term) = pending.pop() {
            let span = ast.span(term);
            let (more, how) = match ast[term] {
                Term::Quantifier { .. } => diag.nested(span, || self.quantifier(term, scope))?,
                Term::Call(callee, ref arguments) => {
                    pending.extend(arguments);
                    self.named(callee, arguments, scope)?
                }
                Term::Name(_) => self.named(term, &[], scope)?,
                // A chain is lowered as one, and `self.x` in one go.
                ref other @ (Term::Binary(..) | Term::Conditional(..) | Term::Range(..) | Term::Field(..)) => {
                    pending.extend(other.children());
                    continue;
                }
                ref other => {
                    pending.extend(other.children());
                    (1, Varies::Never)
                }
            };
            (terms, varies) = (terms + more, varies.max(how));
            diag.check_terms(terms, ast.span(root))?;
        }
        if varies == Varies::Never {
            self.fixed.insert(root, terms);
        }
        Ok((terms, varies))
    }

    /// A name or a call, without its arguments.
    fn named(&mut self, name: TermId, arguments: &[TermId], scope: Scope) -> Lowered<Count> {
        let (ast, diag, scopes) = (self.lower.ast, self.lower.diag, &mut self.lower.scopes);
        let (Term::Name(text), Some(SpecKind::Dhs)) = (&ast[name], scope.logic) else { return Ok((1, Varies::Never)) };
        let formula = scopes.formula_named(text, !arguments.is_empty(), scope);
        let Some(formula) = formula.filter(|formula| formula.parameters.len() == arguments.len()) else {
            return Ok((1, Varies::Never));
        };
        let is_passed_on =
            |&argument: &TermId| matches!(ast[argument], Term::Name(name) if scopes.bound(name, scope).is_some());
        let (is_shared, span) = (arguments.iter().all(is_passed_on), ast.span(name));
        let body = scopes.apply(formula, arguments, scope);
        diag.calling(span, || {
            if !is_shared {
                return diag.nested(span, || self.count(body.term, body.scope));
            }
            if self.shared.insert(body) {
                diag.nested(span, || self.add(body.term, body.scope))?;
            }
            Ok((1, Varies::Never))
        })
    }

    fn quantifier(&mut self, term: TermId, scope: Scope) -> Lowered<Count> {
        let (ast, diag) = (self.lower.ast, self.lower.diag);
        let Term::Quantifier { variable, domain, body, .. } = ast[term] else { unreachable!("not a quantifier") };
        let values = self.lower.quantified(term, domain, scope)?;
        let is_bound = |part| matches!(ast[part], Term::Name(name) if self.lower.scopes.bound(name, scope).is_some());
        let mut varies = if ast.below(domain).any(is_bound) { Varies::WithBindings } else { Varies::WithInstance };
        let mut terms = 1;
        for (done, &value) in values.iter().enumerate() {
            let inner = self.lower.scopes.bind(scope, variable, value);
            let (each, how) = self.count(body, inner)?;
            varies = varies.max(how);
            if how < Varies::WithBindings {
                return Ok((terms + each * (values.len() - done), varies));
            }
            terms += each;
            diag.check_terms(terms, ast.span(term))?;
        }
        Ok((terms, varies))
    }
}
