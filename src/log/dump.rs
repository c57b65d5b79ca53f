//! The rows of a VCD file: all changes at one time make a row.

use std::io::{self, BufReader, Read};

use rustc_hash::FxHashMap;
use vcd::{Command, IdCode, ReferenceIndex, SimulationCommand, Value, VarType};

use super::flaw::quoted;
use super::input::{BUFFER_BYTES, Limited};
use super::names::{Found, Names};
use super::sample::Rows;
use super::timeline::{Style, Time};
use super::{Cell, Decimal, Flaw, Halt, Kind, Options, Undefined, Wanted};

const MAX_SIGNALS: usize = 1 << 20;
const MAX_SCOPE_DEPTH: usize = 256;
const FEMTOSECONDS: u64 = 10_u64.pow(15);
/// So that no sum or difference of times overflows.
const MAX_TIME: Time = 1 << 120;

struct Declared {
    code: IdCode,
    of_type: VarType,
    width: u32,
    /// The indices of its first and last bit.
    ends: (i64, i64),
}

/// A wanted signal, or one bit of it.
struct Probe {
    cell: usize,
    kind: Kind,
    name: String,
    /// Counted from the least significant.
    bit: Option<usize>,
    width: u32,
    is_signed: bool,
}

pub struct Dump {
    parser: vcd::Parser<BufReader<Limited<Box<dyn Read>>>>,
    probes: FxHashMap<IdCode, Vec<Probe>>,
    tick: Time,
    undefined: Undefined,
    /// The time of the changes that come next. It is read with the row before.
    next: Option<u64>,
    now: Option<u64>,
    /// The line of the last change of a wanted signal.
    line: u64,
    is_off: bool,
    cut_at: Option<u64>,
}

impl Dump {
    pub fn open(
        source: Box<dyn Read>,
        wanted: &[Wanted],
        options: &Options,
    ) -> Result<(Dump, Names, Vec<Option<Found>>), Halt> {
        let mut dump = Dump {
            parser: vcd::Parser::new(BufReader::with_capacity(BUFFER_BYTES, Limited::new(source))),
            probes: FxHashMap::default(),
            tick: 0,
            undefined: options.undefined,
            next: None,
            now: None,
            line: 1,
            is_off: false,
            cut_at: None,
        };
        let (paths, declared): (Vec<_>, Vec<_>) = dump.declarations()?.into_iter().unzip();
        if dump.tick == 0 && options.clock.is_none() {
            return Err(Flaw::new("the VCD file has no `$timescale`").with("add one, or give `--clock SIGNAL`").into());
        }
        let mut signals = FxHashMap::default();
        let identities =
            declared.iter().enumerate().map(|(index, signal)| *signals.entry(signal.code).or_insert(index));
        let names = Names::new(paths.into_iter().zip(identities).collect(), options.scope.as_deref(), "signal");
        let found = names.resolve(wanted)?;
        for (cell, (wanted, found)) in wanted.iter().zip(&found).enumerate() {
            let Some(found) = *found else { continue };
            let signal = &declared[found.column];
            let probe = signal.probe(cell, wanted.kind, names.show(found), found.bit);
            dump.probes
                .entry(signal.code)
                .or_default()
                .push(probe.map_err(|flaw| Flaw { wanted: Some(cell), ..flaw })?);
        }
        dump.line = dump.parser.line();
        Ok((dump, names, found))
    }

    /// `None` at the end of the input, which may lie inside a command.
    fn command(&mut self) -> Result<Option<Command>, Halt> {
        self.parser.reader().get_mut().begin_row();
        self.parser.next().transpose().or_else(|error| {
            let line = self.parser.line();
            if error.kind() == io::ErrorKind::UnexpectedEof {
                self.cut_at = Some(line);
                return Ok(None);
            }
            Err(match error.downcast::<vcd::ParseError>() {
                Ok(error) => Flaw::new(format!("this is not VCD: {}", error.kind())).at(line).into(),
                Err(error) => Halt::from(error).at(line),
            })
        })
    }

    fn declarations(&mut self) -> Result<Vec<(String, Declared)>, Halt> {
        let (mut scopes, mut declared) = (Vec::new(), Vec::new());
        loop {
            let command = self.command()?;
            let refuse = |message: String| Err(Flaw::new(message).at(self.parser.line()).into());
            match command {
                Some(Command::Enddefinitions) => return Ok(declared),
                Some(Command::Timescale(count, unit)) => {
                    self.tick = Time::from(count) * Time::from(FEMTOSECONDS / unit.divisor());
                }
                Some(Command::ScopeDef(..)) if scopes.len() == MAX_SCOPE_DEPTH => {
                    return refuse(format!("this passes the limit of {MAX_SCOPE_DEPTH} nested scopes"));
                }
                Some(Command::VarDef(..)) if declared.len() == MAX_SIGNALS => {
                    return refuse(format!("this passes the limit of {MAX_SIGNALS} signals"));
                }
                Some(Command::ScopeDef(_, name)) => scopes.push(name + "."),
                Some(Command::Upscope) => drop(scopes.pop()),
                Some(Command::VarDef(of_type, width, code, name, index)) => {
                    let (name, ends) = declared_name(&name, index, width);
                    declared.push((scopes.concat() + &name, Declared { code, of_type, width, ends }));
                }
                Some(Command::Comment(_) | Command::Date(_) | Command::Version(_)) => {}
                _ => return refuse("the VCD file's declarations do not end with `$enddefinitions`".into()),
            }
        }
    }

    fn set(
        &mut self,
        code: IdCode,
        cells: &mut [Cell],
        value: impl Fn(&Probe) -> Result<Cell, Flaw>,
    ) -> Result<bool, Halt> {
        let mut has_changed = false;
        for probe in self.probes.get(&code).into_iter().flatten().filter(|_| !self.is_off) {
            self.line = self.parser.line();
            let cell = value(probe).and_then(|cell| cell.of_kind(probe.kind, &probe.name));
            has_changed |= cells[probe.cell].assign(cell.map_err(|flaw| flaw.at(self.line))?, self.undefined);
        }
        Ok(has_changed)
    }
}

/// Some writers join a vector's range to its name, and some declare each bit on its own.
fn declared_name(name: &str, index: Option<ReferenceIndex>, width: u32) -> (String, (i64, i64)) {
    let name = name.trim_start_matches('\\');
    let joined = name.rfind('[').and_then(|open| Some((&name[..open], name[open..].parse().ok()?)));
    match (index, joined) {
        (Some(ReferenceIndex::Range(first, last)), _) => (name.into(), (first.into(), last.into())),
        (None, Some((name, ReferenceIndex::Range(first, last)))) => (name.into(), (first.into(), last.into())),
        (Some(ReferenceIndex::BitSelect(bit)), _) => (format!("{name}[{bit}]"), (0, 0)),
        _ => (name.into(), (i64::from(width) - 1, 0)),
    }
}

impl Declared {
    fn probe(&self, cell: usize, kind: Kind, name: String, bit: Option<i64>) -> Result<Probe, Flaw> {
        let (first, last) = self.ends;
        let has_bits = !matches!(self.of_type, VarType::Real | VarType::String);
        if self.of_type == VarType::Event {
            return Err(Flaw::new(format!("{} is an event, which has no value between its times", quoted(&name))));
        }
        if bit.is_some_and(|bit| !has_bits || !(first.min(last)..=first.max(last)).contains(&bit)) {
            let flaw = Flaw::new(format!("there is no bit {}", quoted(&name)));
            return Err(if has_bits { flaw.with(format!("the signal has the bits {first} to {last}")) } else { flaw });
        }
        let bit = bit.map(|bit| bit.abs_diff(last) as usize);
        Ok(Probe { cell, kind, name, bit, width: self.width, is_signed: self.of_type == VarType::Integer })
    }
}

impl Probe {
    /// `bits` starts with the most significant. Those left out before it are 0, or `x` or `z` if it is.
    fn read(&self, bits: &[Value], undefined: Undefined) -> Result<Cell, Flaw> {
        let padding = bits.first().copied().filter(|&first| first != Value::V1).unwrap_or(Value::V0);
        let width = bits.len().max(self.width as usize);
        let places = self.bit.map_or(0..if padding == Value::V0 { bits.len() } else { width }, |bit| bit..bit + 1);
        let mut number: i128 = 0;
        for place in places.rev() {
            let is_set = match (bits.len().checked_sub(place + 1).map_or(padding, |index| bits[index]), undefined) {
                (Value::V0, _) | (Value::X | Value::Z, Undefined::Zero) => false,
                (Value::V1, _) | (_, Undefined::One) => true,
                _ => return Ok(Cell::Undefined("is x or z")),
            };
            let is_sign = self.is_signed && self.bit.is_none() && place + 1 == width;
            number = number.saturating_mul(2).saturating_add(i128::from(is_set) * if is_sign { -1 } else { 1 });
        }
        Decimal::whole(number).map(Cell::Number).ok_or_else(|| {
            Flaw::new(format!("{} passes the limit of 37 digits", quoted(&self.name))).with("read its bits one by one")
        })
    }
}

impl Rows for Dump {
    fn advance(&mut self, cells: &mut [Cell]) -> Result<Option<Time>, Halt> {
        if self.now.is_none() {
            self.load(cells)?;
        }
        let Some(next) = self.next.take() else { return Ok(None) };
        let line = self.parser.line();
        if let Some(now) = self.now.replace(next).filter(|&now| next < now) {
            return Err(Flaw::new(format!("the time goes backwards: `#{next}` follows `#{now}`")).at(line).into());
        }
        let time = Time::from(next).checked_mul(self.tick.max(1)).filter(|&time| time < MAX_TIME);
        Ok(Some(time.ok_or_else(|| Flaw::new(format!("the time `#{next}` is too large")).at(line))?))
    }

    fn load(&mut self, cells: &mut [Cell]) -> Result<bool, Halt> {
        let (mut has_changed, undefined) = (false, self.undefined);
        while let Some(command) = self.command()? {
            has_changed |= match command {
                Command::Timestamp(time) => {
                    self.next = Some(time);
                    break;
                }
                Command::ChangeScalar(code, bit) => self.set(code, cells, |probe| probe.read(&[bit], undefined))?,
                Command::ChangeVector(code, bits) => {
                    self.set(code, cells, |probe| probe.read(&bits.iter().collect::<Vec<_>>(), undefined))?
                }
                Command::ChangeReal(code, real) => self.set(code, cells, |_| {
                    let number = Decimal::parse(format!("{real:e}").as_bytes());
                    Ok(number.map_or(Cell::Undefined("is not a finite number"), Cell::Number))
                })?,
                Command::ChangeString(code, text) => self.set(code, cells, |_| Ok(Cell::Text(text.as_str().into())))?,
                Command::Begin(SimulationCommand::Dumpoff) => {
                    (self.is_off, self.line) = (true, self.parser.line());
                    let off = Cell::Undefined("is not recorded after `$dumpoff`");
                    let probes = self.probes.values().flatten();
                    probes.filter(|probe| cells[probe.cell].assign(off.clone(), undefined)).count() > 0
                }
                Command::Begin(SimulationCommand::Dumpon) => {
                    self.is_off = false;
                    false
                }
                _ => false,
            };
        }
        Ok(has_changed)
    }

    fn line(&self) -> u64 {
        self.line
    }

    fn style(&self) -> Style {
        Style::Scaled
    }

    fn warnings(self) -> Vec<Flaw> {
        self.cut_at.map(Flaw::cut_short).into_iter().collect()
    }
}
