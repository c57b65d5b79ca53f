//! The search with zones.
