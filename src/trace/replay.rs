//! Checks that a lasso is a fair path of a model. Each stored step is checked once, however often it repeats.
//! A ramp is checked once for each piece on which the model's constraints take the same course.

use super::lasso::{Lasso, advanced};
use super::ramp::{Follower, Probe};
use crate::budget::{Budget, Stop};
use crate::model::{Condition, Domain, Evaluator, ExprId, Invariant, Model, State, Value};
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
            let mut first = Evaluator::new(model, &block.states[0], &[]);
            check_all(&model.init, "an initial condition", 0, |_, expr| first.holds(expr))?;
        }
        let mut fairness = (start >= prefix).then_some(&mut fairness);
        if block.is_ramp() {
            follower.follow(block, block.repeat - 1, |before, piece| {
                for (step, at) in piece.steps.iter().zip(start + before..) {
                    check_step(model, at, true, fairness.as_deref_mut(), |index, _| step.holds(index))?;
                }
                Ok::<(), ReplayError>(())
            })?;
        }
        let (states, end) = (block.last_round(), start + block.length());
        let (from, last) = (if block.is_ramp() { end - states.len() as u64 } else { start }, states.len() - 1);
        let inner = states.windows(2).zip(from..).map(|(pair, at)| (at, &pair[0], Some(&pair[1])));
        let wrap =
            (block.repeat > 1 && !block.is_ramp()).then(|| (from + last as u64, &states[last], Some(&states[0])));
        for (at, now, next) in inner.chain(wrap).chain([(end - 1, &states[last], after)]) {
            budget.check()?;
            let mut step = Evaluator::new(model, now, next.map_or(&[], Vec::as_slice));
            check_step(model, at, next.is_some(), fairness.as_deref_mut(), |_, expr| step.holds(expr))?;
        }
    }
    if !lasso.cycle.is_empty() {
        fairness.check()?;
    }
    Ok(())
}

/// `holds` is asked about an expression, with its index among `INVAR`, `TRANS` and the fairness conditions.
fn check_step(
    model: &Model,
    at: u64,
    has_next: bool,
    fairness: Option<&mut Fairness>,
    mut holds: impl FnMut(usize, ExprId) -> bool,
) -> Result<(), Fault> {
    check_all(&model.invar, "a state constraint", at, &mut holds)?;
    if has_next {
        check_all(&model.trans, "a transition constraint", at, |index, expr| holds(model.invar.len() + index, expr))?;
    }
    if let Some(fairness) = fairness {
        fairness.observe(|index, expr| holds(model.invar.len() + model.trans.len() + index, expr));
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
    for (start, block) in lasso.blocks() {
        require(block.length() > 0, None, || format!("the block at position {start} is empty"))?;
        for (state, at) in block.states.iter().zip(start..) {
            budget.tick()?;
            check_state(model, state, at)?;
        }
        require(block.is_well_formed(), None, || format!("the block at position {start} is malformed"))?;
        for &(variable, slope) in &block.slope {
            let (values, variable) =
                (block.states.iter().map(|state| &state[variable.index()]), model.variable(variable));
            let message = || format!("`{}` leaves its type in the ramp at position {start}", variable.name);
            require(
                values.into_iter().all(|first| stays_in(&variable.domain, first, slope, block.repeat)),
                None,
                message,
            )?;
        }
    }
    Ok(())
}

/// Whether a value of the domain stays in it for `repeat` rounds. Only an enumeration can have gaps, and a
/// ramp leaves that before it has had more rounds than the enumeration has values.
pub(super) fn stays_in(domain: &Domain, first: &Value, slope: i64, repeat: u64) -> bool {
    let from = if matches!(domain, Domain::Enum(_)) { 1 } else { repeat - 1 };
    (from..repeat).all(|round| in_domain(domain, &advanced(first, slope, round)))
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

    fn observe(&mut self, mut holds: impl FnMut(usize, ExprId) -> bool) {
        for (index, (met, &condition)) in self.met.iter_mut().zip(&self.conditions).enumerate() {
            *met = *met || holds(index, condition);
        }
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
