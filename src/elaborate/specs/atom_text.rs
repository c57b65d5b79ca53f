//! Text for an atom that means the same in `main`, in every logic, outside its quantifiers and `FORMULA`s.

use rustc_hash::FxHashMap;

use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::expressions::Expressions;
use crate::elaborate::limits::MAX_ATOM_TEXT;
use crate::elaborate::scopes::{Bound, Closure, MAIN, Scope};
use crate::elaborate::vocabulary::DHS_WORDS;
use crate::syntax::ast::{Term, TermId};
use crate::syntax::print::{Level, print};
use crate::syntax::{Span, is_reserved};

pub fn atom_text(lower: &mut Expressions, term: TermId, scope: Scope) -> Lowered<String> {
    checked_text(lower, Closure { term, scope }, Level::Comparison)
}

/// A value of a quantified variable.
pub fn bound_text(lower: &mut Expressions, bound: Bound, span: Span) -> Lowered<String> {
    lower.diag.step(span)?;
    match bound {
        Bound::Number(number) => Ok(number.to_string()),
        Bound::Term(closure) => checked_text(lower, closure, Level::Binding),
    }
}

/// Arguments can double the text at each level, so its length is worked out before any of it is written.
fn checked_text(lower: &mut Expressions, closure: Closure, level: Level) -> Lowered<String> {
    let mut writer = Writer { lower, lengths: FxHashMap::default(), is_measuring: true };
    let (text, left_out) = writer.text(closure, level)?;
    if text.len().saturating_add(left_out) > MAX_ATOM_TEXT {
        let message = format!("this atom passes the size limit of {MAX_ATOM_TEXT} characters");
        return writer.lower.diag.exceed(writer.lower.ast.span(closure.term), message);
    }
    writer.is_measuring = false;
    Ok(if left_out == 0 { text } else { writer.text(closure, level)?.0 })
}

struct Writer<'e, 'a> {
    lower: &'e mut Expressions<'a>,
    /// Those of the arguments.
    lengths: FxHashMap<(Closure, Level), usize>,
    /// Whether arguments are left out, and only counted.
    is_measuring: bool,
}

impl<'a> Writer<'_, 'a> {
    /// The text, and the length of what is left out of it.
    fn text(&mut self, Closure { term, scope }: Closure, level: Level) -> Lowered<(String, usize)> {
        let (ast, diag) = (self.lower.ast, self.lower.diag);
        let (mut outcome, mut left_out) = (Ok(()), 0);
        let text = print(ast, term, level, &mut |part, level| {
            let text = outcome
                .and_then(|()| diag.nested(ast.span(term), || self.part_text(part, scope, level, &mut left_out)));
            outcome = text.as_ref().map(drop).map_err(|&reported| reported);
            // After a failure, an empty text keeps the printer from going deeper.
            text.unwrap_or(Some(String::new()))
        });
        outcome.map(|()| (text, left_out))
    }

    fn part_text(&mut self, part: TermId, scope: Scope, level: Level, left_out: &mut usize) -> Lowered<Option<String>> {
        let instance = self.lower.scopes.instances[scope.instance].place;
        Ok(match self.lower.ast[part] {
            Term::Name(name) => Some(match self.lower.scopes.bound(name, scope) {
                Some(Bound::Number(number)) if number < 0 => format!("({number})"),
                Some(Bound::Number(number)) => number.to_string(),
                Some(Bound::Term(argument)) if self.is_measuring => {
                    *left_out = left_out.saturating_add(self.length(argument, level)?);
                    String::new()
                }
                Some(Bound::Term(argument)) => self.text(argument, level)?.0,
                None => self.name_text(name, scope),
            }),
            Term::SelfName => (instance != MAIN).then(|| self.lower.scopes.places.full_name(instance)),
            // An index such as `i mod N + 1` reads better as its value.
            _ => {
                let index = self.lower.scalar(part, scope)?;
                self.lower.values.model.exprs.as_integer(index.expr).map(|number| number.to_string())
            }
        })
    }

    fn length(&mut self, argument: Closure, level: Level) -> Lowered<usize> {
        if let Some(&known) = self.lengths.get(&(argument, level)) {
            return Ok(known);
        }
        let (text, left_out) = self.text(argument, level)?;
        Ok(*self.lengths.entry((argument, level)).or_insert(left_out.saturating_add(text.len())))
    }

    fn name_text(&self, name: &'a str, scope: Scope) -> String {
        let scopes = &self.lower.scopes;
        match scopes.local(name, scope) {
            Some(place) if scopes.instances[scope.instance].place != MAIN => scopes.places.full_name(place),
            _ if matches!(name, "true" | "false") && !scopes.is_declared(name, scope) => name.to_uppercase(),
            _ if DHS_WORDS.contains(&name) || name == "P" || is_reserved(name) => format!("self.{name}"),
            _ => name.to_string(),
        }
    }
}
