//! What the questions about one model share.

use crate::bdd::Manager;
use crate::budget::Budget;
use crate::model::{ExprId, Model};
use crate::symbolic::encode::{Encoder, Layout, VariableOrder};
use crate::symbolic::slice::{Cone, Slice};
use crate::tuning::Tuning;

/// Slices kept for later questions. Each holds memory, and is rewritten by every reordering.
const KEPT_SLICES: usize = 4;

pub struct Session<'a> {
    pub model: &'a Model,
    pub tuning: Tuning,
    pub encoder: Encoder<'a>,
    /// The one in use is the last.
    pub slices: Vec<Slice>,
}

impl<'a> Session<'a> {
    /// It starts from `given_order`, as far as that goes.
    pub fn ordered(model: &'a Model, tuning: Tuning, given_order: &VariableOrder, budget: &Budget) -> Session<'a> {
        // Testers and indices add bits to those of the model.
        let manager = Manager::with_limit(tuning.reordering(), 2 * Layout::MAX_BITS);
        manager.obey(budget);
        manager.phase("ordering variables");
        let encoder = Encoder::new(Layout::ordered(model, manager, tuning, given_order));
        Session { model, tuning, encoder, slices: Vec::new() }
    }

    pub fn manager(&self) -> &Manager {
        self.encoder.manager()
    }

    /// Frees what a halted question left behind.
    pub fn tidy(&mut self) {
        self.encoder.forget();
        self.manager().release_scratch();
    }

    /// A slice that covers `cone`: one at hand if it is little larger, else a new one.
    /// The encoder is set to its encoding, until another slice is asked for.
    pub fn slice_for(&mut self, cone: Cone) -> (&mut Slice, &mut Encoder<'a>) {
        self.manager().forget_sifting_credit();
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
