//! The rows of a simulator's dump: all changes at one time make a row.

mod changes;
mod fst;
mod probe;
mod vcd;
mod words;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use self::changes::{Change, Changes, Declared, Sort, Value};
use self::probe::Probe;
use super::cast::Cast;
use super::flaw::quoted;
use super::input::{Input, Patience};
use super::names::{Found, Names};
use super::rows::{Cut, NOT_RECORDED, Rows};
use super::timeline::{Style, Time};
use super::{Cell, Flaw, Format, Halt, Kind, Need, Options, Undefined, Wanted};

/// A probe that listens to a signal, and for a vector that is declared bit by bit, which bit the signal is.
type Tap = (usize, Option<usize>);

pub struct Dump {
    changes: Box<dyn Changes>,
    probes: Vec<Probe>,
    /// For each watched signal.
    taps: Vec<Vec<Tap>>,
    undefined: Undefined,
    /// The time of the changes that come next. It is read with the row before.
    next: Option<Option<Time>>,
    /// The line of the last change of a wanted signal.
    line: u64,
    is_off: bool,
    is_ours: bool,
    /// Its place among the cells.
    clock: Option<usize>,
}

/// The vectors that are declared only as `n [1]`, `n [0]`, each with the indices and codes of its bits.
fn buses(signals: &[Declared]) -> IndexMap<&str, Vec<(i64, usize)>> {
    let (mut buses, paths) =
        (IndexMap::<_, Vec<_>>::new(), signals.iter().map(|own| &*own.path).collect::<FxHashSet<_>>());
    for signal in signals.iter().filter(|signal| signal.width == 1 && signal.sort == Sort::Bits) {
        if let Some((path, bit)) = signal.path.strip_suffix(']').and_then(|path| path.rsplit_once('['))
            && let Some(bit) = bit.parse::<i32>().ok().filter(|_| !paths.contains(path))
        {
            buses.entry(path).or_default().push((bit.into(), signal.code));
        }
    }
    buses
}

impl Dump {
    pub fn open(
        input: Input,
        wanted: &[Wanted],
        options: &Options,
        patience: &Patience,
    ) -> Result<(Dump, Names, Vec<Option<Found>>), Halt> {
        let (mut changes, declared): (Box<dyn Changes>, _) = if options.format == Format::Fst {
            fst::Fst::open(input.seekable(patience)?).map(|(fst, declared)| (Box::new(fst) as _, declared))?
        } else {
            vcd::Vcd::open(input.text(patience)).map(|(vcd, declared)| (Box::new(vcd) as _, declared))?
        };
        if declared.tick.is_none() && (options.clock.is_none() || options.step.is_some() && !options.ignore_times) {
            let flaw = Flaw::new("the VCD file has no `$timescale`");
            return Err(flaw.with("add one, or give `--clock SIGNAL`, and with `--step` also `--ignore-times`").into());
        }
        let (signals, buses, budget) = (&declared.signals, buses(&declared.signals), patience.borrow());
        // Two buses are one if their bits are. No code of a signal is this large.
        let mut numbers = IndexMap::<_, _>::new();
        let paths = signals.iter().map(|signal| (signal.path.clone(), signal.code)).chain(
            buses
                .iter()
                .zip(0..)
                .map(|((path, bits), at)| (path.to_string(), usize::MAX - *numbers.entry(bits).or_insert(at))),
        );
        let paths = paths.collect_vec();
        let identities = paths.iter().map(|&(_, identity)| identity).collect_vec();
        let names = Names::new(paths, options.scope.as_deref(), "signal");
        let mut found = names.resolve(wanted, &budget)?;
        let mut signs = IndexMap::<_, _>::new();
        for (name, is_signed) in &options.signs {
            let flag = |flaw: Flaw| Flaw {
                wanted: None,
                ..flaw.with(format!("`--{}signed` names it", if *is_signed { "" } else { "un" }))
            };
            let own = names.resolve(&[Wanted::column(name, Kind::Number)], &budget).map_err(|halt| halt.map(flag))?;
            signs.extend(own[0].map(|own| (identities[own.column], *is_signed)));
        }

        let (mut probes, mut taps) = (Vec::new(), IndexMap::<usize, Vec<Tap>>::new());
        for (Found { column, bit }, cast) in Cast::all(wanted, &found, &names, options) {
            let (cell, bits) = (cast.cell, column.checked_sub(signals.len()).map(|bus| &buses[bus][..]));
            let signal = bits.map_or_else(|| Ok(signals[column].clone()), |bits| bus(&cast.name, bits));
            let probe = signal.and_then(|signal| {
                let is_signed = signs.get(&identities[column]).copied().or(signal.is_signed);
                Probe::new(&Declared { is_signed, ..signal }, bit, cast, wanted[cell].may_be_negative)
            });
            let mut probe = match probe {
                Err(_) if wanted[cell].need == Need::Optional => {
                    found[cell] = None;
                    continue;
                }
                probe => probe.map_err(|flaw| Flaw { wanted: Some(cell), ..flaw })?,
            };
            probe.gathered = vec![b'x'; bits.map_or(0, <[_]>::len)];
            let each = bits.into_iter().flatten().zip(0..).map(|(&(_, code), place)| (code, Some(place)));
            for (code, place) in each.chain(signals.get(column).map(|signal| (signal.code, None))) {
                taps.entry(code).or_default().push((probes.len(), place));
            }
            probes.push(probe);
        }
        changes.watch(&taps.keys().copied().collect_vec());
        let dump = Dump {
            line: changes.line(),
            changes,
            probes,
            taps: taps.into_values().collect(),
            undefined: options.undefined,
            next: None,
            is_off: false,
            is_ours: declared.is_ours,
            clock: options.clock.as_ref().map(|_| wanted.len() - 1),
        };
        Ok((dump, names, found))
    }
}

/// Only bits that are declared from the top down show which end is the most significant.
fn bus(name: &str, bits: &[(i64, usize)]) -> Result<Declared, Flaw> {
    if !bits.iter().tuple_windows().all(|(a, b)| a.0 == b.0 + 1) {
        let flaw = Flaw::new(format!("{} is declared bit by bit, and not from its top bit down", quoted(name)));
        return Err(flaw.with(format!("read its bits one by one, as in `{name}[{}]`", bits[0].0)));
    }
    let (width, ends) = (bits.len() as u32, Some((bits[0].0, bits[bits.len() - 1].0)));
    Ok(Declared { path: name.into(), code: bits[0].1, sort: Sort::Bits, width, ends, is_signed: None })
}

impl Rows for Dump {
    fn advance(&mut self) -> Result<Option<Time>, Halt> {
        while self.next.is_none() {
            match self.changes.next()? {
                Some(Change::Time(time)) => return Ok(Some(time)),
                Some(change) => self.is_off = matches!(change, Change::Off),
                None => break,
            }
        }
        Ok(self.next.replace(None).flatten())
    }

    fn load(&mut self, cells: &mut [Cell]) -> Result<bool, Halt> {
        let (mut has_changed, undefined) = (false, self.undefined);
        self.next = Some(None);
        while let Some(change) = self.changes.next()? {
            let mut loaded = Ok(());
            match change {
                Change::Time(time) => {
                    self.next = Some(Some(time));
                    break;
                }
                Change::Value { .. } if self.is_off => continue,
                Change::Value { watched, value, is_restated } => {
                    loaded = self.taps[watched].iter().try_for_each(|&(probe, place)| {
                        let probe = &mut self.probes[probe];
                        let cell = match (place, value) {
                            _ if probe.is_event && is_restated => return Ok(()),
                            (_, Value::Bits(bits)) if probe.is_event && bits != b"1" => return Ok(()),
                            (Some(place), Value::Bits(&[.., bit])) => {
                                probe.gathered[place] = bit;
                                probe.read(Value::Bits(&probe.gathered), undefined)?
                            }
                            _ => probe.read(value, undefined)?,
                        };
                        has_changed |= cells[probe.cast.cell].assign(cell, undefined);
                        Ok(())
                    });
                }
                Change::Off => {
                    self.is_off = true;
                    for cell in self.probes.iter().map(|probe| probe.cast.cell) {
                        // No value can stand in for the clock, whose edges would be lost or made up.
                        let read_as = if Some(cell) == self.clock { Undefined::Refused } else { undefined };
                        has_changed |= cells[cell].assign(Cell::Undefined(NOT_RECORDED), read_as);
                    }
                }
                Change::On if std::mem::take(&mut self.is_off) => {
                    self.events()
                        .into_iter()
                        .for_each(|cell| has_changed |= cells[cell].assign(Cell::of_truth(false), undefined));
                }
                Change::On => continue,
            }
            self.line = self.changes.line();
            loaded.map_err(|flaw: Flaw| flaw.at(self.line))?;
        }
        Ok(has_changed)
    }

    fn line(&self) -> u64 {
        self.line
    }

    fn style(&self) -> Style {
        Style::Scaled
    }

    fn events(&self) -> Vec<usize> {
        self.probes.iter().filter(|probe| probe.is_event).map(|probe| probe.cast.cell).collect()
    }

    fn marks_its_end(&self) -> bool {
        self.is_ours
    }

    fn finish(self) -> Result<Option<Cut>, Flaw> {
        Ok(self.changes.cut())
    }
}
