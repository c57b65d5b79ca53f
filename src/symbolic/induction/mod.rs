//! Proofs that need no reachable states.
