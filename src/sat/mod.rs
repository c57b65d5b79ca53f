//! The SAT engine: questions about a model, answered on its `circuit` with no set of reachable states.
//!
//! Every question comes down to whether some circuit has a bad run (`safety`), which `unrolling` or `ic3` decides on a
//! simplified copy, or lemmas from `guess` prove. A proof is checked on the circuit as it was given, with a fresh solver, before it counts.

mod cnf;
mod deadlock;
mod frames;
mod guess;
mod hazards;
mod ic3;
mod liveness;
mod proof;
mod random;
mod safety;
mod solver;
mod traces;
mod unrolling;

pub use hazards::hazards;
pub use proof::{Proof, Reduction};
pub use safety::Answer;

use crate::budget::{Budget, Stop};
use crate::circuit::{ModelCircuit, Question};
use crate::model::Model;
use crate::trace::Lasso;
use crate::tuning::Tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Bounded unrolling, and k-induction beside it. A fair path is found by a saved state.
    Unrolling,
    /// IC3. A fair path is found or excluded by a saved state.
    Ic3,
    /// IC3, but a fair path is excluded by k-liveness.
    KLiveness,
    /// Lemmas about whole registers are guessed. It finds no path.
    Lemmas,
    /// Random runs. It finds no proof.
    Random,
}

/// One way to answer questions. Its answers presume that no hazard occurs.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    method: Method,
    tuning: Tuning,
    budget: &'a Budget,
    /// The steps of a run are those of a violation, so it is worth saying how many have none.
    counts_steps: bool,
}

impl<'a> Search<'a> {
    pub fn new(method: Method, tuning: Tuning, budget: &'a Budget) -> Search<'a> {
        Search { method, tuning, budget, counts_steps: true }
    }

    /// The path that the question asks for, or `None` if there is proved to be none.
    pub fn find(self, model: &Model, question: Question) -> Result<Option<Lasso>, Stop> {
        let built = ModelCircuit::new(model, question, self.tuning, self.budget)?;
        let answer = match question {
            Question::Deadlock => self.find_deadlock(model, &built)?,
            _ => self.decide(model, &built)?,
        };
        let Answer::Run(run) = answer else { return Ok(None) };
        self.budget.found();
        traces::lasso(model, &built, &run, self.budget).map(Some)
    }

    /// Answers the question that a circuit of the model puts.
    pub fn decide(self, model: &Model, built: &ModelCircuit) -> Result<Answer, Stop> {
        if self.method == Method::Lemmas {
            return self.guess(model, built);
        }
        match self.find_bad_run(&built.circuit)? {
            Answer::Run(run) if !built.circuit.justice.is_empty() => self.find_fair_run(&built.circuit, &run),
            answer => Ok(answer),
        }
    }

    /// This search, for a question whose depth says nothing about the model's.
    pub fn unheard(self) -> Search<'a> {
        Search { counts_steps: false, ..self }
    }

    /// Records that no run is bad within so many steps, and what the search holds.
    fn report(self, depth: usize, variables: usize, clauses: usize) {
        self.budget.progress().advance(1, variables, clauses);
        if self.counts_steps {
            self.budget.progress().clear(depth as u64);
        }
    }
}
