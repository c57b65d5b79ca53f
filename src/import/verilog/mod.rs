//! Verilog and SystemVerilog. Yosys parses and flattens the design, and its cells are lowered here.

mod cells;
mod checks;
mod clock;
mod files;
mod memories;
mod netlist;
mod nets;
mod outline;
mod registers;
mod yosys;

use itertools::Itertools;

use self::files::Files;
use self::netlist::{Modules, Netlist};
use self::nets::Nets;
use self::outline::{Outline, assigns_undefined};
use self::yosys::Yosys;
use super::builder::Builder;
use super::design::{Module, Origin, Port, Signal};
use super::error::{ImportError, MAX_WIDTH, Read};
use super::names::{escaped, path};
use crate::syntax::{FileId, Sources, Span};

/// What makes one design of some Verilog.
#[derive(Default)]
pub struct Elaboration<'a> {
    /// More files, by name and content. They are read first, so they may hold packages and macros.
    pub sources: Vec<(&'a str, &'a [u8])>,
    pub top: Option<&'a str>,
    /// Those that name a parameter of the top module set it.
    pub defines: &'a [(String, i64)],
}

/// A module's name with the values of these parameters, as an instance starts.
pub fn instantiation(module: &str, parameters: &[(String, i64)]) -> String {
    let setting = |(name, value): &(String, i64)| match i32::try_from(*value) {
        Ok(value) if value > i32::MIN => format!(".{}({value})", escaped(name)),
        _ => format!(".{}(64'sh{value:x})", escaped(name)),
    };
    let settings = if parameters.is_empty() {
        String::new()
    } else {
        format!(" #({})", parameters.iter().map(setting).join(", "))
    };
    escaped(module) + &settings
}

pub fn read(file: FileId, asked: &Elaboration, sources: &mut Sources, builder: &mut Builder) -> Read<(Origin, FileId)> {
    builder.budget.phase("running Yosys");
    let mut ids: Vec<_> = asked.sources.iter().map(|(name, bytes)| sources.add(name, bytes)).try_collect()?;
    // A pattern such as `rtl/*.v` names the main file too.
    ids.retain(|&other| sources.text(other) != sources.text(file));
    ids.push(file);
    let mut files = Files { sources, ids };
    let mut yosys = Yosys::new(&files, builder.budget);
    let modules = yosys.modules(asked.top.is_none(), &mut files)?;
    let outline = Outline::new(&modules);
    let top = outline.top(asked.top, |place| files.spans(place).iter().any(|span| span.file == file))?;
    let parameters = asked.defines.iter().filter(|(name, _)| outline.has_parameter(top, name)).cloned().collect_vec();
    let (answer, warnings) = yosys.flatten(top, &parameters, &mut files)?;
    builder.warnings = warnings;

    builder.budget.phase("reading the design");
    let (rtlil, json) = answer.split_at(answer.find("\n{").unwrap_or(0));
    let netlist = netlist(json)?;
    let clock = clock::find(&netlist, &mut files)?;
    let mut nets = Nets::new(&netlist, builder, files, assigns_undefined(rtlil));
    let inputs = nets.connect(clock.as_ref().map(|(net, clock)| (*net, clock.rises)))?;
    nets.declare_memories()?;
    nets.read_checks(Span { file, start: 0, end: 0 })?;
    let (signals, undriven) = name_wires(&mut nets)?;
    nets.assign_memories()?;
    nets.assign_registers()?;
    let (registers, clock) = (nets.registers, clock.map(|(_, clock)| clock));
    signals.into_iter().for_each(|signal| builder.name(signal));
    for (name, value) in &parameters {
        // Where Yosys could make no wires of parameters, a spec can still name these.
        let constant = builder.words.constant(*value, 64);
        let signal = Signal::new(path(name), builder.words.typed(constant, true));
        builder.name(signal);
    }
    Ok((Origin::Verilog(Module { name: top.into(), parameters, clock, inputs, registers, undriven }), file))
}

fn netlist(json: &str) -> Read<Netlist> {
    let refusal = |why: String| ImportError::new(format!("the answer of Yosys cannot be read: {why}"));
    let all: Modules = serde_json::from_str(json).map_err(|error| refusal(error.to_string()))?;
    let top = all.modules.into_values().find(|module| module.attributes.contains_key("top"));
    top.ok_or_else(|| refusal("it has no top module".into()))
}

/// The signals, and those of them that nothing drives.
fn name_wires(nets: &mut Nets) -> Read<(Vec<Signal>, Vec<Port>)> {
    let (mut signals, mut undriven) = (Vec::new(), Vec::new());
    for (name, wire) in nets.netlist.wires().filter(|(_, wire)| wire.bits.len() <= MAX_WIDTH as usize) {
        let value = nets.value(&wire.bits)?;
        if wire.is_register() {
            nets.registers.push(Port::new(name.into(), value));
        } else if nets.free.contains(&value) {
            undriven.push(Port::new(name.into(), value));
        }
        let is_signed = wire.signed == 1 && wire.bits.len() > 1;
        let expr = if is_signed { nets.builder.words.typed(value, true) } else { value };
        signals.push(Signal { name: path(name), expr, first: wire.index(0), falls: wire.upto == 1 });
    }
    Ok((signals, undriven))
}
