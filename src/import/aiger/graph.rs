//! The gates of an AIGER file in an order that defines each before its use, and their expressions.

use flussab_aiger::aig::Aig;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::builder::Builder;
use crate::import::error::Read;
use crate::model::{Expr, ExprId, Type};

pub struct Flaw {
    pub literal: u32,
    pub what: &'static str,
}

/// Its keys are variables: literals, halved.
pub struct Graph {
    gates: FxHashMap<u32, [u32; 2]>,
    order: Vec<u32>,
    exprs: FxHashMap<u32, ExprId>,
}

impl Graph {
    pub fn new(aig: &Aig<u32>) -> Result<Graph, Flaw> {
        let flaw = |literal, what| Err(Flaw { literal, what });
        let leaves = aig.inputs.iter().copied().chain(aig.latches.iter().map(|latch| latch.state));
        let mut seen = FxHashSet::from_iter([0]);
        for literal in leaves.clone().chain(aig.and_gates.iter().map(|gate| gate.output)) {
            if !seen.insert(literal / 2) {
                return flaw(literal, "is defined twice");
            }
        }
        let gates: FxHashMap<_, _> = aig.and_gates.iter().map(|gate| (gate.output / 2, gate.inputs)).collect();
        let lists = [&aig.outputs, &aig.bad_state_properties, &aig.invariant_constraints, &aig.fairness_constraints];
        let roots = lists.into_iter().chain(&aig.justice_properties).flatten().copied();
        let roots = roots.chain(aig.latches.iter().map(|latch| latch.next_state));
        // A variable is entered as `false`, and becomes `true` once all below it are in the order.
        let mut is_done: FxHashMap<_, _> = leaves.chain([0]).map(|literal| (literal / 2, true)).collect();
        let (mut order, mut pending) = (Vec::new(), roots.map(|root| (root, false)).collect::<Vec<_>>());
        while let Some((literal, is_leaving)) = pending.pop() {
            match (is_done.get(&(literal / 2)), gates.get(&(literal / 2))) {
                (Some(true), _) => continue,
                (Some(false), _) if is_leaving => order.push(literal / 2),
                (Some(false), _) => return flaw(literal, "depends on itself"),
                (None, None) => return flaw(literal, "is not defined"),
                (None, Some(&[a, b])) => pending.extend([(literal, true), (a, false), (b, false)]),
            }
            is_done.insert(literal / 2, is_leaving);
        }
        Ok(Graph { gates, order, exprs: FxHashMap::default() })
    }

    /// Gives an input or a latch its value.
    pub fn set(&mut self, literal: u32, expr: ExprId, builder: &mut Builder) {
        self.exprs.insert(literal / 2, if literal % 2 == 1 { builder.words.exprs.not(expr) } else { expr });
    }

    pub fn expr(&self, literal: u32, builder: &mut Builder) -> ExprId {
        match literal {
            0 | 1 => builder.words.exprs.truth(literal == 1),
            _ if literal % 2 == 1 => builder.words.exprs.not(self.exprs[&(literal / 2)]),
            _ => self.exprs[&(literal / 2)],
        }
    }

    /// Every input and latch must be set.
    pub fn build(&mut self, builder: &mut Builder) -> Read<()> {
        for gate in std::mem::take(&mut self.order) {
            builder.tick()?;
            let [a, b] = self.gates[&gate].map(|literal| self.expr(literal, builder));
            let exprs = &mut builder.words.exprs;
            let is_plain = a != b && exprs.as_truth(a).or(exprs.as_truth(b)).is_none();
            let both =
                if is_plain { exprs.add(Expr::And(vec![a.min(b), a.max(b)]), Type::Bool) } else { exprs.and([a, b]) };
            self.exprs.insert(gate, both);
        }
        Ok(())
    }

    /// The variables that a literal depends on within one step, unless there are more than `most`.
    pub fn support(&self, literal: u32, most: usize) -> Option<FxHashSet<u32>> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![literal]);
        while let Some(literal) = pending.pop().filter(|_| seen.len() <= most) {
            if seen.insert(literal / 2) {
                pending.extend(self.gates.get(&(literal / 2)).into_iter().flatten());
            }
        }
        (seen.len() <= most).then_some(seen)
    }
}
