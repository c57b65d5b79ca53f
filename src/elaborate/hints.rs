//! Errors that teach: each says what is wrong, and what was probably meant.

use itertools::Itertools;

use super::dhs::function_names;
use super::items::{Item, Sort};
use super::names::{Bound, Scope};
use super::places::{Entry, Key, PlaceId};
use super::{Flattener, Lowered, Reported};
use crate::model::Universe;
use crate::syntax::ast::{Prefix, Term, TermId};
use crate::syntax::{Span, SpecKind};

/// A note that offers the candidate nearest to a misspelt name, if one is near.
pub fn nearest<'n>(name: &str, candidates: impl IntoIterator<Item = &'n str>) -> Option<String> {
    const LONGEST: usize = 100;
    let (lower, allowed) = (name.to_lowercase(), name.len().div_ceil(3).min(name.len().saturating_sub(1)).min(3));
    let comparable =
        candidates.into_iter().filter(|other| other.len().abs_diff(name.len()) <= allowed && other.len() <= LONGEST);
    let (distance, best) =
        comparable.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other)).min()?;
    (distance <= allowed).then(|| format!("did you mean `{best}`?"))
}

/// The end of a sentence that starts "f takes".
pub fn arity(wanted: usize, given: usize) -> String {
    format!("{wanted} argument{}, but is given {given}", if wanted == 1 { "" } else { "s" })
}

/// How to get from one sort to the other.
pub fn conversion(a: Sort, b: Sort) -> Option<String> {
    Some(match (a, b) {
        (Sort::Bool, Sort::Int) | (Sort::Int, Sort::Bool) => {
            "0 and 1 are not Booleans: write FALSE and TRUE, or convert with `bool(n)` or `toint(b)`".into()
        }
        (Sort::Word(word), Sort::Int) | (Sort::Int, Sort::Word(word)) => {
            let sign = if word.signed { 's' } else { 'u' };
            format!("write a word constant such as `0{sign}d{}_1`, or convert with `toint(w)`", word.width)
        }
        (Sort::Word(_), Sort::Bool) | (Sort::Bool, Sort::Word(_)) => "convert with `bool(w)` or `word1(b)`".into(),
        (Sort::Word(_), Sort::Word(_)) if a != b => "convert with `resize`, `extend`, `signed` or `unsigned`".into(),
        _ => return None,
    })
}

impl<'a> Flattener<'a> {
    pub(super) fn sort_hint(&self, a: Sort, b: Sort) -> Option<String> {
        match self.universe {
            Universe::Propositions => {
                Some("without a model, a name is a Boolean proposition, unless `-D NAME=INT` gives it a value".into())
            }
            _ => conversion(a, b),
        }
    }

    fn fields_of(&self, parent: PlaceId) -> impl Iterator<Item = &'a str> {
        self.places.ids().filter_map(move |place| match self.places[place].key {
            Key::Field(name) if self.places[place].parent == parent => Some(name),
            _ => None,
        })
    }

    /// Looking for a near name is slow, and a module's slip recurs in each instance.
    fn check_unreported(&self, span: Span) -> Lowered<()> {
        if self.remarked.contains(&(span, None)) { Err(Reported) } else { Ok(()) }
    }

    /// Whether the name is the `p-` of `p->q`.
    pub(super) fn swallows_arrow(&self, name: &str, span: Span) -> bool {
        name.ends_with('-') && self.sources.text(span.file)[span.end as usize..].starts_with('>')
    }

    /// The name with spaces around its dashes, if its parts are numbers or mean something.
    fn as_subtraction(&self, name: &'a str, scope: Scope) -> Option<String> {
        let is_known = |part: &'a str| {
            part.parse::<u64>().is_ok() || self.is_declared(part, scope) || self.bound(part, scope).is_some()
        };
        (name.contains('-') && name.split('-').all(is_known)).then(|| name.split('-').join(" - "))
    }

    pub(super) fn undefined<T>(&mut self, name: &'a str, scope: Scope, span: Span) -> Lowered<T> {
        self.check_unreported(span)?;
        // It may be a symbolic constant of the instance that could not be made.
        if self.has_lost_instance {
            return Err(Reported);
        }
        let (instance, is_dhs) = (self.instances[scope.instance].place, scope.logic == Some(SpecKind::Dhs));
        let note = if self.swallows_arrow(name, span) {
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
        let is_trace = matches!(self.universe, Universe::Trace { .. });
        let note = note.or_else(|| is_trace.then(|| "a trace has no DEFINEs: give them in a `--specs` file".into()));
        self.fail_with(
            span,
            format!("`{name}` is not {}", if is_trace { "a variable of the trace" } else { "declared" }),
            note,
        )
    }

    fn elsewhere(&self, name: &'a str) -> Option<String> {
        let place = self.places.ids().find(|&place| self.places[place].key == Key::Field(name))?;
        Some(format!("did you mean `{}`?", self.places.full_name(place)))
    }

    pub(super) fn no_such_field<T>(&mut self, base: TermId, item: Item, field: &'a str, span: Span) -> Lowered<T> {
        self.check_unreported(span)?;
        let item = self.open(item, span)?;
        let note = match item {
            _ if self.swallows_arrow(field, span) => {
                Some("in SMV a dash continues a name: put a space before `->`".into())
            }
            Item::Place(place, _) if self.array_bounds(item).is_none() => nearest(field, self.fields_of(place)),
            _ => Some(format!("`{}` is {}", self.quote(base), self.describe(item))),
        };
        self.fail_with(span, format!("`{}` has no member `{field}`", self.quote(base)), note)
    }

    /// A name in a formula's constant that nothing declares most likely lacks its `-D`.
    pub(super) fn check_constants_are_given(&mut self, term: TermId, scope: Scope, is_index: bool) -> Lowered<()> {
        let (Term::Name(name), Some(_)) = (&self.ast[term], scope.logic) else { return Ok(()) };
        match self.bound(name, scope) {
            Some(Bound::Term(argument)) => self.check_constants_are_given(argument.term, argument.scope, is_index),
            None if !self.is_declared(name, scope) && *name != "len" => {
                let constants = self
                    .fields_of(self.instances[scope.instance].place)
                    .chain(self.overrides.keys().copied())
                    .collect_vec();
                let spaced = self
                    .as_subtraction(name, scope)
                    .map(|spaced| format!("a dash continues a name: to subtract, write `{spaced}`"));
                let notes = match spaced {
                    Some(note) => vec![note],
                    None => nearest(name, constants)
                        .into_iter()
                        .chain(is_index.then(|| format!("for every element, start with `forall {name} in 1..N :`")))
                        .chain([format!("to give it a value, add `-D {name}=...`")])
                        .collect(),
                };
                self.fail_with(self.ast.span(term), format!("the constant `{name}` is not declared"), notes)
            }
            _ => Ok(()),
        }
    }

    /// Refuses a bare `len`, `point`, `true` or `false` in DHS if the model declares it too.
    pub(super) fn check_dhs_word(&mut self, word: &'a str, scope: Scope, span: Span) -> Lowered<()> {
        if scope.logic != Some(SpecKind::Dhs) || !self.is_declared(word, scope) {
            return Ok(());
        }
        let builtin = if matches!(word, "true" | "false") { word.to_uppercase() } else { format!("{word}()") };
        let note = format!("write `self.{word}` for the model's, or `{builtin}` for that of DHS");
        self.fail_with(span, format!("`{word}` is ambiguous: the model declares it, and DHS has it too"), [note])
    }

    pub(super) fn misplaced_length<T>(&mut self, word: &str, span: Span) -> Lowered<T> {
        if word == "point" {
            return self.fail(span, "`point` is a formula, so it cannot be part of an atom");
        }
        let notes = [
            format!("write it alone on one side, as in `{} <= 5`", if word == "len" { "len" } else { "dur(f)" }),
            "for a range, write `len in 2..5`".to_string(),
            "for a ratio, use a fixed window: `always(len <= 60 -> dur(leak) <= 3)`".to_string(),
        ];
        let is_negated = self.sources.text(span.file)[..span.start as usize].trim_end().ends_with(['!', '¬']);
        let notes = if is_negated {
            vec![format!("`!` binds tighter than a comparison: write `!({word} ...)`")]
        } else {
            notes.into()
        };
        self.fail_with(span, format!("`{word}` can only be compared with a constant"), notes)
    }

    pub(super) fn unknown_function<T>(&mut self, callee: TermId, scope: Scope, span: Span) -> Lowered<T> {
        self.check_unreported(span)?;
        let name = self.quote(callee);
        let is_formula = |&field: &&'a str| {
            self.local(field, scope).is_some_and(|place| matches!(self.places[place].entry, Entry::Formula { .. }))
        };
        let formulas = self.fields_of(self.instances[scope.instance].place).filter(is_formula).collect_vec();
        let candidates = function_names().chain(formulas).collect_vec();
        match (candidates.contains(&name.as_str()), scope.logic) {
            (true, Some(SpecKind::Dhs)) if name == "len" || name == "dur" => self.misplaced_length(&name, span),
            (true, Some(SpecKind::Dhs)) => self.fail_with(
                span,
                format!("`{name}(...)` is a formula, so it cannot be part of an atom"),
                ["to compare formulas, use `<->`".into()],
            ),
            (true, _) => self.fail(span, format!("`{name}(...)` belongs to DHS formulas: `DHSSPEC`, or `--logic dhs`")),
            (false, _) => {
                let note = match name.as_str() {
                    "floor" | "sin" | "cos" | "tan" | "exp" | "ln" | "sqrt" => {
                        Some("it works on reals, which only nuXmv has".into())
                    }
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
                self.fail_with(self.ast.span(callee), format!("there is no function or FORMULA `{name}`"), note)
            }
        }
    }

    /// A temporal operator where a value is needed, or one of another logic.
    pub(super) fn misplaced_operator<T>(&mut self, term: TermId, scope: Scope) -> Lowered<T> {
        use SpecKind::{Chl, Compute, Ctl, Dhs, Invar, Ltl};
        let (operator, homes): (String, &[SpecKind]) = match self.ast[term] {
            Term::Prefix(Prefix::Word(word @ ("F" | "G" | "H")), ..) => (word.into(), &[Ltl, Chl]),
            Term::Prefix(Prefix::Word("P"), ..) => ("P".into(), &[Chl]),
            Term::Prefix(Prefix::Word(word), ..) | Term::Infix(word, ..) if word.len() == 1 => (word.into(), &[Ltl]),
            Term::Prefix(modality @ Prefix::Modality { .. }, ..) => (modality.to_string(), &[Dhs]),
            Term::Binder { keyword, .. } => (keyword.into(), &[Chl]),
            Term::Prefix(Prefix::Word(word), ..) | Term::Infix(word, ..) | Term::Path(word, _) => {
                (word.into(), &[Ctl, Compute])
            }
            _ => unreachable!("the term is a temporal operator"),
        };
        let span = self.ast.span(term);
        let (home, section) = match homes[0] {
            Ltl => ("an LTL", "`LTLSPEC` or `--logic ltl`"),
            Chl => ("a CHL", "`CHLSPEC` or `--logic chl`"),
            Dhs => ("a DHS", "`DHSSPEC` or `--logic dhs`"),
            _ => ("a CTL", "`CTLSPEC`, which is read but not checked"),
        };
        let (message, advice) = match (operator.as_str(), scope.logic) {
            ("R", _) => ("NuSMV's LTL has no `R`".into(), Some("release is written `p V q`")),
            ("W", _) => (
                "NuSMV's LTL has no `W`".into(),
                Some("write the weak until `p W q` as `q V (p | q)`, or `(p U q) | G p`"),
            ),
            ("M", _) => ("NuSMV's LTL has no `M`".into(), Some("write the strong release `p M q` as `q U (p & q)`")),
            (_, Some(logic)) if homes.contains(&logic) => (
                format!("`{operator}` cannot be used inside a comparison, a `case` or another value"),
                Some("join formulas with `&`, `|`, `->` and `<->`"),
            ),
            (_, logic) => {
                let advice = match (operator.as_str(), logic) {
                    ("G", Some(Dhs)) => {
                        Some("in DHS, `G p` is `always(p)`; \"whenever p\" is `always(point & p -> ...)`")
                    }
                    ("F", Some(Dhs)) => {
                        Some("in DHS, `F p` is `<A> right(p)`, and `F [0,k] p` is `<A>(len <= k + 1 & right(p))`")
                    }
                    ("U", Some(Dhs)) => Some("in DHS, `p U q` is `<A>([B] p & right(q))`"),
                    ("X", Some(Dhs)) => Some("in DHS, `X p` is `right_next(p)`"),
                    ("X", Some(Chl)) => Some("in CHL, `X p` is `F{<= 1} p`"),
                    ("Y" | "O", Some(Chl)) => Some("in CHL, `Y p` is `P{<= 1} p`, and `O p` is `p | P p`"),
                    ("G" | "AG", Some(Invar)) => Some("an INVARSPEC is already about every reachable state"),
                    _ => None,
                };
                (format!("`{operator}` is {home} operator, which needs {section}"), advice)
            }
        };
        self.fail_with(span, message, advice.map(String::from))
    }
}
