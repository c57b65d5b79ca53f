//! A counterexample in a form that the design's own tools replay: a witness for AIGER or BTOR2, or a test bench.

mod bench;
mod listing;

use std::io::{self, Write};

use crate::import::{Origin, Port};
use crate::model::{Evaluator, ExprId, Model, State, Type, Value};
use crate::outcome::{Outcome, Report, Witness};

/// None of these formats can fold a counter's steps.
const MAX_STEPS: u64 = 10_000_000;

impl Report {
    /// As [`Outcome::write_witness`], for the first outcome that has one.
    pub fn write_witness(&self, mut out: impl Write) -> io::Result<bool> {
        let mut written = self.outcomes().iter().map(|outcome| outcome.write_witness(&mut out));
        written.find(|written| !matches!(written, Ok(false))).unwrap_or(Ok(false))
    }
}

impl Outcome {
    /// Writes the trace of a hardware design: as a test bench for Verilog, and otherwise in the witness syntax of its
    /// format. That syntax is only for a trace that breaks one of the file's own properties.
    /// Returns `false`, and writes nothing, if there is no such trace.
    pub fn write_witness(&self, mut out: impl Write) -> io::Result<bool> {
        let Some((witness, Some(design))) = self.witness.as_ref().map(|witness| (witness, &witness.design)) else {
            return Ok(false);
        };
        if witness.lasso.length() > MAX_STEPS {
            return Err(io::Error::other(format!("the trace has more than {MAX_STEPS} steps")));
        }
        let broken = listing::broken(witness, &design.claims);
        match &design.origin {
            Origin::Verilog(module) => bench::write(self, witness, module, &mut out)?,
            _ if broken.is_empty() => return Ok(false),
            Origin::Aiger(ports) => listing::write_aiger(witness, ports, &broken, &mut out)?,
            Origin::Btor2(ports) => listing::write_btor(witness, ports, &broken, &mut out)?,
        }
        Ok(true)
    }
}

/// The prefix, and one turn of the loop.
fn states(witness: &Witness) -> impl Iterator<Item = State> {
    let blocks = witness.lasso.blocks();
    blocks.flat_map(|(_, block)| (0..block.length()).map(|offset| block.state(offset).into_owned()))
}

/// The values of one step, in binary.
struct Step<'a> {
    model: &'a Model,
    values: Evaluator<'a>,
}

impl<'a> Step<'a> {
    fn new(model: &'a Model, state: &'a State) -> Step<'a> {
        Step { model, values: Evaluator::new(model, state, &[]) }
    }

    fn bits(&mut self, expr: ExprId) -> String {
        let digit = |bit: bool| if bit { '1' } else { '0' };
        match (self.values.value(expr), self.model.exprs.type_of(expr)) {
            (Value::Word(number), Type::Word(word)) => {
                (0..word.width).rev().map(|at| digit(number.bit(at.into()))).collect()
            }
            (value, _) => digit(value == Value::Bool(true)).into(),
        }
    }

    /// Of a port that is no array.
    fn of(&mut self, port: &Port) -> String {
        self.bits(port.words[0])
    }
}
