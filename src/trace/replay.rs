//! Checks that a lasso is a fair path of a model. A step that repeats is not checked again.
//! A ramp is checked once for each piece on which the model's constraints take the same course.

use super::block::{Block, advanced, placed};
use super::lasso::Lasso;
use super::ramp::{Follower, Probe, Reading};
use crate::budget::{Budget, Stop};
use crate::model::{Condition, Domain, Evaluator, ExprId, Invariant, Model, State, Value, Variable};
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
    let constraints = model.invar.iter().chain(&model.trans).map(|condition| condition.expr);
    let probes: Vec<Probe> = constraints.chain(fairness.conditions.iter().copied()).map(Probe::Expr).collect();
    let mut follower = Follower::new(model, &probes, budget);
    let prefix = lasso.prefix_length();
    for (start, block, after) in lasso.seams() {
        if start == 0 {
            let mut first = Evaluator::new(model, block.first(), &[]);
            check_all(&model.init, "an initial condition", 0, |_, expr| first.holds(expr))?;
        }
        let mut fairness = (start >= prefix).then_some(&mut fairness);
        follower.follow_to(block, after, |before, piece| {
            for (offset, step) in piece.readings() {
                check_step(model, start + before + offset, fairness.as_deref_mut(), step)?;
            }
            Ok::<(), ReplayError>(())
        })?;
        if after.is_none() {
            let (at, last) = (start + block.length() - 1, block.state(block.length() - 1));
            let mut last = Evaluator::new(model, &last, &[]);
            check_all(&model.invar, "a state constraint", at, |_, expr| last.holds(expr))?;
        }
    }
    if !lasso.cycle.is_empty() {
        fairness.check()?;
    }
    Ok(())
}

/// `step` has read `INVAR`, `TRANS` and the fairness conditions, in this order.
fn check_step(model: &Model, at: u64, fairness: Option<&mut Fairness>, step: &Reading) -> Result<(), Fault> {
    check_all(&model.invar, "a state constraint", at, |index, _| step.holds(index))?;
    check_all(&model.trans, "a transition constraint", at, |index, _| step.holds(model.invar.len() + index))?;
    if let Some(fairness) = fairness {
        fairness.observe(|index| step.holds(model.invar.len() + model.trans.len() + index));
    }
    Ok(())
}

/// Replays a finite path, and checks that its last state breaks the invariant, or its last step if the
/// invariant is over steps.
pub fn replay_violation(model: &Model, invariant: Invariant, path: &Lasso, budget: &Budget) -> Result<(), ReplayError> {
    replay(model, path, budget)?;
    let back = |steps: u64| path.length().checked_sub(steps).and_then(|position| path.state(position));
    let (now, next) = if invariant.over_steps { (back(2), back(1)) } else { (back(1), None) };
    let next = next.unwrap_or_default();
    let broken = now.is_some_and(|now| !Evaluator::new(model, &now, &next).holds(invariant.expr));
    Ok(require(broken, None, || "the end of the path does not break the invariant".into())?)
}

fn check_all(
    conditions: &[Condition],
    what: &str,
    at: u64,
    mut holds: impl FnMut(usize, ExprId) -> bool,
) -> Result<(), Fault> {
    conditions.iter().enumerate().try_for_each(|(index, condition)| {
        require(holds(index, condition.expr), condition.span, || format!("{what} fails at position {at}"))
    })
}

fn check_shape(model: &Model, lasso: &Lasso, budget: &Budget) -> Result<(), ReplayError> {
    require((1..u64::MAX).contains(&lasso.length()), None, || "the trace is empty or endless".into())?;
    lasso.blocks().try_for_each(|(start, block)| check_block(model, block, start, budget))
}

fn check_block(model: &Model, block: &Block, start: u64, budget: &Budget) -> Result<(), ReplayError> {
    require(block.length() > 0, None, || format!("the block at position {start} is empty"))?;
    for (state, at) in block.states.iter().zip(start..) {
        budget.tick()?;
        check_state(model, state, at)?;
    }
    placed(&block.blocks).try_for_each(|(offset, inner)| check_block(model, inner, start + offset, budget))?;
    require(block.is_well_formed(), None, || format!("the block at position {start} is malformed"))?;
    for &(id, slope) in &block.slope {
        let Variable { name, domain, .. } = model.variable(id);
        let stays = block
            .values_of(id, rounds_to_check(domain))
            .iter()
            .all(|first| stays_in(domain, first, slope, block.repeat));
        require(stays, None, || format!("`{name}` leaves its type in the ramp at position {start}"))?;
    }
    Ok(())
}

/// Only an enumeration can have gaps, and a ramp leaves that before it has had more rounds than it has values.
pub(super) fn rounds_to_check(domain: &Domain) -> u64 {
    if let Domain::Enum(members) = domain { members.len() as u64 + 1 } else { 1 }
}

/// Whether a value of the domain stays in it for `repeat` rounds.
pub(super) fn stays_in(domain: &Domain, first: &Value, slope: i64, repeat: u64) -> bool {
    let mut rounds = (1..repeat.min(rounds_to_check(domain))).chain([repeat - 1]);
    rounds.all(|round| in_domain(domain, &advanced(first, slope, round)))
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
struct Fairness {
    /// Those of justice, then each request of compassion followed by its response.
    conditions: Vec<ExprId>,
    met: Vec<bool>,
    justice: usize,
}

impl Fairness {
    fn new(model: &Model) -> Fairness {
        let compassion = model.compassion.iter().flat_map(|&(request, response)| [request, response]);
        let conditions: Vec<ExprId> = model.justice.iter().copied().chain(compassion).collect();
        Fairness { met: vec![false; conditions.len()], conditions, justice: model.justice.len() }
    }

    fn observe(&mut self, holds: impl Fn(usize) -> bool) {
        self.met.iter_mut().enumerate().for_each(|(index, met)| *met |= holds(index));
    }

    fn check(&self) -> Result<(), Fault> {
        let (justice, compassion) = self.met.split_at(self.justice);
        for (&met, number) in justice.iter().zip(1..) {
            require(met, None, || format!("the loop never meets fairness condition {number}"))?;
        }
        compassion.as_chunks().0.iter().zip(1..).try_for_each(|(&[requested, answered], number)| {
            require(answered || !requested, None, || format!("the loop breaks compassion condition {number}"))
        })
    }
}
