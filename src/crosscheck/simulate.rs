//! Random runs are fair traces, exist whenever one does, and depend on the seed alone.

use std::sync::Arc;

use itertools::Itertools;
use proptest::prelude::*;

use super::ctl::{any_model, loaded};
use super::runner::for_all;
use crate::budget::Budget;
use crate::explicit;
use crate::model::{Model, Value};
use crate::portfolio::{Cores, Portfolio, random_run};
use crate::trace::{Lasso, replay};
use crate::tuning::Tuning;

fn run(model: &Model, tuning: Tuning, steps: u64, seed: u64) -> Option<Lasso> {
    let shared = Arc::new(model.clone());
    let mut portfolio = Portfolio::new(&shared, None, Cores::new(1)).with_tuning(tuning);
    let run = random_run(&mut portfolio, steps, seed, &Budget::default()).unwrap()?;
    assert_eq!((replay(model, &run, &Budget::default()), run.cycle.is_empty()), (Ok(()), false));
    Some(run)
}

#[test]
fn a_model_has_a_random_run_iff_it_has_a_trace() {
    for_all(120, (any_model(), any::<u64>(), 0..12u64, any::<u64>()), |(model, bits, steps, seed)| {
        let (model, tuning) = (loaded(&model), Tuning::from_bits(bits));
        let found = run(&model, tuning, steps, seed);
        prop_assert_eq!(found.is_some(), explicit::has_trace(&model, &Budget::default()).unwrap());
        prop_assert!(found.as_ref().is_none_or(|run| run.prefix_length() >= steps));
        prop_assert_eq!(found, run(&model, tuning, steps, seed));
        Ok(())
    });
}

#[test]
fn inputs_and_successors_are_drawn_evenly() {
    let model = loaded(
        "MODULE main VAR x : 0..100; IVAR go : {stay, jump, rest};
         ASSIGN next(x) := case go = jump : {1, 2, 3, 64, 100}; TRUE : 0; esac;",
    );
    let run = run(&model, Tuning::default(), 3000, 7).unwrap();
    let counts = (1..=3000).map(|step| run.state(step).unwrap()[0].clone()).counts();
    assert!((1850..2150).contains(&counts[&Value::Int(0)]), "{counts:?}");
    assert!([1, 2, 3, 64, 100].iter().all(|&x| (150..250).contains(&counts[&Value::Int(x)])), "{counts:?}");
}

#[test]
fn a_dead_end_that_is_too_dear_to_foresee_is_left() {
    // The fair states need all 2^32 values of the counter, and nearly every random walk sets `doomed`.
    let model = loaded(
        "MODULE main VAR doomed : boolean; counts : boolean; n : unsigned word[32];
         INIT !doomed & n = 0ud32_0 & !counts
         TRANS (doomed -> next(doomed)) & (next(counts) -> !next(doomed))
         ASSIGN next(n) := counts ? n + 0ud32_1 : n;
         JUSTICE !doomed",
    );
    assert!(run(&model, Tuning::default(), 40, 1).is_some());
}
