//! Bits that say which states of a monitor hold a copy that started earlier.

use itertools::Itertools;

use super::counter::{Counter, one_further};
use super::gadget::Gadget;
use super::monitor::Monitor;
use crate::bdd::Bdd;
use crate::bits::Number;

/// For each state, the signal `seen`: a copy that started before now, and at most `within` steps
/// ago if that is given, is in it. It is false for a state that can never accept.
pub fn seen(monitor: &Monitor, within: Option<u64>) -> (Vec<Bdd>, Gadget) {
    let manager = monitor.manager();
    let hopeful = monitor.hopeful();
    // The age of the youngest copy, or 0 for none. With no bound, any age is 1.
    let (counters, bits) = Counter::interleaved(manager, &hopeful, within.unwrap_or(1));
    let ages = counters.iter().map(|counter| counter.now(manager)).collect_vec();
    let aged = ages.iter().map(|age| within.map_or_else(|| age.clone(), |most| one_further(age, most))).collect_vec();
    let init = vec![manager.cube(bits.iter().map(|bit| (bit.now(), false)))];
    let mut gadget = Gadget { bits: vec![bits], init, ..Gadget::default() };
    for (target, edges) in monitor.incoming().into_iter().enumerate().filter(|&(target, _)| hopeful[target]) {
        // A fresh copy starts in state 0 at every position, and none there is younger.
        let arrival = |(guard, source): (&Bdd, usize)| match source {
            0 => Number::unsigned(manager, [guard.clone()]),
            _ => aged[source].when(guard),
        };
        let youngest = edges.into_iter().map(arrival).tree_reduce(|a, b| {
            let a_wins = b.is_zero().or(&a.less(&b).and_not(&a.is_zero()));
            Number::choose(&a_wins, &a, &b)
        });
        gadget.steps.extend(youngest.map(|youngest| counters[target].next(manager).equals(&youngest)));
    }
    (ages.iter().map(|age| age.is_zero().not()).collect(), gadget)
}
