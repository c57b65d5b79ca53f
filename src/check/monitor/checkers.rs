//! `export --to verilog` and `--to c`: the selected specs as a checker that needs no model.

use itertools::Itertools;

use super::account::{Account, uses_of};
use crate::budget::StopCode;
use crate::check::checker::Checker;
use crate::monitor::{Atoms, Language, Purpose, Requirement, Setting, checker_text, is_checker_name};
use crate::outcome::{Error, Failure, Finding, Report, guarded};
use crate::syntax::Diagnostic;
use crate::tuning::Tuning;

impl Checker {
    /// Writes a Verilog module with this name, whose output `ok` falls at the step at which [`Checker::monitor`] finds a
    /// selected spec violated. [`Report::output`] has the text.
    pub fn export_verilog(&self, name: &str) -> Result<Report, Error> {
        self.export_checker(Language::Verilog, name, Tuning::default())
    }

    /// As [`Checker::export_verilog`], as a C header.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source};
    ///
    /// let report = Checker::new().formula(Source::new("brief", "at_most(busy, 3000)")).export_c("brief")?;
    /// assert!(report.output().unwrap().contains("bool brief_step(struct brief *"));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn export_c(&self, name: &str) -> Result<Report, Error> {
        self.export_checker(Language::C, name, Tuning::default())
    }

    pub(crate) fn export_checker(&self, language: Language, name: &str, tuning: Tuning) -> Result<Report, Error> {
        let (mut report, budget) = (Report::new(None, self.defines.clone()), self.budget());
        let (texts, request) = self.texts_for_log()?;
        if !is_checker_name(name) {
            let error =
                Diagnostic::error(None, "a checker's name must be an identifier in C and Verilog, and no keyword");
            return Err(texts.error(error));
        }
        let problem = texts.load(&request, &self.names, &budget)?;
        self.require_linear_specs(&problem)?;
        let refusal = |place: usize, why: &str| {
            let (spec, subject) = (&problem.specs[place], problem.subject(&problem.specs[place]));
            let message = format!("`{}` has no checker: {why}", subject.name.unwrap_or(subject.formula));
            problem.error(Diagnostic::error(spec.span, message).with_note("`--spec` chooses the specs to export"))
        };
        let mut atoms = problem.model.atoms.clone();
        let accounts = problem.specs.iter().enumerate().map(|(place, spec)| {
            Account::new(&problem, spec, &mut atoms).ok_or_else(|| refusal(place, "it is not about single runs"))
        });
        let accounts: Vec<_> = accounts.try_collect()?;
        let uses = uses_of(&problem, &accounts, &atoms)?;
        let constants =
            Atoms::new(&problem.model, &atoms, &uses, &vec![Some(String::new()); uses.wanted.len()]).constants;
        let requirements = accounts.iter().map(|Account { spec, formula, .. }| Requirement {
            name: spec.name.as_deref(),
            text: problem.subject(spec).formula,
            formula,
        });
        let setting = Setting { purpose: Purpose::Verdict, constants: &constants, tuning, budget: &budget };
        let text = guarded(|| {
            Ok(checker_text(language, name, &requirements.collect_vec(), (&problem.model, &atoms, &uses), setting))
        });
        let text = text.map_err(Failure::into_error)?.map_err(|(place, stop)| match stop.code {
            StopCode::Unsupported | StopCode::Limit | StopCode::Undecidable => refusal(place, &stop.reason),
            _ => Failure::from(stop).into_error(),
        })?;
        self.warn(&mut report, problem.warnings.iter().cloned().chain(problem.step_0_warnings()));
        report.finding = Finding::Text(if language == Language::C { "c" } else { "verilog" }, text);
        Ok(report)
    }
}
