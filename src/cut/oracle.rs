//! The question, as this room needs to know it.

use crate::budget::{Budget, Stop};
use crate::model::{ExprId, Model};
use crate::trace::Lasso;

/// A question whose answer is a trace. It is put to models with the same atoms, and other expressions for them.
pub trait Oracle {
    /// `roots` are what the model has in place of the expressions that the question reads.
    fn find(&self, model: Model, roots: &[ExprId], budget: &Budget) -> Result<Option<Lasso>, Stop>;

    /// Whether a path of the model is fair, and is what the question asks for.
    fn accepts(&self, model: &Model, roots: &[ExprId], path: &Lasso, budget: &Budget) -> Result<bool, Stop>;
}
