//! The transition system: its instances and variables, its definitions, and its conditions.

mod assign;
mod constants;
mod constraints;
mod cycles;
mod declare;
mod design;
mod modules;
mod sections;

pub use constants::{Constants, Defines};
pub use constraints::SystemBuilder;
pub use design::adopt;
pub use modules::Declarations;
