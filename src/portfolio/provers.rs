//! The strategies that leave a witness. Each proves the task again on its circuit, and then checks its own
//! certificate, so a proof that is slow to check loses to one that is quick.

use std::cell::RefCell;

use itertools::Itertools;

use super::Portfolio;
use super::strategies::{LEMMAS, REFINING, about};
use super::strategy::{Bid, Family, Strategy};
use super::task::{Answer, Question, Task};
use crate::budget::{Budget, Stop, StopCode};
use crate::circuit::aiger::Form;
use crate::circuit::{self, Circuit, Lit, ModelCircuit};
use crate::cut::{Oracle, comparisons_cut, find_refining};
use crate::model::{ExprId, Model};
use crate::proof::{self, Certificate, Ranking, Rejection};
use crate::sat::{self, Method, Proof, Reduction, Search};
use crate::symbolic::{Cone, Engine, Watcher};
use crate::trace::Lasso;
use crate::tuning::Tuning;

/// The lemmas of an inductive invariant. With no ranking they exclude the bad states.
struct Argument {
    lemmas: Vec<Lit>,
    ranking: Option<Ranking>,
}

/// `None` if the circuit has a run that the form forbids.
type Proved = Result<Option<Argument>, Stop>;

/// A task with its circuit, to which a prover adds its gates and latches.
struct Goal<'a> {
    task: &'a Task,
    built: ModelCircuit,
    form: Form,
    budget: &'a Budget,
}

/// They have the names of the strategies whose proofs they repeat.
const fn provers<const JUSTICE: bool>() -> [Strategy; 6] {
    let (symbolic, sat) = (Family::Symbolic, Family::Sat);
    [
        Strategy {
            name: "bdd",
            family: symbolic,
            bid: |_| Some(Bid::new(Bid::LIKELY, 50)),
            run: |task, engine, budget| {
                certify(task, JUSTICE, budget, |goal| goal.by_reached_states(engine, &task.question))
            },
        },
        Strategy {
            name: "zones",
            family: symbolic,
            bid: |task| has_timers(&task.engine(), &task.model, &task.question).then(|| Bid::new(2 * Bid::LIKELY, 10)),
            run: |task, engine, budget| certify(task, JUSTICE, budget, |goal| goal.by_zones(engine, &task.question)),
        },
        Strategy {
            name: REFINING.name,
            family: symbolic,
            bid: REFINING.bid,
            run: |task, _, budget| certify(task, JUSTICE, budget, Goal::by_cut),
        },
        Strategy {
            name: "ic3",
            family: sat,
            bid: |_| Some(Bid::new(Bid::LIKELY, 50)),
            run: |task, _, budget| certify(task, JUSTICE, budget, |goal| goal.by_clauses(Method::KLiveness, goal.form)),
        },
        Strategy {
            run: |task, _, budget| certify(task, JUSTICE, budget, |goal| goal.by_clauses(Method::Lemmas, Form::Bad)),
            ..LEMMAS
        },
        Strategy {
            name: "unrolling",
            family: sat,
            bid: |_| Some(Bid::new(Bid::LIKELY / 4, 200)),
            run: |task, _, budget| certify(task, JUSTICE, budget, Goal::by_induction),
        },
    ]
}

static OF_BAD_STATES: [Strategy; 6] = provers::<false>();
static OF_JUSTICE: [Strategy; 6] = provers::<true>();

impl Question {
    /// For a `Trace` or a `Violation`.
    pub fn circuit(&self, model: &Model, tuning: Tuning, budget: &Budget) -> Result<ModelCircuit, Stop> {
        let question = match *self {
            Question::Trace(ref formula, wanted) => circuit::Question::Trace(formula, wanted),
            Question::Violation(invariant) => circuit::Question::Violation(invariant),
            _ => unreachable!("only paths have certificates"),
        };
        ModelCircuit::new(model, question, tuning, budget)
    }
}

impl Portfolio<'_> {
    /// A checked certificate that a `Trace` or a `Violation` has no answer, or `None` if it has one.
    /// The strategy that is `favoured` goes first, if it leaves witnesses.
    pub fn certify(
        &mut self,
        question: &Question,
        favoured: Option<&'static str>,
        budget: &Budget,
    ) -> Result<Option<Certificate>, Stop> {
        let (family, favourite, winner) = (self.family, self.favourite, self.winner);
        let is_chosen =
            |prover: &Strategy| family.is_none_or(|family| family == prover.family || family == Family::Explicit);
        let certificate = self.certify_by(is_chosen, question, favoured, budget);
        (self.favourite, self.winner) = (favourite, winner);
        certificate
    }

    #[cfg(test)]
    pub fn certify_alone(
        &mut self,
        name: &str,
        question: &Question,
        budget: &Budget,
    ) -> Result<Option<Certificate>, Stop> {
        self.certify_by(|prover| prover.name == name, question, None, budget)
    }

    fn certify_by(
        &mut self,
        is_chosen: impl Fn(&Strategy) -> bool,
        question: &Question,
        favoured: Option<&'static str>,
        budget: &Budget,
    ) -> Result<Option<Certificate>, Stop> {
        let forms: &[_] = match question.circuit(self.model, self.tuning, budget)?.form()? {
            _ if matches!(question, Question::Violation(_)) => &[&OF_BAD_STATES],
            Form::Bad => &[&OF_BAD_STATES, &OF_JUSTICE],
            Form::Justice => &[&OF_JUSTICE],
        };
        for &provers in forms {
            let provers = provers.iter().filter(|prover| is_chosen(prover));
            self.favourite = favoured;
            let in_order = provers.sorted_by_key(|prover| Some(prover.name) != favoured);
            if let Answer::Certificate(certificate) = self.race(question.clone(), false, in_order, budget)? {
                return Ok(Some(certificate));
            }
        }
        Ok(None)
    }
}

fn certify<'a>(
    task: &'a Task,
    justice: bool,
    budget: &'a Budget,
    prove: impl FnOnce(&mut Goal<'a>) -> Proved,
) -> Result<Answer, Stop> {
    let (built, form) =
        (task.question.circuit(&task.model, task.tuning, budget)?, if justice { Form::Justice } else { Form::Bad });
    let (model, mut goal) = (built.file(&task.model, form), Goal { task, built, form, budget });
    let Some(Argument { lemmas, ranking }) = prove(&mut goal)? else { return Ok(Answer::Exists) };
    let ranking = ranking.unwrap_or_else(|| Ranking::flat(if justice { goal.built.circuit.justice.len() } else { 0 }));
    let witness = proof::witness(goal.built.circuit, lemmas, &ranking).write(&Default::default());
    let certificate = Certificate { model, witness };
    match proof::check(&certificate, budget) {
        Ok(()) => Ok(Answer::Certificate(certificate)),
        Err(Rejection::Stopped(stop)) => Err(stop),
        Err(Rejection::Invalid(why)) => panic!("a certificate failed its check: {why}"),
    }
}

fn has_timers(engine: &Engine, model: &Model, question: &Question) -> bool {
    matches!(question, Question::Trace(formula, _) if engine.has_long_bounds(formula))
        || engine.has_timers(&question.roots(model).unwrap_or_default())
}

/// It keeps the last model that it was asked about.
struct Remembering<'a>(&'a Task, RefCell<(Model, Vec<ExprId>)>);

impl Oracle for Remembering<'_> {
    fn find(&self, model: Model, roots: &[ExprId], budget: &Budget) -> Result<Option<Lasso>, Stop> {
        self.1.replace((model.clone(), roots.to_vec()));
        self.0.find(model, roots, budget)
    }

    fn accepts(&self, model: &Model, roots: &[ExprId], path: &Lasso, budget: &Budget) -> Result<bool, Stop> {
        self.0.accepts(model, roots, path, budget)
    }
}

impl Goal<'_> {
    /// Lends the circuit's tester out, so that `work` can add to the circuit.
    fn observed<T>(&mut self, question: &Question, work: impl FnOnce(Watcher, &mut ModelCircuit) -> T) -> T {
        let tester = self.built.tester.take();
        let result = match (question, &tester) {
            (&Question::Violation(invariant), _) => work(Watcher::Invariant(invariant), &mut self.built),
            (_, tester) => work(Watcher::Tester(tester.as_ref().expect("a formula has a tester")), &mut self.built),
        };
        self.built.tester = tester;
        result
    }

    /// `question` is the task's, about the engine's model.
    fn by_reached_states(&mut self, engine: &mut Engine, question: &Question) -> Proved {
        let (ranks_states, budget) = (self.form == Form::Justice, self.budget);
        let found =
            self.observed(question, |observer, built| engine.reached_invariant(observer, built, ranks_states, budget))?;
        Ok(found.map(|(reached, ranking)| Argument { lemmas: vec![reached], ranking }))
    }

    fn by_zones(&mut self, engine: &mut Engine, question: &Question) -> Proved {
        let budget = self.budget;
        let lemmas =
            self.observed(question, |observer, built| engine.timed(budget, |timed| timed.invariant(observer, built)))?;
        Ok(Some(Argument { lemmas: lemmas.ok_or_else(|| Stop::limit("zones yield no invariant"))?, ranking: None }))
    }

    /// An invariant of a coarser model is one of the whole, once its free variables are the comparisons again.
    fn by_cut(&mut self) -> Proved {
        let Task { ref model, ref question, tuning, .. } = *self.task;
        let (roots, oracle) = (question.roots(model).unwrap_or_default(), Remembering(self.task, RefCell::default()));
        if find_refining(model, &roots, &oracle, tuning, self.budget)?.is_some() {
            return Ok(None);
        }
        let (coarse, coarse_roots) = oracle.1.into_inner();
        let (mut engine, question) = (Engine::new(&coarse, tuning), about(question, &coarse_roots));
        self.built.add_truths(model, &comparisons_cut(model, &roots, tuning), self.budget)?;
        let by_zones = has_timers(&engine, &coarse, &question).then(|| self.by_zones(&mut engine, &question));
        let argument = match by_zones {
            None | Some(Err(Stop { code: StopCode::Limit, .. })) => self.by_reached_states(&mut engine, &question)?,
            Some(found) => found?,
        };
        let mut argument = argument.ok_or_else(|| Stop::limit("the cut model has a bad state"))?;
        // What is left out must still keep to its ranges, or it could lead the rest out of theirs.
        argument.lemmas.extend(self.built.in_domains(model, Cone::of(model, roots).variables(), self.budget)?);
        Ok(Some(argument))
    }

    fn by_clauses(&mut self, method: Method, form: Form) -> Proved {
        let built = &mut self.built;
        let (justice, latches) = (built.circuit.justice.clone(), built.circuit.latches.len());
        built.circuit.justice.retain(|_| form == Form::Justice);
        let answer = Search::new(method, self.task.tuning, self.budget).unheard().decide(&self.task.model, built)?;
        let sat::Answer::Proof(mut proof) = answer else { return Ok(None) };
        let (lemmas, Proof { circuit, reduction, depth, .. }) = (proof.invariant(), *proof);
        built.circuit = Circuit { justice, ..circuit };
        let ranking = match reduction {
            Reduction::None => None,
            Reduction::Rounds(rounds) => Some(Ranking::of_rounds(&mut built.circuit, latches, rounds)),
            Reduction::SavedState => return Err(Stop::limit("a saved state yields no ranking")),
        };
        Ok(Some(Argument { lemmas: proof::over_several_steps(&mut built.circuit, lemmas, depth), ranking }))
    }

    /// It can only show that there is no bad run, which is enough in either form.
    fn by_induction(&mut self) -> Proved {
        let argument = self.by_clauses(Method::Unrolling, Form::Bad)?;
        argument.map(Some).ok_or_else(|| Stop::limit("a bad state is reachable"))
    }
}
