//! Errors about names. Each says what is wrong, and what was probably meant.

use itertools::Itertools;

use super::places::{Entry, Key, PlaceId};
use super::scope::{Bound, Scope};
use super::table::Scopes;
use crate::elaborate::diagnostics::{Lowered, Reported};
use crate::elaborate::request::Universe;
use crate::elaborate::vocabulary::{function_names, nearest};
use crate::syntax::ast::{Term, TermId};
use crate::syntax::{FileId, Span, SpecKind};

impl<'a> Scopes<'a> {
    pub fn fields_of(&self, parent: PlaceId) -> impl Iterator<Item = &'a str> {
        self.places.ids().filter_map(move |place| match self.places[place].key {
            Key::Field(name) if self.places[place].parent == parent => Some(name),
            _ => None,
        })
    }

    /// The name with spaces around its dashes, if its parts are numbers or mean something.
    fn as_subtraction(&self, name: &'a str, scope: Scope) -> Option<String> {
        let is_known = |part: &'a str| {
            part.parse::<u64>().is_ok() || self.is_declared(part, scope) || self.bound(part, scope).is_some()
        };
        (name.contains('-') && name.split('-').all(is_known)).then(|| name.split('-').join(" - "))
    }

    pub fn undefined<T>(&self, name: &'a str, scope: Scope, span: Span) -> Lowered<T> {
        self.diag.check_unreported(span)?;
        // It may be a symbolic constant of the instance that could not be made.
        if self.has_lost_instance {
            return Err(Reported);
        }
        let (instance, is_dhs) = (self.instances[scope.instance].place, scope.logic == Some(SpecKind::Dhs));
        let note = if self.diag.swallows_arrow(name, span) {
            Some(format!("in SMV a dash continues a name: write `{} -> ...`, with a space", &name[..name.len() - 1]))
        } else if let Some(spaced) = self.as_subtraction(name, scope) {
            Some(format!("in SMV a dash continues a name: to subtract, write `{spaced}`"))
        } else if let Some((before, _)) = name.split_once("--") {
            Some(format!("in SMV a dash continues a name: put a space between `{before}` and the comment"))
        } else if name == "running" {
            Some("`running` exists only in a `process` instance, and in `main` if there is one".into())
        } else if name == "len" || name == "point" {
            Some(format!("`{name}` belongs to DHS formulas: `DHSSPEC`, or `--logic dhs`"))
        } else if is_dhs && name == "length" {
            Some("the length of an interval is `len`".into())
        } else if is_dhs && matches!(name, "dur" | "duration") {
            Some("`dur(f)` counts the steps with f, and `len` all steps".into())
        } else if scope.instance != 0 && self.local(name, Scope::of(0)).is_some() {
            Some(format!("a module does not see the names of `main`: pass `{name}` as a parameter"))
        } else {
            let own = self.fields_of(instance).chain(self.bindings_of(scope).map(|(name, _)| name));
            let words = if is_dhs { &["TRUE", "FALSE", "len", "point"][..] } else { &["TRUE", "FALSE"] };
            let candidates = own.chain(self.symbols.keys().copied()).chain(self.overrides.keys().copied());
            nearest(name, candidates.chain(words.iter().copied())).or_else(|| self.elsewhere(name))
        };
        let is_trace = matches!(self.request.universe, Universe::Trace { .. });
        let note = note.or_else(|| is_trace.then(|| "a trace has no DEFINEs: give them in a `--specs` file".into()));
        self.diag.fail_with(
            span,
            format!("`{name}` is not {}", if is_trace { "a variable of the trace" } else { "declared" }),
            note,
        )
    }

    fn elsewhere(&self, name: &'a str) -> Option<String> {
        let place = self.places.ids().find(|&place| self.places[place].key == Key::Field(name))?;
        Some(format!("did you mean `{}`?", self.places.full_name(place)))
    }

    /// A name in a formula's constant that nothing declares most likely lacks its `-D`.
    pub fn check_constants_are_given(&self, term: TermId, scope: Scope, is_index: bool) -> Lowered<()> {
        let (Term::Name(name), Some(_)) = (&self.ast[term], scope.logic) else { return Ok(()) };
        match self.bound(name, scope) {
            Some(Bound::Term(argument)) => self.check_constants_are_given(argument.term, argument.scope, is_index),
            None if !self.is_declared(name, scope) && *name != "len" => {
                self.missing_constant(name, scope, is_index, self.ast.span(term))
            }
            _ => Ok(()),
        }
    }

    fn missing_constant(&self, name: &'a str, scope: Scope, is_index: bool, span: Span) -> Lowered<()> {
        self.diag.check_unreported(span)?;
        if let Some(parameter) = self.request.parameter.as_deref().filter(|parameter| !self.ast.has_name(parameter)) {
            let message =
                format!("`--param {parameter}` sets a name that nothing uses, and the constant `{name}` has no value");
            return self.diag.fail_with(span, message, [format!("to search for its value, write `--param {name}`")]);
        }
        let notes = if let Some(spaced) = self.as_subtraction(name, scope) {
            vec![format!("a dash continues a name: to subtract, write `{spaced}`")]
        } else if scope.instance != 0 && self.local(name, Scope::of(0)).is_some() {
            vec![format!("a module does not see the names of `main`: pass `{name}` as a parameter")]
        } else {
            let constants = self.fields_of(self.instances[scope.instance].place).chain(self.overrides.keys().copied());
            (nearest(name, constants).into_iter())
                .chain(is_index.then(|| format!("for every element, start with `forall {name} in 1..N :`")))
                .chain([format!("to give it a value, add `-D {name}=...`")])
                .collect()
        };
        self.diag.fail_with(span, format!("the constant `{name}` is not declared"), notes)
    }

    /// Refuses a bare `len`, `point`, `true` or `false` in DHS if the model declares it too.
    pub fn check_dhs_word(&self, word: &'a str, scope: Scope, span: Span) -> Lowered<()> {
        if scope.logic != Some(SpecKind::Dhs) || span.file == FileId::PATTERNS || !self.is_declared(word, scope) {
            return Ok(());
        }
        let builtin = if matches!(word, "true" | "false") { word.to_uppercase() } else { format!("{word}()") };
        let note = format!("write `self.{word}` for the model's, or `{builtin}` for that of DHS");
        self.diag.fail_with(span, format!("`{word}` is ambiguous: the model declares it, and DHS has it too"), [note])
    }

    pub fn misplaced_length<T>(&self, word: &str, span: Span) -> Lowered<T> {
        if word == "point" {
            return self.diag.fail(span, "`point` is a formula, so it cannot be part of an atom");
        }
        let notes = [
            "lengths and durations can be added, subtracted and multiplied by constants".to_string(),
            "for a range, write `len in 2..5`".to_string(),
            "for a ratio, multiply out: `20 * dur(leak) <= len`".to_string(),
        ];
        let is_negated = self.diag.sources.text(span.file)[..span.start as usize].trim_end().ends_with(['!', '¬']);
        let notes = if is_negated {
            vec![format!("`!` binds tighter than a comparison: write `!({word} ...)`")]
        } else {
            notes.into()
        };
        self.diag.fail_with(span, format!("`{word}` can stand only in a linear comparison"), notes)
    }

    pub fn unknown_function<T>(&self, callee: TermId, scope: Scope, span: Span) -> Lowered<T> {
        self.diag.check_unreported(span)?;
        let name = self.diag.quote(callee);
        let is_formula = |&field: &&'a str| {
            self.local(field, scope).is_some_and(|place| matches!(self.places[place].entry, Entry::Formula { .. }))
        };
        if let Some((pattern, _)) = self.patterns().find(|&(pattern, _)| pattern == name && !is_formula(&pattern))
            && let (Some(declared), Some(SpecKind::Dhs)) = (self.hiding_declaration(pattern, scope), scope.logic)
        {
            let message =
                format!("the pattern `{name}` is hidden by the name declared at {}", self.diag.sources.place(declared));
            let note = "rename that, or write the pattern out".into();
            return self.diag.fail_with(self.ast.span(callee), message, [note]);
        }
        let formulas = self.fields_of(self.instances[scope.instance].place).filter(is_formula).collect_vec();
        let candidates = function_names().chain(formulas).chain(self.patterns().map(|(name, _)| name)).collect_vec();
        match (candidates.contains(&name.as_str()), scope.logic) {
            (true, Some(SpecKind::Dhs)) if name == "len" || name == "dur" => self.misplaced_length(&name, span),
            (true, Some(SpecKind::Dhs)) => self.diag.fail_with(
                span,
                format!("`{name}(...)` is a formula, so it cannot be part of an atom"),
                ["to compare formulas, use `<->`".into()],
            ),
            (true, _) => {
                self.diag.fail(span, format!("`{name}(...)` belongs to DHS formulas: `DHSSPEC`, or `--logic dhs`"))
            }
            (false, _) => {
                let note = match name.as_str() {
                    "floor" | "sin" | "cos" | "tan" | "exp" | "ln" | "sqrt" => {
                        Some("it works on reals, which only nuXmv has".into())
                    }
                    "col" => Some(
                        "`col(\"...\")` names a column of a log, so only `monitor` and `bound --log` read it".into(),
                    ),
                    "eventually" => Some("in DHS, write `sometime(f)`".into()),
                    "never" => Some("in DHS, write `!sometime(f)`".into()),
                    _ if name.chars().all(|letter| "GFX".contains(letter)) => {
                        Some(format!("LTL operators stand apart: `{}`", name.chars().join(" ")))
                    }
                    _ => nearest(
                        &name,
                        candidates.into_iter().chain(["next", "init", "count", "toint", "resize", "extend"]),
                    ),
                };
                self.diag.fail_with(self.ast.span(callee), format!("there is no function or FORMULA `{name}`"), note)
            }
        }
    }
}
