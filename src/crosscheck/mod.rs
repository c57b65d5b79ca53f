//! Random cross-checks of the engines against each other and against the lasso evaluator.
