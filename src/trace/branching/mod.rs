//! Paths that explain CTL.
