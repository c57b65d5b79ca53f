//! The times of steps, where a step has a duration. Step 0 is at time 0.

use crate::report::style::Style;
use crate::syntax::duration::Period;

impl Style {
    /// `250ms`, or `250ms..1.5s` for several steps, if steps have times.
    pub(in crate::report) fn times(&self, steps: (u64, u64)) -> Option<String> {
        self.timeline
            .as_ref()
            .map_or_else(|| self.step.map(|step| times(steps, step)), |timeline| timeline.times(steps))
    }
}

fn times((first, last): (u64, u64), step: Period) -> String {
    if first == last { time(first, step) } else { format!("{}..{}", time(first, step), time(last, step)) }
}

/// Exact, in the largest unit up to seconds that leaves a whole part.
fn time(steps: u64, step: Period) -> String {
    let time = step.femtoseconds().saturating_mul(steps.into());
    let units = [(15, "s"), (12, "ms"), (9, "us"), (6, "ns"), (3, "ps"), (0, "fs")];
    let (places, unit) = units.into_iter().find(|&(places, _)| time >= 10_u128.pow(places)).unwrap_or(units[0]);
    let (size, places) = (10_u128.pow(places), places as usize);
    let number = format!("{}.{:0places$}", time / size, time % size);
    format!("{}{unit}", number.trim_end_matches('0').trim_end_matches('.'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_exact_and_short() {
        let step = "10ms".parse().unwrap();
        assert_eq!(times((0, 25), step), "0s..250ms");
        assert_eq!(times((100, 6_001), step), "1s..60.01s");
        assert_eq!(times((1_000, 1_000), step), "10s");
        assert_eq!(times((2, 3), "400ns".parse().unwrap()), "800ns..1.2us");
    }
}
