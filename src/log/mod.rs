//! CSV, VCD and FST files, read once from start to end as runs of equal steps.
//!
//! A format gives timed rows, and `sample` makes steps of them. Only the wanted columns are parsed, and
//! nothing that is kept grows with the log. What has two readings is refused, with the flag that settles it.

mod cast;
mod cell;
mod dates;
mod decimal;
mod dump;
mod flaw;
mod header;
mod input;
mod legend;
mod names;
mod numerals;
mod options;
mod pace;
mod quotes;
mod reader;
mod records;
mod rows;
mod sample;
mod stamps;
mod table;
#[cfg(test)]
mod tests;
mod timeline;
mod times;
mod units;
mod unused;

pub use cell::{Cell, Kind};
pub use decimal::Decimal;
pub use flaw::{Flaw, Halt, quoted};
pub use input::{Input, Patience, interruptible};
pub use names::{Names, Need, Wanted};
pub use options::{Format, Options, Undefined};
pub use reader::Reader;
pub use rows::Cut;
pub use sample::{Run, Summary};
pub use timeline::{Time, Timeline};
