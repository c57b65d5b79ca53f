//! Arrays as terms. A read looks through writes and choices, so it costs one selection for each array of words.

use rustc_hash::FxHashMap;

use super::operators::{Operand, Sort};
use crate::budget::deep;
use crate::import::builder::Builder;
use crate::import::error::Read;
use crate::model::ExprId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ArrayId(usize);

pub enum Array {
    Words(Vec<ExprId>),
    Write { base: ArrayId, index: ExprId, value: ExprId },
    Choice(ExprId, ArrayId, ArrayId),
}

#[derive(Default)]
pub struct Arrays {
    terms: Vec<(Array, Sort)>,
    reads: FxHashMap<(ArrayId, ExprId), ExprId>,
}

impl Arrays {
    pub fn add(&mut self, array: Array, sort: Sort) -> Operand {
        self.terms.push((array, sort));
        Operand::Array(ArrayId(self.terms.len() - 1))
    }

    pub fn sort(&self, array: ArrayId) -> Sort {
        self.terms[array.0].1
    }

    /// The widths of an index and of a word.
    pub fn widths(&self, array: ArrayId) -> (u32, u32) {
        let Sort::Array(index, word) = self.sort(array) else { unreachable!("an array has an array's sort") };
        (index, word)
    }

    pub fn read(&mut self, array: ArrayId, at: ExprId, builder: &mut Builder) -> Read<ExprId> {
        if let Some(&known) = self.reads.get(&(array, at)) {
            return Ok(known);
        }
        builder.tick()?;
        let word = match self.terms[array.0].0 {
            Array::Words(ref words) => builder.words.select(words, at),
            Array::Write { base, index, value } => {
                let (is_hit, old) = (builder.words.equal(at, index), deep(|| self.read(base, at, builder))?);
                builder.words.choose(is_hit, value, old)
            }
            Array::Choice(condition, a, b) => {
                let [a, b] = [a, b].map(|side| deep(|| self.read(side, at, builder)));
                builder.words.choose(condition, a?, b?)
            }
        };
        self.reads.insert((array, at), word);
        Ok(word)
    }

    pub fn word(&mut self, array: ArrayId, index: usize, builder: &mut Builder) -> Read<ExprId> {
        let index = builder.words.constant(index, self.widths(array).0);
        self.read(array, index, builder)
    }

    /// Of two arrays of one sort.
    pub fn equal(&mut self, a: ArrayId, b: ArrayId, builder: &mut Builder) -> Read<ExprId> {
        let mut alike = Vec::new();
        for index in 0..1 << self.widths(a).0 {
            let (a, b) = (self.word(a, index, builder)?, self.word(b, index, builder)?);
            alike.push(builder.words.equal(a, b));
        }
        Ok(builder.words.exprs.and(alike))
    }
}
