//! What the questions about one model share, and when they stop sharing it.

use crate::bdd::Manager;
use crate::budget::Budget;
use crate::model::{ExprId, Model};
use crate::symbolic::encode::{Encoder, Layout, VariableOrder};
use crate::symbolic::slice::{Cone, Slice};
use crate::tuning::Tuning;

/// Slices kept for later questions. Each holds memory, and is rewritten by every reordering.
const KEPT_SLICES: usize = 4;
/// The work that any question may take under an order that was sifted for others.
const LEAST_PATIENCE: u64 = 200_000;

pub struct Session<'a> {
    pub model: &'a Model,
    pub tuning: Tuning,
    pub encoder: Encoder<'a>,
    /// The one in use is the last.
    pub slices: Vec<Slice>,
    given_order: VariableOrder,
    /// The manager's work and sifts when the last question began or halted.
    checkpoint: (u64, u64),
    /// The work of the dearest question that changed the order and was answered.
    invested: u64,
}

impl<'a> Session<'a> {
    /// It starts from `given_order`, as far as that goes.
    pub fn ordered(model: &'a Model, tuning: Tuning, given_order: VariableOrder, budget: &Budget) -> Session<'a> {
        // Testers and indices add bits to those of the model.
        let manager = Manager::with_limit(tuning.reordering(), 2 * Layout::MAX_BITS);
        manager.obey(budget);
        manager.phase("ordering variables");
        let encoder = Encoder::new(Layout::ordered(model, manager, tuning, &given_order));
        Session { model, tuning, encoder, slices: Vec::new(), given_order, checkpoint: (0, 0), invested: 0 }
    }

    pub fn manager(&self) -> &Manager {
        self.encoder.manager()
    }

    /// Frees what a halted question left behind.
    pub fn tidy(&mut self) {
        self.encoder.forget();
        self.manager().release_scratch();
        (self.checkpoint, self.invested) = ((self.manager().work(), self.manager().sifts()), 0);
    }

    /// Asks a question so that it costs little more than it would alone. An order that was sifted for earlier
    /// questions can be ruinous for it. So under one, it gets twice the work that they took, and then a new session.
    pub fn unspoilt<T>(&mut self, mut question: impl FnMut(&mut Session<'a>) -> T) -> T {
        let manager = self.manager().clone();
        let (work, sifts) = std::mem::replace(&mut self.checkpoint, (manager.work(), manager.sifts()));
        if manager.sifts() > sifts {
            self.invested = self.invested.max(manager.work() - work);
        }
        if !self.tuning.fresh_start {
            return question(self);
        }
        manager.forget_sifting_credit();
        if manager.sifts() > 0 {
            let patience = if self.tuning.eager { self.invested / 4 } else { LEAST_PATIENCE.max(2 * self.invested) };
            if let Some(answer) = manager.attempt(patience, || question(self)) {
                return answer;
            }
            manager.release_scratch();
            *self = Session::ordered(self.model, self.tuning, self.given_order.clone(), &manager.budget());
        }
        question(self)
    }

    /// A slice that covers `cone`: one at hand if it is little larger, else a new one.
    /// The encoder is set to its encoding, until another slice is asked for.
    pub fn slice_for(&mut self, cone: Cone) -> (&mut Slice, &mut Encoder<'a>) {
        let cone = if self.tuning.cone_of_influence { cone } else { Cone::whole(self.model) };
        let fits = |slice: &Slice| slice.cone.covers(&cone) && 4 * slice.cone.size() <= 5 * cone.size();
        let slice = match self.slices.iter().position(fits) {
            Some(index) => self.slices.remove(index),
            None => {
                self.slices.drain(..(self.slices.len() + 1).saturating_sub(KEPT_SLICES));
                Slice::new(cone, &mut self.encoder, self.tuning)
            }
        };
        self.encoder.use_one_hot(&slice.one_hot);
        (self.slices.push_mut(slice), &mut self.encoder)
    }

    pub fn slice_reading(&mut self, roots: impl IntoIterator<Item = ExprId>) -> (&mut Slice, &mut Encoder<'a>) {
        self.slice_for(Cone::of(self.model, roots))
    }
}
