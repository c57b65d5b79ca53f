//! A trace of a model that is too wide to search, from one in which most free choices are pinned to a constant.
//!
//! What only those choices move then stands still too: an idle process, a checksum of zeros. A pinned model has
//! fewer traces, so one of its traces is an answer, and its having none says nothing.

use itertools::Itertools;
use oorandom::Rand64;
use rustc_hash::{FxHashMap, FxHashSet};

use super::coarse::is_wide;
use super::oracle::Oracle;
use crate::budget::{Budget, Stop, StopCode};
use crate::model::{Assigned, Condition, Domain, ExprId, Model, Type, Value, VarId};
use crate::symbolic::Cone;
use crate::trace::{Lasso, variables_read};
use crate::tuning::Tuning;

const ATTEMPTS: u32 = 48;
/// After so many attempts, twice as many choices stay free, and an attempt gets twice the work.
const ATTEMPTS_PER_ROUND: u32 = 8;
/// What an attempt gets at first: under a second.
const FIRST_CHECKS: u64 = 12_000;

pub type Pins = FxHashMap<VarId, Value>;

pub fn find_pinned(
    model: &Model,
    roots: &[ExprId],
    oracle: &impl Oracle,
    tuning: Tuning,
    budget: &Budget,
) -> Result<Lasso, Stop> {
    budget.phase("pinning choices");
    let (choices, mut random, mut tried) = (Choices::of(model, roots, tuning), Rand64::new(0), FxHashSet::default());
    for attempt in 0..ATTEMPTS {
        let pins = choices.pins(attempt, &mut random);
        let key = pins.iter().map(|(&id, value)| (id, value.clone())).sorted().collect_vec();
        if pins.is_empty() || tried.contains(&key) {
            continue;
        }
        let (pinned, pinned_roots) = choices.pinned(pins, roots, budget)?;
        match oracle.find(pinned, &pinned_roots, &budget.within_checks(FIRST_CHECKS << (attempt / ATTEMPTS_PER_ROUND)))
        {
            Ok(Some(path)) => return Ok(path),
            Err(Stop { code: StopCode::Timeout, .. }) => budget.check()?,
            Ok(None) | Err(Stop { code: StopCode::Limit, .. }) => _ = tried.insert(key),
            Err(stop) => return Err(stop),
        }
    }
    Err(Stop::limit("no trace was found with most choices pinned"))
}

struct Choices<'a> {
    model: &'a Model,
    /// Each variable's first value, where that is one constant.
    starts: Pins,
    /// The variables of the cone that have a choice, those that the question reads first.
    narrow: Vec<VarId>,
    wide: Vec<VarId>,
    /// Those outside the cone. Their values do not matter, and at rest they cost least.
    idle: Vec<VarId>,
    /// The variables that have an assignment for the later steps, or for all.
    is_driven: Vec<bool>,
    /// The constants that the model has of each type: the values that are likeliest to matter.
    constants: FxHashMap<Option<Type>, Vec<Value>>,
}

/// All integers are of one kind.
fn kind(of_type: Type) -> Option<Type> {
    Some(of_type).filter(|of_type| !matches!(of_type, Type::Int { .. }))
}

fn has_choice(model: &Model, target: (VarId, bool), condition: ExprId) -> bool {
    match model.assigned(target, condition) {
        Some(Assigned::Value(_) | Assigned::Truth(_)) => false,
        Some(Assigned::Case(branches, otherwise)) => branches
            .iter()
            .map(|&(_, branch)| branch)
            .chain([otherwise])
            .any(|branch| has_choice(model, target, branch)),
        _ => true,
    }
}

impl<'a> Choices<'a> {
    fn of(model: &'a Model, roots: &[ExprId], tuning: Tuning) -> Choices<'a> {
        let assignments =
            |conditions: &'a [Condition]| conditions.iter().filter_map(|own| Some((own.assigns?, own.expr)));
        let (mut is_driven, mut chooses) = (vec![false; model.variables.len()], vec![true; model.variables.len()]);
        for (conditions, is_next) in [(&model.invar, false), (&model.trans, true)] {
            for (id, expr) in assignments(conditions) {
                (is_driven[id.index()], chooses[id.index()]) = (true, has_choice(model, (id, is_next), expr));
            }
        }
        // A variable that is not initialised chooses its first value, which matters if it keeps that.
        model.frozen().for_each(|id| (is_driven[id.index()], chooses[id.index()]) = (false, true));
        let start = |(id, expr)| match model.assigned((id, false), expr)? {
            Assigned::Value(value) => Some((id, model.exprs.as_constant(value)?.clone())),
            Assigned::Truth(truth) => Some((id, Value::Bool(truth))),
            _ => None,
        };
        let cone = Cone::of(model, roots.iter().copied());
        let inside = variables_read(model, roots.iter().copied()).chain(cone.variables());
        let choosers = inside.unique().filter(|id| chooses[id.index()]);
        let (wide, narrow) = choosers.partition(|&id| is_wide(model.variable(id), tuning));
        let idle = cone.complement().variables().filter(|id| chooses[id.index()]).collect();
        let read = model.exprs.below(model.conditions().map(|own| own.expr).chain(roots.iter().copied())).into_iter();
        let constants =
            read.filter_map(|id| Some((kind(model.exprs.type_of(id)), model.exprs.as_constant(id)?.clone())));
        let (starts, constants) = (assignments(&model.init).filter_map(start).collect(), constants.into_group_map());
        Choices { model, starts, narrow, wide, idle, is_driven, constants: constants.into_iter().collect() }
    }

    /// The first attempt has all at rest. The second has the wide inputs at full scale. The others are drawn.
    fn pins(&self, attempt: u32, random: &mut Rand64) -> Pins {
        let mut narrow = self.narrow.clone();
        let free = narrow.len().min(2 << (attempt / ATTEMPTS_PER_ROUND));
        for index in (0..free).filter(|_| attempt % ATTEMPTS_PER_ROUND > 1) {
            let other = random.rand_range(index as u64..narrow.len() as u64);
            narrow.swap(index, other as usize);
        }
        let at_rest =
            narrow[free..].iter().chain(&self.idle).map(|&id| (id, self.model.variable(id).domain.any_value()));
        let levels = self.wide.iter().map(|&id| (id, self.level(id, attempt, random)));
        at_rest.chain(levels).map(|(id, value)| (id, self.starts.get(&id).cloned().unwrap_or(value))).collect()
    }

    fn level(&self, id: VarId, attempt: u32, random: &mut Rand64) -> Value {
        let domain = &self.model.variable(id).domain;
        let is_setting = self.model.trans.iter().any(|condition| condition.assigns == Some(id));
        let known = self.constants.get(&kind(domain.value_type())).map_or(&[][..], Vec::as_slice);
        let known = known.iter().filter(|value| domain.contains(value)).collect_vec();
        let way = match attempt {
            0 => 0,
            1 => u64::from(!is_setting),
            _ => random.rand_range(0..4),
        };
        match (domain, way) {
            (&Domain::Range { high, .. }, 1) => Value::Int(high),
            (&Domain::Word(word), 1) => word.wrap(word.bounds().1),
            (_, 2) if !known.is_empty() => known[random.rand_range(0..known.len() as u64) as usize].clone(),
            (&Domain::Range { low, high }, 2..) => {
                Value::Int(low.wrapping_add_unsigned(random.rand_range(0..high.abs_diff(low))))
            }
            (&Domain::Word(word), 2..) => word.wrap(random.rand_u64().into()),
            _ => domain.any_value(),
        }
    }

    /// The model in which all stands still that can, once the other choices are free; and its roots.
    fn pinned(&self, mut pins: Pins, roots: &[ExprId], budget: &Budget) -> Result<(Model, Vec<ExprId>), Stop> {
        let driven = self.model.variable_ids().filter(|id| self.is_driven[id.index()] && !self.narrow.contains(id));
        for id in driven {
            let start = || self.starts.get(&id).cloned().unwrap_or_else(|| self.model.variable(id).domain.any_value());
            pins.entry(id).or_insert_with(start);
        }
        loop {
            budget.check_after(self.model.exprs.size())?;
            let (mut model, roots) = filled_in(self.model, &pins, roots);
            let before = pins.len();
            let doubtful = model.conditions().filter(|own| model.exprs.as_truth(own.expr) != Some(true));
            doubtful.filter_map(|own| own.assigns).for_each(|id| _ = pins.remove(&id));
            if pins.len() == before {
                hold(&mut model, pins);
                return Ok((model, roots));
            }
        }
    }
}

/// The model with these values in the place of their variables, and its roots.
pub fn filled_in(model: &Model, pins: &Pins, roots: &[ExprId]) -> (Model, Vec<ExprId>) {
    let (mut model, mut roots) = (model.clone(), roots.to_vec());
    model.rewrite(&mut roots, |exprs, id| {
        let value = pins.get(&exprs[id].as_variable()?.0)?;
        Some(exprs.constant(value.clone(), exprs.type_of(id)))
    });
    (model, roots)
}

/// Gives the pinned variables, which nothing reads any more, their values in every state.
pub fn hold(model: &mut Model, pins: Pins) {
    model.drop_assignments(|id| pins.contains_key(&id));
    for (id, value) in pins.into_iter().sorted() {
        model.variables[id.index()].is_input = false;
        let expr = model.has_value(id, value);
        model.invar.push(Condition { expr, span: None, assigns: Some(id) });
    }
}
