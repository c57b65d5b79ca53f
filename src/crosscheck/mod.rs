//! Random cross-checks of the engines against each other and against the lasso evaluator, and of that
//! against a direct one. Cases are texts, so a shrunk failure can be pasted into `regressions`.

mod engines;
mod evaluator;
mod explanations;
mod explicit;
pub mod fixture;
pub mod formulas;
pub mod lassos;
mod logic;
mod models;
mod reachability;
mod reference;
mod regressions;
pub mod runner;
