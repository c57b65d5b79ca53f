//! The one clock of a design.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::files::Files;
use super::netlist::{Bit, Cell, Netlist, place};
use crate::import::design::Clock;
use crate::import::error::{ImportError, Read};
use crate::import::names::path;

/// The net at whose edge a cell acts, and whether that is the rising one.
fn edge(cell: &Cell) -> Option<(Bit, bool)> {
    match (cell.port("CLK"), cell.port("TRG")) {
        _ if cell.kind == "$print" || cell.kind.starts_with("$memrd") => None,
        (&[net], _) => Some((net, cell.flag("CLK_POLARITY"))),
        (_, &[net]) => Some((net, cell.flag("TRG_POLARITY"))),
        _ => None,
    }
}

/// `None` if nothing is clocked.
pub fn find(netlist: &Netlist, files: &mut Files) -> Read<Option<(Bit, Clock)>> {
    let clocked = netlist.cells.values().filter_map(|cell| Some((edge(cell)?, cell)));
    let edges = clocked.unique_by(|&(edge, _)| edge).collect_vec();
    let name = |net| netlist.name_of(net).map_or("an expression".into(), |name| format!("`{name}`"));
    let mut refuse = |cell: &Cell, message: String| {
        let note =
            "a step is one edge of one clock: give all registers that clock, and an enable where they are slower";
        Err(ImportError::new(message).with_note(note).at(files.spans(place(&cell.attributes)).pop()))
    };
    let ((net, rises), cell) = match edges[..] {
        [] => return Ok(None),
        [only] => only,
        [_, (_, second), ..] => {
            let all = edges
                .iter()
                .map(|&((net, rises), _)| format!("{}edge {}", if rises { "pos" } else { "neg" }, name(net)));
            return refuse(second, format!("the design has several clocks: {}", all.sorted().join(", ")));
        }
    };
    let input = netlist.inputs().enumerate().find_map(|(index, (name, wire))| {
        let position = wire.bits.iter().position(|&bit| bit == net)?;
        Some(Clock { name: path(&wire.part(name, position, 1)), input: (index, position as u32), rises })
    });
    let Some(clock) = input else {
        return refuse(cell, format!("the clock, {}, is not an input of the top module", name(net)));
    };
    match level_sensitive(netlist, net) {
        Some(cell) => refuse(cell, format!("this is sensitive to the level of the clock, {}", name(net))),
        None => Ok(Some((net, clock))),
    }
}

/// A latch or an asynchronous reset that the clock reaches. A step has only the level before the edge.
fn level_sensitive(netlist: &Netlist, clock: Bit) -> Option<&Cell> {
    let cells = || netlist.cells.values();
    let drivers: FxHashMap<_, _> = cells().flat_map(|cell| cell.output().iter().map(move |&bit| (bit, cell))).collect();
    let mut seen = FxHashSet::default();
    cells().filter(|cell| cell.connections.contains_key("Q")).find(|&storing| {
        let mut pending = vec![storing];
        while let Some(cell) = pending.pop() {
            let waits = |port: &str| port == "CLK" || (port == "D" && !cell.kind.ends_with("dlatch"));
            let read = cell.connections.iter().filter(|(port, _)| !waits(port)).flat_map(|(_, bits)| bits);
            pending.extend(read.filter(|&&bit| seen.insert(bit)).filter_map(|bit| drivers.get(bit)));
        }
        seen.contains(&clock)
    })
}
