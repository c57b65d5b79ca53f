//! Functions made from variables, or from many other functions.

use itertools::Itertools;

use super::kernel;
use super::manager::{Bdd, Manager};
use super::nodes::{FALSE, Node, Nodes, Scratch, TRUE};
use super::variable::Var;

impl Manager {
    pub fn constant(&self, value: bool) -> Bdd {
        self.adopt(Nodes::constant(value))
    }

    pub fn var(&self, var: Var) -> Bdd {
        self.cube([(var, true)])
    }

    /// The conjunction of literals on distinct variables.
    pub fn cube(&self, literals: impl IntoIterator<Item = (Var, bool)>) -> Bdd {
        let mut literals: Vec<_> = literals.into_iter().map(|(var, value)| (self.order().level(var), value)).collect();
        if literals.is_empty() {
            return self.constant(true);
        }
        literals.sort_unstable();
        let nodes = literals.iter().rev().zip(TRUE..).map(|(&(level, value), rest)| {
            let (low, high) = if value { (FALSE, rest) } else { (rest, FALSE) };
            Node { level, low, high }
        });
        self.adopt(Nodes::new(nodes, &mut Scratch::default()))
    }

    /// Every operation copies its result, so a left fold over n parts would cost n squared.
    pub fn all(&self, parts: impl IntoIterator<Item = Bdd>) -> Bdd {
        parts.into_iter().tree_reduce(|a, b| a.and(&b)).unwrap_or_else(|| self.constant(true))
    }

    pub fn any(&self, parts: impl IntoIterator<Item = Bdd>) -> Bdd {
        parts.into_iter().tree_reduce(|a, b| a.or(&b)).unwrap_or_else(|| self.constant(false))
    }

    /// The weights of the terms that hold add up to `least..=most`. It takes one step for each term and each
    /// partial sum up to the larger bound that can matter.
    pub fn sum_within(&self, terms: &[(Bdd, u64)], least: u64, most: u64) -> Bdd {
        self.adopt(self.operate(|arena| {
            let borrowed = terms.iter().map(|(term, weight)| (term.0.nodes.borrow(), *weight)).collect_vec();
            kernel::sum_within(arena, borrowed.iter().map(|(nodes, weight)| (&**nodes, *weight)).collect(), least, most)
        }))
    }

    pub fn exactly_one(&self, vars: impl IntoIterator<Item = Var>) -> Bdd {
        self.sum_within(&vars.into_iter().map(|var| (self.var(var), 1)).collect_vec(), 1, 1)
    }
}
