//! What a format gives: rows with their times.

use super::timeline::{Style, Time};
use super::{Cell, Flaw, Halt};

pub const NOT_RECORDED: &str = "is not recorded after `$dumpoff`";

/// A last line that is incomplete, or may be.
pub struct Cut {
    pub flaw: Flaw,
    /// The wanted names whose last value is in doubt. With `None` the line is left out, and so any may be.
    pub cells: Option<Vec<usize>>,
    /// Without this sign, only a verdict that the last step decides is in doubt.
    pub is_likely: bool,
}

impl Cut {
    pub(super) fn left_out(line: u64) -> Cut {
        let flaw = Flaw::warning("cut-short", "the last line is cut short, and is left out");
        Cut { flaw: flaw.with("`--partial` accepts that").at(line), cells: None, is_likely: true }
    }
}

pub trait Rows {
    /// Moves to the next row and gives its time, which never falls. Without times it is 0.
    fn advance(&mut self) -> Result<Option<Time>, Halt>;
    /// Writes that row's values, and tells whether any has changed.
    fn load(&mut self, cells: &mut [Cell]) -> Result<bool, Halt>;
    fn line(&self) -> u64;
    fn style(&self) -> Style;
    /// The cells that a row can only make true, for one step.
    fn events(&self) -> Vec<usize> {
        Vec::new()
    }
    /// Whether the last time is that at which the last step ends.
    fn marks_its_end(&self) -> bool {
        false
    }
    /// What only the end of the log shows.
    fn finish(self) -> Result<Option<Cut>, Flaw>;
}
