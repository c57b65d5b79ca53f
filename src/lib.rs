//! A symbolic model checker for DHS, the interval temporal logic with duration constraints.
#![allow(dead_code, unused_imports)]

mod bdd;
mod budget;
mod check;
mod cli;
mod explicit;
mod logic;
mod model;
mod report;
mod symbolic;
mod syntax;
mod trace;
