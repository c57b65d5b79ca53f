//! A numeric expression as a sum, case by case. Where a word or a remainder may wrap around, each number of wraps is
//! a case of its own.

use itertools::{Itertools, iproduct};
use num_traits::ToPrimitive;

use super::linker::Linker;
use super::stand_ins::StandIn;
use super::sum::{Guard, Pieces, Reading, Sum};
use crate::budget::deep;
use crate::model::{Arithmetic, Bitwise, Domain, Expr, ExprId, Shift, Type, Value};
use crate::symbolic::register::values_of;

const MAX_PIECES: usize = 128;
const MAX_WRAPS: i128 = 16;
/// A factor, a divisor or a shift with up to this many values is taken value by value.
const MAX_VALUES: usize = 64;
const MAX_WIDTH: u32 = 64;

pub fn only(sum: Sum) -> Pieces {
    vec![(Guard::default(), sum)]
}

/// Each piece, split further by `parts`.
pub fn each(pieces: Pieces, mut parts: impl FnMut(Sum) -> Option<Pieces>) -> Option<Pieces> {
    let mut all = Vec::new();
    for (guard, sum) in pieces {
        all.extend(parts(sum)?.into_iter().filter_map(|(inner, sum)| Some((guard.and(&inner)?, sum))));
        (all.len() <= MAX_PIECES).then_some(())?;
    }
    // Under guards that cover everything, one sum needs none.
    Some(all.iter().map(|(_, sum)| sum).all_equal_value().ok().cloned().map_or(all, only))
}

/// The first number, and the second so many times.
pub fn added(first: Pieces, times: i128, second: &Pieces) -> Option<Pieces> {
    each(first, |a| second.iter().map(|(guard, b)| Some((guard.clone(), a.plus(times, b)?))).collect())
}

fn number(value: &Value) -> Option<i128> {
    match value {
        &Value::Int(number) => Some(number.into()),
        Value::Word(number) => number.to_i128().filter(|number| number.abs() >> MAX_WIDTH == 0),
        Value::Bool(_) | Value::Symbol(_) => None,
    }
}

impl Linker<'_> {
    /// With a modulus, the sums need only be congruent to the value.
    pub fn pieces(&mut self, id: ExprId, modulus: Option<i128>) -> Option<Pieces> {
        if let Some(known) = self.known_pieces.get(&(id, modulus)) {
            return known.clone();
        }
        let pieces = deep(|| self.split(id, modulus));
        self.known_pieces.insert((id, modulus), pieces.clone());
        pieces
    }

    fn split(&mut self, id: ExprId, modulus: Option<i128>) -> Option<Pieces> {
        let exprs = &self.source.exprs;
        match (&exprs[id], exprs.type_of(id)) {
            (_, Type::Bool | Type::Enum) => None,
            (Expr::Const(value), _) => Some(only(Sum::constant(number(value)?))),
            (&Expr::Var(variable), _) => self.reading((variable, false), modulus),
            (&Expr::Next(variable), _) => self.reading((variable, true), modulus),
            (Expr::Case { branches, otherwise }, _) => {
                let (mut pieces, mut rest) = (Vec::new(), Some(Guard::default()));
                for (condition, value) in branches.iter().map(|&(a, b)| (Some(a), b)).chain([(None, *otherwise)]) {
                    let Some(open) = rest.take() else { break };
                    let condition = condition.map(|condition| self.image(condition));
                    let side = |value| condition.map_or(Some(open.clone()), |own| open.and(&self.guard(own, value)?));
                    let (taken, passed) = (side(true), side(false));
                    if let Some(taken) = taken {
                        let own = self.pieces(value, modulus)?.into_iter();
                        pieces.extend(own.filter_map(|(guard, sum)| Some((taken.and(&guard)?, sum))));
                    }
                    rest = passed;
                }
                each(pieces, |sum| Some(only(sum)))
            }
            (_, Type::Word(word)) if word.width <= MAX_WIDTH => {
                let (size, low) = (1 << word.width, word.bounds().0.to_i128()?);
                self.wrapped(modulus, size, low, |linker, modulus| linker.operator(id, modulus))
            }
            (_, Type::Word(_)) => None,
            (_, Type::Int { .. }) => self.operator(id, modulus),
        }
    }

    pub fn reading(&mut self, reading @ (variable, is_next): Reading, modulus: Option<i128>) -> Option<Pieces> {
        match self.stand_ins.get(&variable).cloned() {
            Some(StandIn::Digits(digits)) => {
                let terms = digits.iter().map(|&(digit, weight)| ((digit, is_next), weight)).sorted();
                Some(only(Sum { terms: terms.collect(), constant: 0 }))
            }
            Some(StandIn::Age { clock, age }) => {
                let values = values_of(&self.source.variable(variable).domain)?;
                self.wrapped(modulus, values.size().into(), values.low.into(), |linker, modulus| {
                    added(linker.reading((clock, is_next), modulus)?, -1, &only(Sum::of((age, is_next))))
                })
            }
            None => self.bounds(&Sum::of(reading)).map(|_| only(Sum::of(reading))),
        }
    }

    /// The number from `low` on that is congruent to `inner`, modulo `size`. A divisor of that needs no cases.
    pub fn wrapped(
        &mut self,
        modulus: Option<i128>,
        size: i128,
        low: i128,
        inner: impl FnOnce(&mut Self, Option<i128>) -> Option<Pieces>,
    ) -> Option<Pieces> {
        if modulus.is_some_and(|modulus| size % modulus == 0) {
            return inner(self, modulus);
        }
        let pieces = inner(self, Some(size))?;
        let pieces = self.settled(pieces)?;
        each(pieces, |sum| {
            let quotients = self.quotient(&sum.plus(-1, &Sum::constant(low))?, size)?;
            added(only(sum), -size, &quotients)
        })
    }

    /// Rounded down. The divisor is positive.
    pub fn quotient(&mut self, sum: &Sum, divisor: i128) -> Option<Pieces> {
        let (whole, rest): (Vec<_>, _) = sum.terms.iter().partition(|(_, factor)| factor % divisor == 0);
        let whole = whole.into_iter().map(|(reading, factor)| (reading, factor / divisor)).collect_vec();
        let rest = Sum { terms: rest, constant: sum.constant };
        let (first, last) =
            self.bounds(&rest).map(|(low, high)| (low.div_euclid(divisor), high.div_euclid(divisor)))?;
        (last - first < MAX_WRAPS).then_some(())?;
        let mut pieces = Vec::new();
        for constant in first..=last {
            let [from, past] = [constant, constant + 1].map(|times| self.at_least(&rest, times * divisor));
            let guard = self.guard(from?, true).zip(self.guard(past?, false)).and_then(|(a, b)| a.and(&b));
            pieces.extend(guard.map(|guard| (guard, Sum { terms: whole.clone(), constant })));
        }
        Some(pieces)
    }

    /// The operator's result before it is wrapped into a word.
    fn operator(&mut self, id: ExprId, modulus: Option<i128>) -> Option<Pieces> {
        let exprs = &self.source.exprs;
        let is_natural = |id| match exprs.type_of(id) {
            Type::Word(word) => !word.signed,
            _ => exprs.bounds(id).is_some_and(|(low, _)| low >= 0),
        };
        let width = |id| if let Type::Word(word) = exprs.type_of(id) { word.width } else { 0 };
        let power = |amount: i128| Some(1 << u32::try_from(amount).map_or(width(id), |amount| amount.min(width(id))));
        match exprs[id] {
            Expr::Convert(a) => self.pieces(a, modulus),
            Expr::Arithmetic(Arithmetic::Add, a, b) => added(self.pieces(a, modulus)?, 1, &self.pieces(b, modulus)?),
            Expr::Arithmetic(Arithmetic::Subtract, a, b) => {
                added(self.pieces(a, modulus)?, -1, &self.pieces(b, modulus)?)
            }
            Expr::Arithmetic(Arithmetic::Multiply, a, b) => [(a, b), (b, a)].into_iter().find_map(|(a, b)| {
                exprs.as_constant(a).is_none().then_some(())?;
                self.by_value(b, |linker, factor| added(only(Sum::default()), factor, &linker.pieces(a, modulus)?))
            }),
            Expr::Shift(Shift::Left, a, b) => self
                .by_value(b, |linker, amount| added(only(Sum::default()), power(amount)?, &linker.pieces(a, modulus)?)),
            Expr::Shift(Shift::Right, a, b) => self.by_value(b, |linker, amount| linker.divided(a, power(amount)?)),
            Expr::Arithmetic(Arithmetic::Divide, a, b) if is_natural(a) => {
                self.by_value(b, |linker, divisor| linker.divided(a, (divisor > 0).then_some(divisor)?))
            }
            Expr::Arithmetic(Arithmetic::Remainder, a, b) if is_natural(a) => self.by_value(b, |linker, divisor| {
                linker
                    .wrapped(modulus, (divisor > 0).then_some(divisor)?, 0, |linker, modulus| linker.pieces(a, modulus))
            }),
            Expr::Concat(high, low) => {
                let (size, high) = (1 << width(low), self.pieces(high, modulus)?);
                added(self.wrapped(None, size, 0, |linker, modulus| linker.pieces(low, modulus))?, size, &high)
            }
            Expr::Bitwise(Bitwise::And, a, b) => [(a, b), (b, a)].into_iter().find_map(|(a, mask)| {
                let (below, through) = run_of_ones(number(exprs.as_constant(mask)?)?)?;
                let mut low_bits = |size| self.wrapped(None, size, 0, |linker, modulus| linker.pieces(a, modulus));
                let kept = low_bits(through)?;
                each(kept, |sum| added(only(Sum::default()), below, &self.quotient(&sum, below)?))
            }),
            _ => None,
        }
    }

    fn divided(&mut self, id: ExprId, divisor: i128) -> Option<Pieces> {
        each(self.pieces(id, None)?, |sum| self.quotient(&sum, divisor))
    }

    /// The pieces for each value of an expression that has few.
    fn by_value(&mut self, id: ExprId, mut parts: impl FnMut(&mut Self, i128) -> Option<Pieces>) -> Option<Pieces> {
        let values = each(self.pieces(id, None)?, |sum| self.spelled_out(sum, |_, _| true))?;
        each(values, |value| parts(self, value.constant))
    }

    /// With a case for each value of the terms that `is_few` picks, by their variables' sizes and their factors.
    pub fn spelled_out(&mut self, sum: Sum, is_few: impl Fn(&Self, (Reading, i128)) -> bool) -> Option<Pieces> {
        let few = sum.terms.iter().copied().filter(|&term| is_few(self, term)).collect_vec();
        few.into_iter().try_fold(only(sum), |pieces, (reading, _)| {
            let values = match &self.model.variable(reading.0).domain {
                Domain::Enum(members) => members.iter().map(number).collect::<Option<Vec<_>>>()?,
                domain => {
                    values_of(domain).map(|all| (all.low..=all.high).take(MAX_VALUES + 1).map_into().collect())?
                }
            };
            (values.len() <= MAX_VALUES).then_some(())?;
            let mut cases = Vec::new();
            for value in values {
                let is_it = self.plainly(&Sum::of(reading), value, true)?;
                cases.extend(self.guard(is_it, true).map(|guard| (guard, value)));
            }
            let pieces = iproduct!(&pieces, &cases).filter_map(|((own, sum), (guard, value))| {
                Some(sum.given(reading, *value).zip(Some(own.and(guard)?)).map(|(sum, guard)| (guard, sum)))
            });
            pieces.collect::<Option<Pieces>>().filter(|pieces| pieces.len() <= MAX_PIECES)
        })
    }

    /// Where a piece's guard leaves a variable one value, as at the top of a counter, its sum takes that.
    pub fn settled(&self, pieces: Pieces) -> Option<Pieces> {
        let exprs = &self.model.exprs;
        let fixed = |&(condition, holds): &(ExprId, bool)| {
            let (Expr::Equal(a, b) | Expr::Less(a, b)) = exprs[condition] else { return None };
            let (Expr::Var(variable), value) = (exprs[a].clone(), number(exprs.as_constant(b)?)?) else { return None };
            let is_top = self.bounds(&Sum::of((variable, false)))?.1 == value;
            (if matches!(exprs[condition], Expr::Equal(..)) { holds } else { !holds && is_top })
                .then_some((variable, value))
        };
        let settled = |(guard, sum): (Guard, Sum)| {
            let sum =
                guard.0.iter().filter_map(fixed).try_fold(sum, |sum, (id, value)| sum.given((id, false), value))?;
            Some((guard, sum))
        };
        pieces.into_iter().map(settled).collect()
    }
}

/// For a mask with one run of ones: the weights of the lowest, and of the bit above the highest.
pub fn run_of_ones(mask: i128) -> Option<(i128, i128)> {
    let lowest = (mask > 0).then_some(mask & -mask)?;
    ((mask + lowest).count_ones() == 1).then_some((lowest, mask + lowest))
}
