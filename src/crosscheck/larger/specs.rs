//! Specs of a few shapes, as text and as questions about a graph of steps.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use proptest::prelude::*;

use super::system::{Graph, System};
use super::terms::{Reads, Sort, State, Step, Term, terms};

#[derive(Clone)]
pub enum Spec {
    /// One of these holds.
    Invariant(Vec<Term>),
    Always(Term, Term),
    Then(Term, Term),
    Answered(Term, Term),
    Settles(Term),
    AtMost(Term, usize),
    Duty(Term, usize, usize),
}

pub fn invariants() -> impl Strategy<Value = Spec> {
    let some = |reads| prop::collection::vec(terms(Sort::Truth, reads, 1), 1..4);
    prop_oneof![2 => some(Reads::Names), 1 => some(Reads::Inputs), 1 => some(Reads::Next)].prop_map(Spec::Invariant)
}

pub fn temporal_specs() -> impl Strategy<Value = Spec> {
    let atom = || prop_oneof![terms(Sort::Truth, Reads::Names, 1), terms(Sort::Truth, Reads::Next, 1)].boxed();
    // DHS reads a connective over intervals, so its atoms go under `all` and `dur`, which read them on points.
    prop_oneof![
        (atom(), atom()).prop_map(|(a, b)| Spec::Always(a, b)),
        (atom(), atom()).prop_map(|(a, b)| Spec::Then(a, b)),
        (atom(), atom()).prop_map(|(a, b)| Spec::Answered(a, b)),
        atom().prop_map(Spec::Settles),
        (atom(), 1..40usize).prop_map(|(a, most)| Spec::AtMost(a, most)),
        (atom(), 1..50usize, 1..40usize).prop_map(|(a, most, slack)| Spec::Duty(a, most, most + slack)),
    ]
}

/// Without its keyword.
impl fmt::Debug for Spec {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            // A deadlock has x = 3, so it is often the only state that breaks this.
            Spec::Invariant(options) => {
                options.iter().try_for_each(|option| write!(out, "{option:?} | "))?;
                write!(out, "x < 3")
            }
            Spec::Always(a, b) => write!(out, "G ({a:?} | {b:?})"),
            Spec::Then(a, b) => write!(out, "G ({a:?} -> X {b:?})"),
            Spec::Answered(a, b) => write!(out, "G ({a:?} -> F {b:?})"),
            Spec::Settles(a) => write!(out, "F G {a:?}"),
            Spec::AtMost(a, most) => write!(out, "always(all({a:?}) -> len <= {most})"),
            Spec::Duty(a, most, window) => write!(out, "always(len <= {window} -> dur({a:?}) <= {most})"),
        }
    }
}

type Condition<'a> = &'a dyn Fn(&Step) -> bool;

/// The states from which a path of `steps` meets every condition infinitely often.
fn fair_states(steps: &[&Step], conditions: &[Condition]) -> BTreeSet<State> {
    let moves = |wanted: Condition| -> BTreeSet<_> {
        steps.iter().filter(|step| wanted(step)).map(|step| (step.now, step.next)).collect()
    };
    let any = moves(&|_| true);
    let needed: Vec<_> = conditions.iter().map(|&condition| moves(condition)).chain([any.clone()]).collect();
    let into = |moves: &BTreeSet<(State, State)>, states: &BTreeSet<State>| -> BTreeSet<State> {
        moves.iter().filter(|(_, next)| states.contains(next)).map(|&(now, _)| now).collect()
    };
    let fixpoint = |start: BTreeSet<State>, step: &dyn Fn(&BTreeSet<State>) -> BTreeSet<State>| {
        std::iter::successors(Some(start), |states| Some(step(states)).filter(|next| next != states)).last().unwrap()
    };
    fixpoint(any.iter().map(|&(now, _)| now).collect(), &|kept| {
        let reaching = |moves| fixpoint(into(moves, kept), &|found| found | &into(&any, found));
        needed.iter().fold(kept.clone(), |left, moves| &left & &reaching(moves))
    })
}

impl Spec {
    pub fn keyword(&self) -> &'static str {
        match self {
            Spec::Invariant(_) => "INVARSPEC",
            Spec::AtMost(..) | Spec::Duty(..) => "DHSSPEC",
            _ => "LTLSPEC",
        }
    }

    /// `None` if it depends on whether an input or a next value still counts as read after constants are worked out.
    pub fn is_violated(&self, system: &System, graph: &Graph) -> Option<bool> {
        let all: Vec<_> = graph.steps.iter().collect();
        let justice: Vec<_> = system.justice.iter().map(|fair| |step: &Step| fair.holds(step)).collect();
        let justice: Vec<Condition> = justice.iter().map(|fair| fair as Condition).collect();
        let on_traces = || {
            let live = fair_states(&all, &justice);
            graph.steps.iter().filter(move |step| live.contains(&step.next))
        };
        Some(match self {
            Spec::Invariant(options) => return breaks_invariant(options, graph),
            Spec::Always(a, b) => on_traces().any(|step| !a.holds(step) && !b.holds(step)),
            Spec::Then(a, b) => {
                let failing: BTreeSet<_> = on_traces().filter(|step| !b.holds(step)).map(|step| step.now).collect();
                all.iter().any(|step| a.holds(step) && failing.contains(&step.next))
            }
            Spec::Answered(a, b) => {
                let silent: Vec<_> = graph.steps.iter().filter(|step| !b.holds(step)).collect();
                let for_ever = fair_states(&silent, &justice);
                silent.iter().any(|step| a.holds(step) && for_ever.contains(&step.next))
            }
            Spec::Settles(a) => {
                let fails = |step: &Step| !a.holds(step);
                !fair_states(&all, &[&justice[..], &[&fails]].concat()).is_empty()
            }
            Spec::AtMost(a, most) => most_in_window(on_traces(), a, most + 1) > *most,
            Spec::Duty(a, most, window) => most_in_window(on_traces(), a, *window) > *most,
        })
    }
}

/// An invariant that reads an input or a next value is about steps, and so says nothing of a deadlock.
fn breaks_invariant(options: &[Term], graph: &Graph) -> Option<bool> {
    let breaks = |step: &Step| step.now[1] == 3 && !options.iter().any(|option| option.holds(step));
    let of_state = |now: State| Step { now, ..Step::default() };
    let (on_steps, on_states) =
        (graph.steps.iter().any(breaks), graph.states.iter().any(|&now| breaks(&of_state(now))));
    if options.iter().all(|option| option.reads <= Reads::Names) {
        return Some(on_states);
    }
    let has_a_say = graph.steps.iter().any(|step| breaks(step) != breaks(&of_state(step.now)));
    (has_a_say || on_steps == on_states).then_some(on_steps)
}

/// The most steps with `counted` on a path of `window` steps.
fn most_in_window<'a>(steps: impl Iterator<Item = &'a Step>, counted: &Term, window: usize) -> usize {
    let moves: BTreeSet<_> = steps.map(|step| (step.now, step.next, usize::from(counted.holds(step)))).collect();
    let longer = |best: BTreeMap<State, usize>, _| {
        let mut next = BTreeMap::new();
        for (now, then, gain) in &moves {
            let most: &mut usize = next.entry(*now).or_default();
            *most = (*most).max(gain + best.get(then).unwrap_or(&0));
        }
        next
    };
    (0..window).fold(BTreeMap::new(), longer).into_values().max().unwrap_or(0)
}
