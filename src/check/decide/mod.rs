//! From a question to its outcome: an engine is asked, its trace is replayed, and a `holds` is doubted.

mod ctl;
mod full_dhs;
mod hazards;
mod judge;
mod model_checks;
mod reasons;
mod solver;
#[cfg(test)]
mod tests;
mod vacuity;
mod witness;
mod workers;

pub(super) use hazards::OpenHazards;
pub(super) use solver::Solver;
