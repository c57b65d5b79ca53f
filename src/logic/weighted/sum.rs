//! Comparisons of a sum, in one form: the sum is at least a constant, or equal to it.

use crate::logic::build::Builder;
use crate::logic::range::Range;
use crate::logic::{Atom, Comparison, Dhs, Linear, Node, NodeId};

/// What a free atom says of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    First,
    Last,
    /// The operand of the sum's n-th `dur` holds. It means nothing outside the interval.
    Counts(usize),
}

impl Label {
    /// Labels are numbered from the top, far from the atoms of any model.
    pub fn atom(self) -> Atom {
        Atom(match self {
            Label::First => u32::MAX,
            Label::Last => u32::MAX - 1,
            Label::Counts(index) => u32::MAX - 2 - index as u32,
        })
    }
}

/// What is asked of the labelled interval.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Measure {
    /// The weight of every point.
    pub base: i128,
    /// What each of `Label::Counts` adds to that.
    pub coefficients: Vec<i128>,
    /// The least weight of the interval.
    pub least: i128,
    /// Whether the weight must be just that.
    pub is_exact: bool,
    pub shortest: u64,
    pub longest: Option<u64>,
}

impl Measure {
    /// The larger of the constants that bound the length.
    pub fn window(&self) -> u64 {
        self.longest.unwrap_or(self.shortest)
    }
}

/// `length * len + k1 * dur(f1) + ... >= least`, or `= least` if it is exact.
#[derive(Clone)]
pub(super) struct Sum {
    pub length: i128,
    pub durations: Vec<(i128, NodeId)>,
    pub least: i128,
    pub is_exact: bool,
}

impl Sum {
    /// Sums of which one holds iff the comparison has the value `wanted`.
    pub fn alternatives(comparison: &Linear, wanted: bool) -> Vec<Sum> {
        let durations = comparison.durations.iter().map(|&(factor, counted)| (factor.into(), counted)).collect();
        let least = i128::from(comparison.bound.constant);
        let at_least = Sum { length: comparison.length.into(), durations, least, is_exact: false };
        let greater = Sum { least: least + 1, ..at_least.clone() };
        match (comparison.bound.comparison, wanted) {
            (Comparison::AtLeast, true) | (Comparison::Less, false) => vec![at_least],
            (Comparison::AtLeast, false) | (Comparison::Less, true) => vec![at_least.negated()],
            (Comparison::Greater, true) | (Comparison::AtMost, false) => vec![greater],
            (Comparison::Greater, false) | (Comparison::AtMost, true) => vec![greater.negated()],
            (Comparison::Equal, true) => vec![Sum { is_exact: true, ..at_least }],
            (Comparison::Equal, false) => vec![at_least.negated(), greater],
        }
    }

    /// The sum is less than `least`.
    pub fn negated(&self) -> Sum {
        let durations = self.durations.iter().map(|&(factor, counted)| (-factor, counted)).collect();
        Sum { length: -self.length, durations, least: 1 - self.least, is_exact: false }
    }

    /// Inequalities that together say the same.
    pub fn inequalities(&self) -> Vec<Sum> {
        let at_most = self.is_exact.then(|| Sum { least: self.least + 1, ..self.clone() }.negated());
        [Sum { is_exact: false, ..self.clone() }].into_iter().chain(at_most).collect()
    }

    /// The formula that labels the current interval, and what is left to ask of one of these lengths.
    pub fn labelled(&self, out: &Builder<Dhs>, lengths: Range) -> (NodeId, Measure) {
        let label = |label: Label| out.add(Node::Atom(label.atom()));
        let ends = [Dhs::Left(label(Label::First)), Dhs::Right(label(Label::Last))];
        let counts = self.durations.iter().enumerate();
        let counts =
            counts.map(|(index, &(_, counted))| Dhs::All(out.add(Node::Iff(label(Label::Counts(index)), counted))));
        let measure = Measure {
            base: self.length,
            coefficients: self.durations.iter().map(|&(factor, _)| factor).collect(),
            least: self.least,
            is_exact: self.is_exact,
            shortest: lengths.low() as u64,
            longest: lengths.high().map(|high| high as u64),
        };
        (out.and(ends.into_iter().chain(counts).map(|part| out.temporal(part))), measure)
    }
}
