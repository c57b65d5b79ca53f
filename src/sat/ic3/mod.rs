//! IC3 (Bradley), in the form of Eén, Mishchenko and Brayton.
//!
//! Level k is a set of states that includes all those within k steps of the start. A state of the last level that is
//! bad must be blocked there, so its predecessors must be blocked a level lower. Either that ends at the start, with a
//! run, or lemmas are learnt. Once two levels are equal, their lemmas are an inductive invariant.
//!
//! Constraints hold in the state that a step leaves, and are not asked of the next. A cube is lifted so that the
//! constraints hold in all of it, under the inputs that go with it. So a chain of cubes from the start is a run.

mod cube;
mod generalise;
mod levels;
mod lift;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Search;
use super::safety::Found;
use crate::budget::Stop;
use crate::circuit::{Circuit, Lit, Run};
use crate::tuning::Tuning;
use cube::Cube;
use levels::Levels;

/// Once a cube has had so many predecessors, those near it are worth the dearer way to shorten a lemma.
const STUBBORN: usize = 10;

/// States that lead to a bad one.
struct Obligation {
    cube: Cube,
    /// Those that are true on the way.
    inputs: Vec<Lit>,
    /// The index of the one that comes next.
    next: Option<usize>,
    /// How many predecessors it has had.
    tries: usize,
}

pub fn search(search: Search, circuit: &Circuit) -> Result<Found, Stop> {
    search.budget.phase("learning lemmas");
    let mut levels = Levels::new(circuit, search.tuning, search.budget);
    loop {
        while let Some((cube, inputs)) = levels.bad_state()? {
            if let Some(run) = block(Obligation { cube, inputs, next: None, tries: 0 }, &mut levels, search.tuning)? {
                return Ok(Found::Run(run));
            }
        }
        let (variables, clauses) = levels.size();
        search.report(levels.last(), variables, clauses);
        if let Some(cubes) = levels.advance()? {
            return Ok(Found::Blocked(cubes));
        }
    }
}

/// Blocks bad states at the last level, or finds a run to them.
fn block(bad: Obligation, levels: &mut Levels, tuning: Tuning) -> Result<Option<Run>, Stop> {
    // The lowest level comes first, and there the newest.
    let (mut queue, mut open) = (BinaryHeap::from([(Reverse(levels.last()), 0)]), vec![bad]);
    while let Some((Reverse(level), index)) = queue.pop() {
        let obligation = &open[index];
        if levels.meets_start(&obligation.cube) {
            return Ok(Some(run_from(obligation, &open)));
        }
        let blocked = match levels.blocked_up_to(&obligation.cube, level) {
            Some(blocked) => blocked,
            None => match levels.unreachable_part(&obligation.cube, level)? {
                Some(part) => {
                    let later = std::iter::successors(obligation.next, |&index| open[index].next);
                    let is_stubborn = later.take(3).any(|index| open[index].tries >= STUBBORN);
                    generalise::learn(levels, part, level, tuning.block_obstacles && (is_stubborn || tuning.eager))?
                }
                None => {
                    let (cube, inputs) = levels.predecessor(&obligation.cube, level);
                    queue.extend([(Reverse(level), index), (Reverse(level - 1), open.len())]);
                    open.push(Obligation { cube, inputs, next: Some(index), tries: 0 });
                    open[index].tries += 1;
                    continue;
                }
            },
        };
        // It leads to a bad state however late it comes, so runs may be found that are longer than the levels are many.
        if blocked < levels.last() {
            queue.push((Reverse(blocked + 1), index));
        }
    }
    Ok(None)
}

fn run_from(first: &Obligation, all: &[Obligation]) -> Run {
    let chain = std::iter::successors(Some(first), |obligation| Some(&all[obligation.next?]));
    let mut steps: Vec<_> = chain.map(|obligation| obligation.inputs.clone()).collect();
    steps[0].extend(first.cube.iter().filter(|lit| !lit.is_negated()));
    Run { steps, cycle: None }
}
