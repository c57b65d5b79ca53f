//! The functions that NuSMV reserves.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Next,
    Init,
    Abs,
    Min,
    Max,
    Count,
    ToInt,
    Bool,
    Word1,
    Signed,
    Unsigned,
    Extend,
    Resize,
    SizeOf,
    UwConst,
    SwConst,
}

impl Builtin {
    /// In the order of the variants.
    const NAMES: [(&str, Builtin); 16] = [
        ("next", Builtin::Next),
        ("init", Builtin::Init),
        ("abs", Builtin::Abs),
        ("min", Builtin::Min),
        ("max", Builtin::Max),
        ("count", Builtin::Count),
        ("toint", Builtin::ToInt),
        ("bool", Builtin::Bool),
        ("word1", Builtin::Word1),
        ("signed", Builtin::Signed),
        ("unsigned", Builtin::Unsigned),
        ("extend", Builtin::Extend),
        ("resize", Builtin::Resize),
        ("sizeof", Builtin::SizeOf),
        ("uwconst", Builtin::UwConst),
        ("swconst", Builtin::SwConst),
    ];

    pub fn named(word: &str) -> Option<Builtin> {
        Builtin::NAMES.iter().find(|(name, _)| *name == word).map(|&(_, builtin)| builtin)
    }

    pub fn name(self) -> &'static str {
        Builtin::NAMES[self as usize].0
    }
}
