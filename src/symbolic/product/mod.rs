//! The product of a slice of the model with a tester.

mod build;
mod instances;
mod placement;

pub use build::{Product, find_witness};
