//! Texts loaded into a model, and the specs that the settings select.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::message::{Failure, guarded};
use super::{Checker, Error, Logic, Message, Source, Subject};
use crate::budget::{Budget, Stop};
use crate::model::{ExprId, LoadError, Model, Request, Spec, Universe, load};
use crate::syntax::{Diagnostic, FileId, Sources, Span, SpecKind};

/// Why a command ends before its first question.
pub(super) enum Refusal {
    Invalid(Error),
    Failed(Failure),
}

impl Refusal {
    /// Bad input on the outside, and on the inside what becomes an `unknown`.
    pub fn sort<T>(result: Result<T, Refusal>) -> Result<Result<T, Failure>, Error> {
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(Refusal::Failed(failure)) => Ok(Err(failure)),
            Err(Refusal::Invalid(error)) => Err(error),
        }
    }
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Refusal {
        Refusal::Failed(stop.into())
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal::Invalid(error)
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Refusal {
        Refusal::Failed(failure)
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        match refusal {
            Refusal::Invalid(error) => error,
            Refusal::Failed(failure) => failure.into_error(),
        }
    }
}

/// The decoded texts of a command.
#[derive(Default)]
pub(super) struct Texts {
    pub sources: Arc<Sources>,
}

impl Texts {
    pub fn add(&mut self, source: &Source) -> Result<FileId, Error> {
        let added = Arc::make_mut(&mut self.sources).add(&source.name, &source.bytes);
        added.map_err(|error| self.error(error))
    }

    pub fn error(&self, error: Diagnostic) -> Error {
        Error::invalid(&self.sources, [error])
    }

    /// Adds the spec files and the given formulas.
    pub fn request<'a>(
        &mut self,
        checker: &Checker,
        universe: Universe,
        formulas: impl IntoIterator<Item = &'a Source>,
    ) -> Result<Request, Error> {
        let spec_files = checker.spec_files.iter().map(|file| self.add(file)).try_collect()?;
        let formulas = formulas.into_iter().map(|text| self.add(text).map(|file| (file, checker.formula_kind())));
        Ok(Request { universe, spec_files, defines: checker.defines.clone(), formulas: formulas.try_collect()? })
    }

    /// The texts and the request for a model with the selected formulas.
    pub fn of_model(checker: &Checker, model: &Source) -> Result<(Texts, Request), Error> {
        let mut texts = Texts::default();
        let universe = Universe::Model(texts.add(model)?);
        let request = texts.request(checker, universe, &checker.formulas)?;
        Ok((texts, request))
    }

    /// Selects the specs with one of `names`, then the request's formulas. With neither, selects every spec.
    pub fn load(&self, request: &Request, names: &[String], budget: &Budget) -> Result<Problem, Refusal> {
        let loaded = match guarded(|| Ok(load(&self.sources, request, budget)))? {
            Ok(loaded) => loaded,
            Err(LoadError::Invalid(errors)) => return Err(Error::invalid(&self.sources, errors).into()),
            Err(LoadError::Stopped(stop)) => return Err(stop.into()),
        };
        let mut model = loaded.model;
        let all = std::mem::take(&mut model.specs);
        let missing = names.iter().filter_map(|name| no_such_spec(name, &all)).collect_vec();
        if !missing.is_empty() {
            return Err(Error::invalid(&self.sources, missing).into());
        }
        let takes_all = names.is_empty() && loaded.formulas.is_empty();
        let (mut specs, unselected): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|spec| takes_all || spec.name.as_ref().is_some_and(|name| names.contains(name)));
        specs.extend(loaded.formulas);
        let premises = specs.iter().filter_map(|spec| spec.premise);
        let negated_premises = premises.map(|(premise, _)| (premise, model.exprs.not(premise))).collect();
        let formula_files = request.formulas.iter().map(|&(file, _)| file).collect();
        let (sources, model, constants) = (Arc::clone(&self.sources), Arc::new(model), loaded.constants);
        let mut problem =
            Problem { sources, model, specs, constants, negated_premises, formula_files, warnings: Vec::new() };
        for warning in loaded.warnings {
            let is_about = |spec: &&Spec| warning.span.is_some_and(|span| contains(spec.span, span));
            let spec = problem.specs.iter().find(is_about);
            if spec.is_some() || !unselected.iter().any(|spec| is_about(&spec)) {
                let message = problem.message(warning, spec);
                problem.warnings.push(message);
            }
        }
        Ok(problem)
    }
}

pub(super) fn contains(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}

fn no_such_spec(name: &str, specs: &[Spec]) -> Option<Diagnostic> {
    let known = specs.iter().filter_map(|spec| spec.name.as_deref()).unique();
    let distance = |known: &&str| (strsim::levenshtein(&known.to_lowercase(), &name.to_lowercase()), *known != name);
    let nearest = known.sorted_by_cached_key(distance).take(8).collect_vec();
    let note = match nearest.first() {
        Some(&found) if found == name => return None,
        _ if name.ends_with(".smv") => format!("to read a file of specs, write `--specs {name}`"),
        Some(_) => format!("the nearest names are `{}`", nearest.join("`, `")),
        None => format!("no spec has a name: give one, as in `DHSSPEC NAME {name} := ...`"),
    };
    Some(Diagnostic::error(None, format!("there is no spec named `{name}`")).with_note(note))
}

fn logic_name(kind: SpecKind) -> &'static str {
    match kind {
        SpecKind::Dhs => "dhs",
        SpecKind::Chl => "chl",
        SpecKind::Ltl => "ltl",
        SpecKind::Invar => "invar",
        SpecKind::Ctl => "ctl",
        SpecKind::Psl => "psl",
        SpecKind::Compute => "compute",
    }
}

impl Checker {
    fn formula_kind(&self) -> SpecKind {
        match self.logic {
            Logic::Dhs => SpecKind::Dhs,
            Logic::Chl => SpecKind::Chl,
            Logic::Ltl => SpecKind::Ltl,
        }
    }

    /// Stands for the specs of an input that was not read to its end.
    pub(super) fn unread_subject(&self) -> Subject {
        let logic = logic_name(self.formula_kind());
        Subject { name: None, instance: "main".into(), place: None, logic, formula: String::new() }
    }

    pub(super) fn load_model(&self, model: &Source, budget: &Budget) -> Result<Problem, Refusal> {
        let (texts, request) = Texts::of_model(self, model)?;
        texts.load(&request, &self.names, budget)
    }
}

pub(super) struct Problem {
    pub sources: Arc<Sources>,
    pub model: Arc<Model>,
    pub specs: Vec<Spec>,
    /// Those of loading, but for any about a spec that is not selected.
    pub warnings: Vec<Message>,
    /// The integer constants of `main`.
    pub constants: Vec<(String, i64)>,
    /// For the premise of each invariant.
    pub negated_premises: FxHashMap<ExprId, ExprId>,
    formula_files: Vec<FileId>,
}

impl Problem {
    pub fn message(&self, diagnostic: Diagnostic, about: Option<&Spec>) -> Message {
        let mut message = Message::new(&self.sources, diagnostic);
        message.spec = about.and_then(|spec| spec.name.clone());
        message
    }

    pub fn error(&self, error: Diagnostic) -> Error {
        Error::invalid(&self.sources, [error])
    }

    pub fn subject(&self, spec: &Spec) -> Subject {
        let place = || (self.sources.name(spec.span.file).to_owned(), self.sources.line_and_column(spec.keyword).0);
        Subject {
            name: spec.name.clone(),
            instance: spec.instance.clone(),
            place: (!self.formula_files.contains(&spec.span.file)).then(place),
            logic: logic_name(spec.kind),
            formula: self.sources.one_line(spec.span),
        }
    }

    /// `file:line:column`.
    pub fn place(&self, span: Span) -> String {
        let (line, column) = self.sources.line_and_column(span);
        format!("{}:{line}:{column}", self.sources.name(span.file))
    }
}
