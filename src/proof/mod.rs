//! Witness circuits (Yu, Froleyks, Biere and Heljanko), and their check. No engine is used here.
//!
//! A witness is a circuit that simulates the model's, and whose own property is an inductive invariant. For a justice
//! property it also ranks the states. [`check`] reads both from their files, so a certificate that it accepts rests
//! only on `obligations`, `solver`, the SAT solver and `circuit`. Nothing rests on `witness`, which builds them.

mod obligations;
mod solver;
#[cfg(test)]
mod tests;
mod witness;

use std::fmt;

pub use witness::{Ranking, over_several_steps, witness};

use crate::budget::{Budget, Stop};
use crate::circuit::aiger::Aiger;

/// Two AIGER files.
#[derive(Clone)]
pub struct Certificate {
    pub model: Vec<u8>,
    pub witness: Vec<u8>,
}

impl fmt::Debug for Certificate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Certificate of {} bytes", self.witness.len())
    }
}

pub enum Rejection {
    /// The witness does not prove the model's property, for this reason.
    Invalid(String),
    Stopped(Stop),
}

impl From<Stop> for Rejection {
    fn from(stop: Stop) -> Rejection {
        Rejection::Stopped(stop)
    }
}

/// Succeeds only if no run of the model is bad, and none is fair.
pub fn check(certificate: &Certificate, budget: &Budget) -> Result<(), Rejection> {
    budget.phase("checking the certificate");
    let read = |bytes| Aiger::read(bytes).map_err(|why| Rejection::Invalid(format!("it cannot be read: {why}")));
    obligations::discharge(&read(&certificate.model)?.circuit, &read(&certificate.witness)?, budget)
}
