//! Random runs, 64 at a time. They prove nothing, but fill a queue or outlast a timeout, which is deep for a solver.
//!
//! Each round draws a habit for each input, since a fair coin seldom keeps one request up and its rivals down for long
//! (swarm testing: Groce and others). A run whose inputs break a constraint stays where it is, and draws again.

use itertools::Itertools;
use oorandom::Rand64;

use super::Search;
use super::safety::Found;
use crate::budget::Stop;
use crate::circuit::{Circuit, Lit, Run, Simulator};

const GATES_PER_TICK: usize = 64;
const SHORTEST_ROUND: usize = 16;
/// A round remembers so many words of input at most.
const MOST_WORDS: usize = 1 << 22;

/// For each of the 64 runs, how one input is drawn. Where none of the masks is set, it is by a fair coin.
struct Habit {
    usual: u64,
    /// It has its `usual` value in 7 steps of 8, in 63 of 64, or in all that the constraints allow.
    mostly: u64,
    nearly: u64,
    always: u64,
}

impl Habit {
    /// Where `quiet` is set, all inputs nearly rest at false, as a choice among many moves needs.
    fn new(random: &mut Rand64, quiet: u64) -> Habit {
        let [a, b, c, usual] = [(); 4].map(|()| random.rand_u64());
        Habit { usual: usual & !quiet, mostly: a | quiet, nearly: quiet & (a | b | c), always: a & b & !quiet }
    }

    /// Only the runs that have just `moved` keep to `always`.
    fn draw(&self, random: &mut Rand64, moved: u64) -> u64 {
        let coin = random.rand_u64();
        let [b, c, d, e, f] = [7, 19, 29, 41, 53].map(|turn| coin.rotate_left(turn));
        self.usual ^ coin & (b & c | !self.mostly) & (d & e & f | !self.nearly) & !(self.always & moved)
    }
}

/// The next values of the latches that a bad run cannot let fall: a constraint that is judged a step late, or a flag
/// that says that all steps so far were legal.
fn legality(circuit: &Circuit) -> Vec<Lit> {
    let (latches, needed) = (circuit.latches_by_node(), circuit.gates.conjuncts(circuit.bad));
    let next = |lit: Lit| Some(latches[lit.node()]?.next.is(!lit.is_negated()));
    let stays_down = |lit: &Lit| next(*lit).is_some_and(|next| circuit.gates.conjuncts(next).contains(lit));
    needed.into_iter().filter(stays_down).chain(circuit.constraints.iter().copied()).filter_map(next).collect()
}

/// 64 runs from the start.
struct Swarm<'c> {
    circuit: &'c Circuit,
    simulator: Simulator<'c>,
    /// For each latch, its first values and its present ones.
    first: Vec<u64>,
    state: Vec<u64>,
    /// The inputs of each step, and the runs that took it.
    steps: Vec<(Vec<u64>, u64)>,
    /// The runs that have taken no step.
    waiting: u64,
}

impl<'c> Swarm<'c> {
    fn new(circuit: &'c Circuit) -> Swarm<'c> {
        let simulator = Simulator::new(circuit, |_| 0);
        let state = circuit.latches.iter().map(|latch| simulator.values(latch.now)).collect_vec();
        Swarm { circuit, simulator, first: state.clone(), state, steps: Vec::new(), waiting: u64::MAX }
    }

    /// Gives the runs that have taken no step other values for the latches with no reset.
    fn restart(&mut self, mut draw: impl FnMut() -> u64) {
        for index in self.circuit.latches.iter().positions(|latch| self.waiting != 0 && latch.reset.is_none()) {
            let change = draw() & self.waiting;
            self.first[index] ^= change;
            self.state[index] ^= change;
        }
    }

    /// Takes a step in the runs whose `inputs` are `legal`. Returns those that are bad before it, and take it anyway.
    fn step(&mut self, inputs: Vec<u64>, legal: &[Lit]) -> u64 {
        let (Swarm { circuit, simulator, state, .. }, mut values) = (&mut *self, inputs.iter());
        simulator.place(|index| state[index]);
        simulator.settle(|_| *values.next().expect("each input has a value"));
        let all = |lits: &[Lit]| lits.iter().fold(u64::MAX, |runs, &lit| runs & simulator.values(lit));
        let (allowed, bad) = (all(&circuit.constraints), simulator.values(circuit.bad));
        let moved = allowed & (bad | all(legal));
        for (value, latch) in state.iter_mut().zip(&circuit.latches) {
            *value = *value & !moved | simulator.values(latch.next) & moved;
        }
        self.waiting &= !moved;
        self.steps.push((inputs, moved));
        allowed & bad
    }

    fn run(&self, index: u32, inputs: &[Lit]) -> Run {
        let true_ones = |words: &[u64]| words.iter().positions(|word| word >> index & 1 == 1).collect_vec();
        let taken = self.steps.iter().filter(|(_, moved)| moved >> index & 1 == 1);
        let mut steps: Vec<Vec<Lit>> =
            taken.map(|(words, _)| true_ones(words).into_iter().map(|at| inputs[at]).collect()).collect();
        let free = true_ones(&self.first).into_iter().map(|at| self.circuit.latches[at]);
        steps[0].extend(free.filter(|latch| latch.reset.is_none()).map(|latch| latch.now));
        Run { steps, cycle: None }
    }
}

impl Search<'_> {
    /// It goes on until the budget ends it. The rounds are as long as the marks of a ruler, so each length gets as
    /// much work as any other.
    pub(super) fn run_at_random(self, circuit: &Circuit) -> Result<Found, Stop> {
        self.budget.phase("running at random");
        let (inputs, legal, mut random) = (circuit.inputs(), legality(circuit), Rand64::new(1));
        let mut round = 0u64;
        loop {
            round += 1;
            let (mut swarm, quiet) = (Swarm::new(circuit), random.rand_u64() & random.rand_u64());
            let habits = inputs.iter().map(|_| Habit::new(&mut random, quiet)).collect_vec();
            for _ in 0..(SHORTEST_ROUND << round.trailing_zeros()).min(MOST_WORDS / (inputs.len() + 4)) {
                (0..=circuit.gates.size() / GATES_PER_TICK).try_for_each(|_| self.budget.tick())?;
                swarm.restart(|| random.rand_u64() & !quiet);
                let moved = swarm.steps.last().map_or(u64::MAX, |&(_, moved)| moved);
                let bad = swarm.step(habits.iter().map(|habit| habit.draw(&mut random, moved)).collect(), &legal);
                if bad != 0 {
                    return Ok(Found::Run(swarm.run(bad.trailing_zeros(), &inputs)));
                }
            }
            self.budget.progress().advance(1, 0, 0);
        }
    }
}
