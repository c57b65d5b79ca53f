//! The wait for a log's header. On a stream that may be long, so the user is told what is still missing.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use super::pass::Pass;
use crate::check::checker::{Checker, Event};
use crate::log::{Flaw, Halt, Options, Patience, Reader};
use crate::monitor::Uses;
use crate::outcome::Message;

/// A header that comes sooner, or an input that ends sooner, needs no notice.
const DELAY: Duration = Duration::from_secs(1);

impl Pass<'_> {
    pub(super) fn open<'o>(&self, uses: &Uses, options: &'o Options, budget: &Patience) -> Result<Reader<'o>, Halt> {
        let bytes = self.log.open(budget)?;
        if !self.log.is_live() {
            return Reader::open(bytes, uses.wanted.clone(), options, budget, None);
        }
        thread::scope(|scope| {
            let (checker, (sender, notices)) = (self.checker, channel());
            scope.spawn(move || announce_late(checker, &notices));
            let notify = |missing: Flaw| {
                let message = format!("nothing is checked yet, since so far {}", missing.message);
                let notice = Flaw { warning: Some("no-header"), message, ..missing };
                sender.send(self.message(notice, Some(uses))).ok();
            };
            Reader::open(bytes, uses.wanted.clone(), options, budget, Some(&notify))
        })
    }
}

/// Announces the latest notice, unless the wait ends soon after the first.
fn announce_late(checker: &Checker, notices: &Receiver<Message>) {
    let Ok(mut latest) = notices.recv() else { return };
    let start = Instant::now();
    loop {
        match notices.recv_timeout(DELAY.saturating_sub(start.elapsed())) {
            Ok(notice) => latest = notice,
            Err(RecvTimeoutError::Timeout) => return checker.announce(Event::Message(&latest)),
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}
