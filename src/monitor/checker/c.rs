//! A design as a C99 header.

use std::fmt::Write;

use itertools::Itertools;

use super::design::{Design, Item, Port, Sort};

fn type_of(sort: Sort) -> String {
    match sort {
        Sort::Bool => "bool".into(),
        Sort::Count(_) => format!("uint{}_t", sort.width().next_power_of_two().max(8)),
        Sort::Signed => "int64_t".into(),
        Sort::Real => "double".into(),
    }
}

pub fn header(design: &Design) -> String {
    let (mut inputs, mut fields, mut values, mut updates) = <(String, String, String, String)>::default();
    for Port { name, sort, length, origin } in &design.ports {
        let length = length.map(|length| format!("[{length}]")).unwrap_or_default();
        let origin = origin.as_ref().map(|origin| format!(" // In the specs: {origin}"));
        _ = writeln!(inputs, "    {} {name}{length};{}", type_of(*sort), origin.unwrap_or_default());
    }
    if inputs.is_empty() {
        inputs += "    bool unused;\n";
    }
    for item in design.live_items() {
        _ = match item {
            Item::Comment(comment) => writeln!(values, "\n    // {comment}"),
            Item::Value { name, sort, expression } => {
                writeln!(values, "    const {} {name} = {expression};", type_of(*sort))
            }
            Item::Register { name, sort, next } => {
                _ = writeln!(fields, "    {} {name};", type_of(*sort));
                writeln!(updates, "    s->{name} = {next};")
            }
            Item::Memory { name, sort, length, enabled, index, next } => {
                _ = writeln!(fields, "    {} {name}[{length}];", type_of(*sort));
                writeln!(updates, "    if ({enabled}) s->{name}[{index}] = {next};")
            }
        };
    }
    let (name, version) = (&design.name, env!("CARGO_PKG_VERSION"));
    let each = design.verdicts.iter().map(|(output, failed)| {
        format!("static inline bool {name}_{output}(const struct {name} *s) {{ return !{}; }}\n", failed.was)
    });
    let (each, guard) = (each.collect::<String>(), format!("DHS_SYM_{}_H", name.to_uppercase()));
    let ok = design.verdicts.iter().map(|(output, _)| format!("{name}_{output}(s)")).join(" && ");
    format!(
        "// A checker, written by dhs-sym {version}.\n\
         #ifndef {guard}\n#define {guard}\n\n#include <stdbool.h>\n#include <stdint.h>\n\n\
         struct {name}_inputs {{\n{inputs}}};\n\n\
         // All zeros is the start.\nstruct {name} {{\n{fields}}};\n\n{each}\n\
         // Takes a step. It gives false from the step on at which a spec is violated.\n\
         static inline bool {name}_step(struct {name} *s, const struct {name}_inputs *in) {{\n    (void)in;\n\
         {values}\n{updates}    return {ok};\n}}\n\n#endif\n"
    )
}
