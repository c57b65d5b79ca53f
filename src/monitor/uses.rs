//! What some atoms need of a log: which names they read, and as what.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::log::{Kind, Need, Wanted};
use crate::model::{Domain, Expr, ExprId, Model, ReadingKind, Type, VarId};
use crate::syntax::{Diagnostic, Span};

/// A `DEFINE` that the atoms may rest on.
pub struct Defined {
    pub expr: ExprId,
    pub kind: Kind,
    /// The wanted names in it.
    pub reads: Vec<usize>,
}

#[derive(Default)]
pub struct Uses {
    /// The subexpressions of the atoms, children first.
    pub(super) exprs: Vec<ExprId>,
    /// One for each of `variables`, and then one for each of `defines`.
    pub wanted: Vec<Wanted>,
    pub variables: Vec<VarId>,
    pub(super) defines: Vec<Defined>,
    /// What stands in quotes.
    pub texts: Vec<String>,
    /// The wanted name that each variable's expression is.
    places: FxHashMap<ExprId, usize>,
    /// The two sides of each equality, where they are wanted names.
    compared: Vec<[Option<usize>; 2]>,
    /// Each two names whose values may be compared, in both orders. The second is bare, so it may mean a symbol.
    pub(super) pairs: Vec<(usize, usize)>,
}

impl Uses {
    /// Each atom comes with the place of its spec.
    pub fn new(model: &Model, atoms: &[(ExprId, Span)]) -> Result<Uses, Diagnostic> {
        let own = model.exprs.below(atoms.iter().map(|&(atom, _)| atom));
        let name = |id: &ExprId| {
            if let Expr::Var(variable) = model.exprs[*id] { Some(&model.variable(variable).name) } else { None }
        };
        let names: FxHashSet<_> = own.iter().filter_map(name).collect();
        let is_read = |id: &ExprId| name(id).map_or_else(|| refusal(model, *id).is_none(), |name| names.contains(name));
        let defines =
            model.defines.iter().filter(|define| model.exprs.below([define.expr]).iter().all(is_read)).collect_vec();
        let exprs = model.exprs.below(own.iter().copied().chain(defines.iter().map(|define| define.expr)));
        let is_name =
            |variable: VarId| matches!(model.readings[variable.index()].kind, ReadingKind::Name | ReadingKind::Column);
        let mut uses = Uses::default();
        let mut places = FxHashMap::<ExprId, usize>::default();
        let mut equalities = Vec::new();
        for &id in &exprs {
            if let Some((message, note)) = refusal(model, id) {
                let spec = atoms.iter().find(|(atom, _)| model.exprs.below([*atom]).contains(&id));
                return Err(Diagnostic::error(spec.map(|&(_, span)| span), message).with_note(note));
            }
            let place = |operand: &ExprId| places.get(operand).copied();
            if let Some(own) = asked_for_sign(model, id).as_ref().and_then(place) {
                uses.wanted[own].may_be_negative = true;
            }
            match model.exprs[id] {
                Expr::Var(variable) if is_name(variable) => {
                    places.insert(id, uses.wanted.len());
                    uses.wanted.push(wanted(model, variable));
                    uses.variables.push(variable);
                }
                Expr::Var(variable) => uses.texts.push(model.variable(variable).name.clone()),
                Expr::Equal(a, b) => {
                    uses.compared.push([place(&a), place(&b)]);
                    equalities.extend(outcomes(model, a).into_iter().cartesian_product(outcomes(model, b)));
                    // Beside a number or a string, a name can only be a column.
                    for (own, other) in [(a, b), (b, a)] {
                        if let (Some(own), None) = (place(&own), place(&other))
                            && !matches!(model.exprs[other], Expr::Case { .. })
                        {
                            uses.wanted[own].need = Need::Column;
                        }
                    }
                }
                Expr::Less(a, b) | Expr::Arithmetic(_, a, b) => {
                    for own in [a, b].iter().filter_map(place) {
                        (uses.wanted[own].kind, uses.wanted[own].need) = (Kind::Number, Need::Column);
                    }
                }
                _ => {}
            }
        }
        uses.note_equalities(model, &places, &equalities);
        uses.places = places;
        for define in defines {
            let kind = if model.exprs.type_of(define.expr) == Type::Bool { Kind::Boolean } else { Kind::Any };
            uses.defines.push(Defined { expr: define.expr, kind, reads: uses.read_by(model, [define.expr]) });
            uses.wanted.push(Wanted { need: Need::Optional, ..Wanted::column(&define.name, Kind::Any) });
        }
        Ok(Uses { exprs, ..uses })
    }

    /// The wanted names in some of the expressions.
    pub fn read_by(&self, model: &Model, exprs: impl IntoIterator<Item = ExprId>) -> Vec<usize> {
        model.exprs.below(exprs).iter().filter_map(|id| self.places.get(id).copied()).collect()
    }

    /// A column that is compared with a number has numbers, unless it may be compared with a word too.
    fn note_equalities(&mut self, model: &Model, places: &FxHashMap<ExprId, usize>, equalities: &[(ExprId, ExprId)]) {
        let (mut with_number, mut with_word) = (Vec::new(), FxHashSet::default());
        for (own, other) in equalities.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).unique() {
            let Some(&own) = places.get(&own) else { continue };
            let reading =
                if let Expr::Var(id) = model.exprs[other] { Some(model.readings[id.index()].kind) } else { None };
            if let (Some(&name), Some(ReadingKind::Name)) = (places.get(&other), reading) {
                self.pairs.push((own, name));
            }
            match (places.get(&other), reading, model.exprs.type_of(other)) {
                (Some(&name), ..) => with_word.extend((self.wanted[name].need != Need::Column).then_some(own)),
                (_, None | Some(ReadingKind::Decimal), Type::Int { .. }) => with_number.push(own),
                _ => with_word.extend([own]),
            }
        }
        for own in with_number.into_iter().filter(|own| !with_word.contains(own)) {
            if self.wanted[own].kind == Kind::Any {
                self.wanted[own].kind = Kind::Number;
            }
        }
    }

    pub fn span(&self, model: &Model, wanted: usize) -> Option<Span> {
        self.variables.get(wanted).map(|&variable| span(model, variable))
    }

    /// Names without a column that are compared only with others of their kind, so that one of them is misspelt.
    pub fn stranded(&self, columns: &[Option<String>]) -> Vec<usize> {
        let is_symbol = |side: &Option<usize>| side.is_some_and(|wanted| columns[wanted].is_none());
        let (idle, real): (Vec<_>, Vec<_>) = self.compared.iter().partition(|sides| sides.iter().all(is_symbol));
        let names =
            |pairs: Vec<&[Option<usize>; 2]>| pairs.into_iter().flatten().flatten().copied().unique().collect_vec();
        let real: FxHashSet<_> = names(real).into_iter().collect();
        names(idle).into_iter().filter(|wanted| !real.contains(wanted)).collect()
    }
}

/// Why a log cannot give an expression its value, and what to write in its place.
fn refusal(model: &Model, id: ExprId) -> Option<(&'static str, &'static str)> {
    match model.exprs[id] {
        Expr::Less(a, _) | Expr::Arithmetic(_, a, _) if !matches!(model.exprs.type_of(a), Type::Word(_)) => None,
        Expr::Var(_)
        | Expr::Const(_)
        | Expr::Not(_)
        | Expr::And(_)
        | Expr::Or(_)
        | Expr::Equal(..)
        | Expr::Case { .. } => None,
        Expr::Next(_) => {
            Some(("`next` cannot be read from a log", "compare two steps with `X` in LTL, or with `right_next` in DHS"))
        }
        _ => Some(("the columns of a log are numbers, not words", "one bit of a signal is written `bus[3]`")),
    }
}

/// The expression, or for a `case` those whose value it may take.
fn outcomes(model: &Model, id: ExprId) -> Vec<ExprId> {
    let (mut pending, mut seen, mut found) = (vec![id], FxHashSet::default(), Vec::new());
    while let Some(id) = pending.pop() {
        match &model.exprs[id] {
            _ if !seen.insert(id) => {}
            Expr::Case { branches, otherwise } => {
                pending.extend(branches.iter().map(|&(_, then)| then).chain([*otherwise]))
            }
            _ => found.push(id),
        }
    }
    found
}

/// The side of a comparison that all numbers from 0 up would answer alike, as `n` in `n >= 0` and `n = -1`.
fn asked_for_sign(model: &Model, comparison: ExprId) -> Option<ExprId> {
    let is_below = |id, limit| model.exprs.as_integer(id).is_some_and(|number| number < limit);
    match model.exprs[comparison] {
        Expr::Less(own, other) if is_below(other, 1) => Some(own),
        Expr::Less(other, own) | Expr::Equal(own, other) if is_below(other, 0) => Some(own),
        _ => None,
    }
}

fn span(model: &Model, variable: VarId) -> Span {
    model.readings[variable.index()].span
}

fn wanted(model: &Model, id: VarId) -> Wanted {
    let (variable, is_bare) = (model.variable(id), model.readings[id.index()].kind == ReadingKind::Name);
    let is_free = variable.domain == Domain::Range { low: i64::MIN, high: i64::MAX };
    Wanted {
        name: variable.name.clone(),
        kind: if variable.domain == Domain::Bool { Kind::Boolean } else { Kind::Any },
        may_be_negative: false,
        need: if is_bare && is_free && !variable.name.contains(['.', '[']) {
            Need::ColumnOrSymbol
        } else {
            Need::Column
        },
    }
}
