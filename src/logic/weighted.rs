//! Formulas that are questions about longest paths.
