//! Linear comparisons on logs, against adding up every interval.

use itertools::{Itertools, iproduct};
use proptest::prelude::*;

use super::{Steps, listed, monitor, rows, runs};
use crate::crosscheck::runner::for_both_verdicts;
use crate::tuning::Tuning;
use crate::{Logic, Verdict};

/// No sum of a log takes longer than this to be made up for.
const FUTURE: usize = 400;
const PREMISES: [&str; 6] = ["true", "left(r)", "right(r)", "all(r)", "some(r)", "maximal(r)"];

/// `always(premise & len in shortest..longest -> a * dur(p) + b * dur(q) + c * len <= most)`.
#[derive(Clone, Debug)]
struct Ratio {
    premise: usize,
    shortest: usize,
    longest: Option<usize>,
    weights: [i64; 3],
    most: i64,
}

impl Ratio {
    fn text(&self) -> String {
        let Ratio { premise, shortest, longest, weights: [a, b, c], most } = self;
        let longest = longest.map_or(String::new(), |longest| format!(" & len <= {longest}"));
        let sum = format!("({a}) * dur(p) + ({b}) * dur(q) + ({c}) * len");
        format!("always({} & len >= {shortest}{longest} -> {sum} <= {most})", PREMISES[*premise])
    }

    /// The intervals that fail, of those that start before `starts` and end before the last row.
    fn failing<'a>(&'a self, rows: &'a [u8], starts: usize) -> impl Iterator<Item = Steps> + 'a {
        let r = |step: usize| rows.get(step).is_some_and(|row| row & 4 != 0);
        (0..starts).flat_map(move |from| {
            let (mut sum, mut with_r, [a, b, c]) = (0, 0, self.weights);
            (from..rows.len() - 1).filter_map(move |to| {
                sum += a * i64::from(rows[to] & 1) + b * i64::from(rows[to] >> 1 & 1) + c;
                with_r += usize::from(r(to));
                let length = to - from + 1;
                let is_maximal = with_r == length && !r(from.wrapping_sub(1)) && !r(to + 1);
                let premise = [true, r(from), r(to), with_r == length, with_r > 0, is_maximal][self.premise];
                let fits = length >= self.shortest && self.longest.is_none_or(|longest| length <= longest);
                (premise && fits && sum > self.most).then_some((from as u64, to as u64))
            })
        })
    }

    /// For these premises, one of the futures that repeat a row is the best.
    fn is_doomed(&self, rows: &[u8]) -> bool {
        (0..8).all(|row| self.failing(&[rows, &[row; FUTURE]].concat(), rows.len() + 2).next().is_some())
    }
}

#[test]
fn ratios_fail_where_their_sums_do() {
    let weights = [1..=5_i64, -3..=3, -3..=1];
    let ratios = (0..PREMISES.len(), 1..=14_usize, prop::option::of(0..=12_usize), weights, -4..=24_i64);
    let ratios = ratios.prop_map(|(premise, shortest, more, weights, most)| Ratio {
        premise,
        shortest,
        longest: more.map(|more| shortest + more),
        weights,
        most,
    });
    for_both_verdicts(120, (ratios, runs(9, 20), any::<bool>()), |(ratio, runs, has_times)| {
        let (rows, answer) = (rows(&runs), monitor(&ratio.text(), Logic::Dhs, &runs, has_times, Tuning::default()));
        let [by_one, by_other] =
            [0, 4].map(|next| ratio.failing(&[&rows[..], &[next]].concat(), rows.len()).collect_vec());
        let (certain, pending): (Vec<_>, Vec<_>) =
            by_one.into_iter().partition(|steps| by_other.binary_search(steps).is_ok());
        prop_assert_eq!((&answer.violations, &answer.pending), (&listed(certain), &listed(pending)));
        prop_assert_eq!(answer.verdict == Verdict::Violated, ratio.is_doomed(&rows));
        match (answer.verdict, answer.decided_at.map(|at| at as usize)) {
            (Verdict::Violated, Some(at)) => {
                prop_assert!(ratio.is_doomed(&rows[..=at]) && (at == 0 || !ratio.is_doomed(&rows[..at])));
            }
            (Verdict::Holds, _) => {
                let words = iproduct!(0..8, 0..8).map(|(end, row)| [&[end][..], &[row; 40], &[0]].concat());
                prop_assert!(words.into_iter().all(|word| ratio.failing(&word, 2).next().is_none()));
            }
            (verdict, _) => prop_assert_eq!(verdict, Verdict::Open),
        }
        // The tester finds the same failures, but it may not know what the future can do.
        let plain =
            monitor(&ratio.text(), Logic::Dhs, &runs, has_times, Tuning { scan_logs: false, ..Tuning::default() });
        if plain.verdict != Verdict::Unknown {
            prop_assert_eq!((plain.verdict, plain.violations), (answer.verdict, answer.violations));
        } else if PREMISES[ratio.premise] != "maximal(r)" {
            // Only a premise that looks outside the interval keeps it from the failures.
            prop_assert_eq!(answer.violations, []);
            if answer.verdict == Verdict::Open {
                return Ok(None);
            }
        }
        Ok(Some(answer.verdict == Verdict::Violated))
    });
}
