//! The texts of a `bound` command, loaded with one value of the parameter after another.

use crate::budget::Budget;
use crate::check::checker::Checker;
use crate::check::decide::Solver;
use crate::check::problem::{Problem, Refusal};
use crate::check::texts::Texts;
use crate::elaborate::Request;
use crate::model::{ExprId, Spec};

pub struct Family<'a> {
    pub checker: &'a Checker,
    pub texts: Texts,
    pub request: Request,
    pub parameter: &'a str,
}

impl Family<'_> {
    pub fn load(&self, value: i64, budget: &Budget) -> Result<Problem, Refusal> {
        let mut request = Request { parameter: Some(self.parameter.into()), ..self.request.clone() };
        request.defines.retain(|(name, _)| name != self.parameter);
        request.defines.push((self.parameter.into(), value));
        self.texts.load(&request, &self.checker.names, budget)
    }

    /// As `load`, if the result's formulas can be put to the engine of `base`.
    pub fn load_alike(&self, base: &Problem, value: i64, budget: &Budget) -> Option<Problem> {
        self.load(value, budget).ok().filter(|problem| reads_the_same(problem, base))
    }

    /// The value that the texts or a `-D` give the parameter.
    pub fn given_value(&self, budget: &Budget) -> Option<i64> {
        let as_written = self.texts.load(&self.request, &self.checker.names, budget).ok()?;
        as_written.constants.into_iter().find(|(name, _)| name == self.parameter).map(|(_, value)| value)
    }

    /// Works on `problem` with the solver of the first value where it can, since that one has explored the model.
    pub fn with_solver<T>(
        &self,
        first: &mut Solver,
        problem: &Problem,
        budget: &Budget,
        work: impl FnOnce(&mut Solver) -> T,
    ) -> Result<T, Refusal> {
        if reads_the_same(problem, first.problem) {
            return Ok(work(first));
        }
        let mut solver = Solver::new(problem, self.checker);
        solver.validate(budget)?;
        Ok(work(&mut solver))
    }
}

/// Whether the specs of `problem` mean the same when their atoms and expressions are looked up in `base`.
fn reads_the_same(problem: &Problem, base_problem: &Problem) -> bool {
    let (model, base) = (&problem.model, &base_problem.model);
    let invariants = problem.specs.iter().filter_map(Spec::invariant).map(|invariant| invariant.expr);
    let of_ctl = problem.specs.iter().filter_map(|spec| spec.ctl_invariant).map(|invariant| invariant.expr);
    let defines = problem.specs.iter().flat_map(|spec| &spec.defines).map(|define| define.expr);
    let read = invariants.chain(of_ctl).chain(defines).chain(problem.negated_premises.values().copied());
    let atoms = || model.atoms.iter().map(|atom| atom.expr);
    let hazards = || model.hazards.iter().map(|hazard| hazard.occurs);
    let is_same = |id: ExprId| {
        id.index() < base.exprs.size()
            && (&model.exprs[id], model.exprs.type_of(id)) == (&base.exprs[id], base.exprs.type_of(id))
    };
    problem.negated_premises == base_problem.negated_premises
        && atoms().eq(base.atoms.iter().map(|atom| atom.expr))
        && hazards().eq(base.hazards.iter().map(|hazard| hazard.occurs))
        && model.symbols == base.symbols
        && model.exprs.below(atoms().chain(hazards()).chain(read)).into_iter().all(is_same)
}
