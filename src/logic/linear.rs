//! Sums of lengths and durations, and their comparisons in normal form.
//!
//! A `Linear` that comes from here has coefficients without a common factor, a positive first one, and one of the
//! comparisons `<=`, `=` and `>=`. Each number in it lies within `MAX_CONSTANT`.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Bound, Comparison, Dag, Dhs, Linear, MAX_CONSTANT, Node, NodeId};

/// `length * len + k1 * dur(f1) + ... + constant`.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    length: i64,
    durations: IndexMap<NodeId, i64, FxBuildHasher>,
    constant: i64,
}

/// `a + factor * b`, unless that passes `MAX_CONSTANT`.
fn scaled_sum(a: i64, factor: i64, b: i64) -> Option<i64> {
    factor.checked_mul(b)?.checked_add(a).filter(|sum| (-MAX_CONSTANT..=MAX_CONSTANT).contains(sum))
}

fn common_factor(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { common_factor(b, a % b) }
}

impl Sum {
    pub fn length() -> Sum {
        Sum { length: 1, ..Sum::default() }
    }

    pub fn duration(counted: NodeId) -> Sum {
        Sum { durations: IndexMap::from_iter([(counted, 1)]), ..Sum::default() }
    }

    pub fn constant(constant: i64) -> Sum {
        Sum { constant, ..Sum::default() }
    }

    /// This plus `factor` times the other. `None` if a number passes `MAX_CONSTANT`.
    pub fn plus(mut self, factor: i64, other: &Sum) -> Option<Sum> {
        self.length = scaled_sum(self.length, factor, other.length)?;
        self.constant = scaled_sum(self.constant, factor, other.constant)?;
        for (&counted, &coefficient) in &other.durations {
            let own = self.durations.entry(counted).or_default();
            *own = scaled_sum(*own, factor, coefficient)?;
        }
        Some(self)
    }

    /// The comparison just as it is written, if the sum is `len` or one `dur`.
    pub fn as_measure(&self, bound: Bound) -> Option<Node<Dhs>> {
        match (self.length, self.durations.first(), self.durations.len(), self.constant) {
            (1, None, _, 0) => Some(Node::Temporal(Dhs::Len(bound))),
            (0, Some((&counted, 1)), 1, 0) => Some(Node::Temporal(Dhs::Dur(counted, bound))),
            _ => None,
        }
    }

    /// The simplest node that says `self ~ c`. `None` if a number passes `MAX_CONSTANT`.
    pub fn compared(&self, bound: Bound, dag: &mut Dag<Dhs>) -> Option<Node<Dhs>> {
        let (mut length, mut durations) = (self.length, Vec::new());
        for (&counted, &coefficient) in self.durations.iter().filter(|&(_, &coefficient)| coefficient != 0) {
            match dag[counted] {
                Node::Const(value) => length = scaled_sum(length, value.into(), coefficient)?,
                _ => durations.push((coefficient, counted)),
            }
        }
        if let [(coefficient, counted)] = durations[..]
            && length == -coefficient
        {
            (length, durations) = (0, vec![(-coefficient, dag.add(Node::Not(counted)))]);
        }
        let bound = Bound { constant: bound.constant - self.constant, ..bound };
        let leading = durations.first().map_or(length, |&(coefficient, _)| coefficient);
        let divisor =
            leading.signum() * durations.iter().fold(length.abs(), |so_far, &(next, _)| common_factor(so_far, next));
        if divisor == 0 {
            return Some(Node::Const(bound.admits(0)));
        }
        let Some(bound) = divided(bound, divisor) else { return Some(Node::Const(false)) };
        scaled_sum(0, 1, bound.constant)?;
        durations.iter_mut().for_each(|(coefficient, _)| *coefficient /= divisor);
        Some(Node::Temporal(match (length / divisor, &durations[..]) {
            (_, []) => Dhs::Len(bound),
            (0, &[(_, counted)]) => Dhs::Dur(counted, bound),
            (length, _) => Dhs::Linear(Box::new(Linear { length, durations, bound })),
        }))
    }
}

/// The bound on n that says `divisor * n ~ c`, unless no integer does.
fn divided(Bound { comparison, constant }: Bound, divisor: i64) -> Option<Bound> {
    let (is_upper, constant) = match comparison {
        Comparison::Equal => return (constant % divisor == 0).then(|| Bound::new(comparison, constant / divisor)),
        Comparison::Less => (true, constant - 1),
        Comparison::AtMost => (true, constant),
        Comparison::AtLeast => (false, constant),
        Comparison::Greater => (false, constant + 1),
    };
    let (constant, size) = (constant * divisor.signum(), divisor.abs());
    Some(match is_upper == (divisor > 0) {
        true => Bound::new(Comparison::AtMost, constant.div_euclid(size)),
        false => Bound::new(Comparison::AtLeast, -(-constant).div_euclid(size)),
    })
}
