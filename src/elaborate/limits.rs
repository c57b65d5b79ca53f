//! The sizes past which input is refused. `docs/limits.md` lists them.

/// Levels of operators, `DEFINE`s and `FORMULA`s inside one another. A flat chain is one level.
pub const MAX_NESTING: usize = 50_000;
pub const MAX_QUANTIFIER_NESTING: usize = 1_000;
pub const MAX_MODULE_NESTING: usize = 1_000;
/// Terms lowered, once modules, quantifiers and `FORMULA`s are expanded.
pub const MAX_STEPS: usize = 20_000_000;
/// Elements of an array, values of a quantifier, and variables and instances of a model.
pub const MAX_ELEMENTS: usize = 1_000_000;
pub const MAX_WORD_WIDTH: u32 = 4_096;
/// Characters of one atom, once the arguments of `FORMULA`s are substituted.
pub const MAX_ATOM_TEXT: usize = 64 << 20;
pub const MAX_WARNINGS: usize = 100;
