//! A model's expressions on bits, given the codes of its variables. No range is ever enumerated.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::algebra::{Algebra, Boolean};
use super::code::{code_of, range_base, width};
use super::number::{Number, width_of};
use crate::budget::deep;
use crate::model::{Arithmetic, Bitwise, Domain, Expr, ExprId, Model, Shift, Type, Value, VarId};

/// A value that is no Boolean: a number, or the index of a symbol.
struct Scalar<B> {
    is_symbol: B,
    number: Number<B>,
}

/// The expressions that are encoded so far.
pub struct Encoded<B> {
    booleans: FxHashMap<ExprId, B>,
    scalars: FxHashMap<ExprId, Rc<Scalar<B>>>,
}

impl<B> Default for Encoded<B> {
    fn default() -> Self {
        Encoded { booleans: FxHashMap::default(), scalars: FxHashMap::default() }
    }
}

/// Says what the variables are, and gets the expressions. Where a code stands for no value, they mean nothing.
pub trait Encode<'m, B: Boolean>: Sized {
    fn model(&self) -> &'m Model;
    fn algebra(&self) -> B::Algebra;
    fn encoded(&mut self) -> &mut Encoded<B>;
    fn code(&mut self, variable: VarId, is_next: bool) -> Number<B>;

    /// The code must be that of a value.
    fn has_code(&mut self, variable: VarId, is_next: bool, code: u64) -> B {
        self.code(variable, is_next).equals(&Number::constant(&self.algebra(), code.into()))
    }

    /// A comparison that has a cheaper encoding than that of its operands as numbers.
    fn comparison(&mut self, _id: ExprId) -> Option<B> {
        None
    }

    fn boolean(&mut self, id: ExprId) -> B {
        if let Some(known) = self.encoded().booleans.get(&id) {
            return known.clone();
        }
        let (algebra, exprs) = (self.algebra(), &self.model().exprs);
        algebra.poll();
        let encoded = deep(|| match exprs[id] {
            Expr::Const(ref value) => algebra.constant(*value == Value::Bool(true)),
            Expr::Var(variable) => self.has_code(variable, false, 1),
            Expr::Next(variable) => self.has_code(variable, true, 1),
            Expr::Not(a) => self.boolean(a).not(),
            Expr::And(ref parts) => algebra.all(parts.iter().map(|&part| self.boolean(part))),
            Expr::Or(ref parts) => algebra.any(parts.iter().map(|&part| self.boolean(part))),
            Expr::Equal(a, b) if exprs.type_of(a) == Type::Bool => self.boolean(a).iff(&self.boolean(b)),
            Expr::Equal(..) | Expr::Less(..) if let Some(direct) = self.comparison(id) => direct,
            Expr::Equal(a, b) if let Some(direct) = by_codes(self, a, b).or_else(|| by_codes(self, b, a)) => direct,
            Expr::Equal(a, b) => scalar(self, a).equals(&scalar(self, b)),
            Expr::Less(a, b) => scalar(self, a).number.less(&scalar(self, b).number),
            Expr::Case { ref branches, otherwise } => self.case(branches, otherwise, Self::boolean, B::choose),
            _ => unreachable!("the expression is Boolean"),
        });
        self.encoded().booleans.insert(id, encoded.clone());
        encoded
    }

    /// An integer or a word.
    fn number(&mut self, id: ExprId) -> Number<B> {
        scalar(self, id).number.clone()
    }

    /// The code that an expression's value has in a domain. It means nothing where the value is outside.
    fn code_in(&mut self, domain: &Domain, id: ExprId) -> Number<B> {
        let (algebra, model, width) = (self.algebra(), self.model(), width(domain));
        match *domain {
            _ if let Some((other, is_next)) = model.exprs[id].as_variable()
                && model.variable(other).domain == *domain =>
            {
                self.code(other, is_next)
            }
            Domain::Bool => Number::unsigned(&algebra, [self.boolean(id)]),
            Domain::Word(_) => self.number(id).wrapped(width, false),
            Domain::Range { low, high } => {
                self.number(id).add(&Number::constant(&algebra, -i128::from(range_base(low, high))), width)
            }
            Domain::Enum(ref values) => {
                let value = scalar(self, id);
                let one =
                    |(known, code)| Number::constant(&algebra, code).when(&value.equals(&constant(&algebra, known)));
                values.iter().zip(0..).map(one).tree_reduce(|a, b| a.zip(&b, B::or)).expect("a domain is never empty")
            }
        }
    }

    /// A long `case` is merged in halves, since each operation on a BDD copies its result.
    fn case<T>(
        &mut self,
        branches: &[(ExprId, ExprId)],
        otherwise: ExprId,
        mut encode: impl FnMut(&mut Self, ExprId) -> T,
        choose: impl Fn(&B, &T, &T) -> T,
    ) -> T {
        const RUN: usize = 16;
        let mut branches =
            branches.iter().map(|&(condition, value)| (self.boolean(condition), encode(self, value))).collect_vec();
        let last = branches.split_off(branches.len().saturating_sub(RUN));
        let first =
            branches.into_iter().tree_reduce(|(first, a), (second, b)| (first.or(&second), choose(&first, &a, &b)));
        let branches = first.into_iter().chain(last);
        branches.rfold(encode(self, otherwise), |rest, (condition, value)| choose(&condition, &value, &rest))
    }
}

impl<B: Boolean> Scalar<B> {
    fn plain(number: Number<B>) -> Scalar<B> {
        Scalar { is_symbol: number.bit(0).algebra().constant(false), number }
    }

    fn equals(&self, other: &Scalar<B>) -> B {
        self.number.equals(&other.number).and(&self.is_symbol.iff(&other.is_symbol))
    }
}

/// The commonest atoms: a variable equals a constant, or another variable with its domain.
fn by_codes<'m, B: Boolean>(encoder: &mut impl Encode<'m, B>, a: ExprId, b: ExprId) -> Option<B> {
    let model = encoder.model();
    let (variable, is_next) = model.exprs[a].as_variable()?;
    let domain = &model.variable(variable).domain;
    if let (Expr::Const(value), Domain::Range { .. } | Domain::Enum(_)) = (&model.exprs[b], domain) {
        let has = code_of(domain, value).map(|code| encoder.has_code(variable, is_next, code));
        return Some(has.unwrap_or_else(|| encoder.algebra().constant(false)));
    }
    let other = model.exprs[b].as_variable().filter(|&(other, _)| model.variable(other).domain == *domain)?;
    Some(encoder.code(variable, is_next).equals(&encoder.code(other.0, other.1)))
}

fn scalar<'m, B: Boolean>(encoder: &mut impl Encode<'m, B>, id: ExprId) -> Rc<Scalar<B>> {
    if let Some(known) = encoder.encoded().scalars.get(&id) {
        return known.clone();
    }
    let (algebra, exprs) = (encoder.algebra(), &encoder.model().exprs);
    algebra.poll();
    let encoded = deep(|| match exprs[id] {
        Expr::Const(ref value) => Rc::new(constant(&algebra, value)),
        Expr::Var(id) => Rc::new(variable(encoder, id, false)),
        Expr::Next(id) => Rc::new(variable(encoder, id, true)),
        Expr::Case { ref branches, otherwise } => encoder.case(branches, otherwise, scalar, |condition, yes, no| {
            let number = Number::choose(condition, &yes.number, &no.number);
            Rc::new(Scalar { is_symbol: condition.choose(&yes.is_symbol, &no.is_symbol), number })
        }),
        _ => {
            let (width, signed) = shape(exprs.type_of(id));
            Rc::new(Scalar::plain(operation(encoder, id, width).wrapped(width, signed)))
        }
    });
    encoder.encoded().scalars.insert(id, encoded.clone());
    encoded
}

fn constant<A: Algebra>(algebra: &A, value: &Value) -> Scalar<A::Bit> {
    match value {
        Value::Bool(_) => unreachable!("the expression is not Boolean"),
        Value::Int(number) => Scalar::plain(Number::constant(algebra, (*number).into())),
        Value::Symbol(symbol) => {
            Scalar { is_symbol: algebra.constant(true), number: Number::constant(algebra, symbol.0.into()) }
        }
        Value::Word(number) => {
            let bits = (0..=number.bits()).map(|i| algebra.constant(number.bit(i)));
            Scalar::plain(Number::unsigned(algebra, bits).wrapped(number.bits() as usize + 1, true))
        }
    }
}

fn variable<'m, B: Boolean>(encoder: &mut impl Encode<'m, B>, variable: VarId, is_next: bool) -> Scalar<B> {
    let algebra = encoder.algebra();
    match encoder.model().variable(variable).domain {
        Domain::Bool => unreachable!("the expression is not Boolean"),
        Domain::Word(word) => Scalar::plain(encoder.code(variable, is_next).wrapped(word.width as usize, word.signed)),
        Domain::Range { low, high } => {
            let (width, signed) = shape(Type::Int { low, high });
            let base = Number::constant(&algebra, range_base(low, high).into());
            Scalar::plain(encoder.code(variable, is_next).add(&base, width).wrapped(width, signed))
        }
        Domain::Enum(ref values) => {
            let one = |(value, code)| {
                let (constant, has) = (constant(&algebra, value), encoder.has_code(variable, is_next, code));
                Scalar { is_symbol: constant.is_symbol.and(&has), number: constant.number.when(&has) }
            };
            let join = |a: Scalar<B>, b: Scalar<B>| Scalar {
                is_symbol: a.is_symbol.or(&b.is_symbol),
                number: a.number.zip(&b.number, B::or),
            };
            values.iter().zip(0..).map(one).tree_reduce(join).expect("a domain is never empty")
        }
    }
}

/// A number whose low `width` bits are those of the operation's result.
fn operation<'m, B: Boolean>(encoder: &mut impl Encode<'m, B>, id: ExprId, width: usize) -> Number<B> {
    let exprs = &encoder.model().exprs;
    let operands = exprs[id].children().into_iter().map(|operand| scalar(encoder, operand)).collect_vec();
    let (a, b) = (&operands[0].number, &operands[operands.len() - 1].number);
    match exprs[id] {
        Expr::Convert(_) => a.wrapped(width, false),
        Expr::Arithmetic(Arithmetic::Add, ..) => a.add(b, width),
        Expr::Arithmetic(Arithmetic::Subtract, ..) => a.subtract(b, width),
        Expr::Arithmetic(Arithmetic::Multiply, ..) => a.multiply(b, width),
        Expr::Arithmetic(Arithmetic::Divide, ..) => a.divide(b, width).0,
        Expr::Arithmetic(Arithmetic::Remainder, ..) => a.divide(b, width).1,
        Expr::Bitwise(Bitwise::And, ..) => a.zip(b, B::and),
        Expr::Bitwise(Bitwise::Or, ..) => a.zip(b, B::or),
        Expr::Bitwise(Bitwise::Xor, ..) => a.zip(b, B::xor),
        Expr::Concat(_, low) => {
            let low_width = shape(exprs.type_of(low)).0;
            a.shifted_left(low_width).zip(&b.wrapped(low_width, false), B::or)
        }
        Expr::Shift(direction, _, amount) => {
            let by = |number: &Number<B>, amount| match direction {
                Shift::Left => number.shifted_left(amount).wrapped(width, false),
                Shift::Right => number.shifted_right(amount),
            };
            // Every selection of bits is such a shift.
            if let Some(amount) = exprs.as_integer(amount) {
                return by(a, usize::try_from(amount).map_or(width, |amount| amount.min(width)));
            }
            let stages = 0..width_of(width as u64);
            let shifted = stages.fold(a.clone(), |so_far, i| Number::choose(b.bit(i), &by(&so_far, 1 << i), &so_far));
            Number::choose(&b.within(0, width as i128 - 1), &shifted, &by(a, width))
        }
        _ => unreachable!("the expression is an operation on numbers"),
    }
}

/// The width that holds every value of a numeric type, and whether its top bit is a sign.
fn shape(of_type: Type) -> (usize, bool) {
    match of_type {
        Type::Word(word) => (word.width as usize, word.signed),
        Type::Int { low, high } if low >= 0 => (width_of(high as u64), false),
        Type::Int { low, high } => (width_of((!low).max(high) as u64) + 1, true),
        Type::Bool | Type::Enum => unreachable!("the expression is a number"),
    }
}
