//! A tester as SMV sections, with each BDD node as a `DEFINE`.

use std::fmt::Write;

use itertools::Itertools;

use super::compile::Compiler;
use crate::bdd::{Bdd, Bit};
use crate::budget::Budget;
use crate::logic::{Atom, Formula};
use crate::tuning::Tuning;

/// Sections whose fair paths are the traces on which the formula has the value `wanted`, as long as
/// `guard` is true. Every name starts with `prefix`. `atom_text` may read inputs and the next state.
pub fn tester_sections(
    formula: &Formula,
    wanted: bool,
    prefix: &str,
    guard: &str,
    atom_text: &dyn Fn(Atom) -> String,
    budget: &Budget,
) -> String {
    // Plain SMV has no place for several checks, nor for a clock outside the model.
    let mut compiler = Compiler::new(Tuning { split_cases: false, outer_clock: false, ..Tuning::default() }, budget);
    let term = compiler.cases(formula, wanted)[0];
    let tester = compiler.tester(term);
    let gadgets = [&tester.determined, &tester.guessed];
    let mut writer = Writer { prefix, defines: String::new(), nodes: 0 };

    let mut sections = String::new();
    for &(bit, atom) in &tester.atoms {
        _ = writeln!(sections, "TRANS {guard} -> ({} <-> ({}))", writer.name(bit), atom_text(atom));
    }
    for gadget in gadgets {
        for (keyword, constraints) in [("INIT", &gadget.init), ("TRANS", &gadget.steps), ("JUSTICE", &gadget.fair)] {
            constraints
                .iter()
                .for_each(|constraint| _ = writeln!(sections, "{keyword} {guard} -> {}", writer.define(constraint)));
        }
    }
    _ = writeln!(sections, "JUSTICE {guard} -> {}", writer.define(&tester.goal));

    let own_bits = gadgets.into_iter().flat_map(|gadget| gadget.bits.iter().flatten().copied());
    let bits =
        tester.atoms.iter().map(|&(bit, _)| bit).chain(own_bits).sorted_by_key(|&bit| compiler.manager().position(bit));
    let variables = bits.map(|bit| format!("  {} : boolean;\n", writer.name(bit))).join("");
    let headed = |keyword: &str, body: &str| if body.is_empty() { String::new() } else { format!("{keyword}\n{body}") };
    headed("VAR", &variables) + &headed("DEFINE", &writer.defines) + &sections
}

struct Writer<'a> {
    prefix: &'a str,
    defines: String,
    nodes: usize,
}

impl Writer<'_> {
    fn name(&self, bit: Bit) -> String {
        format!("{}b{}", self.prefix, bit.index())
    }

    /// An expression for `function`, over the `DEFINE`s that this adds.
    fn define(&mut self, function: &Bdd) -> String {
        let mut names = vec!["FALSE".to_owned(), "TRUE".to_owned()];
        for node in function.decisions() {
            let bit = self.name(node.var.bit);
            let test = if node.var.is_next { format!("next({bit})") } else { bit };
            let name = format!("{}n{}", self.prefix, self.nodes);
            self.nodes += 1;
            _ = writeln!(self.defines, "  {name} := {test} ? {} : {};", names[node.high], names[node.low]);
            names.push(name);
        }
        names.swap_remove(function.size() - 1)
    }
}
