//! The limit on the work of a search.

use crate::budget::{Budget, Stop};

/// What a search may spend, in units of about a tenth of a microsecond.
pub struct Allowance<'a> {
    pub work: usize,
    pub budget: &'a Budget,
}

impl Allowance<'_> {
    pub(super) fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.work = self.work.checked_sub(work).ok_or_else(|| Stop::limit("the clocks have too many zones"))?;
        self.budget.tick()
    }
}
