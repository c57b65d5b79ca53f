//! New variables that are better timers than one of the model, and from which its value follows.
//!
//! A time stamp is its clock less an *age*, modulo their size. The clock then cancels out of `now - start`. A counter
//! whose low part is read by itself, as a clock divider's is, is a sum of *digits*, which count in a cascade. Either
//! is assigned just what its definition gives, so each path of the model has one with the new variables, and no other.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::WIDE;
use super::linker::Linker;
use super::pieces::{added, each, only, run_of_ones};
use super::sum::{Pieces, Sum};
use super::syntax::{Operands, function, offered, substituted};
use crate::model::{Arithmetic, Bitwise, Condition, Domain, Expr, ExprId, Exprs, Model, Shift, Type, VarId};
use crate::symbolic::register::{number_of, values_of};

/// A range's low part that wraps around no more often than this is told by its regions. A word's is a divider's tap.
const FEW_WRAPS: i128 = 16;
const MAX_DIGITS: usize = 8;

#[derive(Clone)]
pub enum StandIn {
    Age {
        clock: VarId,
        age: VarId,
    },
    /// Each with its weight, the lowest first.
    Digits(Vec<(VarId, i128)>),
}

impl StandIn {
    pub fn variables(&self) -> Vec<VarId> {
        match self {
            StandIn::Age { age, .. } => vec![*age],
            StandIn::Digits(digits) => digits.iter().map(|&(digit, _)| digit).collect(),
        }
    }
}

/// A variable that is to get a stand-in.
#[derive(Clone)]
pub struct Plan {
    pub variable: VarId,
    /// Its next value.
    pub next: ExprId,
    pub kind: Kind,
}

#[derive(Clone)]
pub enum Kind {
    /// With the clock's next value.
    Stamp { clock: VarId, ticks: ExprId },
    /// The weights of all digits but the lowest.
    Divided(Vec<i128>),
}

pub fn assignment(conditions: &[Condition], variable: VarId) -> Option<ExprId> {
    conditions.iter().find(|condition| condition.assigns == Some(variable)).map(|condition| condition.expr)
}

fn next_value(model: &mut Model, variable: VarId) -> Option<ExprId> {
    function(&mut model.exprs, (variable, true), assignment(&model.trans, variable)?)
}

/// The stamps of these counters, and then those of the counters that are divided. The model gains expressions.
pub fn plans(model: &mut Model, operands: &Operands, read: &[ExprId], counters: &[VarId], is_eager: bool) -> Vec<Plan> {
    let size = |model: &Model, id| values_of(&model.variable(id).domain).map_or(0, |values| values.size());
    let counters = counters.iter().copied().filter(|&id| is_eager || size(model, id) >= WIDE).collect_vec();
    let mut plans = Vec::<Plan>::new();
    for (stamp, clock) in stamps(model, operands, &counters) {
        let is_taken = |plan: &Plan| {
            [stamp, clock].contains(&plan.variable) || matches!(plan.kind, Kind::Stamp { clock, .. } if clock == stamp)
        };
        let Some((next, ticks)) = next_value(model, stamp).zip(next_value(model, clock)) else { continue };
        let value = model.exprs[ticks].clone();
        let next = substituted(&mut model.exprs, next, |expr| (*expr == Expr::Next(clock)).then(|| value.clone()));
        if !plans.iter().any(is_taken) {
            plans.push(Plan { variable: stamp, next, kind: Kind::Stamp { clock, ticks } });
        }
    }
    let periods = read.iter().filter_map(|&id| Some(window(&model.exprs, id)?).filter(|&(.., period)| period > 1));
    let periods = periods.map(|(variable, _, period)| (variable, period)).sorted().collect_vec();
    for variable in counters {
        let (size, mut weights) = (i128::from(size(model, variable)), Vec::new());
        let is_word = matches!(model.variable(variable).domain, Domain::Word(_));
        let wraps = if is_eager || is_word { 1 } else { FEW_WRAPS };
        for &(_, period) in periods.iter().filter(|&&(own, period)| own == variable && period < size / wraps) {
            let below = weights.last().copied().unwrap_or(1);
            weights.extend((1..=FEW_WRAPS * FEW_WRAPS).map(|times| period * times).find(|weight| weight % below == 0));
        }
        weights.dedup();
        weights.retain(|&weight| weight < size);
        let is_natural = values_of(&model.variable(variable).domain).is_some_and(|values| values.low >= 0);
        if is_natural && (1..MAX_DIGITS).contains(&weights.len()) && plans.iter().all(|plan| plan.variable != variable)
        {
            plans.extend(next_value(model, variable).map(|next| Plan { variable, next, kind: Kind::Divided(weights) }));
        }
    }
    plans
}

/// Each variable that takes its value from a counter of its own type, and is only ever compared with that.
fn stamps(model: &Model, operands: &Operands, counters: &[VarId]) -> Vec<(VarId, VarId)> {
    let exprs = &model.exprs;
    let leaves = |id, conditions, is_next| {
        assignment(conditions, id).map_or(Vec::new(), |own| offered(exprs, (id, is_next), own))
    };
    let pairs = operands.comparisons.iter().flat_map(|&id| operands.of(id).iter().copied().permutations(2));
    let pairs = pairs.map(|pair| (pair[0], pair[1])).filter(|(_, clock)| counters.contains(clock)).unique();
    let is_stamp = |&(stamp, clock): &(VarId, VarId)| {
        let reads = |id: ExprId, variable| operands.of(id).contains(&variable);
        let own = [leaves(stamp, &model.init, false), leaves(stamp, &model.trans, true)].concat();
        let mut uses =
            operands.comparisons.iter().filter(|&&id| reads(id, stamp) && own.iter().all(|leaf| leaf.0 != id));
        // One that moves on by a period stands still in between, and its clock does not follow it.
        let keeps = |&(_, value): &(ExprId, ExprId)| {
            let is_it = |id: &ExprId| exprs[*id] == Expr::Var(stamp);
            let cases = exprs.below([value]).into_iter().filter(|&id| matches!(exprs[id], Expr::Case { .. }));
            is_it(&value) || cases.flat_map(|id| exprs[id].children()).any(|id| is_it(&id))
        };
        model.variable(stamp).domain == model.variable(clock).domain
            && own
                .iter()
                .any(|&(_, value)| reads(value, clock) || exprs[value] != Expr::Var(stamp) && reads(value, stamp))
            && (own.iter().any(keeps))
            && leaves(clock, &model.trans, true).iter().all(|&(_, value)| !reads(value, stamp))
            && uses.clone().next().is_some()
            && uses.all(|&id| reads(id, clock))
    };
    pairs.filter(is_stamp).collect()
}

/// An expression as `variable / unit`, modulo what `period` of the variable's values make of that. 0 is no period.
fn window(exprs: &Exprs, id: ExprId) -> Option<(VarId, i128, i128)> {
    let constant = |id| number_of(exprs.as_constant(id)?).map(i128::from).filter(|&number| number > 0);
    let power = |amount: i128| 1_i128.checked_shl(amount.try_into().ok()?).filter(|_| amount < 64);
    let inner = |id| crate::budget::deep(|| window(exprs, id));
    let divided =
        |id, by: i128| inner(id).and_then(|(variable, unit, period)| Some((variable, unit.checked_mul(by)?, period)));
    let modulo = |id, by: i128| {
        let (variable, unit, period) = inner(id)?;
        Some((variable, unit, [period, unit.checked_mul(by)?].into_iter().filter(|&own| own > 0).min()?))
    };
    match (&exprs[id], exprs.type_of(id)) {
        (&(Expr::Var(variable) | Expr::Next(variable)), _) => Some((variable, 1, 0)),
        (&Expr::Convert(a), Type::Word(word)) => modulo(a, power(word.width.into())?),
        (&Expr::Convert(a), _) => inner(a),
        (&Expr::Shift(Shift::Right, a, b), _) => divided(a, power(constant(b)?)?),
        (&Expr::Arithmetic(Arithmetic::Divide, a, b), _) => divided(a, constant(b)?),
        (&Expr::Arithmetic(Arithmetic::Remainder, a, b), _) => modulo(a, constant(b)?),
        (&Expr::Bitwise(Bitwise::And, a, b), _) => {
            [(a, b), (b, a)].into_iter().find_map(|(a, mask)| modulo(a, run_of_ones(constant(mask)?)?.1))
        }
        _ => None,
    }
}

impl Linker<'_> {
    pub fn declare_stand_in(&mut self, plan: &Plan) {
        let values = values_of(&self.source.variable(plan.variable).domain).expect("a plan is for a number");
        let mut declare = |size: i128| self.declare(Domain::Range { low: 0, high: (size - 1) as i64 }, false);
        let stand_in = match &plan.kind {
            &Kind::Stamp { clock, .. } => StandIn::Age { clock, age: declare(values.size().into()) },
            Kind::Divided(weights) => {
                let top = weights[weights.len() - 1];
                let ends = [1].iter().chain(weights).copied().chain([(i128::from(values.high) / top + 1) * top]);
                StandIn::Digits(ends.tuple_windows().map(|(weight, above)| (declare(above / weight), weight)).collect())
            }
        };
        self.stand_ins.insert(plan.variable, stand_in);
    }

    /// The conditions on the initial and the next values of a plan's new variables, and the initial assignment that
    /// its own variable has from then on.
    pub fn stand_in_conditions(&mut self, plan: &Plan) -> Option<(Vec<Condition>, Vec<Condition>)> {
        let (variable, source) = (plan.variable, self.source);
        let (stand_in, size) =
            (self.stand_ins[&variable].clone(), i128::from(values_of(&source.variable(variable).domain)?.size()));
        let condition = |expr, assigns| Condition { expr, span: None, assigns };
        let values: Vec<Pieces> = match (&plan.kind, &stand_in) {
            (&Kind::Stamp { ticks, .. }, _) => vec![self.wrapped(None, size, 0, |linker, modulus| {
                added(linker.pieces(ticks, modulus)?, -1, &linker.pieces(plan.next, modulus)?)
            })?],
            (_, StandIn::Digits(digits)) => {
                digits.iter().map(|&digit| self.digit(plan.next, digit)).collect::<Option<_>>()?
            }
            _ => return None,
        };
        let mut moves = Vec::new();
        for (new, pieces) in stand_in.variables().into_iter().zip(values) {
            let leaf = self.model.exprs.truth(true);
            moves.push(condition(self.assigning(new, leaf, &FxHashMap::from_iter([(leaf, pieces)]))?, Some(new)));
        }
        let first = |id| {
            let own = assignment(&source.init, id)?;
            offered(&source.exprs, (id, false), own).into_iter().find(|leaf| leaf.0 == own).map(|leaf| leaf.1)
        };
        let number = |id| source.exprs.as_constant(first(id)?).and_then(number_of).map(i128::from);
        let known = match &stand_in {
            &StandIn::Age { clock, .. }
                if first(variable).is_some_and(|first| source.exprs[first] == Expr::Var(clock)) =>
            {
                Some(0)
            }
            &StandIn::Age { clock, .. } => {
                number(clock).zip(number(variable)).map(|(now, then)| (now - then).rem_euclid(size))
            }
            StandIn::Digits(_) => number(variable),
        };
        if let Some(mut rest) = known {
            let mut starts = vec![condition(assignment(&source.init, variable)?, Some(variable))];
            for new in stand_in.variables() {
                let (own, radix) = (Sum::of((new, false)), self.bounds(&Sum::of((new, false)))?.1 + 1);
                starts.push(condition(self.plainly(&own, rest % radix, true)?, Some(new)));
                rest /= radix;
            }
            return Some((starts, moves));
        }
        let (low, high) = self.bounds(&Sum::of((variable, false)))?;
        let mut fits = Vec::new();
        if let StandIn::Digits(_) = stand_in {
            let (_, sum) = self.reading((variable, false), None)?.pop()?;
            fits.extend([self.at_least(&sum, low)?, self.at_least(&sum.times(-1)?, -high)?]);
        }
        fits.extend(assignment(&source.init, variable).map(|own| self.image(own)));
        let fits = self.model.exprs.and(fits);
        Some((vec![condition(fits, None), condition(self.tie(variable, &stand_in, size)?, Some(variable))], moves))
    }

    /// That a variable has the value that its stand-in gives it, with no link in it.
    fn tie(&mut self, variable: VarId, stand_in: &StandIn, size: i128) -> Option<ExprId> {
        let (terms, gaps) = match stand_in {
            &StandIn::Age { clock, age } => (vec![(clock, 1), (age, -1)], vec![0, size]),
            StandIn::Digits(digits) => (digits.clone(), vec![0]),
        };
        let terms = terms.into_iter().map(|(own, factor)| ((own, false), factor)).sorted().collect();
        let gap = Sum::of((variable, false)).plus(-1, &Sum { terms, constant: 0 })?;
        let ways = gaps.into_iter().map(|value| self.plainly(&gap, value, true)).collect::<Option<Vec<_>>>()?;
        Some(self.model.exprs.or(ways))
    }

    /// One digit of a value.
    fn digit(&mut self, value: ExprId, (digit, weight): (VarId, i128)) -> Option<Pieces> {
        let radix = self.bounds(&Sum::of((digit, false)))?.1 + 1;
        let low = self.wrapped(None, radix * weight, 0, |linker, modulus| linker.pieces(value, modulus))?;
        each(low, |sum| if weight == 1 { Some(only(sum)) } else { self.quotient(&sum, weight) })
    }
}
