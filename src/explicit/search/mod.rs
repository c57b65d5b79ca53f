//! Searches over the enumerated model.

mod acceptance;
mod cycle;
mod product;
mod reach;
mod short;
mod witness;

pub use reach::{count_reachable, find_deadlock, find_violation};
pub use short::find_short_lasso;

use super::automaton::Automaton;
use crate::budget::{Budget, Stop};
use crate::model::Model;
use crate::trace::Lasso;
use product::Product;

/// A fair path of the model that the automaton accepts.
pub fn find_accepted(model: &Model, automaton: Automaton, budget: &Budget) -> Result<Option<Lasso>, Stop> {
    budget.phase("searching for an accepting cycle");
    let mut product = Product::new(model, automaton, budget)?;
    let component = cycle::find_accepting(&mut product)?;
    product.report();
    component.map(|component| witness::lasso(&mut product, &component)).transpose()
}
