//! A Verilog test bench that drives a design through a trace, and checks that it ends in the same state.

use std::io::{self, Write};

use itertools::Itertools;

use super::{Step, states};
use crate::import::{Module, Port, escaped, instantiation, is_plain};
use crate::model::Type;
use crate::outcome::{Outcome, Witness};

/// The path of a signal in the design.
fn inside(port: &Port) -> String {
    let parts = port.name.split('.').map(|part| if is_plain(part) { part.into() } else { escaped(part) });
    format!("dhs_dut.{}", parts.format("."))
}

fn literal(bits: &str) -> String {
    format!("{}'b{bits}", bits.len())
}

pub fn write(outcome: &Outcome, witness: &Witness, module: &Module, out: &mut impl Write) -> io::Result<()> {
    let (model, steps) = (&*witness.model, witness.lasso.length());
    let width = |port: &Port| if let Type::Word(word) = model.exprs.type_of(port.words[0]) { word.width } else { 1 };
    let formula = outcome.subject.formula.replace(char::is_control, " ");
    writeln!(out, "// A test bench by dhs-sym: {steps} steps of a trace for `{formula}`.")?;
    if !witness.lasso.cycle.is_empty() {
        writeln!(out, "// The steps from {} on can be repeated for ever.", witness.lasso.prefix_length())?;
    }
    writeln!(out, "// Compile it with the design. With +vcd=FILE, it dumps all signals.")?;
    writeln!(out, "`timescale 1ns / 1ps\nmodule dhs_bench;")?;
    for port in &module.inputs {
        let range = if width(port) > 1 { format!("[{}:0] ", width(port) - 1) } else { String::new() };
        writeln!(out, "  reg {range}{};", escaped(&port.name))?;
    }
    let connections = module.inputs.iter().map(|port| format!(".{0}({0})", escaped(&port.name))).join(", ");
    writeln!(out, "  {} dhs_dut({connections});", instantiation(&module.name, &module.parameters))?;
    let edges = module.clock.as_ref().map_or(["#5;".into(), "#5;".into()], |clock| {
        let (input, position) = (&module.inputs[clock.input.0], clock.input.1);
        let bit = if width(input) > 1 { format!("[{position}]") } else { String::new() };
        [clock.rises, !clock.rises].map(|level| format!("#5 {}{bit} = {};", escaped(&input.name), u8::from(level)))
    });
    writeln!(
        out,
        "  task dhs_steps(input integer count);\n    repeat (count) begin {} end\n  endtask",
        edges.join(" ")
    )?;
    writeln!(out, "  reg [8 * 1024 - 1:0] dhs_file;\n  integer dhs_faults = 0;\n  initial begin")?;
    writeln!(
        out,
        "    if ($value$plusargs(\"vcd=%s\", dhs_file)) begin $dumpfile(dhs_file); $dumpvars(0, dhs_dut); end"
    )?;
    writeln!(out, "    #0.001;")?;
    drive(witness, module, out)?;
    if let Some(last) = witness.lasso.state(steps - 1) {
        let mut step = Step::new(model, &last);
        writeln!(out, "    #1;")?;
        for port in &module.registers {
            let text = port.name.replace(|symbol: char| !symbol.is_ascii_graphic() || "\"\\%".contains(symbol), "_");
            let complaint = format!("dhs_faults = dhs_faults + 1; $display(\"{text} differs from the trace\");");
            writeln!(out, "    if ({} !== {}) begin {complaint} end", inside(port), literal(&step.of(port)))?;
        }
    }
    writeln!(out, "    dhs_steps(1);\n    if (dhs_faults == 0) $display(\"replayed {steps} steps\");")?;
    writeln!(out, "    $finish;\n  end\nendmodule")
}

/// Up to just before the last edge. Steps with the same inputs are taken in one call.
fn drive(witness: &Witness, module: &Module, out: &mut impl Write) -> io::Result<()> {
    let inputs = module.inputs.iter().map(|port| (escaped(&port.name), port));
    let targets =
        inputs.chain(module.undriven.iter().map(|port| (format!("force {}", inside(port)), port))).collect_vec();
    let (mut before, mut owed) = (Vec::new(), 0_u64);
    let pay = |owed: u64, out: &mut dyn Write| if owed > 0 { writeln!(out, "    dhs_steps({owed});") } else { Ok(()) };
    for (at, state) in states(witness).enumerate() {
        let mut step = Step::new(&witness.model, &state);
        let now = targets.iter().map(|(_, port)| step.of(port)).collect_vec();
        owed += u64::from(at > 0);
        if at > 0 && now == before {
            continue;
        }
        pay(std::mem::take(&mut owed), out)?;
        writeln!(out, "    // step {at}")?;
        for (index, (target, _)) in
            targets.iter().enumerate().filter(|&(index, _)| before.get(index) != Some(&now[index]))
        {
            writeln!(out, "    {target} = {};", literal(&now[index]))?;
        }
        if at == 0 {
            // The change from x wakes every block that reads a register, after any edge that the first inputs made.
            module.registers.iter().try_for_each(|port| writeln!(out, "    {} = 'bx;", inside(port)))?;
            writeln!(out, "    #0.001;")?;
            for port in &module.registers {
                writeln!(out, "    {} = {};", inside(port), literal(&step.of(port)))?;
            }
        }
        before = now;
    }
    pay(owed, out)
}
