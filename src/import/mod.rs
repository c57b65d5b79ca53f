//! Hardware designs as models: AIGER, BTOR2, and Verilog by way of Yosys.
//!
//! A step is one edge of the design's clock. Registers and inputs alike are state variables, so a state shows the
//! values just before an edge. A register is assigned its next value, and an input is assigned nothing.

mod aiger;
mod btor;
mod builder;
mod design;
mod error;
mod format;
mod memory;
mod names;
mod verilog;
mod words;

pub use design::{Claim, Demand, Design, Listing, Module, Origin, Port, Signal};
pub use error::ImportError;
pub use format::Format;
pub use names::{escaped, is_hidden, is_plain};
pub use verilog::{Elaboration, instantiation};

use crate::budget::Budget;
use crate::syntax::{FileId, Sources};
use builder::Builder;

/// A design's file, and what the user says about it.
pub struct Request<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
    pub verilog: Elaboration<'a>,
    /// Inputs such as `rst` or `!rst_n`, which are true in step 0 alone.
    pub resets: &'a [String],
}

/// `None` for SMV. Otherwise the design, and the text that stands for its file in `sources`.
pub fn read(
    format: Format,
    request: &Request,
    sources: &mut Sources,
    budget: &Budget,
) -> Result<Option<(Design, FileId)>, ImportError> {
    let mut builder = Builder::new(budget);
    let (origin, file) = match format {
        Format::Smv => return Ok(None),
        Format::Aiger => aiger::read(request.name, request.bytes, sources, &mut builder)?,
        Format::Btor2 => btor::read(sources.add(request.name, request.bytes)?, sources, &mut builder)?,
        Format::Verilog => {
            verilog::read(sources.add(request.name, request.bytes)?, &request.verilog, sources, &mut builder)?
        }
    };
    request.resets.iter().try_for_each(|reset| builder.pulse(reset))?;
    Ok(Some((builder.finish(origin), file)))
}
