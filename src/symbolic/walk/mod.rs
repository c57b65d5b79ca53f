//! The first steps of a random run, taken one concrete state at a time.

mod sample;
mod wander;
