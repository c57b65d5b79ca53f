//! The forms of DHS: modalities, functions, and the uses of `FORMULA`s and patterns.

use super::formula::{Builder, Logic};
use crate::budget::Budget;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::scopes::{Closure, NamedFormula, Scope};
use crate::elaborate::values::Item;
use crate::elaborate::vocabulary::{FUNCTIONS, arity};
use crate::logic::{Constraint, Dag, Dhs, Formula, Modality, NodeId, Relation, Target, graft, translate};
use crate::syntax::FileId;
use crate::syntax::ast::{Binary, Limit, Prefix, Term, TermId};

/// The parameters of the built-in patterns that are numbers of steps.
const PATTERN_BOUNDS: [&str; 2] = ["k", "w"];

fn relation(letter: char, inverse: bool) -> Relation {
    use Relation::*;
    let (plain, inverted) = match letter {
        'A' => (A, Abar),
        'L' => (L, Lbar),
        'B' => (B, Bbar),
        'E' => (E, Ebar),
        'D' => (D, Dbar),
        _ => (O, Obar),
    };
    if inverse { inverted } else { plain }
}

impl Logic for Dhs {
    const HAS_MAXIMAL_ATOMS: bool = false;

    fn adopt(dag: &mut Dag<Dhs>, formula: &Formula, budget: &Budget) -> Option<(NodeId, bool)> {
        let Ok(Formula::Dhs(own)) = translate(formula, Target::Dhs, budget) else { return None };
        Some((graft(dag, &own), matches!(formula, Formula::Dhs(_))))
    }

    fn own_form(builder: &mut Builder<Dhs>, term: TermId, scope: Scope, quote: Closure) -> Lowered<Option<NodeId>> {
        use Binary::*;
        let (ast, span) = (builder.ast, builder.ast.span(term));
        match ast[term] {
            Term::Prefix(Prefix::Modality { universal, letter, inverse }, limit, body) => {
                let constraint = match limit {
                    Limit::None => Ok(None),
                    Limit::Window(..) => {
                        builder.diag.fail(span, "a modality takes a constraint in braces, as in `<Bbar>{<= 3}`")
                    }
                    Limit::Constraint { sum, comparison, constant } => {
                        let bound = builder.limit(comparison, constant, scope, span);
                        bound.map(if sum { Constraint::Sum } else { Constraint::Difference }).map(Some)
                    }
                };
                let body = builder.formula(body, scope)?;
                let modality = Modality { universal, relation: relation(letter, inverse), constraint: constraint? };
                builder.add(Dhs::Modal(modality, body), quote)
            }
            Term::Binary(operator @ (Equal | NotEqual | Less | AtMost | Greater | AtLeast | In), a, b) => {
                builder.comparison(operator, [a, b], scope, quote)
            }
            Term::Name("point") if builder.lower.scopes.bound("point", scope).is_none() => {
                builder.lower.scopes.check_dhs_word("point", scope, span)?;
                builder.add(Dhs::Point, quote)
            }
            Term::Name(_) | Term::Field(..) => builder.named(term, None, scope, quote),
            Term::Call(callee, ref arguments) => builder.call(callee, arguments, scope, quote),
            _ => Ok(None),
        }
    }
}

impl<'a> Builder<'_, 'a, Dhs> {
    fn call(&mut self, callee: TermId, arguments: &[TermId], scope: Scope, quote: Closure) -> Lowered<Option<NodeId>> {
        let (name, span) = (if let Term::Name(name) = self.ast[callee] { name } else { "" }, self.span(quote));
        if let Some((_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) {
            let [a] = self.diag.arguments(name, arguments, span)?;
            let a = self.formula(a, scope)?;
            return self.add(function(a), quote);
        }
        match name {
            "point" => self.diag.arguments::<0>(name, arguments, span).and_then(|_| self.add(Dhs::Point, quote)),
            "chop" => {
                let both =
                    self.diag.arguments::<2>(name, arguments, span).and_then(|both| self.formulas(&both, scope))?;
                self.add(Dhs::Chop(both[0], both[1]), quote)
            }
            _ => self.named(callee, Some(arguments), scope, quote),
        }
    }

    /// The use of a `FORMULA` or a pattern, if `name` is one.
    fn named(
        &mut self,
        name: TermId,
        arguments: Option<&[TermId]>,
        scope: Scope,
        quote: Closure,
    ) -> Lowered<Option<NodeId>> {
        let Some(formula) = self.formula_of(name, arguments.is_some(), scope)? else { return Ok(None) };
        let (parameters, arguments) = (formula.parameters, arguments.unwrap_or_default());
        let is_pattern = self.ast.span(formula.body).file == FileId::PATTERNS;
        if parameters.len() != arguments.len() {
            let called = self.diag.quote(name);
            let message = format!("`{called}` takes {}", arity(parameters.len(), arguments.len()));
            let names = parameters.iter().map(|parameter| parameter.text).collect::<Vec<_>>().join(", ");
            return self.diag.fail_with(
                self.ast.span(name),
                message,
                is_pattern.then(|| format!("the pattern is `{called}({names})`")),
            );
        }
        // An error in a bound then points at the argument, and not into a text that the user has never seen.
        for (parameter, &argument) in parameters.iter().zip(arguments) {
            if is_pattern && PATTERN_BOUNDS.contains(&parameter.text) {
                self.constant(argument, scope)?;
            }
        }
        let body = self.lower.scopes.apply(formula, arguments, scope);
        self.diag.calling(self.span(quote), || self.shared(body, quote)).map(Some)
    }

    fn formula_of(&mut self, name: TermId, is_call: bool, scope: Scope) -> Lowered<Option<NamedFormula<'a>>> {
        Ok(match self.ast[name] {
            Term::Name(name) => self.lower.scopes.formula_named(name, is_call, scope),
            Term::Field(..) if let Item::Place(place, _) = self.lower.item(name, scope)? => {
                self.lower.scopes.formula_at(place)
            }
            _ => None,
        })
    }
}
