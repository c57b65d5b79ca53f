//! The languages of models.

use std::path::Path;

/// The language of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// NuSMV's language.
    Smv,
    /// AIGER 1.9, binary or ASCII.
    Aiger,
    /// BTOR2, with arrays.
    Btor2,
    /// Verilog or SystemVerilog. It is read by Yosys, from `PATH` or the variable `YOSYS`.
    Verilog,
}

impl Format {
    /// The format that a file's name, or an ending such as `.btor2`, stands for.
    pub fn of_name(name: &str) -> Option<Format> {
        let (_, ending) = Path::new(name).file_name()?.to_str()?.rsplit_once('.')?;
        match &*ending.to_ascii_lowercase() {
            "smv" => Some(Format::Smv),
            "aig" | "aag" => Some(Format::Aiger),
            "btor" | "btor2" => Some(Format::Btor2),
            "v" | "sv" => Some(Format::Verilog),
            _ => None,
        }
    }
}
