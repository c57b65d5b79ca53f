//! The `dhs-sym` binary, run as a user runs it.

mod bench_models;
mod bound;
mod commands;
mod docs;
mod export;
mod format_1;
mod library;
mod random;
mod reports;
mod running;
mod support;
mod warnings;
