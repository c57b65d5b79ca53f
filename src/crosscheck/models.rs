//! Random small models, as text, and random traces of a model.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::budget::Budget;
use crate::model::{Condition, Domain, Evaluator, Model, State, Value};
use crate::trace::{Lasso, replay};

/// No atom reads `z`, so it can matter only through deadlocks, fairness and the other variables.
pub const ATOMS: &[&str] = &["p", "q", "p", "q", "p", "x = 0", "x < 2", "i", "next(p) = q", "next(x) > x"];

const DECLARATIONS: &str = "MODULE main IVAR i : boolean; VAR p : boolean; z : boolean; x : 0..2; q : boolean;";
const ON_STATES: &[&str] = &["p", "!p", "q", "!q", "z", "!z", "x = 0", "x = 2", "x != 1", "p = q", "p | q", "z & p"];
const ON_INPUTS: &[&str] = &["i", "!i", "i & p", "i | q", "i = z"];
const ON_STEPS: &[&str] =
    &["next(p)", "!next(q)", "next(z) = z", "next(x) >= x", "next(p) != p", "next(q) = p", "next(x) != x", "FALSE"];

/// One of the templates in `chance` of the models. A `?` is a condition on a state, a `#` may also read
/// the input, and a `$` reads the next state.
fn section(chance: f64, templates: &'static [&'static str]) -> BoxedStrategy<String> {
    let with_input = prop_oneof![3 => select(ON_STATES), 1 => select(ON_INPUTS)];
    let parts = (select(templates), select(ON_STATES), with_input, select(ON_STEPS));
    let text = parts.prop_map(|(template, state, input, step)| {
        template.replace('?', &format!("({state})")).replace('#', &format!("({input})")).replace('$', step)
    });
    proptest::option::weighted(chance, text).prop_map(Option::unwrap_or_default).boxed()
}

pub fn model() -> impl Strategy<Value = String> {
    sections().prop_map(|sections| joined(sections.into_iter()))
}

/// As `model`, but an assigned variable changes only in its own turn.
pub fn interleaved() -> impl Strategy<Value = String> {
    let in_turn = |section: String| {
        let turn = ["p", "q", "x", "z"].into_iter().zip(0..).find_map(|(name, turn)| {
            let value = section.strip_prefix(&format!("ASSIGN next({name}) := "))?;
            Some(format!("ASSIGN next({name}) := case who = {turn} : {value} TRUE : {name}; esac;"))
        });
        turn.unwrap_or(section)
    };
    (select(&["IVAR who : 0..3;", "VAR who : 0..4;", "IVAR who : 0..3; FAIRNESS who = 0"][..]), sections())
        .prop_map(move |(who, sections)| joined([who.to_owned()].into_iter().chain(sections.into_iter().map(in_turn))))
}

fn joined(sections: impl Iterator<Item = String>) -> String {
    format!("{DECLARATIONS} {}", sections.filter(|text| !text.is_empty()).join(" "))
}

fn sections() -> impl Strategy<Value = Vec<String>> {
    vec![
        section(0.6, &["ASSIGN init(p) := FALSE;", "ASSIGN init(p) := TRUE;"]),
        section(0.6, &["ASSIGN init(q) := FALSE;", "ASSIGN init(q) := !p;"]),
        section(0.7, &["ASSIGN init(x) := 0;", "ASSIGN init(x) := {1, 2};"]),
        section(0.4, &["INIT ?", "INIT !z"]),
        section(
            0.85,
            &[
                "ASSIGN next(p) := #;",
                "ASSIGN next(p) := !p;",
                "ASSIGN next(p) := case ? : {TRUE, FALSE}; TRUE : #; esac;",
            ],
        ),
        section(
            0.85,
            &[
                "ASSIGN next(q) := #;",
                "ASSIGN next(q) := p;",
                "ASSIGN next(q) := q | #;",
                "ASSIGN next(q) := next(p) xor ?;",
            ],
        ),
        section(
            0.85,
            &[
                "ASSIGN next(x) := (x + 1) mod 3;",
                "ASSIGN next(x) := case # : (x + 1) mod 3; TRUE : x; esac;",
                "ASSIGN next(x) := case # & x < 2 : x + 1; TRUE : {0, x}; esac;",
            ],
        ),
        section(0.7, &["ASSIGN next(z) := !z;", "ASSIGN next(z) := z | #;", "ASSIGN next(z) := z;"]),
        section(0.35, &["TRANS # -> $", "TRANS # & ? -> $", "TRANS z -> $"]),
        section(0.1, &["INVAR ? | !z", "INVAR ? | x != 1"]),
        section(0.3, &["FAIRNESS #"]),
        section(0.15, &["JUSTICE ?"]),
        section(0.2, &["COMPASSION (?, #)", "COMPASSION (#, ?)"]),
    ]
}

fn all_states(model: &Model) -> Vec<State> {
    let values = model.variables.iter().map(|variable| match &variable.domain {
        Domain::Bool => vec![Value::Bool(false), Value::Bool(true)],
        Domain::Range { low, high } => (*low..=*high).map(Value::Int).collect(),
        Domain::Enum(values) => values.clone(),
        Domain::Word(_) => panic!("random models have no words"),
    });
    values.multi_cartesian_product().collect()
}

/// The distinct fair lassos that `walks` random walks of up to `longest` steps come upon.
pub fn traces(model: &Model, walks: usize, longest: usize) -> Vec<Lasso> {
    let holds = |conditions: &[Condition], now: &State, next: &[Value]| {
        let mut step = Evaluator::new(model, now, next);
        conditions.iter().all(|condition| step.holds(condition.expr))
    };
    let states: Vec<State> = all_states(model).into_iter().filter(|state| holds(&model.invar, state, &[])).collect();
    let initial = states.iter().positions(|state| holds(&model.init, state, &[])).collect_vec();
    let mut successors = vec![None; states.len()];
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut pick = |options: &[usize]| options.get(random.next_u32() as usize % options.len().max(1)).copied();
    let mut found: Vec<Lasso> = Vec::new();
    for walk in 0..walks {
        let mut path = Vec::from_iter(pick(&initial));
        while let Some(&now) = path.last() {
            let options = successors[now].get_or_insert_with(|| {
                states.iter().positions(|next| holds(&model.trans, &states[now], next)).collect_vec()
            });
            let Some(next) = pick(options).filter(|_| path.len() <= longest) else { break };
            // Later walks go on for longer before they may close.
            if let Some(start) = path.iter().position(|&seen| seen == next).filter(|_| path.len() > walk % longest) {
                let part = |indices: &[usize]| indices.iter().map(|&index| states[index].clone()).collect();
                let lasso = Lasso::from_states(part(&path[..start]), part(&path[start..]));
                if replay(model, &lasso, &Budget::default()).is_ok() && !found.contains(&lasso) {
                    found.push(lasso);
                    break;
                }
            }
            path.push(next);
        }
    }
    found
}
