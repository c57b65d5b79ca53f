//! Random cross-checks of the engines against each other and against the lasso evaluator, and of that
//! against a direct one. Cases are texts, so a shrunk failure can be pasted into `regressions`.

mod certificates;
mod ctl;
mod engines;
mod evaluator;
mod explanations;
mod explicit;
mod export;
pub mod fixture;
pub mod formulas;
mod larger;
pub mod lassos;
mod logic;
mod logs;
mod models;
mod ramps;
mod reachability;
mod reference;
mod regressions;
pub mod runner;
mod sat;
mod scale;
mod simulate;
mod strategies;
mod timers;
mod weighted;
