//! Sets of timer values.
