//! Comparisons and copies between two numbers, such as a timer and a preset that is frozen or rarely loaded.
//!
//! Each such comparison is replaced by a new Boolean input, which the zone then decides from the difference.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::model::{Arithmetic, Condition, Domain, Expr, ExprId, Model, Type, VarId, Variable};
use crate::symbolic::register::{number_of, values_of};
use crate::symbolic::slice::Cone;
use crate::zone::{MAX_VALUE, Span};

/// A comparison that holds iff `plus - minus` lies in one of some spans.
#[derive(Clone)]
pub struct Link {
    pub comparison: ExprId,
    pub plus: VarId,
    pub minus: VarId,
    /// `plus` is read in the next state.
    pub reads_next: bool,
    pub holds_in: Vec<Span>,
}

/// A variable, now or next, plus a constant.
#[derive(Clone, Copy)]
struct Offset {
    variable: VarId,
    is_next: bool,
    constant: i64,
    /// The sum is one of words, and so is right only modulo their number.
    wraps: bool,
}

fn offset(model: &Model, id: ExprId) -> Option<Offset> {
    let constant = |id| number_of(model.exprs.as_constant(id)?);
    let sum = |id, amount: i64| {
        let inner = offset(model, id)?;
        let constant = inner.constant.checked_add(amount).filter(|sum| sum.unsigned_abs() <= MAX_VALUE as u64)?;
        Some(Offset { constant, wraps: matches!(model.exprs.type_of(id), Type::Word(_)), ..inner })
    };
    crate::budget::deep(|| match model.exprs[id] {
        Expr::Var(variable) => Some(Offset { variable, is_next: false, constant: 0, wraps: false }),
        Expr::Next(variable) => Some(Offset { variable, is_next: true, constant: 0, wraps: false }),
        Expr::Arithmetic(Arithmetic::Add, a, b) => {
            constant(b).map_or_else(|| sum(b, constant(a)?), |amount| sum(a, amount))
        }
        Expr::Arithmetic(Arithmetic::Subtract, a, b) => sum(a, constant(b)?.checked_neg()?),
        Expr::Convert(a) => {
            let (Type::Word(from), inner) = (model.exprs.type_of(a), offset(model, a)?) else { return None };
            let is_exact = match model.exprs.type_of(id) {
                Type::Word(to) => to.bounds().0 <= from.bounds().0 && from.bounds().1 <= to.bounds().1,
                _ => true,
            };
            (is_exact && !inner.wraps).then_some(inner)
        }
        _ => None,
    })
}

fn link(model: &Model, comparison: ExprId) -> Option<Link> {
    let (Expr::Equal(left, right) | Expr::Less(left, right)) = model.exprs[comparison] else { return None };
    let (a, b) = (offset(model, left)?, offset(model, right)?);
    let gap = b.constant - a.constant;
    let mut holds_in = match (&model.exprs[comparison], model.exprs.type_of(left)) {
        (Expr::Less(..), _) if a.wraps || b.wraps => return None,
        (Expr::Less(..), _) => vec![Span { high: gap - 1, ..Span::ALL }],
        (_, Type::Word(word)) if a.wraps || b.wraps => {
            let modulus = values_of(&Domain::Word(word))?.size() as i64;
            vec![Span::only(gap.rem_euclid(modulus)), Span::only(gap.rem_euclid(modulus) - modulus)]
        }
        _ => vec![Span::only(gap)],
    };
    let is_swapped = (b.is_next, b.variable) > (a.is_next, a.variable);
    let (plus, minus) = if is_swapped { (b, a) } else { (a, b) };
    holds_in.iter_mut().filter(|_| is_swapped).for_each(|span| *span = span.negated());
    (plus.variable != minus.variable && !minus.is_next).then_some(Link {
        comparison,
        plus: plus.variable,
        minus: minus.variable,
        reads_next: plus.is_next,
        holds_in,
    })
}

/// Whether a condition is one of the cone's.
fn belongs_to(cone: &Cone) -> impl Fn(&Condition) -> bool + use<> {
    let inside = cone.variables().collect_vec();
    move |condition| condition.assigns.is_none_or(|variable| inside.binary_search(&variable).is_ok())
}

/// The links of a cone, and of `roots`, that join a counter to another number of at least `least` values.
pub fn links(model: &Model, cone: &Cone, roots: &[ExprId], counters: &[VarId], least: u64) -> Vec<Link> {
    let is_inside = belongs_to(cone);
    let conditions = model.init.iter().chain(&model.trans).filter(|condition| is_inside(condition));
    let fairness =
        model.justice.iter().copied().chain(model.compassion.iter().flat_map(|&(asked, granted)| [asked, granted]));
    let exprs =
        model.exprs.below(conditions.map(|condition| condition.expr).chain(fairness).chain(roots.iter().copied()));
    let is_number = |id| {
        let Variable { domain, is_input, .. } = model.variable(id);
        !is_input && values_of(domain).is_some_and(|values| values.size() >= least)
    };
    let mut links = exprs.into_iter().filter_map(|id| link(model, id)).collect_vec();
    links.retain(|link| {
        is_number(link.plus)
            && is_number(link.minus)
            && (counters.contains(&link.plus) || counters.contains(&link.minus))
    });
    // A step changes the targets of copies before their sources, so nothing can be both.
    let sources = links.iter().filter(|link| link.reads_next).map(|link| link.minus).collect_vec();
    links.retain(|link| !(link.reads_next && sources.contains(&link.plus)));
    links
}

/// The model and the cone with an input for each link, after the variables. They take the links' place in the
/// cone's conditions, in fairness, and in `roots` and the atoms among them.
pub fn with_inputs(model: &Model, cone: &Cone, roots: &mut [ExprId], links: &[Link]) -> (Model, Cone) {
    let mut changed = model.clone();
    let mut images = FxHashMap::default();
    for link in links {
        let input = Expr::Var(VarId(changed.variables.len() as u32));
        changed.variables.push(Variable { name: String::new(), domain: Domain::Bool, is_input: true });
        images.insert(link.comparison, changed.exprs.add(input, Type::Bool));
    }
    let atoms = changed.atoms.iter_mut().map(|atom| &mut atom.expr).filter(|expr| roots.contains(expr)).collect_vec();
    let is_inside = belongs_to(cone);
    let conditions = changed.init.iter_mut().chain(&mut changed.trans).filter(|condition| is_inside(condition));
    let compassion = changed.compassion.iter_mut().flat_map(|(asked, granted)| [asked, granted]);
    let places = conditions.map(|condition| &mut condition.expr).chain(&mut changed.justice).chain(compassion);
    let places = places.chain(atoms).chain(roots).collect_vec();
    for id in model.exprs.below(places.iter().map(|place| **place)) {
        if !images.contains_key(&id) {
            let image =
                changed.exprs.add(with_children(&model.exprs[id], |child| images[&child]), model.exprs.type_of(id));
            images.insert(id, image);
        }
    }
    places.into_iter().for_each(|place| *place = images[place]);
    let inside = cone.variables().chain(changed.variable_ids().skip(model.variables.len())).collect_vec();
    let readings =
        inside.iter().map(|&id| changed.exprs.add(Expr::Var(id), changed.variables[id.index()].domain.value_type()));
    let readings = readings.collect_vec();
    let cone = Cone::of(&changed, readings);
    (changed, cone)
}

fn with_children(expr: &Expr, image: impl Fn(ExprId) -> ExprId) -> Expr {
    let mut expr = expr.clone();
    let children = match &mut expr {
        Expr::Const(_) | Expr::Var(_) | Expr::Next(_) => Vec::new(),
        Expr::Not(a) | Expr::Convert(a) => vec![a],
        Expr::And(all) | Expr::Or(all) => all.iter_mut().collect(),
        Expr::Equal(a, b) | Expr::Less(a, b) | Expr::Concat(a, b) => vec![a, b],
        Expr::Arithmetic(_, a, b) | Expr::Bitwise(_, a, b) | Expr::Shift(_, a, b) => vec![a, b],
        Expr::Case { branches, otherwise } => {
            branches.iter_mut().flat_map(|(a, b)| [a, b]).chain([otherwise]).collect()
        }
    };
    children.into_iter().for_each(|child| *child = image(*child));
    expr
}
