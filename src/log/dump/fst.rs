//! FST, by the crate `fst-reader`. That pushes changes to a callback, so a thread turns them into a stream.

use std::collections::VecDeque;
use std::io::{self, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use fst_reader::{FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarType};
use rustc_hash::{FxHashMap, FxHashSet};

use super::changes::{Change, Changes, Declarations, Value};
use crate::log::input::Seekable;
use crate::log::timeline::Time;
use crate::log::{Flaw, Halt};

const BATCH: usize = 1 << 12;
/// The type of the block that lists each `$dumpoff` and `$dumpon`, which the crate does not give out.
const BLACKOUT_BLOCK: u8 = 2;

enum Owned {
    Bytes(Vec<u8>),
    Real(f64),
}

/// A time, a signal's code and its value.
type Item = (u64, usize, Owned);
type Batch = Result<Vec<Item>, Flaw>;

pub struct Fst {
    reader: Option<FstReader<Box<dyn Seekable>>>,
    batches: Option<Receiver<Batch>>,
    items: VecDeque<Item>,
    /// The times at which dumping was switched on, or off.
    switches: VecDeque<(u64, bool)>,
    strings: FxHashSet<usize>,
    watched: FxHashMap<usize, usize>,
    /// The bytes of the value that was given last.
    bytes: Vec<u8>,
    tick: Time,
    start: u64,
    end: u64,
    now: Option<u64>,
}

fn damaged(why: impl std::fmt::Display) -> Flaw {
    Flaw::new(format!("this is not a whole FST file: {why}")).with("a simulator completes it only when it ends")
}

/// The crate asserts what it expects of a file.
fn guarded<T, E: std::fmt::Display>(work: impl FnOnce() -> Result<T, E>) -> Result<T, Flaw> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| damaged("it is damaged"))?.map_err(damaged)
}

impl Fst {
    pub fn open(mut file: Box<dyn Seekable>) -> Result<(Fst, Declarations), Halt> {
        if !guarded(|| Ok::<_, Flaw>(fst_reader::is_fst_file(&mut file)))? {
            return Err(damaged("its blocks cannot be read").into());
        }
        let switches = switches(&mut file).map_err(damaged)?;
        let mut reader = guarded(|| FstReader::open(file))?;
        let (header, mut entries) = (reader.get_header(), Vec::new());
        guarded(|| reader.read_hierarchy(|entry| entries.push(entry)))?;
        let (mut declared, mut strings) = (Declarations::default(), FxHashSet::default());
        let power = u32::try_from(15 + i32::from(header.timescale_exponent)).ok().filter(|&power| power <= 17);
        let tick = 10_i128.pow(power.ok_or_else(|| Flaw::new("the time scale lies outside 1 fs to 100 s"))?);
        declared.tick = Some(tick);
        declared.set_writer(&header.version);
        for entry in entries {
            match entry {
                FstHierarchyEntry::Scope { name, .. } => declared.enter(&name)?,
                FstHierarchyEntry::UpScope => declared.leave(),
                FstHierarchyEntry::VhdlVarInfo { type_name, .. } => declared.vhdl_type = type_name,
                FstHierarchyEntry::Var { tpe, name, length, handle, .. } => {
                    strings.extend((tpe == FstVarType::GenericString).then(|| handle.get_index()));
                    let of_type = match tpe {
                        FstVarType::GenericString => "string".into(),
                        _ if tpe.is_real() => "real".into(),
                        _ => format!("{tpe:?}").to_lowercase(),
                    };
                    declared.add(&of_type, length, handle.get_index(), &name)?;
                }
                _ => {}
            }
        }
        let (batches, items, watched, bytes, now) = Default::default();
        let (reader, start, end) = (Some(reader), header.start_time, header.end_time);
        Ok((Fst { reader, batches, items, switches, strings, watched, bytes, tick, start, end, now }, declared))
    }
}

/// A block is its type, and its length from there on. Leaves the file at its start.
fn switches(file: &mut dyn Seekable) -> io::Result<VecDeque<(u64, bool)>> {
    fn number(file: &mut dyn Seekable) -> io::Result<u64> {
        let (mut number, mut byte) = (0, [0]);
        for shift in (0..64).step_by(7) {
            file.read_exact(&mut byte)?;
            number |= u64::from(byte[0] & 0x7f) << shift;
            if byte[0] < 0x80 {
                break;
            }
        }
        Ok(number)
    }
    let (mut switches, mut head, mut time) = (VecDeque::new(), [0; 9], 0_u64);
    while file.read_exact(&mut head).is_ok() {
        let [sort, length @ ..] = head;
        if sort == BLACKOUT_BLOCK {
            for _ in 0..number(file)? {
                let is_on = number(file)? != 0;
                time = time.saturating_add(number(file)?);
                switches.push_back((time, is_on));
            }
            break;
        }
        let Some(rest) = i64::from_be_bytes(length).checked_sub(8).filter(|&rest| rest >= 0) else { break };
        file.seek(SeekFrom::Current(rest))?;
    }
    file.rewind().map(|()| switches)
}

/// Ends early once nobody listens.
fn send(mut reader: FstReader<Box<dyn Seekable>>, filter: &FstFilter, batches: &SyncSender<Batch>) {
    let mut batch = Vec::new();
    let read = guarded(|| {
        let read = reader.read_signals(filter, |time, handle, value| {
            let value = match value {
                FstSignalValue::String(bytes) => Owned::Bytes(bytes.into()),
                FstSignalValue::Real(real) => Owned::Real(real),
            };
            batch.push((time, handle.get_index(), value));
            if batch.len() < BATCH { Ok(()) } else { batches.send(Ok(std::mem::take(&mut batch))).map_err(drop) }
        });
        read.map_err(|error| format!("{error:?}"))
    });
    batches.send(Ok(batch)).and_then(|()| batches.send(read.map(|()| Vec::new()))).ok();
}

impl Changes for Fst {
    fn watch(&mut self, codes: &[usize]) {
        let Some(reader) = self.reader.take() else { return };
        let filter = FstFilter::filter_signals(codes.iter().map(|&code| FstSignalHandle::from_index(code)).collect());
        let (sender, batches) = sync_channel(4);
        std::thread::spawn(move || send(reader, &filter, &sender));
        (self.watched, self.batches) = (codes.iter().copied().zip(0..).collect(), Some(batches));
    }

    fn next(&mut self) -> Result<Option<Change<'_>>, Halt> {
        while self.items.is_empty()
            && let Some(batch) = self.batches.as_ref().and_then(|batches| batches.recv().ok())
        {
            self.items = batch?.into();
        }
        let times =
            self.items.front().map(|item| item.0).into_iter().chain(self.switches.front().map(|switch| switch.0));
        let time = times.min().unwrap_or(self.end).min(if self.now.is_some() { u64::MAX } else { self.start });
        if Some(time) > self.now {
            return Ok(Some(Change::Time(Time::from(*self.now.insert(time)) * self.tick)));
        }
        if let Some((_, is_on)) = self.switches.pop_front_if(|switch| switch.0 == time) {
            return Ok(Some(if is_on { Change::On } else { Change::Off }));
        }
        let Some((_, code, value)) = self.items.pop_front() else { return Ok(None) };
        if Some(time) < self.now {
            return Err(Flaw::new("the time goes backwards").into());
        }
        let value = match value {
            Owned::Real(real) => Value::Real(real),
            Owned::Bytes(bytes) => {
                self.bytes = bytes;
                if self.strings.contains(&code) { Value::Text(&self.bytes) } else { Value::Bits(&self.bytes) }
            }
        };
        Ok(Some(Change::Value { watched: self.watched[&code], value, is_restated: time == self.start }))
    }
}
