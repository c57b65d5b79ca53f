//! A duration within a window, where both constants are large. The plain search can take these too, with a step for
//! each point of the window, so this one gives way wherever that is the cheaper.

use super::case::{Case, GaveWay, reroot, within_limits};
use crate::bdd::{OrHalt, catch};
use crate::logic::weighted::{Split, Target, split};
use crate::logic::{Formula, Node};
use crate::symbolic::session::Session;
use crate::trace::Lasso;

/// If a window or its duration is smaller than this, a counter for it is as fast.
const LEAST_WINDOW: i64 = 32;
/// About what one case costs, in steps of the plain search, which takes many cases at once.
const STEPS_PER_CASE: u64 = 8;

impl Session<'_> {
    /// As `find_trace`, with windows as longest paths.
    pub(in crate::symbolic) fn find_weighing(&mut self, formula: &Formula, wanted: bool) -> Option<Lasso> {
        match self.windows(formula, wanted).map(|split| self.find_in_windows(split)) {
            Some(Ok(answer)) => answer,
            Some(Err(GaveWay)) | None => self.find_trace(formula, wanted),
        }
    }

    /// The formula's windows, if it has any that are worth a search of their own.
    fn windows(&self, formula: &Formula, wanted: bool) -> Option<Split> {
        let (Formula::Dhs(formula), true) = (formula, self.tuning.weights) else { return None };
        let (least, steps_per_case) = if self.tuning.eager { (1, 0) } else { (LEAST_WINDOW, STEPS_PER_CASE) };
        let split = split(formula, wanted, Target::Windows { least }, &self.manager().budget());
        within_limits(split).or_halt().filter(|split| {
            split.cases.iter().any(|(_, measure)| measure.window() >= steps_per_case * split.cases.len() as u64)
        })
    }

    fn find_in_windows(&mut self, Split { rest, cases, .. }: Split) -> Result<Option<Lasso>, GaveWay> {
        let rest_root = Some(rest.root).filter(|&root| rest.dag[root] != Node::Const(false));
        let mut formula = Formula::Dhs(rest);
        for (root, measure) in &cases {
            let case = Case { formula: reroot(&mut formula, *root), measure, is_optional: true };
            let found = within_limits(catch(|| self.unspoilt(|session| session.find_case(&case)))).or_halt();
            if let Some(lasso) = found.ok_or(GaveWay)?? {
                return Ok(Some(lasso));
            }
        }
        Ok(rest_root.and_then(|root| self.find_weighing(reroot(&mut formula, root), true)))
    }
}
