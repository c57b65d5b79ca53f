//! Longest paths.
