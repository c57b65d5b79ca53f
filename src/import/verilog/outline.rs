//! What is read from RTLIL, Yosys's own text: the modules with their parameters, and whether the source has an `x`.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::import::error::{ImportError, Read};
use crate::syntax::Diagnostic;

#[derive(Default)]
pub struct Outline<'a> {
    /// Each with its parameters, and its `src` attribute.
    modules: IndexMap<&'a str, (Vec<&'a str>, &'a str)>,
    instantiated: FxHashSet<&'a str>,
}

impl<'a> Outline<'a> {
    pub fn new(rtlil: &'a str) -> Outline<'a> {
        let (mut outline, mut place) = (Outline::default(), "");
        for line in rtlil.lines() {
            let name = |lead: &str| line.strip_prefix(lead)?.split(' ').next();
            if let Some(module) = name("module \\").or(name("module $abstract\\")) {
                outline.modules.insert(module, (Vec::new(), place));
            } else if let Some((parameter, (_, (parameters, _)))) =
                name("  parameter \\").zip(outline.modules.last_mut())
            {
                parameters.push(parameter);
            }
            place = line.strip_prefix("attribute \\src ").map_or(place, |quoted| quoted.trim_matches('"'));
            outline.instantiated.extend(name("  cell \\"));
        }
        outline
    }

    /// The module that was named, or else the only one that none instantiates and whose place `is_in_main_file`.
    pub fn top(&self, named: Option<&str>, mut is_in_main_file: impl FnMut(&str) -> bool) -> Read<&'a str> {
        let all = self.modules.keys().copied();
        let roots = all.clone().filter(|name| !self.instantiated.contains(name)).collect_vec();
        let (message, choices) = match (named, &roots[..]) {
            (Some(name), _) if let Some(found) = all.clone().find(|&own| own == name) => return Ok(found),
            (_, _) if self.modules.is_empty() => return Err(ImportError::new("the design has no module")),
            (Some(name), _) => (format!("`--top {name}`: the design has no such module"), all.collect()),
            (None, &[only]) => return Ok(only),
            (None, _) => match roots.iter().filter(|&name| is_in_main_file(self.modules[name].1)).exactly_one() {
                Ok(only) => return Ok(only),
                Err(_) => ("it is not clear which module is the top one".into(), roots.clone()),
            },
        };
        let choices: Vec<&str> = choices;
        let note = format!("choose one of `{}` with --top", choices.iter().take(12).join("`, `"));
        Err(Diagnostic::error(None, message).with_note(note).into())
    }

    pub fn has_parameter(&self, module: &str, name: &str) -> bool {
        self.modules[module].0.contains(&name)
    }
}

/// Whether an assignment of the source has an `x` or a `z`. If none has, an `x` that `proc` feeds to a multiplexer
/// is never selected. Yosys's own defaults for assertions and for writes to a memory do not count.
pub fn assigns_undefined(rtlil: &str) -> bool {
    let is_undefined = |field: &str| {
        field.split_once('\'').is_some_and(|(width, bits)| width.parse::<u32>().is_ok() && bits.contains(['x', 'z']))
    };
    let mut assignments =
        rtlil.lines().filter(|line| line.trim_start().starts_with("assign ") || line.starts_with("  connect "));
    assignments.any(|line| {
        let (mut fields, is_own) =
            (line.split_whitespace(), |name: &str| name.contains("$memwr$") || name.contains("$formal$"));
        !fields.nth(1).is_some_and(is_own) && fields.any(is_undefined)
    })
}
