//! Ranges of integers.

/// No timer is further from zero, so that sums of a few bounds fit in 64 bits.
pub const MAX_VALUE: i64 = 1 << 57;

/// `low..=high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub low: i64,
    pub high: i64,
}

impl Span {
    /// Holds every value of a form that is tested.
    pub const ALL: Span = Span { low: -4 * MAX_VALUE, high: 4 * MAX_VALUE };

    pub const fn only(value: i64) -> Span {
        Span { low: value, high: value }
    }

    pub fn new(low: i64, high: i64) -> Option<Span> {
        (low <= high).then_some(Span { low, high })
    }

    pub fn is_single(self) -> bool {
        self.low == self.high
    }

    pub fn size(self) -> u64 {
        self.high.abs_diff(self.low) + 1
    }

    pub fn contains(self, value: i64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn and(self, other: Span) -> Option<Span> {
        Span::new(self.low.max(other.low), self.high.min(other.high))
    }

    pub fn around(self, other: Span) -> Span {
        Span { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// An end of `Span::ALL` stands for no bound, and stays where it is.
    pub fn shifted(self, by: i64) -> Span {
        let moved = |end: i64| if end.abs() == Span::ALL.high { end } else { end.saturating_add(by) };
        let [low, high] = [self.low, self.high].map(|end| moved(end).clamp(Span::ALL.low, Span::ALL.high));
        Span { low, high }
    }

    pub fn negated(self) -> Span {
        Span { low: -self.high, high: -self.low }
    }

    /// The pieces left by a cut below each of `cuts`, in order.
    pub fn cut(self, cuts: impl IntoIterator<Item = i64>) -> Vec<Span> {
        let mut starts: Vec<_> = cuts.into_iter().filter(|&cut| self.contains(cut)).collect();
        starts.extend([self.low, self.high + 1]);
        starts.sort_unstable();
        starts.windows(2).filter_map(|pair| Span::new(pair[0], pair[1] - 1)).collect()
    }

    /// The k in this span with `constant + k * slope >= 0`.
    pub(super) fn solving(self, constant: i128, slope: i128) -> Option<Span> {
        let (mut low, mut high) = (i128::from(self.low), i128::from(self.high));
        match slope.signum() {
            0 if constant < 0 => return None,
            0 => {}
            1 => low = low.max(-constant.div_euclid(slope)),
            _ => high = high.min(constant.div_euclid(-slope)),
        }
        (low <= high).then_some(Span { low: low as i64, high: high as i64 })
    }
}
