//! `duty(p, k, w)`. No clock can watch it, but bounds on the runs of p and on the gaps between them can settle it.

use std::iter::successors;

use crate::check::review::stretch::{Condition, Demand, Distance, Stretch};

/// In any `width` steps, `counted` holds for at most `most`, which is not negative.
#[derive(Clone, Debug)]
pub struct Window {
    pub counted: Condition,
    pub most: i64,
    pub width: i64,
}

impl Window {
    fn longer_than(condition: Condition, steps: i64) -> Stretch {
        Stretch::throughout(Condition::default(), condition, Distance::AtLeast(steps))
    }

    /// The run that breaks the bound by itself, if one can.
    pub fn long_run(&self) -> Option<Stretch> {
        (self.most < self.width).then(|| Window::longer_than(self.counted.clone(), self.most))
    }

    /// Whether nothing but `long_run` can break it.
    pub fn is_about_runs(&self) -> bool {
        self.most == 0 || self.most + 1 >= self.width
    }

    /// Demands that are each enough for the bound to have this value, one for each number of runs in a window.
    pub fn sufficient(&self, value: bool) -> Vec<Demand> {
        let Window { counted: ref p, most, width } = *self;
        let last = most + i64::from(!value);
        let counts = successors(Some(1), |&runs| (runs < last).then(|| (runs + 1 + runs / 16 * 4).min(last)));
        let demand = |runs: i64| match value {
            // A window with more runs than these has that many gaps.
            true => {
                let too_short = Distance::AtMost((width - most - 1) / runs);
                Some(Demand::avoiding([Window::longer_than(p.clone(), most / runs), Stretch::gap(p, too_short)]))
            }
            false if runs == 1 => self.long_run().map(Demand::wanting),
            // So many runs and the gaps between them fit into one window.
            false => {
                let room = width - runs * (most / runs + 1);
                let long_gap = Window::longer_than(p.clone().is(false), room / (runs - 1));
                (room >= 0).then(|| Demand::avoiding([Stretch::run(p, Distance::AtMost(most / runs)), long_gap]))
            }
        };
        counts.filter_map(demand).collect()
    }

    /// Whether the other follows, by cutting its window into pieces of this width.
    pub fn implies(&self, other: &Window) -> bool {
        let most = other.width / self.width * self.most + self.most.min(other.width % self.width);
        self.counted == other.counted && most <= other.most
    }
}
