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
        let text = print(ast, term, level, &mut |name, level| {
            let text = outcome.and_then(|()| self.nested(span, |this| this.name_text(name, scope, level)));
            size += text.as_ref().map_or(0, String::len);
            outcome = match text {
                _ if size > MAX_ATOM_TEXT => {
                    self.exceed(span, format!("this atom passes the size limit of {MAX_ATOM_TEXT} characters"))
                }
                Ok(_) => Ok(()),
                Err(reported) => Err(reported),
            };
            text.ok()
        });
        outcome.map(|()| text)
    }

    fn name_text(&mut self, name: &Term<'a>, scope: Scope, level: Level) -> Lowered<String> {
        let instance = self.instances[scope.instance].place;
        let Term::Name(name) = *name else {
            return Ok(if instance == MAIN { "self".into() } else { self.places.full_name(instance) });
        };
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
