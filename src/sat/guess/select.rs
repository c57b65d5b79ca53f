//! Of many guessed lemmas, a few that together are inductive and exclude `bad`.
//!
//! As in Houdini (Flanagan and Leino), a step from a state that meets all guesses refutes those that its next state
//! breaks. But only the guesses are tested that the property needs, and those that they need in turn.

use itertools::Itertools;

use crate::budget::Stop;
use crate::circuit::{Circuit, Lit, Merges, Simulator};
use crate::sat::Search;
use crate::sat::frames::{Frames, Start};

pub struct Candidate {
    /// It says that all these hold.
    pub cases: Vec<Lit>,
    /// It is to be kept if it can be, needed or not.
    pub is_wanted: bool,
}

#[derive(Clone)]
enum Standing {
    Untested,
    /// It holds after a step from where these candidates do.
    Follows(Vec<usize>),
    Refuted,
}

struct Trial<'a> {
    frames: Frames<'a>,
    /// For each candidate, the assumption that it holds before the step.
    switches: Vec<Lit>,
}

/// The indices of such candidates. Earlier ones are preferred. `assumed` is taken to hold at every step.
pub fn needed(
    search: Search,
    circuit: &Circuit,
    assumed: &[Lit],
    candidates: &[Candidate],
) -> Result<Option<Vec<usize>>, Stop> {
    let none = Merges::default();
    let mut frames = Frames::new(circuit, Start::Any(&none), search.tuning, search.budget);
    frames.assert(0, assumed);
    (0..2).for_each(|step| frames.assert(step, &circuit.constraints));
    let switches = candidates.iter().map(|candidate| frames.assumption(0, &candidate.cases)).collect();
    let mut trial = Trial { frames, switches };
    // The property comes last. Unlike the candidates, it is asked of the state before the step.
    let (safe, property) = ([!circuit.bad], candidates.len());
    let mut standings = vec![Standing::Untested; property + 1];
    loop {
        let is_open = |index: &usize| !matches!(standings[*index], Standing::Refuted);
        let mut needed = [property]
            .into_iter()
            .chain(candidates.iter().positions(|own| own.is_wanted).filter(is_open))
            .collect_vec();
        let mut place = 0;
        while let Some(Standing::Follows(reasons)) = needed.get(place).map(|&index| &standings[index]) {
            needed.extend(reasons.iter().filter(|reason| !needed.contains(reason)).collect_vec());
            place += 1;
        }
        let Some(&goal) = needed.get(place) else { return Ok(Some(needed.split_off(1))) };
        let others = (0..property).filter(|index| is_open(index) && !needed.contains(index)).collect_vec();
        let (step, cases) = candidates.get(goal).map_or((0, &safe[..]), |candidate| (1, &candidate.cases));
        if let Some(reasons) = trial.reasons(step, cases, &needed[1..], &others)? {
            standings[goal] = Standing::Follows(reasons);
            continue;
        }
        if goal == property {
            return Ok(None);
        }
        let after = trial.next_state(circuit);
        let is_broken = |index: usize| index == goal || candidates[index].cases.iter().any(|&case| !after.holds(case));
        let broken = (0..property).filter(|&index| is_open(&index) && is_broken(index)).collect_vec();
        for (index, standing) in standings.iter_mut().enumerate() {
            if broken.contains(&index) {
                *standing = Standing::Refuted;
            } else if matches!(standing, Standing::Follows(reasons) if reasons.iter().any(|own| broken.contains(own))) {
                *standing = Standing::Untested;
            }
        }
    }
}

impl Trial<'_> {
    /// Candidates from which the cases follow at a step, with as few as may be of the `others`. If there are none,
    /// the solver has a step that shows it.
    fn reasons(
        &mut self,
        step: usize,
        cases: &[Lit],
        needed: &[usize],
        others: &[usize],
    ) -> Result<Option<Vec<usize>>, Stop> {
        let (mut kept, mut reasons) = (needed.to_vec(), Vec::new());
        for &case in cases {
            let breach = self.frames.at(step, !case);
            let mut core = match self.core(breach, &kept)? {
                Some(core) => core,
                None if let Some(core) = self.core(breach, &[&kept, others].concat())? => core,
                None => return Ok(None),
            };
            let mut added = core.iter().copied().filter(|own| !kept.contains(own)).collect_vec();
            while let Some(dearest) = added.pop() {
                match self.core(breach, &[&kept[..], &added].concat())? {
                    Some(smaller) => core = smaller,
                    None => kept.push(dearest),
                }
                added.retain(|own| core.contains(own));
            }
            reasons.extend(core);
        }
        Ok(Some(reasons.into_iter().unique().collect()))
    }

    /// Some of these candidates that exclude the breach, if all do.
    fn core(&mut self, breach: Lit, candidates: &[usize]) -> Result<Option<Vec<usize>>, Stop> {
        let Frames { cnf, solver, .. } = &mut self.frames;
        let switches = candidates.iter().map(|&index| self.switches[index]);
        let assumptions = switches.chain(cnf.gates.conjuncts(breach)).collect_vec();
        let is_possible = solver.allows(cnf, &assumptions)?;
        Ok((!is_possible)
            .then(|| candidates.iter().copied().filter(|&index| solver.blames(self.switches[index])).collect()))
    }

    fn next_state<'c>(&self, circuit: &'c Circuit) -> Simulator<'c> {
        let mut simulator = Simulator::new(circuit, |_| 0);
        simulator.place(|index| self.frames.value(0, circuit.latches[index].now).into());
        simulator.settle(|input| self.frames.value(0, input).into());
        simulator.advance();
        simulator.settle(|_| 0);
        simulator
    }
}
