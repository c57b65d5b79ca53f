//! What a strategy is asked, and what it answers.

use std::sync::Arc;

use num_bigint::BigUint;

use super::strategy::Bid;
use crate::bits::width;
use crate::budget::{Budget, Stop};
use crate::cut::is_wide;
use crate::logic::ctl::{Compute, Ctl};
use crate::logic::{Dag, Formula, Ltl, Node, Rooted};
use crate::model::{Domain, ExprId, Invariant, Model, Valuation};
use crate::symbolic::{Engine, VariableOrder};
use crate::trace::branching::{Demonstration, Measurement};
use crate::trace::{Effort, Lasso, ReplayError, evaluate, replay, replay_violation};
use crate::tuning::Tuning;

/// From so many bits on, diagrams seldom hold the reachable states.
const WIDE: usize = 256;
/// The same for words, which mostly hold data.
const WIDE_WORDS: usize = 64;
/// Control may have so many wide numbers, such as the index of a process.
const FEW_NUMBERS: usize = 2;

#[derive(Clone, Debug)]
pub enum Question {
    /// A fair lasso on which the formula has this value.
    Trace(Formula, bool),
    /// A finite path that breaks the invariant.
    Violation(Invariant),
    /// A finite path to a state with no successor.
    Deadlock,
    /// Any fair lasso.
    FairPath,
    /// Why a CTL formula fails: a demonstration, or a trace for `Task::linear`. If it is `AG p`, p may be given.
    Branching(Rooted<Ctl>, Option<Invariant>),
    Compute(Compute),
    /// The number of reachable states.
    Count,
    /// The hazards that can occur. Every other question presumes that there is none.
    Hazards,
}

#[derive(Debug)]
pub enum Answer {
    /// It is proved that there is no such trace.
    Nothing,
    /// It is proved that there is one. Only a task that wants no trace takes this.
    Exists,
    Trace(Lasso),
    /// As `Nothing`, from one of the `provers`.
    Certificate(crate::proof::Certificate),
    Demonstration(Demonstration),
    Measurement(Measurement),
    Count(BigUint),
    /// The index of each, with values for the variables that it reads.
    Hazards(Vec<(usize, Valuation)>),
}

impl From<Option<Lasso>> for Answer {
    fn from(found: Option<Lasso>) -> Answer {
        found.map_or(Answer::Nothing, Answer::Trace)
    }
}

impl From<bool> for Answer {
    fn from(exists: bool) -> Answer {
        if exists { Answer::Exists } else { Answer::Nothing }
    }
}

impl Answer {
    /// For a question that asks for a trace.
    pub fn into_trace(self) -> Option<Lasso> {
        match self {
            Answer::Nothing => None,
            Answer::Trace(lasso) => Some(lasso),
            _ => unreachable!("a trace was asked for"),
        }
    }
}

impl Question {
    pub fn any_trace() -> Question {
        let mut dag = Dag::<Ltl>::default();
        Question::Trace(Formula::Ltl(Rooted { root: dag.add(Node::Const(true)), dag }), true)
    }

    pub(super) fn is_about_the_model(&self) -> bool {
        matches!(self, Question::Deadlock | Question::Count | Question::Hazards)
    }

    /// Whether this is a path of the model, and what a `Trace` or a `Violation` asks for.
    pub fn is_answered_by(&self, model: &Model, path: &Lasso, budget: &Budget) -> Result<bool, Stop> {
        let replayed = match self {
            &Question::Violation(invariant) => replay_violation(model, invariant, path, budget),
            _ => replay(model, path, budget),
        };
        match (replayed, self) {
            (Err(ReplayError::Stopped(stop)), _) => Err(stop),
            (Ok(()), Question::Trace(formula, wanted)) => {
                Ok(evaluate(model, formula, path, Effort::Replay, budget)? == *wanted)
            }
            (replayed, _) => Ok(replayed.is_ok()),
        }
    }

    /// The expressions that a question about paths reads. `None` for any other.
    pub fn roots(&self, model: &Model) -> Option<Vec<ExprId>> {
        match self {
            Question::Trace(formula, _) => {
                Some(formula.atoms().into_iter().map(|atom| model.atom(atom).expr).collect())
            }
            Question::Violation(invariant) => Some(vec![invariant.expr]),
            Question::Deadlock | Question::FairPath => Some(Vec::new()),
            Question::Branching(..) | Question::Compute(_) | Question::Count | Question::Hazards => None,
        }
    }
}

#[derive(Clone)]
pub struct Task {
    pub model: Arc<Model>,
    pub question: Question,
    pub wants_trace: bool,
    pub tuning: Tuning,
    pub order: VariableOrder,
    /// The first strategy's variable order was sifted for earlier questions, and may be ruinous for this one.
    pub is_worn: bool,
}

impl Task {
    /// One that has done no work yet.
    pub fn engine(&self) -> Engine<'_> {
        Engine::new(&self.model, self.tuning).with_order(self.order.clone())
    }

    pub fn is_wide(&self) -> bool {
        self.model.variables.iter().map(|variable| width(&variable.domain)).sum::<usize>() >= WIDE
    }

    /// Whether the model looks like hardware: only bits and words, and many of them.
    pub fn is_design(&self) -> bool {
        let domains = || self.model.variables.iter().map(|variable| &variable.domain);
        let word_bits: usize = domains().filter(|domain| matches!(domain, Domain::Word(_))).map(width).sum();
        domains().all(|domain| matches!(domain, Domain::Bool | Domain::Word(_)))
            && (self.is_wide() || word_bits >= WIDE_WORDS)
    }

    /// The share of the first strategy. On a model of control alone, it is more than all its unlikely rivals have.
    pub fn main_share(&self) -> u64 {
        let numbers = self.model.variables.iter().filter(|variable| is_wide(variable, self.tuning));
        let is_control = numbers.count() <= FEW_NUMBERS && !self.is_design() && !self.engine().has_large_counter();
        if is_control { 8 * Bid::LIKELY } else { Bid::LIKELY }
    }

    /// The same task as a `Trace` or a `Violation`, for a strategy that declines it as it stands.
    pub fn linear(&self) -> Option<Task> {
        let question = match &self.question {
            Question::FairPath => Question::any_trace(),
            Question::Branching(..) if !self.tuning.linear_ctl => return None,
            // Otherwise the bad state may be on no trace, and then CTL does not see it.
            &Question::Branching(ref formula, Some(invariant))
                if formula.demand_everywhere().is_some() && self.model.has_no_dead_end() =>
            {
                Question::Violation(invariant)
            }
            Question::Branching(formula, _) => Question::Trace(formula.linear_reading()?, false),
            _ => return None,
        };
        Some(Task { question, model: Arc::clone(&self.model), order: self.order.clone(), ..*self })
    }
}
