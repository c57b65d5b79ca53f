//! CTL and `COMPUTE`.
