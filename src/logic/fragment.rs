//! The smallest named fragment that contains a formula.

use super::Formula;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fragment {
    /// Such as `monotonic simple DHS(A B Bbar)`.
    pub name: String,
    /// Of model checking and satisfiability, by the paper. Such as `EXPSPACE-complete`.
    pub complexity: &'static str,
    /// Whether each engine decides the formula, once `remove_bounded_constraints` has been applied.
    pub symbolic: bool,
    pub explicit: bool,
}

impl Formula {
    pub fn fragment(&self) -> Fragment {
        todo!()
    }
}
