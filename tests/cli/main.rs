//! The `dhs-sym` binary, run as a user runs it.

mod bench_models;
mod bound;
mod commands;
mod ctl;
mod docs;
mod export;
mod format_1;
mod language;
mod library;
mod logs;
mod monitor;
mod outputs;
mod patterns;
mod portfolio;
mod ramps;
mod random;
mod ratios;
mod reductions;
mod reports;
mod running;
mod scale;
mod simulate;
mod support;
mod timers;
mod validity;
mod warnings;
