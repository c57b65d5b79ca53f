//! Writes a model's conditions anew, with an input in place of each comparison or assignment that joins two timers.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pieces::{added, each};
use super::stand_ins::StandIn;
use super::sum::{Guard, Pieces, Reading, Sum};
use super::syntax::{Operands, offered};
use super::{Link, WIDE};
use crate::budget::deep;
use crate::model::{Arithmetic, Domain, Expr, ExprId, Model, Type, VarId, Variable};
use crate::symbolic::register::values_of;
use crate::zone::{Form, MAX_VALUE, Span};

/// A variable of up to this many values that is multiplied, such as a count of tries, is taken value by value.
const FEW_MULTIPLES: i128 = 16;

pub struct Linker<'a> {
    pub source: &'a Model,
    /// It starts as a copy of the source, and gains expressions and variables.
    pub model: Model,
    pub operands: &'a Operands,
    /// The variables that a link may read.
    pub numbers: FxHashSet<VarId>,
    pub stand_ins: FxHashMap<VarId, StandIn>,
    /// Each with its input.
    pub links: IndexMap<Link, VarId>,
    /// The values that `INIT` leaves to some variables that never change.
    pub settings: FxHashMap<VarId, Span>,
    pub is_eager: bool,
    pub images: FxHashMap<ExprId, ExprId>,
    pub known_pieces: FxHashMap<(ExprId, Option<i128>), Option<Pieces>>,
}

impl Linker<'_> {
    pub fn declare(&mut self, domain: Domain, is_input: bool) -> VarId {
        self.model.variables.push(Variable { name: String::new(), domain, is_input });
        VarId(self.model.variables.len() as u32 - 1)
    }

    /// An expression of the source, in which the comparisons of timers are links where they can be.
    pub fn image(&mut self, id: ExprId) -> ExprId {
        if let Some(&known) = self.images.get(&id) {
            return known;
        }
        let exprs = &self.source.exprs;
        let image = deep(|| {
            self.comparison(id).unwrap_or_else(|| {
                let expr = exprs[id].with_children(|child| self.image(child));
                self.model.exprs.add(expr, exprs.type_of(id))
            })
        });
        self.images.insert(id, image);
        image
    }

    fn comparison(&mut self, id: ExprId) -> Option<ExprId> {
        let exprs = &self.source.exprs;
        let (Expr::Equal(a, b) | Expr::Less(a, b)) = exprs[id] else { return None };
        let read = self.operands.joined(self.source, id, self.is_eager);
        let has_stand_in = self.operands.of(id).iter().any(|variable| self.stand_ins.contains_key(variable));
        (has_stand_in || read.iter().filter(|variable| self.numbers.contains(variable)).count() >= 2).then_some(())?;
        let is_equality = matches!(exprs[id], Expr::Equal(..));
        let difference =
            |linker: &mut Self, modulus| added(linker.pieces(a, modulus)?, -1, &linker.pieces(b, modulus)?);
        let differences = match exprs.type_of(a) {
            Type::Word(word) if is_equality && word.width < u64::BITS => {
                self.wrapped(None, 1 << word.width, 0, difference)
            }
            _ => difference(self, None),
        };
        let mut cases = Vec::new();
        for (guard, sum) in differences? {
            let holds = if is_equality { self.equals(&sum, 0)? } else { self.at_least(&sum.times(-1)?, 1)? };
            cases.push(self.under(&guard, holds));
        }
        Some(self.model.exprs.or(cases))
    }

    /// `None` if the condition never has that value.
    pub fn guard(&self, condition: ExprId, value: bool) -> Option<Guard> {
        match (&self.model.exprs[condition], self.model.exprs.as_truth(condition)) {
            (_, Some(truth)) => (truth == value).then(Guard::default),
            (&Expr::Not(inner), _) => self.guard(inner, !value),
            _ => Some(Guard(vec![(condition, value)])),
        }
    }

    pub fn under(&mut self, guard: &Guard, condition: ExprId) -> ExprId {
        let exprs = &mut self.model.exprs;
        let parts = guard.0.iter().map(|&(part, value)| if value { part } else { exprs.not(part) }).collect_vec();
        exprs.and(parts.into_iter().chain([condition]))
    }

    /// `None` unless all its variables are numbers that a zone could hold.
    pub fn bounds(&self, sum: &Sum) -> Option<(i128, i128)> {
        sum.terms.iter().try_fold((sum.constant, sum.constant), |(low, high), &((variable, _), factor)| {
            let values = match &self.model.variable(variable).domain {
                _ if self.settings.contains_key(&variable) => Some(self.settings[&variable]),
                domain @ Domain::Enum(_) => match domain.value_type() {
                    Type::Int { low, high } => values_of(&Domain::Range { low, high }),
                    _ => None,
                },
                domain => values_of(domain),
            }?;
            let [a, b] = [values.low, values.high].map(|value| i128::from(value) * factor);
            Some((low + a.min(b), high + a.max(b)))
        })
    }

    /// Whether a term stays in the BDD beside a timer.
    fn is_few(&self, (reading, factor): (Reading, i128)) -> bool {
        let is_small = self.bounds(&Sum::of(reading)).is_some_and(|(low, high)| high - low < FEW_MULTIPLES);
        !self.numbers.contains(&reading.0) || is_small && factor.abs() > 1 && !self.is_eager
    }

    fn timers_in(&self, sum: &Sum) -> Vec<VarId> {
        sum.terms.iter().filter(|&&term| !self.is_few(term)).map(|&((variable, _), _)| variable).dedup().collect()
    }

    fn equals(&mut self, sum: &Sum, value: i128) -> Option<ExprId> {
        if sum.variables().count() <= 1 {
            return self.plainly(sum, value, true);
        }
        let both = [self.at_least(sum, value)?, self.at_least(&sum.times(-1)?, -value)?];
        Some(self.model.exprs.and(both))
    }

    pub fn at_least(&mut self, sum: &Sum, least: i128) -> Option<ExprId> {
        let (low, high) = self.bounds(sum)?;
        if least <= low || least > high {
            return Some(self.model.exprs.truth(least <= low));
        }
        let &(top, weight) = sum.terms.iter().max_by_key(|(_, factor)| factor.abs())?;
        let rest = sum.given(top, 0)?;
        let (low, high) = self.bounds(&rest)?;
        let is_in_digits = !rest.terms.is_empty() && high - low < weight.abs();
        if (if is_in_digits { weight } else { sum.terms[0].1 }) < 0 {
            let opposite = self.at_least(&sum.times(-1)?, 1 - least)?;
            return Some(self.model.exprs.not(opposite));
        }
        if is_in_digits {
            // The rest matters at just one value of the top digit.
            let edge = (least - low - 1).div_euclid(weight);
            let [above, reached] = [edge + 1, edge].map(|value| self.at_least(&Sum::of(top), value));
            let at_edge = [reached?, self.at_least(&rest, least - weight * edge)?];
            let at_edge = self.model.exprs.and(at_edge);
            return Some(self.model.exprs.or([above?, at_edge]));
        }
        if self.timers_in(sum).len() <= 1 {
            return self.plainly(sum, least, false);
        }
        if sum.terms.iter().any(|&term| self.is_few(term)) {
            let mut cases = Vec::new();
            for (guard, sum) in self.spelled_out(sum.clone(), Self::is_few)? {
                let holds = self.at_least(&sum, least)?;
                cases.push(self.under(&guard, holds));
            }
            return Some(self.model.exprs.or(cases));
        }
        self.link(Link::AtLeast(Sum { constant: 0, ..sum.clone() }, i64::try_from(least - sum.constant).ok()?))
    }

    /// The comparison on the variables' own bits: an equation, or else that the sum is at least the value.
    pub fn plainly(&mut self, sum: &Sum, value: i128, is_equality: bool) -> Option<ExprId> {
        let mut sides = [0, i64::try_from(value - sum.constant).ok()?].map(|number| self.model.exprs.integer(number));
        for &((variable, is_next), factor) in &sum.terms {
            let (domain, exprs) = (&self.model.variables[variable.index()].domain, &mut self.model.exprs);
            let of_type = domain.value_type();
            let read = exprs.add(if is_next { Expr::Next(variable) } else { Expr::Var(variable) }, of_type);
            let read =
                exprs.convert(read, values_of(domain).map_or(of_type, |Span { low, high }| Type::Int { low, high }));
            let (times, side) = (exprs.integer(factor.abs().try_into().ok()?), &mut sides[usize::from(factor < 0)]);
            let term = exprs.arithmetic(Arithmetic::Multiply, read, times)?;
            *side = exprs.arithmetic(Arithmetic::Add, term, *side)?;
        }
        let exprs = &mut self.model.exprs;
        Some(if is_equality { exprs.equal(sides[0], sides[1]) } else { exprs.at_most(sides[1], sides[0]) })
    }

    /// The input for a link, if a zone can decide it.
    fn link(&mut self, link: Link) -> Option<ExprId> {
        let sum = link.sum();
        let magnitude = |&(reading, factor): &(Reading, i128)| {
            let Span { low, high } = values_of(&self.model.variable(reading.0).domain)?;
            Some(i128::from(low.abs().max(high.abs())) * factor.abs())
        };
        let magnitude = sum.terms.iter().map(magnitude).sum::<Option<i128>>()? + sum.constant.abs();
        let factors = sum.terms.iter().map(|&(_, factor)| i64::try_from(factor).unwrap_or(i64::MAX));
        Form::new((1..).zip(factors))?;
        (magnitude <= (2 * MAX_VALUE).into() && sum.variables().count() == sum.terms.len()).then_some(())?;
        let input = self.links.get(&link).copied().unwrap_or_else(|| self.declare(Domain::Bool, true));
        self.links.insert(link, input);
        Some(self.model.exprs.add(Expr::Var(input), Type::Bool))
    }

    /// The assignment of a variable's next value, from the source. If it copies a timer or adds one, each value that
    /// reads a timer is a link, and the other values need all of these to be false.
    pub fn assignment(&mut self, variable: VarId, condition: ExprId) -> ExprId {
        let values = offered(&self.source.exprs, (variable, true), condition);
        if !self.numbers.contains(&variable) {
            return self.image(condition);
        }
        let mut pieces = FxHashMap::default();
        for (leaf, value) in values {
            let is_wide = self.is_eager
                || values_of(&self.source.variable(variable).domain).is_some_and(|all| all.size() >= WIDE);
            let is_open = is_wide || self.operands.of(value).len() <= 1;
            pieces.extend(self.pieces(value, None).filter(|_| is_open).map(|own| (leaf, own)));
        }
        self.assigning(variable, condition, &pieces).unwrap_or_else(|| self.image(condition))
    }

    /// A condition in which each of these leaves gives the variable the value of its pieces.
    pub fn assigning(
        &mut self,
        variable: VarId,
        condition: ExprId,
        leaves: &FxHashMap<ExprId, Pieces>,
    ) -> Option<ExprId> {
        let own = Sum::of((variable, false)).terms;
        let is_plain = |linker: &Self, sum: &Sum| {
            let timers = sum.terms.iter().copied().filter(|&term| !linker.is_few(term)).collect_vec();
            timers.is_empty() || timers == own || !linker.numbers.contains(&variable)
        };
        let is_linked = !leaves.values().flatten().all(|(_, sum)| is_plain(self, sum));
        (is_linked || variable.index() >= self.source.variables.len()).then_some(())?;
        let (mut inputs, mut options) = (Vec::new(), Vec::new());
        for (&leaf, pieces) in leaves.iter().sorted_by_key(|&(leaf, _)| leaf) {
            let is_link = |linker: &Self, sum: &Sum| is_linked && !linker.timers_in(sum).is_empty();
            let pieces = each(pieces.clone(), |sum| {
                let has_cases = is_link(self, &sum);
                self.spelled_out(sum, |linker, term| has_cases && linker.is_few(term))
            });
            for (guard, sum) in pieces? {
                let gives = match is_link(self, &sum) {
                    true => self.link(Link::Gives(variable, sum)).inspect(|&input| inputs.push(input)),
                    false => self.plainly(&Sum::of((variable, true)).plus(-1, &sum)?, 0, true),
                };
                options.push((leaf, guard, gives?));
            }
        }
        let some = self.model.exprs.or(inputs.iter().copied());
        let none = self.model.exprs.not(some);
        let mut images = FxHashMap::<ExprId, Vec<ExprId>>::default();
        for (leaf, guard, gives) in options {
            let gives = if inputs.contains(&gives) { gives } else { self.model.exprs.and([gives, none]) };
            let option = self.under(&guard, gives);
            images.entry(leaf).or_default().push(option);
        }
        let mut images = images.into_iter().map(|(leaf, options)| (leaf, self.model.exprs.or(options))).collect();
        Some(self.rebuilt(condition, none, &mut images))
    }

    /// The tree of an assignment, with `images` for some of its leaves, and `none` beside each other one.
    fn rebuilt(&mut self, id: ExprId, none: ExprId, images: &mut FxHashMap<ExprId, ExprId>) -> ExprId {
        if let Some(&known) = images.get(&id) {
            return known;
        }
        let image = deep(|| match &self.source.exprs[id] {
            Expr::Case { branches, otherwise } => {
                let branches =
                    branches.iter().map(|&(a, b)| (self.image(a), self.rebuilt(b, none, images))).collect_vec();
                let otherwise = self.rebuilt(*otherwise, none, images);
                self.model.exprs.case(branches, otherwise)
            }
            Expr::Or(parts) => {
                let parts = parts.iter().map(|&part| self.rebuilt(part, none, images)).collect_vec();
                self.model.exprs.or(parts)
            }
            _ => {
                let other = self.image(id);
                self.model.exprs.and([other, none])
            }
        });
        images.insert(id, image);
        image
    }
}
