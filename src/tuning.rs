//! A switch for each optimisation. None changes an answer, and the random tests flip them all.

use crate::bdd::Reordering;

macro_rules! switches {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Tuning {
            $($(#[$doc])* pub $name: bool,)*
        }

        impl Tuning {
            pub const SWITCHES: u32 = [$(stringify!($name)),*].len() as u32;

            /// The tuning whose n-th switch is bit n.
            pub fn from_bits(bits: u64) -> Tuning {
                let [$($name),*] = std::array::from_fn(|n| bits >> n & 1 == 1);
                Tuning { $($name),* }
            }
        }
    };
}

switches! {
    /// Simplify formulas, and move lengths and endpoint conditions out of monitors.
    rewrite,
    /// Guess one copy of a modality that is needed once.
    guess_once,
    /// Check the disjuncts of a formula one by one.
    split_cases,
    /// Keep one length or duration outside the BDD.
    outer_clock,
    minimise_monitors,
    cone_of_influence,
    /// Start a search from the model's reachable states, which all specs share.
    share_reachable,
    /// Try a short concrete walk before a fixpoint.
    greedy_lasso,
    /// Order variables by dependency, not by declaration.
    dependency_order,
    /// Sift variables when the BDDs grow.
    reorder,
    /// Merge the parts of the transition relation into clusters.
    cluster,
    /// Saturate, beside the breadth-first search.
    saturation,
    /// Put a CTL spec with a linear reading to the linear engine.
    linear_ctl,
    /// Find a duration within a window as a longest path.
    weights,
    /// Jump once the weights of paths repeat.
    weight_jumps,
    /// Keep timers outside the BDD, in zones.
    zones,
    /// Wait in one jump.
    zone_jumps,
    /// Jump over a cycle of several moves that repeats.
    zone_laps,
    /// Merge two zones whose union is one.
    zone_merging,
    /// Try to prove with hulls where zones crowd.
    zone_hull,
    /// Let a zone cover the worse values of a spec's counter.
    zone_leaning,
    /// In a window, follow the zones with the highest count in every other turn.
    zone_greed,
    /// Try difference bounds before polytopes.
    difference_bounds,
    /// Count a time stamp's age, and a divider's digits, in its place.
    stand_ins,
    /// Label and count the states of timers with their bits interleaved.
    interleaved,
    /// Make a timer of the model of each long pattern that is assumed.
    observers,
    /// Give a process index one bit for each value.
    one_hot,
    /// Check cases that differ only in their atoms, such as those of `forall`, in one search.
    join_cases,
    /// Compare a long sum with a constant without adders.
    bounded_sums,
    /// Ask a hard question on new diagrams too, beside those that all questions share.
    fresh_start,
    /// Encode a long conjunction under a guard part by part.
    split_guards,
    /// Merge the latches of a circuit that are constant or equal.
    equal_latches,
    /// Give the SAT solver one variable for several gates.
    gate_cuts,
    /// Try k-induction while unrolling.
    k_induction,
    /// In IC3, keep of a state only the latches that decide its step.
    lift_cubes,
    /// In IC3, block the states that keep a lemma from getting shorter.
    block_obstacles,
    /// Guess lemmas about whole registers, and keep those that are inductive.
    guess_lemmas,
    /// Look for a deep trace by random runs of the circuit.
    random_runs,
    /// Monitor a log by counting, where the formula allows it.
    scan_logs,
    /// Leave out the timers and data that a question does not need.
    cuts,
    /// Bring back only as few of them as rule out all false traces so far.
    frugal_cuts,
    /// Ask a question once for each value of the small variables that never change.
    setting_cases,
    /// Look for a trace with most free choices pinned to a constant.
    pins,
    /// Apply each technique to inputs too small to gain from it, so that tests reach it. It stays the last switch.
    eager,
}

impl Tuning {
    /// The fewest parts of a conjunction that is split under its guard.
    pub fn least_split(self) -> Option<usize> {
        self.split_guards.then_some(if self.eager { 2 } else { 6 })
    }

    pub fn reordering(self) -> Reordering {
        match (self.reorder, self.eager) {
            (false, _) => Reordering::Never,
            (true, false) => Reordering::WhenWorthwhile,
            (true, true) => Reordering::Eagerly,
        }
    }
}

impl Default for Tuning {
    fn default() -> Tuning {
        // All but the last switch, `eager`.
        Tuning::from_bits((1 << (Tuning::SWITCHES - 1)) - 1)
    }
}
