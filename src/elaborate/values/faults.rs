//! How the faults of operands spread to a result; `model::hazard` gives the rule.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::items::{Scalar, Sort};
use super::store::Values;
use crate::elaborate::diagnostics::Lowered;
use crate::model::{Cause, Expr, ExprId, Fault, Model, Valuation};
use crate::syntax::Span;

impl Values<'_> {
    fn fault(&mut self, occurs: ExprId, cause: impl FnOnce(&Model) -> Cause) -> Option<Fault> {
        if self.model.exprs.as_truth(occurs) == Some(false) {
            return None;
        }
        let cause = cause(&self.model);
        Some(Fault { occurs, cause: self.model.faults.add(cause) })
    }

    /// An error of the operator at `span`. A `{}` in the message stands for `value`.
    pub fn site(
        &mut self,
        occurs: ExprId,
        span: Span,
        value: Option<ExprId>,
        message: impl FnOnce(&Model) -> String,
    ) -> Option<Fault> {
        self.fault(occurs, |model| Cause::Site { span, message: message(model), value })
    }

    pub fn any_fault(&mut self, faults: impl IntoIterator<Item = Option<Fault>>) -> Option<Fault> {
        let faults = faults.into_iter().flatten().collect_vec();
        if faults.len() < 2 {
            return faults.first().copied();
        }
        let occurs = self.exprs().or(faults.iter().map(|fault| fault.occurs));
        self.fault(occurs, |_| Cause::First(faults.iter().map(|fault| (fault.occurs, fault.cause)).collect()))
    }

    /// The fault, but only where all the guards hold.
    pub fn guarded(&mut self, fault: Fault, guards: impl IntoIterator<Item = ExprId>) -> Option<Fault> {
        let occurs = self.exprs().and([fault.occurs].into_iter().chain(guards));
        (self.model.exprs.as_truth(occurs) != Some(false)).then_some(Fault { occurs, ..fault })
    }

    /// The result of an operator that fails whenever an operand does.
    pub fn strict(&mut self, expr: ExprId, sort: Sort, operands: &[Scalar]) -> Scalar {
        Scalar { expr, sort, fault: self.any_fault(operands.iter().map(|operand| operand.fault)) }
    }

    /// NuSMV takes two failures for equal values under `xor`, `<->`, `xnor` and the equality of words. So where both
    /// operands fail, the result does not, and is `cancelled`.
    pub fn cancelling(&mut self, result: Scalar, a: Scalar, b: Scalar, cancelled: ExprId) -> Scalar {
        let (Some(a), Some(b), Some(fault)) = (a.fault, b.fault, result.fault) else { return result };
        let exprs = self.exprs();
        let (both, same) = (exprs.and([a.occurs, b.occurs]), exprs.equal(a.occurs, b.occurs));
        let (expr, only_one) = (exprs.case([(both, cancelled)], result.expr), exprs.not(same));
        Scalar { expr, fault: self.guarded(fault, [only_one]), ..result }
    }

    pub fn also_failing(&mut self, scalar: Scalar, fault: Option<Fault>) -> Scalar {
        Scalar { fault: self.any_fault([scalar.fault, fault]), ..scalar }
    }

    pub fn negation(&mut self, a: Scalar) -> Scalar {
        Scalar { expr: self.exprs().not(a.expr), ..a }
    }

    /// A conjunction, or else a disjunction. An operand that decides it hides the faults of the others.
    pub fn junction(&mut self, is_and: bool, operands: &[Scalar]) -> Scalar {
        let expr = self.exprs().junction(is_and, operands.iter().map(|operand| operand.expr));
        let fault = self.any_fault(operands.iter().map(|operand| operand.fault)).and_then(|fault| {
            let exprs = self.exprs();
            let undecided = operands.iter().map(|operand| {
                let passes = if is_and { operand.expr } else { exprs.not(operand.expr) };
                exprs.or(operand.fault.map(|fault| fault.occurs).into_iter().chain([passes]))
            });
            let undecided = undecided.collect_vec();
            self.guarded(fault, undecided)
        });
        Scalar { expr, fault, sort: Sort::Bool }
    }

    /// One `And` with no `And` directly below it, so that an engine sees every conjunct.
    pub fn flat_conjunction(&mut self, conjuncts: &[Scalar]) -> ExprId {
        let mut pending = conjuncts.iter().rev().map(|conjunct| conjunct.expr).collect_vec();
        let (mut flat, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(expr) = pending.pop() {
            match &self.model.exprs[expr] {
                _ if !seen.insert(expr) => {}
                Expr::And(inner) => pending.extend(inner.iter().rev()),
                _ => flat.push(expr),
            }
        }
        self.exprs().and(flat)
    }

    /// Where no condition holds, the result is the last value, with the fault `gap`.
    pub fn case(&mut self, branches: &[(Scalar, Scalar)], gap: Option<Fault>, sort: Sort) -> Scalar {
        let (last_condition, last) = branches[branches.len() - 1];
        // As in NuSMV, a condition that chooses between equal values is not evaluated, so it cannot fail.
        let differing = branches.iter().rposition(|&(_, value)| value != last).map_or(0, |at| at + 1);
        if last_condition == self.truth(true) && differing + 1 < branches.len() {
            return self.case(&[&branches[..differing], &[(last_condition, last)]].concat(), None, sort);
        }
        let expr = self.exprs().case(branches.iter().map(|(condition, value)| (condition.expr, value.expr)), last.expr);
        let (yes, no) = (self.exprs().truth(true), self.exprs().truth(false));
        let mut outcomes = Vec::new();
        for (condition, value) in branches {
            outcomes.extend(condition.fault.map(|fault| (fault.occurs, Some(Fault { occurs: yes, ..fault }))));
            outcomes.push((condition.expr, value.fault));
        }
        outcomes.push((yes, gap));
        let fails = outcomes.iter().map(|&(condition, fault)| (condition, fault.map_or(no, |fault| fault.occurs)));
        let occurs = self.exprs().case(fails, no);
        let blamed = outcomes.iter().filter_map(|&(condition, fault)| Some((condition, fault?.cause)));
        Scalar { expr, sort, fault: self.fault(occurs, |_| Cause::First(blamed.collect())) }
    }

    /// Makes a fault the model's. One that is certain is reported at once.
    pub fn add_hazard(&mut self, fault: Option<Fault>) -> Lowered<()> {
        let Some(hazard) = fault.map(|fault| self.model.faults.hazard(fault)) else { return Ok(()) };
        if self.model.exprs.as_truth(hazard.occurs) == Some(true) {
            let error = self.model.hazard_error(&hazard, &Valuation::default());
            return Err(self.diag.report(error));
        }
        self.model.hazards.push(hazard);
        Ok(())
    }
}
