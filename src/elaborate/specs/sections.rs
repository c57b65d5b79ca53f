//! The specifications of every instance, and the request's formulas.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::atoms::Atoms;
use super::formula::{Builder, Logic};
use super::named::check_formulas;
use crate::elaborate::diagnostics::{Diagnostics, Lowered};
use crate::elaborate::expressions::{Expressions, Reads};
use crate::elaborate::lint;
use crate::elaborate::request::Universe;
use crate::elaborate::scopes::{Closure, MAIN, Scope};
use crate::elaborate::system::Defines;
use crate::logic::{Direction, Formula, Ltl, Node, Rooted, Window};
use crate::model::{AtomDefinition, ExprId, Invariant, Property, Spec, Trend};
use crate::syntax::ast::{Ast, Binary, Item, Prefix, SpecItem, Term, TermId};
use crate::syntax::{Span, SpecKind};

/// Each spec, with its formula if it was elaborated.
type Listed = Vec<(Spec, Option<Closure>)>;

pub struct Specs<'e, 'a> {
    diag: &'a Diagnostics<'a>,
    ast: &'a Ast<'a>,
    lower: &'e mut Expressions<'a>,
    defines: &'e Defines,
    atoms: Atoms,
}

impl<'e, 'a> Specs<'e, 'a> {
    pub fn new(lower: &'e mut Expressions<'a>, defines: &'e Defines) -> Self {
        Specs { diag: lower.diag, ast: lower.ast, lower, defines, atoms: Atoms::default() }
    }

    /// The files' specifications in source order, those of `main` first; the formulas'; and the atoms of both.
    pub fn lower_all(mut self, formulas: &[SpecItem]) -> (Listed, Listed, Vec<AtomDefinition>) {
        check_formulas(self.lower);
        let mut written = Vec::new();
        for (index, instance) in self.lower.scopes.instances.iter().enumerate() {
            written.extend(
                instance
                    .items
                    .iter()
                    .filter_map(|item| if let Item::Spec(spec) = item { Some((*spec, index)) } else { None }),
            );
        }
        let (mut specs, mut names) = (Listed::new(), FxHashMap::default());
        for (item, index) in written {
            let name = item.name.map(|name| self.diag.sources.one_line(self.ast.span(name)));
            self.diag.attempt(|| {
                specs.push(self.spec(item, name.clone(), index)?);
                let Some((term, first)) = item.name.zip(name.and_then(|name| names.insert((index, name), item.span)))
                else {
                    return Ok(());
                };
                let message = format!("two specifications are named `{}`", self.diag.quote(term));
                self.diag.fail_with(
                    self.ast.span(term),
                    message,
                    [format!("the other is at {}", self.diag.sources.place(first))],
                )
            });
        }
        specs.sort_by_key(|(spec, _)| (spec.instance != "main").then_some(spec.span));
        if matches!(self.lower.request.universe, Universe::Requirements) {
            for (spec, _) in &specs {
                // `DHSSPEC NAME f := f` already is what its name means.
                if let (Some(name), Property::Temporal(formula)) = (&spec.name, &spec.property)
                    && (spec.kind == SpecKind::Invar || self.diag.sources.slice(spec.span) != name)
                {
                    self.lower.requirements.insert(name.clone(), formula.clone());
                }
            }
        }
        let formulas = self.diag.each(formulas, |&item| {
            let name = item.name.map(|name| self.diag.sources.one_line(self.ast.span(name)));
            self.spec(item, name, 0)
        });
        (specs, formulas.unwrap_or_default(), self.atoms.definitions)
    }

    fn spec(&mut self, item: SpecItem, name: Option<String>, declared_in: usize) -> Lowered<(Spec, Option<Closure>)> {
        let SpecItem { kind, span, keyword, .. } = item;
        let scope = Scope { logic: Some(kind), ..Scope::of(self.lower.instance_of(item, declared_in)?) };
        let place = self.lower.scopes.instances[scope.instance].place;
        let instance = if place == MAIN { "main".into() } else { self.lower.scopes.places.full_name(place) };
        let (property, defines, trend) = (Property::Unchecked, Vec::new(), Trend::Flat);
        let mut spec =
            Spec { name, instance, kind, span, keyword, property, premise: None, ctl_invariant: None, defines, trend };
        let Some(body) = item.body else { return Ok((spec, None)) };
        // In one instance of several, as in the last of a row, a spec may well have nothing to say.
        if place == MAIN {
            self.warn_of_empty_range(body, scope);
        }
        let atoms = &mut self.atoms;
        let (property, reads) = self.lower.reading(|lower| elaborated(lower, atoms, body, scope))?;
        if matches!(kind, SpecKind::Ctl | SpecKind::Compute) {
            let what = if kind == SpecKind::Ctl { "a CTL formula" } else { "`COMPUTE`" };
            self.lower.check_reads_only_state(reads, what, "LTLSPEC, INVARSPEC, DHSSPEC and CHLSPEC", span)?;
        }
        let asserted = match (&property, kind) {
            (Property::Invariant(_), _) => Some((body, true)),
            (_, SpecKind::Ctl) => everywhere(self.ast, body),
            _ => None,
        };
        if let Some((term, value)) = asserted {
            spec.premise = if value { self.premise(term, scope)? } else { None };
            if kind == SpecKind::Ctl {
                let expr = self.lower.boolean(term, scope)?.expr;
                let expr = if value { expr } else { self.lower.values.exprs().not(expr) };
                spec.ctl_invariant = Some(Invariant { expr, over_steps: false });
            }
        }
        Ok((Spec { property, defines: self.defines_in(reads), ..spec }, Some(Closure { term: body, scope })))
    }

    fn defines_in(&self, reads: Reads) -> Vec<crate::model::Define> {
        let named = self.lower.defines_in(reads).into_iter().unique().filter_map(|place| self.defines.get(&place));
        named.filter(|define| self.lower.values.model.exprs.as_constant(define.expr).is_none()).cloned().collect()
    }

    fn premise(&mut self, term: TermId, scope: Scope) -> Lowered<Option<(ExprId, Span)>> {
        match self.ast[term] {
            Term::Binary(Binary::Implies, premise, _) => {
                Ok(Some((self.lower.boolean(premise, scope)?.expr, self.ast.span(premise))))
            }
            Term::Quantifier { universal: true, variable, domain, body } => {
                let values = self.lower.quantified(term, domain, scope)?;
                let premises = self.diag.each(values, |value| {
                    let inner = self.lower.scopes.bind(scope, variable, value);
                    self.diag.nested(self.ast.span(term), || self.premise(body, inner))
                })?;
                let span = premises.first().copied().flatten().map(|(_, span)| span);
                Ok(span.map(|span| {
                    (self.lower.values.exprs().or(premises.into_iter().flatten().map(|(expr, _)| expr)), span)
                }))
            }
            _ => Ok(None),
        }
    }

    /// A whole spec under `forall i in N..1`. Deeper down, an empty range is normal, as in `forall j in i + 1..N`.
    fn warn_of_empty_range(&mut self, spec: TermId, scope: Scope) {
        if let Term::Quantifier { universal: true, variable, domain, .. } = self.ast[spec]
            && !matches!(self.ast[domain], Term::Set(_))
            && let Ok((low, high)) = self.lower.range(domain, scope)
            && low > high
        {
            let message = format!("`{variable}` has no value in {low}..{high}, so this spec holds in every model");
            self.diag.lint("empty-range", Some(self.ast.span(domain)), message, "a range has its lower end first");
        }
    }
}

fn elaborated(lower: &mut Expressions, atoms: &mut Atoms, body: TermId, scope: Scope) -> Lowered<Property> {
    Ok(match scope.logic {
        Some(SpecKind::Dhs) => {
            let formula = rooted(lower, atoms, body, scope)?;
            let lacks_bracket = lint::warn_of_missing_bracket(&lower.scopes, body, scope);
            lint::lint_intervals(lower.diag, &formula, lacks_bracket);
            Property::Temporal(Formula::Dhs(formula))
        }
        Some(SpecKind::Chl) => {
            let formula = rooted(lower, atoms, body, scope)?;
            lint::warn_of_strict_globally(lower.diag, &formula);
            Property::Temporal(Formula::Hybrid(formula))
        }
        Some(SpecKind::Ltl) => Property::Temporal(Formula::Ltl(rooted(lower, atoms, body, scope)?)),
        Some(SpecKind::Ctl) => Property::Branching(rooted(lower, atoms, body, scope)?),
        Some(SpecKind::Compute) => Property::Compute(Builder::new(lower, Some(atoms), body).compute(body, scope)?),
        _ => {
            let (condition, reads) = lower.reading(|lower| lower.boolean(body, scope))?;
            lower.note(reads);
            if matches!(lower.request.universe, Universe::Requirements) {
                let Rooted { mut dag, root } = rooted(lower, atoms, body, scope)?;
                let always = Node::Temporal(Ltl::Globally(Direction::Future, Window::UNBOUNDED, root));
                let root = dag.add_at(always, lower.ast.span(body));
                return Ok(Property::Temporal(Formula::Ltl(Rooted { dag, root })));
            }
            lower.values.add_hazard(condition.fault)?;
            let over_steps = reads.next_state || reads.input.is_some();
            Property::Invariant(Invariant { expr: condition.expr, over_steps })
        }
    })
}

fn rooted<T: Logic>(lower: &mut Expressions, atoms: &mut Atoms, term: TermId, scope: Scope) -> Lowered<Rooted<T>> {
    let mut builder = Builder::new(lower, Some(atoms), term);
    let root = builder.formula(term, scope)?;
    Ok(Rooted { dag: builder.finish()?, root })
}

/// For `AG p` and `!EF p`, where p has no temporal operator: p, and the value that it must have.
fn everywhere(ast: &Ast, term: TermId) -> Option<(TermId, bool)> {
    match ast[term] {
        Term::Prefix(Prefix::Word("AG"), _, p) => Some((p, true)),
        Term::Not(inner) if let Term::Prefix(Prefix::Word("EF"), _, p) = ast[inner] => Some((p, false)),
        _ => None,
    }
    .filter(|&(p, _)| !ast.is_temporal(p))
}
