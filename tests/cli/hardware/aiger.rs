//! Random circuits in both forms, against a simulator of the test's own.

use std::collections::HashSet;
use std::time::Duration;

use dhs_sym::{Checker, Source, Verdict};
use itertools::Itertools;
use proptest::prelude::*;

use super::{check, witness};

const INPUTS: usize = 2;
const LATCHES: usize = 3;

#[derive(Clone, Debug)]
struct Circuit {
    /// The next literal, and the reset.
    latches: Vec<(usize, Option<bool>)>,
    gates: Vec<[usize; 2]>,
    bad: usize,
    constraint: usize,
}

fn circuits() -> impl Strategy<Value = Circuit> {
    let gate = |index: usize| prop::array::uniform2(0..2 * (1 + INPUTS + LATCHES + index));
    let literal = || 2..2 * (1 + INPUTS + LATCHES + 8);
    let latches = prop::collection::vec((literal(), any::<Option<bool>>()), LATCHES);
    (latches, (0..8).map(gate).collect_vec(), literal(), prop_oneof![Just(1), literal()])
        .prop_map(|(latches, gates, bad, constraint)| Circuit { latches, gates, bad, constraint })
}

impl Circuit {
    fn write(&self, is_binary: bool) -> Vec<u8> {
        let (first_gate, gates) = (1 + INPUTS + LATCHES, self.gates.len());
        let kind = if is_binary { "aig" } else { "aag" };
        let mut text = format!("{kind} {} {INPUTS} {LATCHES} 0 {gates} 1 1\n", first_gate + gates - 1);
        text.extend((1..=INPUTS).filter(|_| !is_binary).map(|input| format!("{}\n", 2 * input)));
        for (own, &(next, reset)) in (2 * (1 + INPUTS)..).step_by(2).zip(&self.latches) {
            let name = if is_binary { String::new() } else { format!("{own} ") };
            text += &format!("{name}{next} {}\n", reset.map_or(own, usize::from));
        }
        let mut bytes = format!("{text}{}\n{}\n", self.bad, self.constraint).into_bytes();
        let gates = self.gates.iter().enumerate().map(|(at, &[a, b])| (2 * (first_gate + at), a.max(b), a.min(b)));
        match is_binary {
            true => bytes.extend(gates.flat_map(|(own, a, b)| [(own - a) as u8, (a - b) as u8])),
            false => bytes.extend(gates.rev().flat_map(|(own, a, b)| format!("{own} {b} {a}\n").into_bytes())),
        }
        // The latches form a vector, with one of them negated.
        bytes.extend(b"l0 n[0]\nl1 !n[1]\nl2 n[2] alias\n");
        bytes
    }

    /// Whether the step is bad, and the next state; `None` if it breaks the constraint.
    fn step(&self, latches: &[bool], inputs: &[bool]) -> Option<(bool, Vec<bool>)> {
        let mut values = [&[false], inputs, latches].concat();
        let read = |values: &[bool], literal: usize| values[literal / 2] ^ (literal % 2 == 1);
        for &[a, b] in &self.gates {
            values.push(read(&values, a) && read(&values, b));
        }
        let next = self.latches.iter().map(|&(next, _)| read(&values, next)).collect();
        read(&values, self.constraint).then(|| (read(&values, self.bad), next))
    }

    fn is_initial(&self, state: &[bool]) -> bool {
        self.latches.iter().zip(state).all(|(latch, &bit)| latch.1.is_none_or(|reset| reset == bit))
    }

    fn is_safe(&self) -> bool {
        let all =
            |width: usize| (0..1 << width).map(move |bits| (0..width).map(|at| bits >> at & 1 == 1).collect_vec());
        let (mut pending, mut seen) =
            (all(LATCHES).filter(|state| self.is_initial(state)).collect_vec(), HashSet::new());
        while let Some(state) = pending.pop() {
            for (is_bad, next) in all(INPUTS).filter_map(|inputs| self.step(&state, &inputs)) {
                if is_bad {
                    return false;
                }
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
        true
    }

    fn is_refuted_by(&self, witness: &str) -> bool {
        let body = witness.strip_prefix("1\nb0\n").and_then(|rest| rest.strip_suffix(".\n")).unwrap();
        let mut lines = body.lines().map(|line| line.chars().map(|digit| digit == '1').collect_vec());
        let first = lines.next().filter(|state| self.is_initial(state)).unwrap();
        lines
            .try_fold((false, first), |(_, state), inputs| self.step(&state, &inputs))
            .is_some_and(|(is_bad, _)| is_bad)
    }
}

proptest! {
    #[test]
    fn verdicts_and_witnesses_match_a_simulation(circuit in circuits(), is_binary: bool) {
        let report = check("random.aig", circuit.write(is_binary)).unwrap();
        let verdict = report.outcomes()[0].verdict();
        prop_assert_eq!(verdict, if circuit.is_safe() { Verdict::Holds } else { Verdict::Violated });
        prop_assert!(verdict == Verdict::Holds || circuit.is_refuted_by(&witness(&report)));
    }
}

#[test]
fn outputs_are_bad_states_only_in_an_old_file() {
    let verdicts = |text: &str| check("a.aag", text).unwrap().outcomes().iter().map(|it| it.verdict()).collect_vec();
    assert_eq!(verdicts("aag 1 1 0 2 0\n2\n2\n0\n"), [Verdict::Violated, Verdict::Holds]);
    assert_eq!(verdicts("aag 1 1 0 1 0 1\r\n2\r\n2\r\n0\r\n"), [Verdict::Holds]);
}

#[test]
fn justice_needs_every_fairness_constraint() {
    // The latch is set for ever by the first true input. Justice asks for it to be clear infinitely often.
    let text = |fairness: &str| format!("aag 3 1 1 0 1 0 0 1 1\n2\n4 7\n1\n5\n{fairness}\n6 5 3\nj0 stays clear\n");
    assert_eq!(check("a.aag", text("2")).unwrap().outcomes()[0].verdict(), Verdict::Holds);
    let report = check("a.aag", text("3")).unwrap();
    assert_eq!((report.outcomes()[0].name(), &witness(&report)[..9]), (Some("stays clear"), "1\nj0\n0\n0\n"));
}

#[test]
fn a_counter_of_gates_is_a_timer() {
    const BITS: usize = 30;
    // Each bit has three gates: its carry, "neither is set", and their exclusive or.
    let (latch, gate) = (|bit: usize| 2 + 2 * bit, |bit: usize, which: usize| 2 * (1 + BITS + 3 * bit + which));
    let mut text = format!("aag {} 0 {BITS} 0 {}\n", 4 * BITS, 3 * BITS);
    text.extend((0..BITS).map(|bit| format!("{} {}\n", latch(bit), gate(bit, 2))));
    for bit in 0..BITS {
        let (own, carry) = (latch(bit), if bit == 0 { 1 } else { gate(bit - 1, 0) });
        let [both, neither, sum] = [0, 1, 2].map(|which| gate(bit, which));
        text +=
            &format!("{both} {own} {carry}\n{neither} {} {}\n{sum} {} {}\n", own ^ 1, carry ^ 1, both ^ 1, neither ^ 1);
    }
    text.extend((0..BITS).map(|bit| format!("l{bit} ticks[{bit}]\n")));
    let verdict = |formula: &str| {
        let checker = Checker::new().formula(Source::new("f", formula)).timeout(Duration::from_secs(60));
        checker.check(&Source::new("a.aag", &*text)).unwrap().outcomes()[0].verdict()
    };
    assert_eq!(verdict("at_most(ticks[29], pow(2, 29))"), Verdict::Holds);
}

#[test]
fn symbols_and_comments_are_read_as_other_tools_write_them() {
    let report = check("a.aig", &b"aig 1 1 0 0 0 2\n0\n3\ni0 go\nb1 idle\nc\nn\0\0\xff"[..]).unwrap();
    assert_eq!(report.outcomes().iter().flat_map(|outcome| outcome.name()).collect_vec(), ["b0", "idle"]);
}
