//! `--engine auto`: the explicit engine, run in turns beside the symbolic one.
//!
//! The symbolic engine is never restarted. Its budget's meter pauses it now and then, and lends the explicit engine,
//! which waits on a thread of its own, a share of the work done so far. Only one of the two runs at a time, and turns
//! are counted in checks of the budget, so the same engine wins on every machine.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::budget::{Budget, Stop, StopCode};

// A second of work is about 15,000 checks of the symbolic engine, or 30,000 of the explicit one.

/// A question that the symbolic engine answers within this many checks never meets the explicit one.
const HEAD_START: u64 = 4_000;
/// After that, each round gives the symbolic engine this many checks,
const SYMBOLIC_TURN: u64 = 500;
/// and the explicit engine this many.
const EXPLICIT_TURN: u64 = 150;
/// Its turns are this much shorter once it has spent as much as a last turn, since its chance has fallen.
const LATE_SHARE: u64 = 3;
/// It then gives up, and frees its memory.
const MOST_EXPLICIT_WORK: u64 = 300_000;
/// What it gets once the symbolic engine has met a limit.
const LAST_TURN: u64 = 30_000;
const STACK_BYTES: usize = 8 << 20;

type Question<T> = Box<dyn FnOnce(&Budget) -> Result<T, Stop> + Send>;

enum Rival<T> {
    Unstarted(Question<T>, Budget),
    /// It takes a number of checks to spend, and replies with its result, or with `None` when they are spent.
    Paused {
        turns: Sender<u64>,
        replies: Receiver<Option<Result<T, Stop>>>,
        spent: u64,
    },
    Answered {
        answer: T,
        spent: u64,
    },
    Retired,
}

impl<T: Send + 'static> Rival<T> {
    fn start(question: Question<T>, budget: Budget) -> Rival<T> {
        let ((turns, next_turn), (reply, replies)) = (channel(), channel());
        let work = move || {
            let Ok(first) = next_turn.recv() else { return };
            let (left, next_turn, pause) = (AtomicU64::new(first), Mutex::new(next_turn), reply.clone());
            let meter = move || {
                if left.load(Relaxed) == 0 {
                    let granted = pause.send(None).ok().and_then(|()| locked(&next_turn).recv().ok());
                    left.store(granted.ok_or_else(overtaken)?, Relaxed);
                }
                left.fetch_sub(1, Relaxed);
                Ok(())
            };
            reply.send(Some(question(&budget.metered(meter)))).ok();
        };
        // If the system refuses the thread, the channels close and the first turn retires the rival.
        thread::Builder::new().stack_size(STACK_BYTES).spawn(work).ok();
        Rival::Paused { turns, replies, spent: 0 }
    }

    fn next_turn(&self) -> u64 {
        match self {
            Rival::Paused { spent: LAST_TURN.., .. } => EXPLICIT_TURN / LATE_SHARE,
            _ => EXPLICIT_TURN,
        }
    }

    /// Tells whether it has the answer afterwards.
    fn take_turn(&mut self, checks: u64) -> bool {
        let running = match std::mem::replace(self, Rival::Retired) {
            Rival::Unstarted(question, budget) => Rival::start(question, budget),
            other => other,
        };
        *self = match running {
            Rival::Paused { turns, replies, spent } => {
                let spent = spent + checks;
                match turns.send(checks).ok().and_then(|()| replies.recv().ok()) {
                    Some(Some(Ok(answer))) => Rival::Answered { answer, spent },
                    Some(None) if spent < MOST_EXPLICIT_WORK => Rival::Paused { turns, replies, spent },
                    _ => Rival::Retired,
                }
            }
            other => other,
        };
        matches!(self, Rival::Answered { .. })
    }
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn overtaken() -> Stop {
    Stop::new(StopCode::Interrupted, "the other engine has answered")
}

/// What earlier questions about one model have shown of the two engines.
#[derive(Default)]
pub struct Race {
    /// The checks that the explicit engine needed, if it won the last contested question. It then goes first.
    explicit_won_with: Option<u64>,
    /// The most checks after which the symbolic engine still won. Only a harder question is contested again.
    symbolic_won_with: u64,
}

impl Race {
    /// The answer of whichever engine ends first. If neither has one, the symbolic engine says why.
    pub fn run<T: Send + 'static>(
        &mut self,
        budget: &Budget,
        symbolic: impl FnOnce(&Budget) -> Result<T, Stop>,
        explicit: impl FnOnce(&Budget) -> Result<T, Stop> + Send + 'static,
    ) -> Result<T, Stop> {
        let rival = Arc::new(Mutex::new(Rival::Unstarted(Box::new(explicit), budget.unobserved())));
        let checks = Arc::<AtomicU64>::default();
        let (counter, waiting) = (Arc::clone(&checks), Arc::clone(&rival));
        let (opening_turn, head_start) =
            (self.explicit_won_with.map(|checks| 2 * checks), HEAD_START.max(self.symbolic_won_with));
        let meter = move || {
            let turn = match counter.fetch_add(1, Relaxed) {
                0 => opening_turn,
                done => {
                    (done >= head_start && done.is_multiple_of(SYMBOLIC_TURN)).then(|| locked(&waiting).next_turn())
                }
            };
            if turn.is_some_and(|turn| locked(&waiting).take_turn(turn)) { Err(overtaken()) } else { Ok(()) }
        };
        let answer = symbolic(&budget.metered(meter));
        let mut rival = locked(&rival);
        if matches!(answer, Err(Stop { code: StopCode::Limit, .. })) {
            rival.take_turn(LAST_TURN);
        }
        match std::mem::replace(&mut *rival, Rival::Retired) {
            Rival::Answered { answer, spent } => {
                self.explicit_won_with =
                    Some(self.explicit_won_with.filter(|&known| 2 * known >= spent).unwrap_or(spent));
                Ok(answer)
            }
            Rival::Unstarted(..) => answer,
            Rival::Paused { .. } | Rival::Retired => {
                self.explicit_won_with = None;
                if answer.is_ok() {
                    self.symbolic_won_with = self.symbolic_won_with.max(checks.load(Relaxed));
                }
                answer
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An engine that answers with its name after so many checks.
    fn engine(name: &'static str, checks: u64) -> impl FnOnce(&Budget) -> Result<&'static str, Stop> {
        move |budget| (0..checks).try_for_each(|_| budget.check()).map(|()| name)
    }

    fn winner(race: &mut Race, symbolic: u64, explicit: u64) -> &'static str {
        race.run(&Budget::default(), engine("symbolic", symbolic), engine("explicit", explicit)).unwrap()
    }

    #[test]
    fn the_winner_depends_on_work_alone() {
        let third_turn = HEAD_START + 2 * SYMBOLIC_TURN;
        assert_eq!(winner(&mut Race::default(), HEAD_START, 0), "symbolic");
        assert_eq!(winner(&mut Race::default(), third_turn, 3 * EXPLICIT_TURN), "symbolic");
        assert_eq!(winner(&mut Race::default(), third_turn + 1, 3 * EXPLICIT_TURN), "explicit");
        assert_eq!(winner(&mut Race::default(), third_turn + 1, 3 * EXPLICIT_TURN + 1), "symbolic");
    }

    #[test]
    fn the_last_winner_goes_first_until_it_loses() {
        let mut race = Race::default();
        let questions = [(u64::MAX, 5), (9, 5), (9, u64::MAX), (9, 5)];
        let winners = questions.map(|(symbolic, explicit)| winner(&mut race, symbolic, explicit));
        assert_eq!(winners, ["explicit", "explicit", "symbolic", "symbolic"]);
    }

    #[test]
    fn after_a_loss_only_a_harder_question_is_contested() {
        let (mut race, hard) = (Race::default(), 2 * HEAD_START);
        let winners = [(hard, u64::MAX), (hard, 0), (hard + 1, 0)]
            .map(|(symbolic, explicit)| winner(&mut race, symbolic, explicit));
        assert_eq!(winners, ["symbolic", "symbolic", "explicit"]);
    }

    #[test]
    fn a_limit_of_one_engine_leaves_the_question_to_the_other() {
        let refuses = |name: &'static str| move |_: &Budget| Err::<&str, _>(Stop::limit(name));
        let budget = Budget::default();
        assert_eq!(Race::default().run(&budget, refuses("bits"), engine("explicit", 9)), Ok("explicit"));
        assert_eq!(Race::default().run(&budget, engine("symbolic", 2 * HEAD_START), refuses("edges")), Ok("symbolic"));
        assert_eq!(Race::default().run(&budget, refuses("bits"), refuses("edges")), Err(Stop::limit("bits")));
    }
}
