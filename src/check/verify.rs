//! `verify`: the circuit of each spec is built again from the model, and a saved witness is checked against it.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use super::checker::{Checker, Source};
use super::decide::Solver;
use super::problem::Problem;
use crate::budget::Budget;
use crate::circuit::aiger::{Aiger, Form};
use crate::model::Spec;
use crate::outcome::{Error, Failure, INVALID_CERTIFICATE, Outcome, Report, Unanswered, Verdict, guarded};
use crate::proof::{self, Certificate, Rejection};
use crate::syntax::Diagnostic;
use crate::tuning::Tuning;

/// A file `3-patience.witness.aig`.
struct Saved {
    number: usize,
    stem: String,
    path: PathBuf,
}

impl Checker {
    /// Checks the certificates in a folder. A spec holds if it has a valid one. Otherwise it is unknown, with the code
    /// `invalid-certificate` or `no-certificate`.
    pub fn verify(&self, model: &Source, folder: &Path) -> Result<Report, Error> {
        let (mut report, budget) = (self.report(Some(model)), self.budget());
        let problem = self.load_model(model, &budget)?;
        Solver::new(&problem, self).validate(&budget)?;
        self.require_specs(&problem, model)?;
        let saved = saved_in(folder).map_err(|error| {
            problem.error(Diagnostic::error(None, format!("cannot read the folder {}: {error}", folder.display())))
        })?;
        report.left_out = problem.left_out;
        self.warn(&mut report, problem.warnings.iter().cloned());
        let blanks =
            problem.specs.iter().map(|spec| Outcome::new(problem.subject(spec), Verdict::Holds, None)).collect_vec();
        let stems = blanks.iter().map(Outcome::file_stem).collect_vec();
        for (index, (spec, blank)) in problem.specs.iter().zip(blanks).enumerate() {
            // The number depends on which specs were chosen, so it only tells those of one name apart.
            let is_unique = spec.name.is_some() && stems.iter().filter(|&stem| *stem == stems[index]).count() == 1;
            let namesakes = saved.iter().filter(|file| file.stem == stems[index]);
            let files = namesakes.map(|file| (&*file.path, is_unique || file.number == index + 1)).collect_vec();
            let budget = self.budget();
            let outcome = match guarded(|| problem.verify(spec, &files, &budget)) {
                Ok(Ok(certificate)) => Outcome { certification: Some(Ok(Arc::new(certificate))), ..blank },
                Ok(Err(why)) => Outcome { verdict: Verdict::Unknown, unanswered: Some(why), ..blank },
                Err(failure) => Outcome::unknown(blank.subject, &failure),
            };
            self.deliver(&mut report, Outcome { stats: budget.progress().take(), ..outcome });
        }
        Ok(report)
    }
}

fn saved_in(folder: &Path) -> std::io::Result<Vec<Saved>> {
    let paths: Vec<_> = fs::read_dir(folder)?.map_ok(|entry| entry.path()).try_collect()?;
    let saved = |path: PathBuf| {
        let (number, stem) = path.file_name()?.to_str()?.strip_suffix(".witness.aig")?.split_once('-')?;
        Some(Saved { number: number.parse().ok()?, stem: stem.into(), path })
    };
    Ok(paths.into_iter().sorted().filter_map(saved).collect())
}

impl Problem {
    /// Each file comes with whether it must be about this spec. Another counts only if it is valid for it.
    fn verify(
        &self,
        spec: &Spec,
        files: &[(&Path, bool)],
        budget: &Budget,
    ) -> Result<Result<Certificate, Unanswered>, Failure> {
        let built = self.refutation(spec, budget)?.circuit(&self.model, Tuning::default(), budget)?;
        let mut why = Unanswered { code: "no-certificate", reason: "the folder has no witness for this spec".into() };
        for &(path, is_own) in files {
            let check = || {
                let witness =
                    fs::read(path).map_err(|error| Rejection::Invalid(format!("it cannot be read: {error}")))?;
                let has_justice = Aiger::read(&witness).is_ok_and(|own| !own.circuit.justice.is_empty());
                let model = built.file(
                    &self.model,
                    if has_justice && spec.invariant().is_none() { Form::Justice } else { Form::Bad },
                );
                if fs::read(path.with_extension("").with_extension("model.aig")).is_ok_and(|saved| saved != model) {
                    return Err(Rejection::Invalid("it was made for another model, spec or constant".into()));
                }
                let certificate = Certificate { model, witness };
                proof::check(&certificate, budget).map(|()| certificate)
            };
            match check() {
                Ok(certificate) => return Ok(Ok(certificate)),
                Err(Rejection::Stopped(stop)) => return Err(stop.into()),
                Err(Rejection::Invalid(reason)) if is_own => {
                    why = Unanswered { code: INVALID_CERTIFICATE, reason: format!("{}: {reason}", path.display()) };
                }
                Err(Rejection::Invalid(_)) => {}
            }
        }
        Ok(Err(why))
    }
}
