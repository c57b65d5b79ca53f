//! Order files, as NuSMV reads them with `-i` and writes them with `-o`.

use super::checker::Checker;
use super::decide::Solver;
use super::problem::Problem;
use crate::budget::Budget;
use crate::outcome::Error;
use crate::symbolic::{IgnoredName, VariableOrder};
use crate::syntax::{Diagnostic, FileId, Span};

/// Ignored names past this many are only counted.
const MAX_IGNORED_SHOWN: usize = 5;

impl Problem {
    /// Takes the order in this text, and warns of the names in it that place nothing.
    pub(super) fn read_order(&mut self, file: FileId) -> Result<(), Error> {
        let (order, ignored) = VariableOrder::read(self.sources.text(file), &self.model);
        let span = |name: &IgnoredName| Span { file, start: name.range.start as u32, end: name.range.end as u32 };
        if let Some(first) = ignored.first().filter(|_| order.is_empty()) {
            let error = Diagnostic::error(span(first), "this order file names no variable of the model");
            return Err(
                self.error(error.with_note("it lists variables or their bits, such as `x` or `x.2`, one on each line"))
            );
        }
        for (shown, name) in (1..).zip(ignored.iter().take(MAX_IGNORED_SHOWN)) {
            let mut warning = Diagnostic::warning("order-file", span(name), &name.message);
            if shown == MAX_IGNORED_SHOWN && ignored.len() > shown {
                warning = warning.with_note(format!("{} more names are ignored", ignored.len() - shown));
            }
            self.warnings.push(self.message(warning, None));
        }
        self.order = order;
        Ok(())
    }
}

impl Checker {
    /// The order that a solver has come to, if it was asked for. Time that has run out does not prevent this.
    pub(super) fn final_order(&self, solver: &mut Solver) -> Option<String> {
        let order = self
            .keeps_order
            .then(|| solver.guarded(|solver| Ok(solver.portfolio.diagrams().order(&Budget::default())?)))?;
        Some(order.ok()?.text(&solver.problem.model))
    }
}
