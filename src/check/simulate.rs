//! `simulate`.

use super::checker::{Checker, Source};
use super::decide::Solver;
use super::problem::{Problem, Refusal};
use super::texts::Texts;
use crate::budget::Budget;
use crate::logic::{Formula, conjunction};
use crate::model::{Property, Spec};
use crate::outcome::{Error, Failure, Outcome, Report, Subject, Verdict, Witness};
use crate::portfolio::random_run;
use crate::syntax::Diagnostic;
use crate::trace::{Block, Lasso};

const MAX_STEPS: u64 = 1_000_000;

impl Checker {
    /// Gives a fair run of the model that takes at least `steps` steps before its loop. It is drawn at random, the
    /// same for one `seed`. If formulas or specs are selected, it is instead a run on which they all hold.
    /// The one outcome is `sat` with the run, or `unsat` if there is none.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source, Verdict};
    ///
    /// let model = Source::new("m.smv", "MODULE main VAR busy : boolean;");
    /// let checker = Checker::new().formula(Source::new("formula", "sometime(maximal(busy) & len = 5)"));
    /// let report = checker.simulate(&model, 10, 0)?;
    /// assert_eq!(report.outcomes()[0].verdict(), Verdict::Sat);
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn simulate(&self, model: &Source, steps: u64, seed: u64) -> Result<Report, Error> {
        if steps > MAX_STEPS {
            let message = format!("a run of {steps} steps passes the limit of {MAX_STEPS} for `simulate`");
            return Err(Texts::default().error(Diagnostic::error(None, message)));
        }
        let budget = self.budget();
        let mut report = self.report(Some(model));
        let problem = match Refusal::sort(self.load_model(model, &budget))? {
            Ok(problem) => problem,
            Err(failure) => return Ok(self.unloaded(report, &failure)),
        };
        let wishes = if self.formulas.is_empty() && self.names.is_empty() { &[] } else { &problem.specs[..] };
        let wish = wished_for(&problem, wishes)?;
        let mut solver = Solver::new(&problem, self);
        let validity = Refusal::sort(solver.validate(&budget))?;
        self.warn(&mut report, problem.warnings.iter().cloned());
        let search =
            validity.and_then(|()| solver.guarded(|solver| find_run(solver, wish.as_ref(), steps, seed, &budget)));
        let outcome = Outcome::of_search(subject(&problem, wishes, seed), search, [Verdict::Sat, Verdict::Unsat]);
        let mut outcome = solver.credited(outcome);
        if outcome.verdict == Verdict::Unsat {
            outcome.messages.extend(solver.no_trace_warning(&budget).ok().flatten());
        }
        outcome.stats = budget.progress().take();
        self.deliver(&mut report, outcome);
        Ok(report)
    }
}

/// The conjunction of the specs, if there are any.
fn wished_for(problem: &Problem, specs: &[Spec]) -> Result<Option<Formula>, Error> {
    let mut all: Option<Formula> = None;
    for spec in specs {
        let refusal = |why: &str| problem.error(Diagnostic::error(spec.span, why));
        let Property::Temporal(formula) = &spec.property else {
            return Err(refusal("`simulate` needs a formula about one run, in DHS, hybrid logic or LTL"));
        };
        all = Some(match all {
            Some(earlier) => {
                conjunction(&earlier, formula).ok_or_else(|| refusal("`simulate` needs formulas of one logic"))?
            }
            None => formula.clone(),
        });
    }
    Ok(all)
}

fn subject(problem: &Problem, specs: &[Spec], seed: u64) -> Subject {
    let mut subjects = specs.iter().map(|spec| problem.subject(spec));
    let Some(first) = subjects.next() else {
        let formula = format!("a random run, with seed {seed}");
        return Subject { instance: "main".into(), logic: "dhs", formula, ..Subject::default() };
    };
    subjects.fold(first, |all, next| Subject {
        name: None,
        place: None,
        formula: format!("({}) & ({})", all.formula, next.formula),
        ..all
    })
}

fn find_run(
    solver: &mut Solver,
    wish: Option<&Formula>,
    steps: u64,
    seed: u64,
    budget: &Budget,
) -> Result<Option<Witness>, Failure> {
    let problem = solver.problem;
    let witness = match wish {
        Some(formula) => solver
            .find_trace(formula, true, budget)?
            .map(|lasso| Witness::of_formula(problem, formula, true, lasso, budget)),
        None => {
            random_run(&mut solver.portfolio, steps, seed, budget)?.map(|run| Witness::of_model(problem, run, budget))
        }
    };
    Ok(witness.transpose()?.map(|witness| Witness { lasso: unrolled(witness.lasso, steps), ..witness }))
}

/// The same word, with whole turns of the loop moved into the prefix until that has `steps` steps.
fn unrolled(mut lasso: Lasso, steps: u64) -> Lasso {
    let turns = steps.saturating_sub(lasso.prefix_length()).div_ceil(lasso.cycle_length());
    if turns == 1 {
        lasso.prefix.extend(lasso.cycle.iter().cloned());
    } else if turns > 1 {
        let turn = (lasso.prefix_length()..lasso.length()).filter_map(|step| Some(lasso.state(step)?.to_vec()));
        let block = Block::flat(turns, turn.collect());
        lasso.prefix.push(block);
    }
    lasso
}
