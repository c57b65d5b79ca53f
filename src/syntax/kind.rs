//! The kinds of specification.

/// The language of a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SpecKind {
    Dhs,
    Chl,
    Ltl,
    Invar,
    Ctl,
    Psl,
    Compute,
}
