//! VCD as simulators write it. Any type of scope or variable is taken, and a value is looked at only if it is watched.

use std::io::Read;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::changes::{Change, Changes, Declarations, Value};
use super::words::Words;
use crate::log::flaw::quoted;
use crate::log::input::{MAX_ROW_BYTES, text, too_long};
use crate::log::rows::Cut;
use crate::log::timeline::Time;
use crate::log::{Decimal, Flaw, Halt, units};

/// So that no sum or difference of times overflows.
const MAX_TIME: Time = 1 << 120;

pub struct Vcd {
    words: Words,
    codes: IndexSet<Box<[u8]>, FxBuildHasher>,
    watched: FxHashMap<Box<[u8]>, usize>,
    tick: Time,
    now: Option<Time>,
    /// It is inside `$dumpvars` or the like.
    is_restating: bool,
    /// The word before an identifier.
    value: Vec<u8>,
    cut_at: Option<u64>,
}

impl Vcd {
    pub fn open(source: Box<dyn Read>) -> Result<(Vcd, Declarations), Halt> {
        let (codes, watched, now, is_restating, value, cut_at) = Default::default();
        let mut vcd = Vcd { words: Words::new(source), codes, watched, tick: 1, now, is_restating, value, cut_at };
        let mut declared = Declarations::default();
        while vcd.words.advance()? && vcd.words.word() != b"$enddefinitions" {
            let (keyword, line) = (text(vcd.words.word()).into_owned(), vcd.words.line);
            match &*keyword {
                "$end" => {}
                "$dumpvars" => break,
                _ if keyword.starts_with('$') => {
                    let arguments = vcd.arguments()?;
                    vcd.declare(&keyword, &arguments, &mut declared).map_err(|flaw| flaw.at(line))?;
                }
                _ => {
                    return Err(Flaw::new(format!("this is not VCD: {} is no declaration", quoted(&keyword)))
                        .at(line)
                        .into());
                }
            }
        }
        if vcd.words.word() != b"$enddefinitions" {
            let flaw = Flaw::new("the VCD file's declarations do not end with `$enddefinitions`");
            return Err(flaw.at(vcd.words.line).into());
        }
        vcd.tick = declared.tick.unwrap_or(1);
        Ok((vcd, declared))
    }

    /// The words up to `$end`.
    fn arguments(&mut self) -> Result<Vec<Vec<u8>>, Halt> {
        let (mut arguments, mut size) = (Vec::new(), 0);
        while self.words.advance()? && self.words.word() != b"$end" {
            size += arguments.push_mut(self.words.word().to_vec()).len();
            if size > MAX_ROW_BYTES {
                return Err(too_long().at(self.words.line).into());
            }
        }
        Ok(arguments)
    }

    fn declare(&mut self, keyword: &str, arguments: &[Vec<u8>], declared: &mut Declarations) -> Result<(), Flaw> {
        let joined = |words: &[Vec<u8>]| text(&words.join(&b' ')).into_owned();
        let malformed =
            || Flaw::new(format!("this is not VCD: {}", quoted(&format!("{keyword} {}", joined(arguments)))));
        match (keyword, arguments) {
            ("$version", _) => declared.set_writer(&joined(arguments)),
            ("$timescale", _) => {
                let scale = joined(arguments);
                let count = scale.trim_end_matches(char::is_alphabetic);
                let tick = units::of_time(&scale[count.len()..]).and_then(|unit| scaled(count.trim().as_bytes(), unit));
                declared.tick = Some(tick.filter(|&tick| tick > 0).ok_or_else(malformed)?);
            }
            ("$scope", _) => declared.enter(&joined(arguments.get(1..).unwrap_or_default()))?,
            ("$upscope", _) => declared.leave(),
            ("$attrbegin", [misc, sort, name, ..]) if misc == b"misc" && sort == b"02" => {
                declared.vhdl_type = text(name).into()
            }
            ("$var", [of_type, width, code, name @ ..]) => {
                let code = self.codes.insert_full(code[..].into()).0;
                declared.add(&text(of_type), text(width).parse().map_err(|_| malformed())?, code, &joined(name))?;
            }
            ("$var", _) => return Err(malformed()),
            _ => {}
        }
        Ok(())
    }

    /// `None` for a last word that is cut short. A time that has only lost digits ends the log early.
    fn time(&mut self) -> Result<Option<Time>, Flaw> {
        let word = self.words.word();
        let problem = match scaled(&word[1..], self.tick) {
            Some(time) if Some(time) >= self.now => return Ok(Some(*self.now.insert(time))),
            _ if self.words.has_ended => return Ok(self.cut_short()),
            Some(_) => format!(
                "the time goes backwards: {} follows `#{}`",
                quoted(&text(word)),
                self.now.unwrap_or(0) / self.tick
            ),
            None => format!("{} is not a time, or is too large", quoted(&text(word))),
        };
        Err(Flaw::new(problem).at(self.words.line))
    }

    fn cut_short<T>(&mut self) -> Option<T> {
        self.cut_at.get_or_insert(self.words.line);
        None
    }

    /// Takes a word that starts with `$`.
    fn command(&mut self) -> Result<Option<Change<'static>>, Halt> {
        let word = self.words.word();
        self.is_restating = word.starts_with(b"$dump");
        match word {
            b"$dumpoff" => return Ok(Some(Change::Off)),
            b"$dumpon" => return Ok(Some(Change::On)),
            b"$dumpvars" | b"$dumpall" | b"$end" => {}
            b"$comment" | b"$attrbegin" | b"$attrend" | b"$vcdclose" | b"$timezero" => drop(self.arguments()?),
            _ if self.words.has_ended => return Ok(self.cut_short()),
            _ => return Err(self.misplaced()),
        }
        Ok(None)
    }

    #[cold]
    fn misplaced(&self) -> Halt {
        let message = format!("this is not VCD: {} is neither a time nor a change", quoted(&text(self.words.word())));
        Flaw::new(message).at(self.words.line).into()
    }
}

impl Changes for Vcd {
    fn watch(&mut self, codes: &[usize]) {
        self.watched = codes.iter().map(|&code| self.codes[code].clone()).zip(0..).collect();
    }

    fn next(&mut self) -> Result<Option<Change<'_>>, Halt> {
        while self.words.advance()? {
            let (word, line) = (self.words.word(), self.words.line);
            let sort = word[0].to_ascii_lowercase();
            let length = match sort {
                b'#' => {
                    self.is_restating = false;
                    return Ok(self.time()?.map(Change::Time));
                }
                b'$' => match self.command()? {
                    Some(change) => return Ok(Some(change)),
                    None => continue,
                },
                _ if self.now.is_none() => {
                    self.words.put_back();
                    return Ok(Some(Change::Time(*self.now.insert(0))));
                }
                b'b' | b'r' | b's' => word.len(),
                b'0' | b'1' | b'x' | b'z' | b'h' | b'l' | b'u' | b'w' | b'-' => 1,
                _ => return Err(self.misplaced()),
            };
            word[..length].clone_into(&mut self.value);
            let is_joined = word.len() > length;
            if !is_joined && !self.words.advance()? {
                self.cut_at = Some(line);
                break;
            }
            let code = &self.words.word()[usize::from(is_joined)..];
            if self.words.has_ended && self.codes.iter().any(|own| own.len() > code.len() && own.starts_with(code)) {
                return Ok(self.cut_short());
            }
            let Some(&watched) = self.watched.get(code) else { continue };
            if sort == b's' {
                self.value = unescaped(&self.value);
            }
            let rest = &self.value[1..];
            let value = match sort {
                b'b' => Value::Bits(rest.strip_prefix(b"0b").unwrap_or(rest)),
                b'r' => Value::Real(text(rest).parse().unwrap_or(f64::NAN)),
                b's' => Value::Text(rest),
                _ => Value::Bits(&self.value),
            };
            return Ok(Some(Change::Value { watched, value, is_restated: self.is_restating }));
        }
        Ok(None)
    }

    fn line(&self) -> u64 {
        self.words.line
    }

    fn cut(&self) -> Option<Cut> {
        self.cut_at.map(Cut::left_out)
    }
}

/// So many of a unit.
fn scaled(count: &[u8], unit: Time) -> Option<Time> {
    let count = Decimal::parse(count)?;
    let time =
        count.as_whole().map_or_else(|| count.times(Decimal::whole(unit)?).rounded(0), |count| count.checked_mul(unit));
    time.filter(|time| (0..MAX_TIME).contains(time))
}

/// A string is escaped as in C, with `\040` for a space.
fn unescaped(mut rest: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    loop {
        let (byte, length) = match *rest {
            [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', ..] => ((a & 7) << 6 | (b & 7) << 3 | c & 7, 4),
            [b'\\', byte @ (b'\\' | b'\'' | b'"' | b'?'), ..] => (byte, 2),
            [byte, ..] => (byte, 1),
            [] => return bytes,
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}
