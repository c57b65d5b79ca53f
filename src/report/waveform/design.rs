//! What the dump of a hardware design has besides: its scopes, every signal, and its clock.

use std::io::{self, Write};

use itertools::Itertools;
use rustc_hash::FxHashMap;
use vcd::{IdCode, ReferenceIndex, TimescaleUnit, Writer};

use super::channel::{Channel, words};
use crate::import::{Design, Origin, is_hidden};
use crate::model::{Model, Type};
use crate::report::rows::Row;

/// A longer dump has no clock, since that changes in every step.
const MAX_CLOCKED_STEPS: u64 = 1_000_000;

/// A clock's signal. Its active edge ends each step, so a step has the values just before that edge.
#[derive(Clone, Copy)]
pub struct Pulse {
    pub code: IdCode,
    pub rises: bool,
}

pub fn signals(model: &Model) -> impl Iterator<Item = Row<'_>> {
    Row::matching(model, &["*".into()]).into_iter().filter(|row| !is_hidden(row.name))
}

/// The same time, in ticks that can be halved.
pub fn halved((scale, unit, ticks): (u32, TimescaleUnit, u128)) -> (u32, TimescaleUnit, u128) {
    use TimescaleUnit::*;
    match ([S, MS, US, NS, PS, FS].into_iter().skip_while(|&own| own != unit).nth(1), scale) {
        _ if ticks.is_multiple_of(2) => (scale, unit, ticks),
        (_, 10..) => (scale / 10, unit, ticks * 10),
        (Some(finer), _) => (100, finer, ticks * 10),
        (None, _) => (scale, unit, ticks),
    }
}

/// Declares the rows in the design's scopes, and the clock if `steps` are few enough.
pub fn declare(
    design: &Design,
    model: &Model,
    rows: &[Row],
    steps: u64,
    out: &mut Writer<impl Write>,
) -> io::Result<(Vec<Channel>, Option<Pulse>)> {
    let module = if let Origin::Verilog(module) = &design.origin { Some(module) } else { None };
    out.add_module(&words([module.map_or("main", |module| &module.name)].into_iter())[0])?;
    let clock = module.and_then(|module| module.clock.as_ref()).filter(|_| steps <= MAX_CLOCKED_STEPS);
    let pulse = clock.map(|clock| {
        out.add_wire(1, &words([&*clock.name.replace('"', "")].into_iter())[0])
            .map(|code| Pulse { code, rises: clock.rises })
    });
    let signals: FxHashMap<_, _> = design.signals.iter().map(|signal| (&*signal.name, signal)).collect();
    let unquoted = rows.iter().map(|row| row.name.replace('"', "")).collect_vec();
    let names = words(unquoted.iter().map(String::as_str));
    // A condition of the spec may have dots too.
    let paths = rows.iter().zip(&names).map(|(row, name)| match signals.contains_key(row.name) {
        true => name.split('.').map(|part| if part.is_empty() || part.starts_with('$') { "_" } else { part }).collect(),
        false => vec![&**name],
    });
    let (mut open, mut channels) = (Vec::new(), Vec::new());
    for (index, mut path) in paths.enumerate().sorted_by_key(|(_, path): &(_, Vec<_>)| path[..path.len() - 1].to_vec())
    {
        let (name, of_type) = (path.pop().unwrap_or_default(), rows[index].value_type(model));
        let shared = open.iter().zip(&path).take_while(|(a, b)| a == b).count();
        open[shared..].iter().try_for_each(|_| out.upscope())?;
        path[shared..].iter().try_for_each(|scope| out.add_module(scope))?;
        open = path;
        let range = match (signals.get(rows[index].name), of_type) {
            (Some(signal), Type::Word(word)) => {
                Some(ReferenceIndex::Range(signal.index(word.width - 1) as i32, signal.first as i32))
            }
            _ => None,
        };
        channels.push((index, Channel::declare(name, of_type, range, out)?));
    }
    (0..=open.len()).try_for_each(|_| out.upscope())?;
    channels.sort_by_key(|&(index, _)| index);
    Ok((channels.into_iter().map(|(_, channel)| channel).collect(), pulse.transpose()?))
}
