//! The levels of IC3, and the questions about one step from them.
//!
//! Level 0 is the start. A lemma is a cube that is blocked, and is kept at the highest level where that is known.
//! Each level has a solver, which knows only the gates that it was asked about lately.

use itertools::Itertools;

use super::cube::Cube;
use super::lift::Lifter;
use crate::budget::{Budget, Stop};
use crate::circuit::{Circuit, Latch, Lit};
use crate::sat::cnf::Cnf;
use crate::sat::solver::Solver;
use crate::tuning::Tuning;

/// A solver is replaced after so many questions, to be rid of gates and clauses that no longer matter.
const QUESTIONS_PER_SOLVER: usize = 300;
/// Solvers branch only on leaves, until a question takes so many decisions more than there are nodes.
const HARD_QUESTION: u64 = 50_000;
/// A new lemma also strengthens the levels below its own, so now and then the lemmas of all are tried again.
const LEVELS_PER_SWEEP: usize = 8;

#[derive(Default)]
struct Level {
    lemmas: Vec<Cube>,
    solver: Option<Solver>,
}

pub struct Levels<'a> {
    circuit: &'a Circuit,
    budget: &'a Budget,
    latches: Vec<Option<Latch>>,
    cnf: Cnf,
    levels: Vec<Level>,
    lifter: Lifter,
    has_hard_questions: bool,
    /// The lowest level that has got a lemma since lemmas were last moved up.
    lowest_changed: usize,
    /// For each node, how much it has been in lemmas lately.
    pub activity: Vec<f32>,
}

impl<'a> Levels<'a> {
    pub fn new(circuit: &'a Circuit, tuning: Tuning, budget: &'a Budget) -> Levels<'a> {
        let asked = circuit.roots().chain(circuit.latches.iter().map(|latch| latch.next));
        Levels {
            circuit,
            budget,
            latches: circuit.latches_by_node(),
            cnf: Cnf::new(circuit.gates.clone(), asked, tuning.gate_cuts),
            levels: vec![Level::default()],
            lifter: Lifter::new(circuit, tuning.lift_cubes),
            has_hard_questions: false,
            lowest_changed: 1,
            activity: vec![0.0; circuit.gates.size()],
        }
    }

    pub fn last(&self) -> usize {
        self.levels.len() - 1
    }

    /// The variables and clauses of all solvers.
    pub fn size(&self) -> (usize, usize) {
        let sizes = self.levels.iter().filter_map(|level| Some(level.solver.as_ref()?.size()));
        sizes.fold((0, 0), |sum, size| (sum.0 + size.0, sum.1 + size.1))
    }

    fn latch(&self, lit: Lit) -> Latch {
        self.latches[lit.node()].expect("a cube has only latches")
    }

    fn next(&self, lit: Lit) -> Lit {
        self.latch(lit).next.is(!lit.is_negated())
    }

    fn excludes_start(&self, lit: Lit) -> bool {
        self.latch(lit).reset == Some(lit.is_negated())
    }

    pub fn meets_start(&self, cube: &Cube) -> bool {
        !cube.iter().any(|&lit| self.excludes_start(lit))
    }

    /// The solver of a level, for a new question.
    fn solver(&mut self, level: usize) -> (&mut Solver, &mut Cnf) {
        let old = self.levels[level].solver.take().filter(|solver| solver.passing_clauses() < QUESTIONS_PER_SOLVER);
        let solver = old.unwrap_or_else(|| {
            let new = if self.has_hard_questions { Solver::new } else { Solver::deciding_leaves };
            let (mut solver, cnf) = (new(self.budget), &mut self.cnf);
            if level == 0 {
                let resets = self.circuit.latches.iter().filter_map(|latch| Some(latch.now.is(latch.reset?)));
                resets.for_each(|reset| solver.add_clause(cnf, [reset]));
            } else {
                let lemmas = self.levels[level..].iter().flat_map(|level| &level.lemmas);
                lemmas.for_each(|lemma| solver.add_clause(cnf, lemma.negation()));
            }
            self.circuit.constraints.iter().for_each(|&fact| solver.assert(cnf, fact));
            solver
        });
        (self.levels[level].solver.insert(solver), &mut self.cnf)
    }

    /// Whether `targets` can hold in a state of a level, outside a cube if one is given.
    fn allows(&mut self, level: usize, targets: &[Lit], outside: Option<&Cube>) -> Result<bool, Stop> {
        let most = if self.has_hard_questions { u64::MAX } else { HARD_QUESTION + self.latches.len() as u64 };
        let (solver, cnf) = self.solver(level);
        let answer = match outside {
            Some(cube) => solver.allows_with(cnf, targets, cube.negation(), most)?,
            None => solver.allows_within(cnf, targets, most)?,
        };
        if let Some(answer) = answer {
            return Ok(answer);
        }
        self.has_hard_questions = true;
        self.levels.iter_mut().for_each(|level| level.solver = None);
        self.allows(level, targets, outside)
    }

    /// The states around the last solution of a level's solver in which `targets` hold, and the inputs for that.
    fn lifted(&mut self, level: usize, mut targets: Vec<Lit>) -> (Cube, Vec<Lit>) {
        targets.extend(&self.circuit.constraints);
        let solver = self.levels[level].solver.as_ref().expect("it has just answered");
        let leaves = self.lifter.deciding(&self.cnf.gates, solver, &targets, &self.activity);
        let (state, inputs): (Vec<_>, Vec<_>) = leaves.into_iter().partition(|lit| self.latches[lit.node()].is_some());
        (state.into_iter().collect(), inputs.into_iter().filter(|input| !input.is_negated()).collect())
    }

    /// Bad states, of which one is in the last level.
    pub fn bad_state(&mut self) -> Result<Option<(Cube, Vec<Lit>)>, Stop> {
        let (bad, last) = (self.circuit.bad, self.last());
        Ok(self.allows(last, &[bad], None)?.then(|| self.lifted(last, vec![bad])))
    }

    /// If no step enters the cube from the level below `level`: a cube that covers it, of which that is true too.
    /// Neither meets the start.
    pub fn unreachable_part(&mut self, cube: &Cube, level: usize) -> Result<Option<Cube>, Stop> {
        let by_activity = cube.iter().sorted_by(|a, b| self.activity[b.node()].total_cmp(&self.activity[a.node()]));
        let targets = by_activity.map(|&lit| self.next(lit)).collect_vec();
        if self.allows(level - 1, &targets, Some(cube))? {
            return Ok(None);
        }
        let solver = self.levels[level - 1].solver.as_ref().expect("it has just answered");
        let blamed = cube.keeping(|lit| solver.blames(self.next(lit)));
        if !self.meets_start(&blamed) {
            return Ok(Some(blamed));
        }
        let apart = cube.iter().copied().filter(|&lit| self.excludes_start(lit));
        let best = apart.max_by(|a, b| self.activity[a.node()].total_cmp(&self.activity[b.node()]));
        Ok(Some(blamed.iter().copied().chain(best).collect()))
    }

    /// After `unreachable_part` has found none: states that step into the cube, and their inputs.
    pub fn predecessor(&mut self, cube: &Cube, level: usize) -> (Cube, Vec<Lit>) {
        self.lifted(level - 1, cube.iter().map(|&lit| self.next(lit)).collect())
    }

    /// After `unreachable_part` has found none: the literals of the cube that hold before the step.
    pub fn shared_with_predecessor(&self, cube: &Cube, level: usize) -> Cube {
        let solver = self.levels[level - 1].solver.as_ref().expect("it has just answered");
        cube.keeping(|lit| solver.value(&self.cnf.gates, lit))
    }

    /// Raises the activity of a lemma's latches, after all have decayed.
    pub fn favour(&mut self, lemma: &Cube, decay: f32) {
        self.circuit.latches.iter().for_each(|latch| self.activity[latch.now.node()] *= decay);
        lemma.iter().for_each(|lit| self.activity[lit.node()] += 1.0);
    }

    pub fn lemmas(&self, level: usize) -> &[Cube] {
        &self.levels[level].lemmas
    }

    /// The highest level at which one lemma blocks the cube, if that is `level` at least.
    pub fn blocked_up_to(&self, cube: &Cube, level: usize) -> Option<usize> {
        (level..=self.last()).rfind(|&level| self.lemmas(level).iter().any(|lemma| lemma.covers(cube)))
    }

    /// Blocks the cube at these levels. It must be blocked at those below already.
    pub fn add(&mut self, cube: Cube, levels: std::ops::RangeInclusive<usize>) {
        for Level { lemmas, solver } in &mut self.levels[levels.clone()] {
            lemmas.retain(|lemma| !cube.covers(lemma));
            solver.iter_mut().for_each(|solver| solver.add_clause(&mut self.cnf, cube.negation()));
        }
        self.lowest_changed = self.lowest_changed.min(*levels.end());
        self.levels[*levels.end()].lemmas.push(cube);
    }

    /// Adds a level, and moves each lemma as high as it goes. Returns the lemmas of an inductive level, if there is one.
    pub fn advance(&mut self) -> Result<Option<Vec<Vec<Lit>>>, Stop> {
        self.levels.push(Level::default());
        let lowest_moved = if self.last().is_multiple_of(LEVELS_PER_SWEEP) { 1 } else { self.lowest_changed };
        for level in 1..self.last() {
            let movable = self.lemmas(level).iter().filter(|_| level >= lowest_moved);
            for lemma in movable.cloned().sorted_by_key(|lemma| lemma.len()) {
                if self.lemmas(level).contains(&lemma)
                    && let Some(part) = self.unreachable_part(&lemma, level + 1)?
                {
                    let lowest = if part == lemma { level + 1 } else { 1 };
                    self.levels[level].lemmas.retain(|other| *other != lemma);
                    self.add(part, lowest..=level + 1);
                }
            }
            // A lemma of a higher level may have covered them all.
            if self.lemmas(level).is_empty() {
                let lemmas = self.levels[level..].iter().flat_map(|level| &level.lemmas);
                return Ok(Some(lemmas.map(|lemma| lemma.to_vec()).collect()));
            }
        }
        self.lowest_changed = self.last();
        Ok(None)
    }
}
