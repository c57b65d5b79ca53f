//! `assert` and `assume`, and their forms with `s_eventually`. One in a clocked block is about the step of that edge.

use super::netlist::{Cell, is_written, place};
use super::nets::Nets;
use crate::import::design::{Claim, Demand};
use crate::import::error::Read;
use crate::import::names::path;
use crate::model::ExprId;
use crate::syntax::Span;

/// The instance that a cell lies in, and its label. One with no label is called `$flatten\u.\v.$assert$...`.
fn instance_and_label(name: &str) -> (String, Option<String>) {
    let (instance, label) = match name.rsplit_once('.') {
        _ if !is_written(name) => {
            (name.strip_prefix("$flatten").and_then(|rest| rest.split_once(".$")).map(|(path, _)| path), None)
        }
        Some((instance, label)) => (Some(instance), Some(label)),
        None => (None, Some(name)),
    };
    (instance.map_or("main".into(), |instance| path(&instance.replace('\\', ""))), label.map(String::from))
}

impl<'n> Nets<'n, '_, '_> {
    /// When a check applies, and its condition.
    fn sampled(&mut self, cell: &'n Cell) -> Read<[ExprId; 2]> {
        let mut ports = [cell.port("EN"), cell.port("A")];
        // Older versions of Yosys put a register before each, which would report a failure one step late.
        let delays = ports.map(|bits| {
            let register =
                self.waiting(*bits.first()?).filter(|register| register.kind == "$dff" && register.output() == bits);
            register.filter(|_| cell.kind != "$check" && !self.declared.contains_key(&bits[0]))
        });
        if let [Some(enable), Some(condition)] = delays {
            ports = [enable.port("D"), condition.port("D")];
        }
        let (mut applies, condition) = (self.value(ports[0])?, self.value(ports[1])?);
        if cell.flag("TRG_ENABLE") && cell.port("TRG").is_empty() {
            let is_first = self.first_step()?;
            applies = self.builder.words.exprs.and([applies, is_first]);
        }
        Ok([applies, condition])
    }

    /// True infinitely often just if `condition` follows each step that `applies`.
    fn settled(&mut self, applies: ExprId, condition: ExprId) -> Read<ExprId> {
        if self.builder.words.exprs.as_truth(applies) == Some(true) {
            return Ok(condition);
        }
        let (variable, was_owed) = self.builder.hidden("owed", 1)?;
        let exprs = &mut self.builder.words.exprs;
        let owed = [exprs.or([was_owed, applies]), exprs.not(condition)];
        let (is_owed, never) = (exprs.and(owed), exprs.truth(false));
        self.builder.assign_init(variable, never, true);
        self.builder.assign_next(variable, is_owed);
        Ok(self.builder.words.not(is_owed))
    }

    /// It must come before anything else asks for a value. `elsewhere` is for a check with no known place.
    pub fn read_checks(&mut self, elsewhere: Span) -> Read<()> {
        for (name, cell) in &self.netlist.cells {
            let flavour = if cell.kind == "$check" { cell.text("FLAVOR") } else { cell.kind.trim_start_matches('$') };
            if !matches!(flavour, "assert" | "assume" | "live" | "fair") {
                continue;
            }
            let [applies, condition] = self.sampled(cell)?;
            let exprs = &mut self.builder.words.exprs;
            let is_idle = exprs.not(applies);
            let is_met = exprs.or([is_idle, condition]);
            let demand = match flavour {
                "assert" => Demand::Always(is_met),
                "live" => Demand::Answered(applies, condition),
                "assume" => {
                    self.builder.assume(is_met);
                    continue;
                }
                _ => {
                    let settled = self.settled(applies, condition)?;
                    self.builder.model.justice.push(settled);
                    continue;
                }
            };
            let span = self.files.statement(place(&cell.attributes), "assert").unwrap_or(elsewhere);
            let (instance, name) = instance_and_label(name);
            self.builder.claims.push(Claim { name, instance, span, demand, label: "assertion".into() });
        }
        self.builder.claims.sort_by_key(|claim| (claim.instance != "main", claim.span));
        Ok(())
    }
}
