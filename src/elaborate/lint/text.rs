//! Warnings on names, brackets and the reach of operators.

use rustc_hash::FxHashSet;

use crate::elaborate::diagnostics::Diagnostics;
use crate::elaborate::request::Universe;
use crate::elaborate::scopes::{Entry, Scope, Scopes};
use crate::elaborate::values::Values;
use crate::elaborate::vocabulary::{function_names, nearest};
use crate::logic::{Direction, Hybrid, Node, Quantified, Rooted};
use crate::syntax::Span;
use crate::syntax::ast::{Ast, Binary, Prefix, Term, TermId};

/// `a-b`, where `a` and `b` are numbers too.
pub fn warn_of_dash<'a>(scopes: &Scopes<'a>, values: &Values, name: &'a str, scope: Scope) {
    let is_number = |part| {
        matches!(scopes.local(part, scope).map(|place| scopes[place].entry), Some(Entry::Variable(variable))
                if values.is_number(variable))
    };
    if let Some(place) = scopes.local(name, scope).filter(|_| name.split('-').all(is_number)) {
        let fix = format!("to subtract, write `{}`", name.replace('-', " - "));
        scopes.diag.lint(
            "dash-in-name",
            scopes[place].declared_at,
            format!("`{name}` is one name, not a subtraction"),
            fix,
        );
    }
}

/// A name that is taken for a symbol which a saved trace never shows, and is much like one that it does.
pub fn warn_of_unseen_symbol(diag: &Diagnostics, universe: &Universe, name: &str, span: Span) {
    let Universe::Trace { symbols, .. } = universe else { return };
    if let Some(fix) = nearest(name, symbols.iter().map(String::as_str)) {
        let message = format!("`{name}` is nowhere in the trace, so nothing is equal to it");
        diag.lint("unseen-symbol", Some(span), message, fix);
    }
}

/// `forall i in 1..N : f(i) & g`.
pub fn warn_of_swallowed_conjunct(diag: &Diagnostics, quantifier: TermId) {
    let ast = diag.ast;
    let Term::Quantifier { variable, body, .. } = ast[quantifier] else { return };
    let mut edge = body;
    while let Term::Binary(operator @ (Binary::Implies | Binary::Iff | Binary::Or | Binary::And), _, right) = ast[edge]
        && !ast.is_bracketed(edge)
    {
        // In `forall i in 1..N : p[i] -> q[i] & r`, a plain `r` may well belong to the conclusion.
        let stands_alone = edge == body || is_whole_requirement(ast, right);
        if operator == Binary::And && stands_alone && !ast.mentions(right, variable) && ast.mentions(body, variable) {
            let conjunct = diag.quote(right);
            let message =
                format!("`{conjunct}` ignores `{variable}`, but its quantifier reaches as far right as it can");
            let fix = "put parentheses around the quantifier to end it earlier, or around its body if this is meant";
            return diag.lint("quantifier-scope", Some(ast.span(right)), message, fix);
        }
        edge = right;
    }
}

pub fn warn_of_strict_globally(diag: &Diagnostics, formula: &Rooted<Hybrid>) {
    // What the formula asserts outright: its conjuncts, through `forall`.
    let (mut pending, mut asserted) = (vec![formula.root], indexmap::IndexSet::new());
    while let Some(id) = pending.pop() {
        if let (true, node @ (Node::And(_) | Node::Quantified(Quantified { universal: true, .. }))) =
            (asserted.insert(id), &formula.dag[id])
        {
            pending.extend(node.children());
        }
    }
    for &id in &asserted {
        if let Node::Temporal(Hybrid::Modal { universal: true, direction: Direction::Future, bound: None, body }) =
            formula.dag[id]
            && !asserted.contains(&body)
        {
            let message = "`G` is strict in CHL, so this says nothing about position 0";
            diag.lint("strict-globally", formula.dag.span(id), message, "to include position 0, write `f & G f`");
        }
    }
}

/// `[A][A] req -> len <= 5`, where the modalities end before the connective. Tells whether it warned.
pub fn warn_of_missing_bracket(scopes: &Scopes, root: TermId, scope: Scope) -> bool {
    let (ast, mut warned) = (scopes.diag.ast, false);
    let (mut pending, mut seen) = (vec![root], FxHashSet::default());
    while let Some(term) = pending.pop() {
        let (operator, operands) = match ast[term] {
            _ if !seen.insert(term) => continue,
            Term::Binary(Binary::Implies, a, b) => (Binary::Implies, vec![a, b]),
            Term::Binary(operator @ (Binary::And | Binary::Or), ..) => (operator, ast.operands(term, operator, false)),
            _ => {
                pending.extend(asserted_body(scopes, term, scope));
                continue;
            }
        };
        let is_stranded = |&&operand: &&TermId| {
            let measures = ast.mentions(operand, "len") && !ast.is_temporal(operand);
            !is_whole_requirement(ast, operand) && (operator == Binary::Implies || measures)
        };
        if let Some(&stranded) =
            operands[1..].iter().filter(|_| starts_with_open_modality(ast, operands[0])).find(is_stranded)
        {
            let (symbol, stranded) = (operator.symbol(), scopes.diag.quote(stranded));
            let message =
                format!("a modality binds tighter than `{symbol}`, so `{stranded}` is evaluated only on [0,0]");
            let fix = format!("put parentheses after the modality, as in `[A][A] (f {symbol} g)`");
            scopes.diag.lint("missing-bracket", Some(ast.span(term)), message, fix);
            warned = true;
        }
        pending.extend(operands);
    }
    warned
}

/// The body of a quantifier, or of the `FORMULA` that the term uses.
fn asserted_body(scopes: &Scopes, term: TermId, scope: Scope) -> Option<TermId> {
    let name = match scopes.diag.ast[term] {
        Term::Quantifier { body, .. } => return Some(body),
        Term::Call(callee, _) => callee,
        _ => term,
    };
    let Term::Name(name) = scopes.diag.ast[name] else { return None };
    if let Entry::Formula { body, .. } = scopes[scopes.local(name, scope)?].entry { Some(body) } else { None }
}

/// The term at the left edge of a chain of connectives, outside parentheses if asked.
fn leftmost(ast: &Ast, mut term: TermId, through_brackets: bool) -> TermId {
    while let Term::Binary(Binary::And | Binary::Or, first, _) = ast[term]
        && (through_brackets || !ast.is_bracketed(term))
    {
        term = first;
    }
    term
}

/// Whether it starts with `[A]` or `<A>`, and no parenthesis or function call shows where that ends.
fn starts_with_open_modality(ast: &Ast, term: TermId) -> bool {
    let first = leftmost(ast, term, false);
    let mut body = first;
    while let Term::Prefix(Prefix::Modality { .. }, _, inner) = ast[body]
        && !ast.is_bracketed(body)
    {
        body = inner;
    }
    matches!(ast[first], Term::Prefix(Prefix::Modality { letter: 'A', .. }, ..)) && !ast.is_bracketed(body)
}

/// Whether it speaks of the whole trace by itself, as the guarantee in `[A][A] p -> [A][A] q` does.
fn is_whole_requirement(ast: &Ast, term: TermId) -> bool {
    let is_meets = |term| matches!(ast[term], Term::Prefix(Prefix::Modality { letter: 'A', inverse: false, .. }, ..));
    let mut first = leftmost(ast, term, true);
    while let Term::Not(inner) | Term::Quantifier { body: inner, .. } = ast[first] {
        first = leftmost(ast, inner, true);
    }
    match ast[first] {
        Term::Prefix(Prefix::Word(_), ..) => true,
        Term::Prefix(_, _, inner) => is_meets(first) && is_meets(inner),
        Term::Call(callee, _) => match ast[callee] {
            Term::Name("always" | "sometime") => true,
            Term::Name(name) => !function_names().any(|function| function == name),
            _ => true,
        },
        _ => false,
    }
}
