//! What VCD and FST have in common: declared signals, and their changes in the order of time.

use crate::log::rows::Cut;
use crate::log::timeline::Time;
use crate::log::{Flaw, Halt};

const MAX_SIGNALS: usize = 1 << 20;
const MAX_SCOPE_DEPTH: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Bits,
    /// A real or a string.
    Other,
    Event,
}

#[derive(Clone)]
pub struct Declared {
    pub path: String,
    /// It is the same for all names of one signal.
    pub code: usize,
    pub sort: Sort,
    pub width: u32,
    /// The indices of its first and last bit, if it has one range.
    pub ends: Option<(i64, i64)>,
    /// `None` if the file does not say.
    pub is_signed: Option<bool>,
}

#[derive(Default)]
pub struct Declarations {
    pub signals: Vec<Declared>,
    /// In femtoseconds.
    pub tick: Option<Time>,
    /// It is a trace that dhs-sym wrote, so its types are right, and its last time is the end of its last step.
    pub is_ours: bool,
    /// Each with its dot, unless it has no name.
    scopes: Vec<String>,
    /// The VHDL type of the next signal.
    pub vhdl_type: String,
}

impl Declarations {
    pub fn set_writer(&mut self, version: &str) {
        self.is_ours = version.trim_start().starts_with("dhs-sym ");
    }

    pub fn enter(&mut self, scope: &str) -> Result<(), Flaw> {
        let name = scope.trim_start_matches('\\');
        self.scopes.push(if name.is_empty() { String::new() } else { format!("{name}.") });
        within(self.scopes.len(), MAX_SCOPE_DEPTH, "nested scopes")
    }

    pub fn leave(&mut self) {
        self.scopes.pop();
    }

    /// `of_type` is as in VCD, and the name may have indices and ranges after it.
    pub fn add(&mut self, of_type: &str, width: u32, code: usize, name: &str) -> Result<(), Flaw> {
        let vhdl_type = std::mem::take(&mut self.vhdl_type).to_lowercase();
        let is_signed = match (of_type, vhdl_type.trim_start_matches("unresolved_")) {
            ("integer" | "int" | "shortint" | "longint" | "byte", _) | (_, "signed") => Some(true),
            (_, "unsigned") => Some(false),
            _ => self.is_ours.then_some(false),
        };
        let sort = match of_type {
            "event" => Sort::Event,
            "real" | "realtime" | "shortreal" | "real_parameter" | "string" => Sort::Other,
            _ => Sort::Bits,
        };
        let (mut name, mut ranges) = (name.trim_start_matches('\\').replace(" [", "["), Vec::new());
        while let Some((open, range)) = name.rfind('[').and_then(|open| Some((open, range(&name[open..])?))) {
            name.truncate(open);
            ranges.push(range);
        }
        let ends = match ranges[..] {
            [] => Some((i64::from(width) - 1, 0)),
            [only] => Some(only),
            _ => None,
        };
        self.signals.push(Declared { path: self.scopes.concat() + &name, code, sort, width, ends, is_signed });
        within(self.signals.len(), MAX_SIGNALS, "signals")
    }
}

fn range(text: &str) -> Option<(i64, i64)> {
    let (first, last) = text.strip_prefix('[')?.strip_suffix(']')?.split_once(':')?;
    first.trim().parse::<i32>().ok().zip(last.trim().parse::<i32>().ok()).map(|(a, b)| (a.into(), b.into()))
}

fn within(count: usize, limit: usize, noun: &str) -> Result<(), Flaw> {
    if count > limit { Err(Flaw::new(format!("this passes the limit of {limit} {noun}"))) } else { Ok(()) }
}

#[derive(Clone, Copy)]
pub enum Value<'a> {
    /// The most significant first.
    Bits(&'a [u8]),
    Real(f64),
    Text(&'a [u8]),
}

pub enum Change<'a> {
    /// In femtoseconds. One comes before any value.
    Time(Time),
    /// Of the watched signal with this place. A value that only restates the state fires no event.
    Value {
        watched: usize,
        value: Value<'a>,
        is_restated: bool,
    },
    Off,
    On,
}

pub trait Changes {
    /// Only these signals are given from now on. It is called once.
    fn watch(&mut self, codes: &[usize]);
    fn next(&mut self) -> Result<Option<Change<'_>>, Halt>;
    /// 0 in a format without lines.
    fn line(&self) -> u64 {
        0
    }
    fn cut(&self) -> Option<Cut> {
        None
    }
}
