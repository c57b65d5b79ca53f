//! `translate`.

use super::checker::{Checker, Source, Target};
use super::modelless::formula_of;
use super::texts::Texts;
use crate::elaborate::Universe;
use crate::logic;
use crate::outcome::{Error, Failure, Finding, Report, guarded};

impl Checker {
    /// Translates a formula by the paper's constructions. [`Report::output`] has the result.
    ///
    /// ```
    /// use dhs_sym::{Checker, Logic, Source, Target, Verdict};
    ///
    /// let report = Checker::new().translate(&Source::new("formula", "<A>(p & <B> !p)"), Target::Chl)?;
    /// let hybrid = Source::new("translation", report.output().unwrap());
    /// assert_eq!(Checker::new().logic(Logic::Chl).sat(&hybrid)?.outcomes()[0].verdict(), Verdict::Unsat);
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn translate(&self, formula: &Source, target: Target) -> Result<Report, Error> {
        let (mut texts, budget) = (Texts::default(), self.budget());
        let request = texts.request(self, Universe::Requirements, [formula])?;
        let problem = texts.load(&request, &[], &budget)?;
        let target = match target {
            Target::Dhs => logic::Target::Dhs,
            Target::Chl => logic::Target::Chl,
            Target::Schl => logic::Target::Schl,
            Target::Chl2 => logic::Target::Chl2,
            Target::Mnf => logic::Target::Mnf,
        };
        budget.phase("translating");
        let text = guarded(|| {
            let translated = logic::translate(formula_of(&problem.specs[0]), target, &budget)?;
            Ok(translated.to_text(&|atom| problem.model.atom(atom).text.clone())?)
        });
        let mut report = self.report(None);
        report.finding = Finding::Text("formula", text.map_err(Failure::into_error)?);
        self.warn(&mut report, problem.warnings);
        report.stats = budget.progress().take();
        Ok(report)
    }
}
