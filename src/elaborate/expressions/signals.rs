//! The signals of a hardware design. As in a dump, a vector is a whole number, and one bit is a Boolean too.

use super::state::Expressions;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::scopes::{Entry, PlaceId};
use crate::elaborate::values::{Item, Scalar, Sort, unsigned};
use crate::import::Signal;
use crate::model::{Expr, Type, WordType};
use crate::syntax::Span;

impl<'a> Expressions<'a> {
    fn signal(&self, index: usize) -> &'a Signal {
        &self.request.design.as_ref().expect("only a design has signals").signals[index]
    }

    /// A vector that is too wide for an integer stays a word.
    pub(super) fn signal_value(&mut self, place: PlaceId, index: usize, next: bool, span: Span) -> Lowered<Scalar> {
        let now = self.signal(index).expr;
        let expr = if next { self.values.exprs().primed(now, &mut Default::default()) } else { now };
        let is_constant = self.values.model.exprs.as_constant(expr).is_some();
        let defines = self.mentions.of(place);
        self.note(super::Reads {
            variable: !is_constant,
            next_state: next && !is_constant,
            defines,
            ..Default::default()
        });
        let scalar = Scalar::new(expr, Sort::of(self.values.model.exprs.type_of(expr), false));
        match scalar.sort {
            Sort::Word(word) if word.width < 64 + u32::from(word.signed) => self.values.word_to_integer(scalar, span),
            _ => Ok(scalar),
        }
    }

    /// The signal that a name stands for, and its bits as an unsigned word.
    fn vector(&mut self, item: Item, span: Span) -> Lowered<Option<(&'a Signal, Scalar, WordType)>> {
        let Item::Place(place, next) = self.follow(item, span)? else { return Ok(None) };
        let Entry::Signal(index) = self.scopes[place].entry else { return Ok(None) };
        let (signal, value) = (self.signal(index), self.signal_value(place, index, next, span)?);
        let width = if let Type::Word(word) = self.values.model.exprs.type_of(signal.expr) { word.width } else { 1 };
        Ok(self.as_word(value, unsigned(width)).map(|bits| (signal, bits, unsigned(width))))
    }

    /// A bit, a constant or the number of a vector, as a word that keeps its low bits.
    fn as_word(&mut self, a: Scalar, word: WordType) -> Option<Scalar> {
        match (a.sort, &self.values.model.exprs[a.expr]) {
            (Sort::Bool, _) => {
                let [one, zero] = [1, 0].map(|number| self.values.word_constant(number.into(), word));
                Some(self.values.either(a, one, zero))
            }
            (Sort::Word(_), _) => Some(self.values.converted(a, word)),
            (Sort::Int, &Expr::Convert(bits)) => Some(self.values.converted(Scalar { expr: bits, ..a }, word)),
            _ => {
                self.values.model.exprs.as_integer(a.expr).map(|number| self.values.word_constant(number.into(), word))
            }
        }
    }

    fn no_such_bits<T>(&self, signal: &Signal, width: u32, span: Span) -> Lowered<T> {
        let (name, high, low) = (&signal.name, signal.index(width - 1), signal.first);
        self.diag.fail(span, format!("`{}` is no part of `{name}[{high}:{low}]`", self.diag.sources.brief(span)))
    }

    /// `gnt[0]` or `gnt[owner]`, if the base is a signal.
    pub(super) fn signal_bit(&mut self, base: Item, index: Scalar, span: Span) -> Lowered<Option<Scalar>> {
        let Some((signal, bits, word)) = self.vector(base, span)? else { return Ok(None) };
        let (ends, one) =
            ([signal.first, signal.index(word.width - 1)], self.values.word_constant(1.into(), unsigned(1)));
        let inside = self.values.in_range(index.expr, ends[0].min(ends[1]), ends[0].max(ends[1]), span)?;
        if self.values.model.exprs.as_truth(inside) != Some(true) {
            return self.no_such_bits(signal, word.width, span);
        }
        let mut options = Vec::new();
        for position in 0..word.width {
            let is_meant = self.values.is_number_equal(index.expr, signal.index(position));
            if self.values.model.exprs.as_truth(is_meant) != Some(false) {
                let bit = self.values.slice(bits, word, position, 1);
                let is_set = self.values.exprs().equal(bit.expr, one.expr);
                options.push(self.values.exprs().and([is_meant, is_set]));
            }
        }
        let expr = self.values.exprs().or(options);
        Ok(Some(Scalar { expr, sort: Sort::Bool, ..index }))
    }

    /// `data[7:4]`, if the base is a signal.
    pub(super) fn signal_bits(&mut self, base: Item, ends: [i64; 2], span: Span) -> Lowered<Option<Scalar>> {
        let Some((signal, bits, word)) = self.vector(base, span)? else { return Ok(None) };
        let [Some(high), Some(low)] = ends.map(|end| (0..word.width).find(|&position| signal.index(position) == end))
        else {
            return self.no_such_bits(signal, word.width, span);
        };
        let Some(width) = (high + 1).checked_sub(low).filter(|&width| width > 0) else {
            return self.no_such_bits(signal, word.width, span);
        };
        let part = self.values.slice(bits, word, low, width);
        if width < 64 { self.values.word_to_integer(part, span) } else { Ok(part) }.map(Some)
    }

    /// An operand as the other one needs it: a bit beside a number is 0 or 1, and a number beside a wide word is a word.
    pub(super) fn as_in_design(&mut self, a: Scalar, beside: Sort, span: Span) -> Lowered<Scalar> {
        let fits =
            |word: WordType, (low, high): (i64, i64)| word.bounds().0 <= low.into() && word.bounds().1 >= high.into();
        Ok(match (a.sort, beside, self.values.model.exprs.bounds(a.expr)) {
            (Sort::Word(word), Sort::Int, _) if word.width < 64 => self.values.word_to_integer(a, span)?,
            (Sort::Bool, Sort::Int, _) => self.values.zero_or_one(a),
            (Sort::Int, Sort::Word(word), Some(bounds)) if word.width >= 64 && fits(word, bounds) => {
                self.as_word(a, word).unwrap_or(a)
            }
            _ => a,
        })
    }
}
