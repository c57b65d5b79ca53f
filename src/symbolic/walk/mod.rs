//! Random fair runs.
