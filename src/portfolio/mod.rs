//! Every way to answer a question, behind one interface.
//!
//! A `task` is a model and a question. Each of the `strategies` bids for it or declines, and the `race` gives them
//! turns on the `cores`. The first answer stands.

mod cores;
mod provers;
mod race;
mod strategies;
mod strategy;
mod task;
#[cfg(test)]
mod tests;
mod walk;

use std::sync::Arc;

pub use cores::Cores;
pub use strategy::Family;
pub use task::{Answer, Question};
pub use walk::random_run;

use self::race::Entry;
use self::strategies::STRATEGIES;
use self::strategy::{Bid, Strategy};
use self::task::Task;
use crate::budget::{Budget, Stop, StopCode};
use crate::model::Model;
use crate::symbolic::{Engine, VariableOrder};
use crate::tuning::Tuning;

/// The strategy that won the last hard question gets so many times its share, and does not wait.
const FAVOUR: u64 = 4;

/// One thread's way to the strategies, for one model. It keeps the diagrams of its first strategy between questions.
pub struct Portfolio<'a> {
    model: &'a Arc<Model>,
    order: VariableOrder,
    tuning: Tuning,
    /// `None` for all.
    family: Option<Family>,
    cores: Cores,
    kept: Option<Engine<'a>>,
    favourite: Option<&'static str>,
    winner: Option<&'static str>,
}

#[cfg(test)]
pub fn names() -> impl Iterator<Item = &'static str> {
    STRATEGIES.iter().map(|strategy| strategy.name)
}

impl<'a> Portfolio<'a> {
    pub fn new(model: &'a Arc<Model>, family: Option<Family>, cores: Cores) -> Portfolio<'a> {
        let (order, tuning) = (VariableOrder::default(), Tuning::default());
        Portfolio { model, order, tuning, family, cores, kept: None, favourite: None, winner: None }
    }

    pub fn with_order(self, order: VariableOrder) -> Portfolio<'a> {
        Portfolio { order, ..self }
    }

    pub fn with_tuning(self, tuning: Tuning) -> Portfolio<'a> {
        Portfolio { tuning, ..self }
    }

    /// The engine that the first strategy works with.
    pub fn diagrams(&mut self) -> &mut Engine<'a> {
        let tuning = strategies::plain(self.tuning);
        self.kept.get_or_insert_with(|| Engine::new(self.model, tuning).with_order(self.order.clone()))
    }

    /// Drops what is kept, as after a panic.
    pub fn forget(&mut self) {
        self.kept = None;
    }

    /// The strategy that gave the last answer.
    pub fn winner(&self) -> Option<&'static str> {
        self.winner
    }

    /// If a trace is proved to exist but cannot be built, this stops with `Untraced`.
    pub fn ask(&mut self, question: Question, budget: &Budget) -> Result<Answer, Stop> {
        self.solve(question, true, budget)
    }

    /// Whether the answer would be a trace. None need be built.
    pub fn exists(&mut self, question: Question, budget: &Budget) -> Result<bool, Stop> {
        Ok(!matches!(self.solve(question, false, budget)?, Answer::Nothing))
    }

    fn solve(&mut self, question: Question, wants_trace: bool, budget: &Budget) -> Result<Answer, Stop> {
        budget.check()?;
        // The engine that was chosen for the specs may never finish a question about the model as a whole.
        let family = self.family.filter(|&family| family == Family::Symbolic || !question.is_about_the_model());
        let strategies =
            STRATEGIES.iter().filter(move |strategy| family.is_none_or(|family| strategy.family == family));
        self.race(question, wants_trace, strategies, budget)
    }

    #[cfg(test)]
    pub fn ask_alone(
        &mut self,
        name: &'static str,
        question: Question,
        wants_trace: bool,
        budget: &Budget,
    ) -> Result<Answer, Stop> {
        self.race(question, wants_trace, STRATEGIES.iter().filter(move |strategy| strategy.name == name), budget)
    }

    fn race(
        &mut self,
        question: Question,
        wants_trace: bool,
        strategies: impl Iterator<Item = &'static Strategy> + Send + 'static,
        budget: &Budget,
    ) -> Result<Answer, Stop> {
        let is_worn = self.diagrams().is_worn();
        let (model, order) = (Arc::clone(self.model), self.order.clone());
        let task = Arc::new(Task { model, question, wants_trace, tuning: self.tuning, order, is_worn });
        let (linear, favourite) = (task.linear().map(Arc::new), self.favourite);
        let mut entries = strategies.filter_map(move |strategy| {
            let bid_for = |task: &Arc<Task>| Some(((strategy.bid)(task)?, Arc::clone(task)));
            let (bid, task) = bid_for(&task).or_else(|| bid_for(linear.as_ref()?))?;
            let favoured = Bid { share: bid.share * FAVOUR, after: 0, ..bid };
            Some(Entry { strategy, task, bid: if favourite == Some(strategy.name) { favoured } else { bid } })
        });
        self.winner = None;
        let first = entries.next().ok_or_else(|| Stop::new(StopCode::Unsupported, "this engine cannot take it"))?;
        let (first_name, cores) = (first.strategy.name, self.cores.clone());
        let (task, entries) = (Arc::clone(&first.task), Box::new(entries));
        let finish = match first_name == STRATEGIES[0].name {
            true => race::run(first, entries, self.diagrams(), &cores, budget),
            false => race::run(first, entries, &mut task.engine(), &cores, budget),
        };
        self.winner = finish.winner;
        if finish.was_hard {
            self.favourite = finish.winner.filter(|&name| name != first_name && name != strategies::AFRESH);
        }
        if is_worn && finish.winner == Some(strategies::AFRESH) {
            self.forget();
        }
        finish.answer
    }
}
