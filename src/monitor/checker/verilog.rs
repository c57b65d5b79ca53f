//! A design as a Verilog-2001 module.

use std::fmt::Write;

use itertools::Itertools;

use super::design::{Design, Item, Port, Sort};

fn range(sort: Sort) -> String {
    match sort {
        Sort::Bool => String::new(),
        Sort::Count(_) => format!("[{}:0] ", sort.width() - 1),
        Sort::Signed | Sort::Real => "signed [63:0] ".into(),
    }
}

pub fn module(design: &Design) -> String {
    let mut text = format!(
        "// A checker, written by dhs-sym {}. Each rising edge of clk is a step.\n\
         // ok falls with the edge at which a spec is violated, and stays low.\n\
         /* verilator lint_off DECLFILENAME */\n/* verilator lint_off SYMRSVDWORD */\n\
         module {} (\n  input wire clk,\n",
        env!("CARGO_PKG_VERSION"),
        design.name
    );
    for Port { name, sort, length, origin } in &design.ports {
        let range = length.map_or(range(*sort), |length| format!("[{}:0] ", length - 1));
        let origin = origin.as_ref().map(|origin| format!(" // In the specs: {origin}"));
        _ = writeln!(text, "  input wire {range}{name},{}", origin.unwrap_or_default());
    }
    let outputs = || design.verdicts.iter().map(|(output, _)| &**output);
    _ = writeln!(
        text,
        "{}\n);",
        ["ok"].into_iter().chain(outputs()).map(|name| format!("  output wire {name}")).join(",\n")
    );
    let inputs: String = design.ports.iter().map(|port| format!(", {}", port.name)).collect();
    _ = writeln!(text, "  wire unused = &{{1'b0{inputs}}};");

    let items = design.live_items();
    for spec in items.chunk_by(|_, next| !matches!(next, Item::Comment(_))) {
        let (mut stores, mut values, mut updates) = (String::new(), String::new(), String::new());
        for item in spec {
            _ = match item {
                Item::Comment(comment) => writeln!(stores, "\n  // {comment}"),
                Item::Value { name, sort, expression } => {
                    writeln!(values, "  wire {}{name} = {expression};", range(*sort))
                }
                Item::Register { name, sort, next } => {
                    _ = writeln!(stores, "  reg {}{name}; initial {name} = {};", range(*sort), design.number(*sort, 0));
                    writeln!(updates, "    {name} <= {next};")
                }
                Item::Memory { name, sort, length, enabled, index, next } => {
                    _ = writeln!(stores, "  reg {}{name} [0:{}];", range(*sort), length - 1);
                    writeln!(updates, "    if ({enabled}) {name}[{index}] <= {next};")
                }
            };
        }
        _ = write!(text, "{stores}{values}  always @(posedge clk) begin\n{updates}  end\n");
    }
    text.push('\n');
    design.verdicts.iter().for_each(|(output, failed)| _ = writeln!(text, "  assign {output} = !{};", failed.was));
    _ = writeln!(text, "  assign ok = {};\nendmodule", outputs().join(" && "));
    text + "/* verilator lint_on SYMRSVDWORD */\n/* verilator lint_on DECLFILENAME */\n"
}
