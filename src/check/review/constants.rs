//! The bounds in a spec's text, and the spec with one of them moved. Working on the text serves every logic and every
//! pattern, and names the constant as its author wrote it.

use std::ops::Range;

use itertools::Itertools;

use crate::check::checker::{Checker, Logic, Source};
use crate::check::problem::Problem;
use crate::check::texts::Texts;
use crate::elaborate::Universe;
use crate::logic::{Formula, undecidable_constraints};
use crate::model::{Property, Spec};
use crate::syntax::SpecKind;
use crate::syntax::duration::{Period, is_unit, show};

/// A number, a duration or a named constant, in the text of a spec on one line.
pub struct Constant {
    place: Range<usize>,
    pub text: String,
    pub steps: i64,
}

/// A spec with one constant changed.
pub struct Variant {
    pub steps: i64,
    /// The new constant.
    pub constant: String,
    pub text: String,
    pub formula: Formula,
}

pub struct Wording<'a> {
    /// Its spec files include the one under review.
    pub checker: &'a Checker,
    pub problem: &'a Problem,
    pub spec: &'a Spec,
}

impl Wording<'_> {
    pub fn text(&self) -> String {
        self.problem.sources.one_line(self.spec.span)
    }

    /// A text of this spec's kind, as a formula on its own.
    pub fn source(&self, text: &str) -> Source {
        match self.spec.kind {
            SpecKind::Dhs => Source::new("spec", text).logic(Logic::Dhs),
            SpecKind::Chl => Source::new("spec", text).logic(Logic::Chl),
            SpecKind::Ltl => Source::new("spec", text).logic(Logic::Ltl),
            _ => Source::new("spec", format!("G ({text})")).logic(Logic::Ltl),
        }
    }

    pub fn constants(&self) -> Vec<Constant> {
        let text = self.text();
        let spaced = text.replace("..", "  ");
        let words = spaced
            .split(|symbol: char| !symbol.is_alphanumeric() && !"_.".contains(symbol))
            .filter(|word| !word.is_empty());
        let places = words.map(|word| {
            word.as_ptr().addr() - spaced.as_ptr().addr()..word.as_ptr().addr() - spaced.as_ptr().addr() + word.len()
        });
        let places = places.coalesce(|number, unit| {
            let is_duration = &text[number.end..unit.start] == " "
                && is_unit(&text[unit.clone()])
                && text[number.clone()].parse::<f64>().is_ok();
            if is_duration { Ok(number.start..unit.end) } else { Err((number, unit)) }
        });
        let constant = |place: Range<usize>| {
            let word = &text[place.clone()];
            let named = self.problem.constants.iter().find(|(name, _)| name == word).map(|&(_, value)| value);
            let steps = named.or_else(|| Period::constant(word, self.checker.step).ok())?;
            Some(Constant { text: word.into(), place, steps })
        };
        places.filter_map(constant).collect()
    }

    /// `None` if that is no valid spec, or if the constant is no bound: it changes what is read at a step.
    pub fn with(&self, constant: &Constant, steps: i64) -> Option<Variant> {
        let is_duration = constant.text.starts_with(|first: char| first.is_ascii_digit())
            && constant.text.ends_with(char::is_alphabetic);
        let duration = self.checker.step.filter(|_| is_duration).zip(u64::try_from(steps).ok());
        let new = duration.map_or_else(|| steps.to_string(), |(step, steps)| show(step.times(steps)));
        let mut text = self.text();
        text.replace_range(constant.place.clone(), &new);
        let section = format!("{} {text}", self.problem.sources.slice(self.spec.keyword));
        let (checker, mut texts) = (self.checker.clone().specs(Source::new("variant", section)), Texts::default());
        let request = texts.request(&checker, Universe::Requirements, []).ok()?;
        let problem = texts.load(&request, &[], &checker.open_budget()).ok()?;
        let (Property::Temporal(formula), Property::Temporal(old)) =
            (&problem.specs.last()?.property, &self.spec.property)
        else {
            return None;
        };
        let is_decidable = !matches!(formula, Formula::Dhs(formula) if !undecidable_constraints(formula).is_empty());
        let has_same_atoms = formula.atoms().into_iter().sorted().eq(old.atoms().into_iter().sorted());
        (is_decidable && has_same_atoms).then(|| Variant { steps, constant: new, text, formula: formula.clone() })
    }
}

/// What `probe` finds at the least distance in `1..=limit`, where it finds something at all greater ones too.
/// A probe that gives `None` cannot tell, and ends the search with the best so far.
pub fn nearest<T>(limit: i64, mut probe: impl FnMut(i64) -> Option<Option<T>>) -> Option<T> {
    let (mut barren, mut best) = (0_i64, None::<(i64, T)>);
    loop {
        let distance = match best {
            Some((fruitful, _)) => barren.midpoint(fruitful),
            None => barren.saturating_mul(16).max(1).min(limit),
        };
        match (distance > barren).then(|| probe(distance)).flatten() {
            Some(Some(found)) => best = Some((distance, found)),
            Some(None) => barren = distance,
            None => return best.map(|(_, found)| found),
        }
    }
}
