//! A flat module, as Yosys's `write_json` gives it. Lists of bits start with the least significant.

use std::collections::BTreeMap;

use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(untagged)]
pub enum Bit {
    Net(u32),
    /// `0`, `1`, `x` or `z`.
    Level(char),
}

impl Bit {
    pub fn known(self) -> Option<bool> {
        if let Bit::Level(level @ ('0' | '1')) = self { Some(level == '1') } else { None }
    }

    pub fn is_undefined(self) -> bool {
        matches!(self, Bit::Level(_)) && self.known().is_none()
    }
}

type Attributes = BTreeMap<String, String>;

#[derive(Deserialize)]
pub struct Modules {
    pub modules: BTreeMap<String, Netlist>,
}

#[derive(Deserialize)]
pub struct Netlist {
    pub attributes: Attributes,
    /// In the order of their declaration.
    pub ports: serde_json::Map<String, serde_json::Value>,
    pub cells: BTreeMap<String, Cell>,
    #[serde(default)]
    pub memories: BTreeMap<String, Memory>,
    pub netnames: BTreeMap<String, Wire>,
}

#[derive(Deserialize)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub parameters: Attributes,
    pub attributes: Attributes,
    pub connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Deserialize)]
pub struct Memory {
    pub attributes: Attributes,
    pub width: u64,
    pub start_offset: i64,
    pub size: u64,
}

#[derive(Deserialize)]
pub struct Wire {
    pub bits: Vec<Bit>,
    #[serde(default)]
    pub offset: i64,
    #[serde(default)]
    pub upto: u8,
    #[serde(default)]
    pub signed: u8,
    pub attributes: Attributes,
}

/// Whether the designer wrote this name. Those that Yosys makes up start with `$`, or have several.
pub fn is_written(name: &str) -> bool {
    !name.starts_with('$') && !name.contains(".$") && name.matches('$').count() < 2
}

pub fn place(attributes: &Attributes) -> &str {
    attributes.get("src").map_or("", String::as_str)
}

impl Netlist {
    pub fn inputs(&self) -> impl Iterator<Item = (&str, &Wire)> {
        let inputs = self.ports.iter().filter(|(_, port)| port["direction"] == "input");
        inputs.filter_map(|(name, _)| Some((name.as_str(), self.netnames.get(name)?)))
    }

    /// Those that the designer wrote.
    pub fn wires(&self) -> impl Iterator<Item = (&str, &Wire)> {
        let all = self.netnames.iter().map(|(name, wire)| (name.as_str(), wire));
        all.filter(|(name, wire)| is_written(name) && !wire.bits.is_empty())
    }

    /// The nearest name that the designer has for a net.
    pub fn name_of(&self, bit: Bit) -> Option<String> {
        let named = self
            .inputs()
            .chain(self.wires())
            .filter_map(|(name, wire)| Some(wire.part(name, wire.bits.iter().position(|&own| own == bit)?, 1)));
        named.min_by_key(|name| name.matches('.').count())
    }
}

impl Wire {
    /// The declared index of the bit at this position.
    pub fn index(&self, position: usize) -> i64 {
        self.offset + if self.upto == 1 { self.bits.len() - 1 - position } else { position } as i64
    }

    /// How Verilog names some of its bits.
    pub fn part(&self, name: &str, low: usize, width: usize) -> String {
        match width {
            _ if width == self.bits.len() => name.into(),
            1 => format!("{name}[{}]", self.index(low)),
            _ => format!("{name}[{}:{}]", self.index(low + width - 1), self.index(low)),
        }
    }

    pub fn is_register(&self) -> bool {
        self.attributes.contains_key("dhs_register")
    }
}

impl Cell {
    /// Empty if it has no such port.
    pub fn port(&self, name: &str) -> &[Bit] {
        self.connections.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn text(&self, parameter: &str) -> &str {
        self.parameters.get(parameter).map_or("", String::as_str)
    }

    /// 0 if it has no such parameter.
    pub fn number(&self, parameter: &str) -> u64 {
        u64::from_str_radix(self.text(parameter), 2).unwrap_or(0)
    }

    pub fn flag(&self, parameter: &str) -> bool {
        self.number(parameter) != 0
    }

    /// The nets that it drives.
    pub fn output(&self) -> &[Bit] {
        self.port(match &*self.kind {
            "$memrd" | "$memrd_v2" => "DATA",
            _ if self.connections.contains_key("Q") => "Q",
            _ => "Y",
        })
    }
}
