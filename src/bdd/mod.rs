//! The bdd layer.
