//! The rows of a VCD file: all changes at one time make a row.

use std::io::{BufReader, Chain, Read};

use rustc_hash::FxHashMap;
use vcd::{Command, IdCode, SimulationCommand};

use super::input::{BUFFER_BYTES, Limited};
use super::names::{Found, Names};
use super::probe::{Declared, Probe, declared_name};
use super::sample::{NOT_RECORDED, Rows};
use super::timeline::{Style, Time};
use super::{Cell, Decimal, Flaw, Halt, Kind, Options, Undefined, Wanted};

const MAX_SIGNALS: usize = 1 << 20;
const MAX_SCOPE_DEPTH: usize = 256;
const FEMTOSECONDS: u64 = 10_u64.pow(15);
/// So that no sum or difference of times overflows.
const MAX_TIME: Time = 1 << 120;

/// The input and a line end, without which the parser drops the last word.
type Ended = Chain<Limited<Box<dyn Read>>, &'static [u8]>;

pub struct Dump {
    parser: vcd::Parser<BufReader<Ended>>,
    /// No identifier is longer.
    longest_code: usize,
    probes: FxHashMap<IdCode, Vec<Probe>>,
    tick: Time,
    undefined: Undefined,
    /// The time of the changes that come next. It is read with the row before.
    next: Option<u64>,
    now: Option<u64>,
    /// The line of the last change of a wanted signal.
    line: u64,
    is_off: bool,
    /// Its place among the cells.
    clock: Option<usize>,
    cut_at: Option<u64>,
    warnings: Vec<Flaw>,
}

impl Dump {
    pub fn open(
        source: Box<dyn Read>,
        wanted: &[Wanted],
        options: &Options,
    ) -> Result<(Dump, Names, Vec<Option<Found>>), Halt> {
        let mut dump = Dump {
            parser: vcd::Parser::new(BufReader::with_capacity(BUFFER_BYTES, Limited::new(source).chain(&b"\n"[..]))),
            longest_code: 0,
            probes: FxHashMap::default(),
            tick: 0,
            undefined: options.undefined,
            next: None,
            now: None,
            line: 1,
            is_off: false,
            clock: options.clock.as_ref().map(|_| wanted.len() - 1),
            cut_at: None,
            warnings: Vec::new(),
        };
        let (paths, declared): (Vec<_>, Vec<_>) = dump.declarations()?.into_iter().unzip();
        if dump.tick == 0 && options.clock.is_none() {
            return Err(Flaw::new("the VCD file has no `$timescale`").with("add one, or give `--clock SIGNAL`").into());
        }
        dump.longest_code = declared.iter().map(|signal| signal.code.to_string().len()).max().unwrap_or(0);
        let mut signals = FxHashMap::default();
        let identities =
            declared.iter().enumerate().map(|(index, signal)| *signals.entry(signal.code).or_insert(index));
        let names = Names::new(paths.into_iter().zip(identities).collect(), options.scope.as_deref(), "signal");
        let found = names.resolve(wanted)?;
        let signed: Vec<_> = options.signed.iter().map(|name| Wanted::column(name, Kind::Number)).collect();
        let signed =
            names.resolve(&signed).map_err(|flaw| Flaw { wanted: None, ..flaw.with("`--signed` names it") })?;
        for (cell, (wanted, found)) in wanted.iter().zip(&found).enumerate() {
            let Some(found) = *found else { continue };
            let signal = &declared[found.column];
            let is_signed = signed.iter().flatten().any(|signed| declared[signed.column].code == signal.code);
            let probe = signal.probe(cell, wanted, names.show(found), found.bit, is_signed);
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
        self.parser.reader().get_mut().get_mut().0.begin_row();
        let line = self.parser.line();
        let Some(command) = self.parser.next() else { return Ok(None) };
        if self.parser.reader().get_ref().get_ref().0.has_ended
            && !command.as_ref().is_ok_and(|last| self.is_whole(last))
        {
            self.cut_at = Some(line.max(self.parser.line() - 1));
            return Ok(None);
        }
        command.map(Some).map_err(|error| {
            let line = self.parser.line();
            match error.downcast::<vcd::ParseError>() {
                Ok(error) => Flaw::new(format!("this is not VCD: {}", error.kind())).at(line).into(),
                Err(error) => Halt::from(error).at(line),
            }
        })
    }

    /// Whether a command that the input ends in can be taken. A time that has lost digits only ends the log early.
    fn is_whole(&self, command: &Command) -> bool {
        match command {
            Command::Timestamp(time) => Some(*time) >= self.now,
            Command::ChangeScalar(code, _)
            | Command::ChangeVector(code, _)
            | Command::ChangeReal(code, _)
            | Command::ChangeString(code, _) => code.to_string().len() >= self.longest_code,
            _ => true,
        }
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
        for probe in self.probes.get_mut(&code).into_iter().flatten().filter(|_| !self.is_off) {
            self.line = self.parser.line();
            let cell = value(probe).and_then(|cell| cell.of_kind(probe.kind, &probe.name));
            let cell = cell.map_err(|flaw| flaw.at(self.line))?;
            self.warnings.extend(probe.doubt_sign(&cell).map(|flaw| flaw.at(self.line)));
            has_changed |= cells[probe.cell].assign(cell, self.undefined);
        }
        Ok(has_changed)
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
                    // No value can stand in for the clock, whose edges would be lost or made up.
                    let read_as = |cell| if Some(cell) == self.clock { Undefined::Refused } else { undefined };
                    let probes = self.probes.values().flatten();
                    probes
                        .filter(|probe| cells[probe.cell].assign(Cell::Undefined(NOT_RECORDED), read_as(probe.cell)))
                        .count()
                        > 0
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
        self.warnings.into_iter().chain(self.cut_at.map(Flaw::cut_short)).collect()
    }
}
