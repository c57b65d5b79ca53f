//! Text for an atom that means the same in `main`, in every logic, outside its quantifiers and `FORMULA`s.

use super::limits::MAX_ATOM_TEXT;
use super::names::{Bound, Closure, DHS_WORDS, Scope};
use super::places::MAIN;
use super::{Flattener, Lowered};
use crate::syntax::ast::{Term, TermId};
use crate::syntax::print::{Level, print};
use crate::syntax::{Span, is_reserved};

impl<'a> Flattener<'a> {
    pub(super) fn atom_text(&mut self, term: TermId, scope: Scope) -> Lowered<String> {
        self.text(Closure { term, scope }, Level::Comparison)
    }

    /// A value of a quantified variable.
    pub(super) fn bound_text(&mut self, bound: Bound, span: Span) -> Lowered<String> {
        self.step(span)?;
        match bound {
            Bound::Number(number) => Ok(number.to_string()),
            Bound::Term(closure) => self.text(closure, Level::Binding),
        }
    }

    fn text(&mut self, Closure { term, scope }: Closure, level: Level) -> Lowered<String> {
        let (ast, span) = (self.ast, self.ast.span(term));
        let (mut outcome, mut size) = (Ok(()), 0);
        let text = print(ast, term, level, &mut |part, level| {
            let text = outcome.and_then(|()| self.nested(span, |this| this.part_text(part, scope, level)));
            size += text.iter().flatten().map(String::len).sum::<usize>();
            outcome = text.as_ref().map(drop).map_err(|&reported| reported);
            if size > MAX_ATOM_TEXT {
                outcome = self.exceed(span, format!("this atom passes the size limit of {MAX_ATOM_TEXT} characters"));
            }
            // After a failure, an empty text keeps the printer from going deeper.
            text.unwrap_or(Some(String::new()))
        });
        outcome.map(|()| text)
    }

    fn part_text(&mut self, part: TermId, scope: Scope, level: Level) -> Lowered<Option<String>> {
        let instance = self.instances[scope.instance].place;
        Ok(match self.ast[part] {
            Term::Name(name) => Some(self.name_text(name, scope, level)?),
            Term::SelfName => (instance != MAIN).then(|| self.places.full_name(instance)),
            // An index such as `i mod N + 1` reads better as its value.
            _ => {
                let index = self.scalar(part, scope)?;
                self.model.exprs.as_integer(index.expr).map(|number| number.to_string())
            }
        })
    }

    fn name_text(&mut self, name: &'a str, scope: Scope, level: Level) -> Lowered<String> {
        let instance = self.instances[scope.instance].place;
        let text = match (self.bound(name, scope), self.local(name, scope)) {
            (Some(Bound::Number(number)), _) if number < 0 => return Ok(format!("({number})")),
            (Some(Bound::Number(number)), _) => return Ok(number.to_string()),
            (Some(Bound::Term(closure)), _) => return self.text(closure, level),
            (None, Some(place)) if instance != MAIN => return Ok(self.places.full_name(place)),
            _ if matches!(name, "true" | "false") && !self.is_declared(name, scope) => return Ok(name.to_uppercase()),
            _ => name,
        };
        let has_other_meaning = DHS_WORDS.contains(&text) || text == "P" || is_reserved(text);
        Ok(if has_other_meaning { format!("self.{text}") } else { text.to_string() })
    }
}
