//! The two questions: does the parameter reach the model's types, assignments or constraints, and how does each
//! spec move?

use std::mem::discriminant;

use super::flow::{Flow, Influence};
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::scopes::{Closure, Scope};
use crate::model::Trend;
use crate::syntax::Span;
use crate::syntax::ast::{Item, SpecItem, Term, TermId, TypeId, TypeTerm};

impl<'a> Influence<'_, 'a> {
    /// A place where the parameter shapes the model, and the trend of each spec.
    pub fn trace(mut self, specs: &[Option<Closure>]) -> Lowered<(Option<Span>, Vec<Trend>)> {
        loop {
            let on_model = self.on_model()?;
            let trends = self.diag.each(specs, |spec| {
                spec.map_or(Ok(Trend::Flat), |spec| Ok(self.motion(spec.term, spec.scope)?.trend))
            })?;
            let outline = |flow: Option<&Option<Flow>>| {
                flow?.as_ref().map(|flow| (discriminant(&flow.motion.trend), flow.places.len()))
            };
            let memo = &mut self.memo;
            if !memo.has_cycle
                || memo.known.iter().all(|(key, flow)| outline(Some(flow)) == outline(memo.earlier.get(key)))
            {
                return Ok((on_model, trends));
            }
            memo.earlier = std::mem::take(&mut memo.known);
        }
    }

    fn on_model(&mut self) -> Lowered<Option<Span>> {
        for instance in 0..self.lower.scopes.instances.len() {
            let (scope, mut parts) = (Scope::of(instance), Vec::new());
            let here = |term| Closure { term, scope };
            for &item in self.lower.scopes.instances[instance].items.clone().iter() {
                match *item {
                    Item::Variable { name, of_type, .. } => {
                        parts.extend(self.indices(name).map(here));
                        self.add_type(of_type, scope, &mut parts);
                    }
                    Item::Define { name, .. } | Item::Spec(SpecItem { context: Some(name), .. }) => {
                        parts.extend(self.indices(name).map(here))
                    }
                    Item::Assign { target: a, value: b } | Item::Compassion(a, b) => parts.extend([here(a), here(b)]),
                    Item::Constraint { body, .. } => parts.push(here(body)),
                    _ => {}
                }
            }
            for Closure { term, scope } in parts {
                if !self.motion(term, scope)?.is_flat() {
                    return Ok(Some(self.ast.span(term)));
                }
            }
        }
        Ok(None)
    }

    /// An index in a declared name, or in the instance of a spec, decides what other names mean.
    fn indices(&self, name: TermId) -> impl Iterator<Item = TermId> + use<'a> {
        let ast = self.ast;
        ast.below(name).filter_map(|part| if let Term::Index(_, index) = ast[part] { Some(index) } else { None })
    }

    /// A module's arguments count only where the module uses them.
    fn add_type(&mut self, mut of_type: TypeId, mut scope: Scope, parts: &mut Vec<Closure>) {
        loop {
            match self.ast.type_term(of_type).0 {
                TypeTerm::Array { index, range, element } => {
                    parts.push(Closure { term: range, scope });
                    scope = index.map_or(scope, |index| self.ranging(index.text, range, scope));
                    of_type = element;
                }
                TypeTerm::Term(term) if matches!(self.ast[term], Term::Name(_) | Term::Call(..)) => return,
                TypeTerm::Word { width: term, .. } | TypeTerm::Term(term) => {
                    return parts.push(Closure { term, scope });
                }
                TypeTerm::Boolean | TypeTerm::Process(_) => return,
            }
        }
    }
}
