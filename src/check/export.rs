//! `export`: a model and its specs as plain SMV.
//!
//! Each temporal spec becomes a tester whose fair paths are its counterexamples. A frozen selector switches on one
//! tester or none, so the testers leave each other and the invariants alone.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::checker::{Checker, Source};
use super::decide::Solver;
use super::problem::Problem;
use crate::budget::{Budget, Stop};
use crate::logic::{Formula, remove_bounded_constraints, undecidable_constraints};
use crate::model::{Invariant, Property, SmvText, Spec};
use crate::outcome::{Error, Failure, Finding, Report, guarded};
use crate::symbolic::tester_text;
use crate::syntax::Diagnostic;

impl Checker {
    /// Writes the model with the selected specs as SMV that NuSMV reads, and decides in the same way.
    /// [`Report::output`] has the text.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source, Verdict};
    ///
    /// let model = Source::new("m.smv", "MODULE main VAR p : boolean; DHSSPEC always(p -> len <= 2)");
    /// let plain = Source::new("plain.smv", Checker::new().export_smv(&model)?.output().unwrap());
    /// assert_eq!(Checker::new().check(&plain)?.outcomes()[0].verdict(), Verdict::Violated);
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn export_smv(&self, model: &Source) -> Result<Report, Error> {
        let (mut report, budget) = (self.report(Some(model)), self.budget());
        let problem = self.load_model(model, &budget)?;
        Solver::new(&problem, self).validate(&budget)?;
        self.require_specs(&problem, model)?;
        let is_linear = |spec: &Spec| matches!(spec.property, Property::Temporal(_) | Property::Invariant(_));
        let is_asked_for = !self.names.is_empty() || !self.formulas.is_empty() || !problem.specs.iter().any(is_linear);
        if let Some(spec) = problem.specs.iter().find(|spec| is_asked_for && !is_linear(spec)) {
            return Err(problem.error(Diagnostic::error(spec.span, "CTL, PSL and COMPUTE specs are not exported")));
        }
        let text = guarded(|| Ok(problem.plain_smv(&budget)?)).map_err(Failure::into_error)?;
        self.warn(&mut report, problem.warnings);
        report.stats = budget.progress().take();
        report.finding = Finding::Text("smv", text);
        Ok(report)
    }
}

impl Problem {
    fn plain_smv(&self, budget: &Budget) -> Result<String, Stop> {
        budget.phase("exporting");
        let printer = SmvText::new(&self.model);
        let invariants = self.specs.iter().filter_map(|spec| spec.invariant()).map(|invariant| invariant.expr);
        let mut text = printer.module(&invariants.collect_vec());
        let (prefix, atom_text) = (printer.unused_prefix(), |atom| printer.expr(self.model.atom(atom).expr));
        let selector = format!("{prefix}_pick");
        let (mut sections, mut testers) = (String::new(), 0);
        for (spec, name) in self.specs.iter().zip(flat_names(&self.specs)) {
            let subject = self.subject(spec);
            let label = name.as_deref().map_or(subject.logic.into(), plain);
            let name = name.map(|name| format!("NAME {name} := ")).unwrap_or_default();
            sections +=
                &format!("\n-- {} in {}: {}\n", subject.logic.to_uppercase(), subject.instance, subject.formula);
            sections += &match &spec.property {
                Property::Temporal(formula) => {
                    testers += 1;
                    let (guard, own_prefix) = (format!("({selector} = {testers})"), format!("{prefix}{testers}_"));
                    let tester =
                        tester_text(&self.decidable(formula, budget)?, false, &own_prefix, &guard, &atom_text, budget)?;
                    // NuSMV prints a spec's formula and not its name, so the formula carries the name too.
                    let (sections, breaks) = (tester.sections.trim_end(), format!("{own_prefix}breaks_{label}"));
                    format!("{sections}\nDEFINE {breaks} := {guard};\nLTLSPEC {name}!{breaks}\n")
                }
                // Simplification may have removed the `next` that made it speak of steps, and so not of dead ends.
                Property::Invariant(Invariant { expr, over_steps: true }) => {
                    format!("INVARSPEC {name}{} | next({selector}) != {selector}\n", printer.expr(*expr))
                }
                Property::Invariant(invariant) => format!("INVARSPEC {name}{}\n", printer.expr(invariant.expr)),
                Property::Branching(_) | Property::Compute(_) | Property::Unchecked => "-- Not exported.\n".into(),
            };
        }
        text += "\n-- Picks a tester, or none if it is 0. A temporal spec holds iff no fair path picks its tester.\n";
        text += &format!("VAR {selector} : 0..{};\nASSIGN next({selector}) := {selector};\n", testers.max(1));
        Ok(text + &sections)
    }

    pub(super) fn decidable(&self, formula: &Formula, budget: &Budget) -> Result<Formula, Stop> {
        let Formula::Dhs(dhs) = formula else { return Ok(formula.clone()) };
        let exact = remove_bounded_constraints(dhs, budget)?;
        match undecidable_constraints(&exact).first() {
            Some(culprit) => Err(self.undecidable(culprit)),
            None => Ok(Formula::Dhs(exact)),
        }
    }
}

/// A name of its own for each named spec. Those of `main` keep theirs. One of an instance moves to `main`, so it takes
/// the instance's name in front, as in `p_1_safe`, and a number behind if that is taken.
fn flat_names(specs: &[Spec]) -> Vec<Option<String>> {
    let (mut names, mut taken) = (vec![None; specs.len()], FxHashSet::default());
    for (index, spec) in specs.iter().enumerate().sorted_by_key(|(_, spec)| spec.instance != "main") {
        let Some(name) = &spec.name else { continue };
        let wanted = match plain(&format!("{}.{name}", spec.instance)) {
            _ if spec.instance == "main" => name.clone(),
            flat if flat.starts_with(|first: char| first.is_ascii_alphabetic()) => flat,
            flat => format!("spec_{flat}"),
        };
        let numbered = (2_usize..).map(|number| format!("{wanted}_{number}"));
        names[index] = [wanted.clone()].into_iter().chain(numbered).find(|name| taken.insert(name.clone()));
    }
    names
}

fn plain(name: &str) -> String {
    name.split(|symbol: char| !symbol.is_ascii_alphanumeric()).filter(|part| !part.is_empty()).join("_")
}
