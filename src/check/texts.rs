//! The texts of a command, and their way to a `Problem`.

use std::sync::Arc;

use itertools::Itertools;
use wildmatch::WildMatch;

use super::checker::{Checker, Logic, Source};
use super::problem::{Problem, Refusal};
use crate::budget::Budget;
use crate::elaborate::{LoadError, Request, Universe, load};
use crate::model::Spec;
use crate::outcome::{Error, guarded};
use crate::symbolic::VariableOrder;
use crate::syntax::{Diagnostic, FileId, Sources, Span};

/// The decoded texts of a command.
#[derive(Default)]
pub(super) struct Texts {
    pub sources: Arc<Sources>,
    order_file: Option<FileId>,
    takes_all: bool,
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
        let formulas = formulas.into_iter().collect_vec();
        let is_ctl = |text: &&Source| text.logic.unwrap_or(checker.logic) == Logic::Ctl;
        if !matches!(universe, Universe::Model(_)) && formulas.iter().any(is_ctl) {
            let error =
                Diagnostic::error(None, "CTL is about the branches of a model, and this command has only traces");
            return Err(self.error(error.with_note("use `dhs-sym check MODEL --logic ctl -f FORMULA`")));
        }
        self.takes_all = checker.takes_all && !matches!(universe, Universe::Requirements);
        let spec_files = checker.spec_files.iter().map(|file| self.add(file)).try_collect()?;
        let formulas = formulas
            .into_iter()
            .map(|text| self.add(text).map(|file| (file, text.logic.unwrap_or(checker.logic).kind())));
        Ok(Request {
            spec_files,
            step: checker.step,
            defines: checker.defines.clone(),
            formulas: formulas.try_collect()?,
            ..Request::new(universe)
        })
    }

    /// The texts and the request for a model with the selected formulas.
    pub fn of_model(checker: &Checker, model: &Source) -> Result<(Texts, Request), Error> {
        let mut texts = Texts::default();
        let request = texts.model_request(checker, model)?;
        texts.order_file = checker.order.as_ref().map(|order| texts.add(order)).transpose()?;
        Ok((texts, request))
    }

    /// Selects the specs with one of `names`, then the request's formulas. With neither, or under `--all`, selects every spec.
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
        let takes_all = self.takes_all || names.is_empty() && loaded.formulas.is_empty();
        let (mut specs, unselected): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|spec| takes_all || names.iter().any(|pattern| answers_to(spec, pattern)));
        specs.extend(loaded.formulas);
        let premises = specs.iter().filter_map(|spec| spec.premise);
        let negated_premises = premises.map(|(premise, _)| (premise, model.exprs.not(premise))).collect();
        let formula_files = request.formulas.iter().map(|&(file, _)| file).collect();
        let (sources, model, constants) = (Arc::clone(&self.sources), Arc::new(model), loaded.constants);
        let mut problem = Problem {
            sources,
            model,
            specs,
            left_out: unselected.len(),
            constants,
            design: request.design.clone(),
            negated_premises,
            formula_files,
            shaped_at: loaded.shaped_at,
            order: VariableOrder::default(),
            warnings: Vec::new(),
        };
        for warning in loaded.warnings {
            let is_about = |spec: &&Spec| warning.span.is_some_and(|span| contains(spec.span, span));
            let spec = problem.specs.iter().find(is_about);
            if spec.is_some() || !unselected.iter().any(|spec| is_about(&spec)) {
                let message = problem.message(warning, spec);
                problem.warnings.push(message);
            }
        }
        if let Some(file) = self.order_file {
            problem.read_order(file)?;
        }
        Ok(problem)
    }
}

pub(super) fn contains(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}

fn answers_to(spec: &Spec, pattern: &str) -> bool {
    spec.name.as_ref().is_some_and(|name| WildMatch::new(pattern).matches(name))
}

fn no_such_spec(name: &str, specs: &[Spec]) -> Option<Diagnostic> {
    if specs.iter().any(|spec| answers_to(spec, name)) {
        return None;
    }
    let known = specs.iter().filter_map(|spec| spec.name.as_deref()).unique();
    let distance = |known: &&str| strsim::levenshtein(&known.to_lowercase(), &name.to_lowercase());
    let nearest = known.sorted_by_cached_key(distance).take(8).collect_vec();
    let note = match nearest.first() {
        _ if name.ends_with(".smv") => format!("to read a file of specs, write `--specs {name}`"),
        Some(_) => format!("the nearest names are `{}`", nearest.join("`, `")),
        None => format!("no spec has a name: give one, as in `DHSSPEC NAME {name} := ...`"),
    };
    Some(Diagnostic::error(None, format!("there is no spec named `{name}`")).with_note(note))
}

impl Checker {
    pub(super) fn load_model(&self, model: &Source, budget: &Budget) -> Result<Problem, Refusal> {
        let (texts, request) = Texts::of_model(self, model)?;
        texts.load(&request, &self.names, budget)
    }
}
