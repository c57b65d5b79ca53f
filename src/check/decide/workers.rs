//! Many pieces of work on one problem, on as many threads as they prove to need.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use super::solver::Solver;

/// Each thread builds the model's diagrams for itself, so it joins only work that has lasted this long.
const STANDBY: Duration = Duration::from_secs(1);
const STACK_BYTES: usize = 8 << 20;

impl Solver<'_> {
    /// Does `work` for each index below `count`, on up to `threads` threads, and delivers the results in order.
    pub fn for_each<T: Send>(
        &mut self,
        count: usize,
        threads: usize,
        work: impl Fn(&mut Solver, usize) -> T + Sync,
        deliver: impl FnMut(T) + Send,
    ) {
        let (next, delivery) = (AtomicUsize::new(0), Mutex::new((BTreeMap::new(), 0, deliver)));
        let take = || Some(next.fetch_add(1, Relaxed)).filter(|&index| index < count);
        let finish = |index, result| {
            let (waiting, due, deliver) = &mut *delivery.lock().unwrap_or_else(PoisonError::into_inner);
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(due) {
                deliver(result);
                *due += 1;
            }
        };
        let (sibling, cores, is_done, ended) = (self.siblings(), self.cores.clone(), Mutex::new(false), Condvar::new());
        let help = || {
            let is_done = is_done.lock().unwrap_or_else(PoisonError::into_inner);
            drop(ended.wait_timeout_while(is_done, STANDBY, |is_done| !*is_done));
            let mut own = None;
            while let Some(index) = take() {
                let (solver, _) = own.get_or_insert_with(|| (sibling(), cores.occupy()));
                finish(index, work(solver, index));
            }
        };
        let mut first = take();
        let _vacancy = thread::scope(|scope| {
            for _ in 1..threads.min(count) {
                // If the system refuses a thread, the others do its work.
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, help).ok();
            }
            while let Some(index) = first.take().or_else(take) {
                finish(index, work(self, index));
            }
            *is_done.lock().unwrap_or_else(PoisonError::into_inner) = true;
            ended.notify_all();
            cores.vacate()
        });
    }
}
