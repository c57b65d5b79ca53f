//! Checks that a lasso is a fair path of a model. Each stored step is checked once, however often it repeats.

use super::Lasso;
use crate::budget::{Budget, Stop};
use crate::model::{Condition, Domain, Evaluator, Invariant, Model, State, Value};
use crate::syntax::Span;

/// How a trace departs from its model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Fault {
    pub message: String,
    /// The broken constraint, where it has a place in the text.
    pub span: Option<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReplayError {
    #[error(transparent)]
    Fault(#[from] Fault),
    #[error(transparent)]
    Stopped(#[from] Stop),
}

fn require(holds: bool, span: Option<Span>, message: impl FnOnce() -> String) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault { message: message(), span }) }
}

/// Checks domains, `INIT`, `INVAR` and `TRANS`, and fairness if there is a cycle.
pub fn replay(model: &Model, lasso: &Lasso, budget: &Budget) -> Result<(), ReplayError> {
    check_shape(model, lasso, budget)?;
    let mut fairness = Fairness::new(model);
    let prefix = lasso.prefix_length();
    for (start, block, after) in lasso.seams() {
        let last = block.states.len() - 1;
        let inner = block.states.windows(2).zip(start..).map(|(pair, at)| (at, &pair[0], Some(&pair[1])));
        let wrap = (block.repeat > 1).then(|| (start + last as u64, &block.states[last], Some(&block.states[0])));
        let seam = (start + block.length() - 1, &block.states[last], after);
        for (at, now, next) in inner.chain(wrap).chain([seam]) {
            budget.check()?;
            let mut step = Evaluator::new(model, now, next.map_or(&[], Vec::as_slice));
            if at == 0 {
                check_all(&mut step, &model.init, "an initial condition", at)?;
            }
            check_all(&mut step, &model.invar, "a state constraint", at)?;
            if next.is_some() {
                check_all(&mut step, &model.trans, "a transition constraint", at)?;
            }
            if at >= prefix {
                fairness.observe(&mut step);
            }
        }
    }
    if !lasso.cycle.is_empty() {
        fairness.check()?;
    }
    Ok(())
}

/// Replays a finite path, and checks that its last state breaks the invariant, or its last step if the
/// invariant is over steps.
pub fn replay_violation(model: &Model, invariant: Invariant, path: &Lasso, budget: &Budget) -> Result<(), ReplayError> {
    replay(model, path, budget)?;
    let back = |steps: u64| path.length().checked_sub(steps).and_then(|position| path.state(position));
    let (now, next) = if invariant.over_steps { (back(2), back(1)) } else { (back(1), None) };
    let next = next.map_or(&[][..], Vec::as_slice);
    let broken = now.is_some_and(|now| !Evaluator::new(model, now, next).holds(invariant.expr));
    Ok(require(broken, None, || "the end of the path does not break the invariant".into())?)
}

fn check_all(step: &mut Evaluator, conditions: &[Condition], what: &str, at: u64) -> Result<(), Fault> {
    conditions.iter().try_for_each(|condition| {
        require(step.holds(condition.expr), condition.span, || format!("{what} fails at position {at}"))
    })
}

fn check_shape(model: &Model, lasso: &Lasso, budget: &Budget) -> Result<(), ReplayError> {
    require((1..u64::MAX).contains(&lasso.length()), None, || "the trace is empty or endless".into())?;
    for (start, block) in lasso.blocks() {
        require(block.length() > 0, None, || format!("the block at position {start} is empty"))?;
        for (state, at) in block.states.iter().zip(start..) {
            budget.tick()?;
            check_state(model, state, at)?;
        }
    }
    Ok(())
}

fn check_state(model: &Model, state: &State, at: u64) -> Result<(), Fault> {
    let complete = state.len() == model.variables.len();
    require(complete, None, || format!("the state at position {at} does not give every variable one value"))?;
    model.variables.iter().zip(state).try_for_each(|(variable, value)| {
        let message = || format!("`{}` is outside its type at position {at}", variable.name);
        require(in_domain(&variable.domain, value), None, message)
    })
}

pub(super) fn in_domain(domain: &Domain, value: &Value) -> bool {
    match (domain, value) {
        (Domain::Bool, Value::Bool(_)) => true,
        (Domain::Range { low, high }, Value::Int(number)) => (low..=high).contains(&number),
        (Domain::Enum(values), _) => values.contains(value),
        // What is left above the value bits is the sign: 0, or -1 for a negative number.
        (Domain::Word(word), Value::Word(number)) => {
            let sign = &**number >> (word.width - u32::from(word.signed));
            sign == 0.into() || word.signed && sign == (-1).into()
        }
        _ => false,
    }
}

/// Which fairness conditions the cycle has met so far.
struct Fairness<'a> {
    model: &'a Model,
    justice: Vec<bool>,
    compassion: Vec<(bool, bool)>,
}

impl<'a> Fairness<'a> {
    fn new(model: &'a Model) -> Fairness<'a> {
        let (justice, compassion) = (vec![false; model.justice.len()], vec![(false, false); model.compassion.len()]);
        Fairness { model, justice, compassion }
    }

    fn observe(&mut self, step: &mut Evaluator) {
        for (met, &condition) in self.justice.iter_mut().zip(&self.model.justice) {
            *met = *met || step.holds(condition);
        }
        for (met, &(request, response)) in self.compassion.iter_mut().zip(&self.model.compassion) {
            *met = (met.0 || step.holds(request), met.1 || step.holds(response));
        }
    }

    fn check(&self) -> Result<(), Fault> {
        for (&met, number) in self.justice.iter().zip(1..) {
            require(met, None, || format!("the loop never meets fairness condition {number}"))?;
        }
        self.compassion.iter().zip(1..).try_for_each(|(&(requested, answered), number)| {
            require(answered || !requested, None, || format!("the loop breaks compassion condition {number}"))
        })
    }
}
