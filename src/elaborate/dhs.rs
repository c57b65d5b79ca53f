//! The forms of DHS: modalities, functions, `len` and `dur`, and named `FORMULA`s.

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::formula::{Builder, Logic};
use super::hints::arity;
use super::items::Item;
use super::names::{Closure, Scope};
use super::places::{Entry, PlaceId};
use super::{Flattener, Lowered};
use crate::logic::{Constraint, Dhs, Modality, Node, NodeId, Relation};
use crate::syntax::ast::{Binary, Limit, Prefix, Term, TermId};
use crate::syntax::{Span, SpecKind};

type Function = fn(NodeId) -> Dhs;

pub const FUNCTIONS: [(&str, Function); 10] = [
    ("always", Dhs::Always),
    ("sometime", Dhs::Sometime),
    ("left", Dhs::Left),
    ("right", Dhs::Right),
    ("all", Dhs::All),
    ("some", Dhs::Some),
    ("inner", Dhs::Inner),
    ("left_next", Dhs::LeftNext),
    ("right_next", Dhs::RightNext),
    ("maximal", Dhs::Maximal),
];

/// The names that a call can have in a DHS formula, without a `FORMULA`.
pub fn function_names<'n>() -> impl Iterator<Item = &'n str> {
    FUNCTIONS.iter().map(|&(name, _)| name).chain(["chop", "dur", "len", "point", "pow"])
}

/// `len`, or `dur` of a formula.
#[derive(Clone, Copy)]
enum Measure {
    Len,
    Dur(Closure),
}

fn relation(letter: char, inverse: bool) -> Relation {
    use Relation::*;
    let (plain, inverted) = match letter {
        'A' => (A, Abar),
        'L' => (L, Lbar),
        'B' => (B, Bbar),
        'E' => (E, Ebar),
        'D' => (D, Dbar),
        _ => (O, Obar),
    };
    if inverse { inverted } else { plain }
}

fn mirrored(comparison: Binary) -> Binary {
    match comparison {
        Binary::Less => Binary::Greater,
        Binary::AtMost => Binary::AtLeast,
        Binary::AtLeast => Binary::AtMost,
        Binary::Greater => Binary::Less,
        other => other,
    }
}

impl Logic for Dhs {
    const HAS_MAXIMAL_ATOMS: bool = false;

    fn own_form<'a>(
        builder: &mut Builder<'_, 'a, Dhs>,
        term: TermId,
        scope: Scope,
        quote: Span,
    ) -> Lowered<Option<NodeId>> {
        use Binary::*;
        let flattener = &mut *builder.flattener;
        let span = flattener.ast.span(term);
        match flattener.ast[term] {
            Term::Prefix(Prefix::Modality { universal, letter, inverse }, limit, body) => {
                let constraint = match limit {
                    Limit::None => Ok(None),
                    Limit::Window(..) => {
                        flattener.fail(span, "a modality takes a constraint in braces, as in `<Bbar>{<= 3}`")
                    }
                    Limit::Constraint { sum, comparison, constant } => {
                        let bound = flattener.limit(comparison, constant, scope, span);
                        bound.map(if sum { Constraint::Sum } else { Constraint::Difference }).map(Some)
                    }
                };
                let body = builder.formula(body, scope)?;
                builder.add(
                    Dhs::Modal(
                        Modality { universal, relation: relation(letter, inverse), constraint: constraint? },
                        body,
                    ),
                    quote,
                )
            }
            Term::Binary(operator @ (Equal | NotEqual | Less | AtMost | Greater | AtLeast | In), a, b) => {
                match (flattener.measure(a, scope)?, flattener.measure(b, scope)?) {
                    (Some(measure), _) => {
                        builder.measured(measure, operator, Closure { term: b, scope }, quote).map(Some)
                    }
                    (_, Some(measure)) if operator != In => {
                        builder.measured(measure, mirrored(operator), Closure { term: a, scope }, quote).map(Some)
                    }
                    _ => Ok(None),
                }
            }
            Term::Name("point") if flattener.bound("point", scope).is_none() => {
                flattener.check_dhs_word("point", scope, span)?;
                builder.add(Dhs::Point, quote)
            }
            Term::Name(_) | Term::Field(..) => builder.named(term, &[], scope, quote),
            Term::Call(callee, ref arguments) => builder.call(callee, arguments, scope, quote),
            _ => Ok(None),
        }
    }
}

impl Builder<'_, '_, Dhs> {
    fn call(&mut self, callee: TermId, arguments: &[TermId], scope: Scope, quote: Span) -> Lowered<Option<NodeId>> {
        let name = if let Term::Name(name) = self.flattener.ast[callee] { name } else { "" };
        if let Some((_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) {
            let [a] = self.flattener.arguments(name, arguments, quote)?;
            let a = self.formula(a, scope)?;
            return self.add(function(a), quote);
        }
        match name {
            "point" => self.flattener.arguments::<0>(name, arguments, quote).and_then(|_| self.add(Dhs::Point, quote)),
            "chop" => {
                let both = self
                    .flattener
                    .arguments::<2>(name, arguments, quote)
                    .and_then(|both| self.formulas(&both, scope))?;
                self.add(Dhs::Chop(both[0], both[1]), quote)
            }
            _ => self.named(callee, arguments, scope, quote),
        }
    }

    /// The use of a `FORMULA`, if `name` is one.
    fn named(&mut self, name: TermId, arguments: &[TermId], scope: Scope, quote: Span) -> Lowered<Option<NodeId>> {
        let flattener = &mut *self.flattener;
        let Some(Entry::Formula { parameters, body, scope: home }) =
            flattener.place_named(name, scope)?.map(|place| flattener.places[place].entry)
        else {
            return Ok(None);
        };
        if parameters.len() != arguments.len() {
            let message = format!("`{}` takes {}", flattener.quote(name), arity(parameters.len(), arguments.len()));
            return flattener.fail(flattener.ast.span(name), message);
        }
        let mut inner = Scope { logic: Some(SpecKind::Dhs), ..home };
        for (parameter, &argument) in parameters.iter().zip(arguments) {
            inner = flattener.bind(inner, parameter.text, flattener.argument(argument, scope));
        }
        self.shared(Closure { term: body, scope: inner }, quote).map(Some)
    }

    fn measured(
        &mut self,
        measure: Measure,
        operator: Binary,
        Closure { term, scope }: Closure,
        quote: Span,
    ) -> Lowered<NodeId> {
        let counted = match measure {
            Measure::Len => None,
            Measure::Dur(formula) => Some(self.formula(formula.term, formula.scope)?),
        };
        let compared = |bound| Node::Temporal(counted.map_or(Dhs::Len(bound), |counted| Dhs::Dur(counted, bound)));
        let ast = self.flattener.ast;
        if let (Binary::In, Term::Range(..)) = (operator, &ast[term]) {
            self.flattener.nonempty_range(term, scope)?;
        }
        let mut part = |operator, term| {
            self.flattener.limit(operator, term, scope, quote).map(|bound| self.dag.add(compared(bound)))
        };
        let node = match (operator, &ast[term]) {
            (Binary::NotEqual, _) => Node::Not(part(Binary::Equal, term)?),
            (Binary::In, &Term::Range(low, high)) => {
                Node::And(vec![part(Binary::AtLeast, low)?, part(Binary::AtMost, high)?])
            }
            (Binary::In, Term::Set(members)) => {
                Node::Or(members.iter().map(|&member| part(Binary::Equal, member)).try_collect()?)
            }
            (Binary::In, _) => return self.flattener.fail(ast.span(term), "expected a range, as in `len in 2..5`"),
            _ => compared(self.flattener.limit(operator, term, scope, quote)?),
        };
        Ok(self.dag.add_at(node, quote))
    }
}

impl<'a> Flattener<'a> {
    fn measure(&mut self, term: TermId, scope: Scope) -> Lowered<Option<Measure>> {
        let span = self.ast.span(term);
        match self.ast[term] {
            Term::Name(name) => match self.bound(name, scope) {
                Some(super::names::Bound::Term(argument)) => self.measure(argument.term, argument.scope),
                None if name == "len" => self.check_dhs_word(name, scope, span).map(|()| Some(Measure::Len)),
                _ => Ok(None),
            },
            Term::Call(callee, ref arguments) => match self.ast[callee] {
                Term::Name("len") if arguments.is_empty() => Ok(Some(Measure::Len)),
                Term::Name("len") => self.fail_with(
                    span,
                    "`len` takes no argument: it is the length of the current interval",
                    ["to bound the runs of f, write `all(f) -> len <= 5`; to count its steps, `dur(f) <= 5`".into()],
                ),
                Term::Name("dur") => {
                    self.arguments("dur", arguments, span).map(|[term]| Some(Measure::Dur(Closure { term, scope })))
                }
                _ => Ok(None),
            },
            _ => Ok(None),
        }
    }

    /// The declared place that a name or a path stands for, if it may be a `FORMULA`.
    fn place_named(&mut self, term: TermId, scope: Scope) -> Lowered<Option<PlaceId>> {
        let item = match self.ast[term] {
            Term::Name(name) if self.bound(name, scope).is_none() => return Ok(self.local(name, scope)),
            Term::Field(..) => self.item(term, scope)?,
            _ => return Ok(None),
        };
        Ok(if let Item::Place(place, _) = item { Some(place) } else { None })
    }

    /// A `FORMULA` that no specification needs still counts as a use of the `-D` names in it.
    fn note_uses_of_overrides(&mut self, term: TermId) {
        for part in self.ast.below(term) {
            if let Term::Name(name) = self.ast[part]
                && let Some(given) = self.overrides.get_mut(name)
            {
                given.is_used = true;
            }
        }
    }

    /// Refuses a `FORMULA` that uses itself, and checks those without parameters, used or not.
    pub(super) fn check_named_formulas(&mut self) -> Lowered<()> {
        let mut uses = DiGraph::<PlaceId, ()>::new();
        let formulas = self.places.ids().filter(|&place| matches!(self.places[place].entry, Entry::Formula { .. }));
        let formulas = formulas.map(|place| (place, uses.add_node(place))).collect_vec();
        let vertices: FxHashMap<_, _> = formulas.iter().copied().collect();
        for &(place, vertex) in &formulas {
            let Entry::Formula { parameters, body, scope } = self.places[place].entry else { continue };
            self.note_uses_of_overrides(body);
            for term in self.ast.below(body) {
                self.step(self.ast.span(term))?;
                if let Term::Name(name) = self.ast[term]
                    && !parameters.iter().any(|parameter| parameter.text == name)
                    && let Some(&used) = self.local(name, scope).and_then(|place| vertices.get(&place))
                {
                    uses.add_edge(vertex, used, ());
                }
            }
        }
        let recursive =
            kosaraju_scc(&uses).into_iter().filter(|group| group.len() > 1 || uses.contains_edge(group[0], group[0]));
        self.each(recursive.flat_map(|group| group.into_iter().min()), |this, vertex| {
            let name = this.places.full_name(uses[vertex]);
            let message = format!("the FORMULA `{name}` uses itself, and recursion is not allowed");
            Err::<(), _>(this.report(crate::syntax::Diagnostic::error(this.places[uses[vertex]].declared_at, message)))
        })?;
        formulas.into_iter().for_each(|(place, _)| self.attempt(|this| this.check_named_formula(place)));
        Ok(())
    }

    fn check_named_formula(&mut self, place: PlaceId) -> Lowered<()> {
        let Entry::Formula { parameters, body, scope } = self.places[place].entry else { return Ok(()) };
        let name = self.places[place].declared_at.map_or("", |span| self.sources.slice(span));
        if let Some(span) = self.places[place].declared_at.filter(|_| function_names().contains(&name)) {
            return self.fail(span, format!("`{name}` is a function of DHS, so a FORMULA needs another name"));
        }
        if let Some(twice) = parameters.iter().duplicates_by(|parameter| parameter.text).next() {
            return self.fail(twice.span, format!("there are two parameters named `{}`", twice.text));
        }
        // Without a model, reading a formula would declare its propositions.
        if parameters.is_empty() && matches!(self.universe, crate::model::Universe::Model(_)) {
            self.check_only::<Dhs>(body, Scope { logic: Some(SpecKind::Dhs), ..scope })?;
        }
        Ok(())
    }
}
