//! A switch for each optimisation. None changes an answer, and the random tests flip them all.

use crate::bdd::Reordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tuning {
    /// Simplify formulas, and move lengths and endpoint conditions out of monitors.
    pub rewrite: bool,
    /// Guess one copy of a modality that is needed once.
    pub guess_once: bool,
    /// Check the disjuncts of a formula one by one.
    pub split_cases: bool,
    /// Keep one length or duration outside the BDD.
    pub outer_clock: bool,
    pub minimise_monitors: bool,
    pub cone_of_influence: bool,
    /// Start a search from the model's reachable states, which all specs share.
    pub share_reachable: bool,
    /// Try a short concrete walk before a fixpoint.
    pub greedy_lasso: bool,
    /// Order variables by dependency, not by declaration.
    pub dependency_order: bool,
    /// Sift variables when the BDDs grow.
    pub reorder: bool,
    /// Merge the parts of the transition relation into clusters.
    pub cluster: bool,
    /// Explore an interleaved model one component at a time, beside the breadth-first search.
    pub chaining: bool,
    /// Apply the clock, chaining and reordering to inputs too small to gain from them, so that tests reach them.
    pub eager: bool,
}

impl Tuning {
    pub const SWITCHES: u32 = 13;

    pub(super) fn reordering(self) -> Reordering {
        match (self.reorder, self.eager) {
            (false, _) => Reordering::Never,
            (true, false) => Reordering::WhenWorthwhile,
            (true, true) => Reordering::Eagerly,
        }
    }

    /// The tuning whose n-th switch is bit n.
    pub fn from_bits(bits: u32) -> Tuning {
        let on = |n: u32| bits >> n & 1 == 1;
        Tuning {
            rewrite: on(0),
            guess_once: on(1),
            split_cases: on(2),
            outer_clock: on(3),
            minimise_monitors: on(4),
            cone_of_influence: on(5),
            share_reachable: on(6),
            greedy_lasso: on(7),
            dependency_order: on(8),
            reorder: on(9),
            cluster: on(10),
            chaining: on(11),
            eager: on(Tuning::SWITCHES - 1),
        }
    }
}

impl Default for Tuning {
    fn default() -> Tuning {
        // All but the last switch, `eager`.
        Tuning::from_bits((1 << (Tuning::SWITCHES - 1)) - 1)
    }
}
