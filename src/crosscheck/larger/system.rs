//! A random model, as SMV and as the graph of steps that it stands for.

use std::collections::BTreeSet;
use std::fmt;

use itertools::{Itertools, iproduct};
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;

use super::terms::{DECLARATIONS, Reads, SIZES, Sort, State, Step, Term, terms};

const VARIABLES: [(&str, Sort); 5] =
    [("p", Sort::Truth), ("x", Sort::Number), ("w", Sort::Word), ("a[0]", Sort::Truth), ("a[one]", Sort::Truth)];

#[derive(Clone)]
pub struct System {
    /// For each variable, its initial value and the values that it may take next. With none, it is free.
    variables: Vec<(Option<i64>, Vec<Term>)>,
    invar: Option<[Term; 2]>,
    /// A step needs one of these.
    trans: Option<[Term; 2]>,
    /// No step leaves a state in which this holds.
    stuck: Option<Term>,
    pub justice: Vec<Term>,
}

pub fn systems() -> impl Strategy<Value = System> {
    let variables = VARIABLES.iter().zip(SIZES).map(|(&(_, sort), size)| {
        let values = |count| vec(terms(sort, Reads::Inputs, 2), count);
        (weighted(0.9, 0..size), prop_oneof![1 => values(0), 12 => values(1), 3 => values(2)])
    });
    let two = |reads| [terms(Sort::Truth, reads, 1), terms(Sort::Truth, reads, 1)];
    let justice = prop_oneof![Just(Vec::new()), vec(terms(Sort::Truth, Reads::Inputs, 1), 0..3)];
    let stuck = weighted(0.5, terms(Sort::Truth, Reads::State, 1));
    (variables.collect_vec(), weighted(0.15, two(Reads::State)), weighted(0.4, two(Reads::Next)), stuck, justice)
        .prop_map(|(variables, invar, trans, stuck, justice)| System { variables, invar, trans, stuck, justice })
}

/// As SMV.
impl fmt::Debug for System {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{DECLARATIONS}")?;
        for ((name, sort), (initial, values)) in VARIABLES.iter().zip(&self.variables) {
            match (initial, sort) {
                (None, _) => Ok(()),
                (Some(value), Sort::Truth) => writeln!(out, "INIT {}{name}", if *value == 0 { "!" } else { "" }),
                (Some(value), Sort::Number) => writeln!(out, "ASSIGN init({name}) := {value};"),
                (Some(value), Sort::Word) => writeln!(out, "ASSIGN init({name}) := 0ud2_{value};"),
            }?;
            let wrapped = if *sort == Sort::Number { " mod 4" } else { "" };
            let values = values.iter().map(|value| format!("({value:?}{wrapped})")).join(" union ");
            match *name {
                _ if values.is_empty() => Ok(()),
                // NuSMV cannot take two words as a set, nor this name on the left of `next(..) :=`.
                "w" => writeln!(out, "TRANS next(w) = {}", values.replace(" union ", " | next(w) = ")),
                "a[one]" => writeln!(out, "ASSIGN next(a[1]) := {values};"),
                _ => writeln!(out, "ASSIGN next({name}) := {values};"),
            }?;
        }
        self.invar.iter().try_for_each(|[a, b]| writeln!(out, "INVAR {a:?} | {b:?}"))?;
        self.trans.iter().try_for_each(|[a, b]| writeln!(out, "TRANS {a:?} | {b:?}"))?;
        self.stuck.iter().try_for_each(|stuck| writeln!(out, "TRANS !({stuck:?} & x = 3)"))?;
        self.justice.iter().try_for_each(|fair| writeln!(out, "JUSTICE {fair:?}"))
    }
}

/// The reachable part of a system.
pub struct Graph {
    pub states: BTreeSet<State>,
    pub steps: Vec<Step>,
}

impl System {
    /// The states in which each variable has one of its `values`, or any if it is given none.
    fn states(&self, values: impl Fn(usize) -> Vec<i64>) -> Vec<State> {
        let choices = (0..5).map(|index| match values(index) {
            values if values.is_empty() => (0..SIZES[index]).collect(),
            values => values.into_iter().map(|value| value % SIZES[index]).unique().collect_vec(),
        });
        let states = choices.multi_cartesian_product().map(|values| State::try_from(values).unwrap());
        states.filter(|&now| either(&self.invar, &Step { now, ..Step::default() })).collect()
    }

    pub fn graph(&self) -> Graph {
        let mut pending = self.states(|index| self.variables[index].0.into_iter().collect());
        let mut graph = Graph { states: pending.iter().copied().collect(), steps: Vec::new() };
        while let Some(now) = pending.pop() {
            for (i, v) in iproduct!(0..2, 0..4) {
                let leaving = Step { now, i, v, next: now };
                if self.stuck.as_ref().is_some_and(|stuck| stuck.holds(&leaving) && now[1] == 3) {
                    continue;
                }
                for next in self.states(|index| self.variables[index].1.iter().map(|to| to.value(&leaving)).collect()) {
                    let step = Step { next, ..leaving };
                    if either(&self.trans, &step) {
                        graph.steps.push(step);
                        pending.extend(graph.states.insert(next).then_some(next));
                    }
                }
            }
        }
        graph
    }
}

fn either(conditions: &Option<[Term; 2]>, step: &Step) -> bool {
    conditions.as_ref().is_none_or(|conditions| conditions.iter().any(|condition| condition.holds(step)))
}
