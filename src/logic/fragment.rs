//! The smallest named fragment that contains a formula, with what the paper proves or cites about it.

use itertools::Itertools;

use super::features::{DhsFeatures, HybridFeatures};
use super::{Dhs, Formula, Hybrid, Relation, Rooted, remove_bounded_constraints};
use crate::budget::Budget;

const EXPSPACE: &str = "EXPSPACE-complete";
const DECIDABLE: &str = "decidable";
const TWO_EXPSPACE_HARD: &str = "decidable, 2EXPSPACE-hard";
const UNDECIDABLE: &str = "undecidable, Σ¹₁-hard";
const NOT_TREATED: &str = "not given by the paper";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fragment {
    /// Such as `monotonic simple DHS(A B Bbar)`.
    pub name: String,
    /// Of model checking and satisfiability, by the paper. Such as `EXPSPACE-complete`.
    pub complexity: &'static str,
    /// Whether each engine decides the formula, once `remove_bounded_constraints` has been applied.
    pub symbolic: bool,
    pub explicit: bool,
}

impl Formula {
    pub fn fragment(&self) -> Fragment {
        match self {
            Formula::Dhs(formula) => of_dhs(formula),
            Formula::Hybrid(formula) => of_hybrid(formula),
            Formula::Ltl(_) => Fragment { name: "LTL".into(), complexity: NOT_TREATED, symbolic: true, explicit: true },
        }
    }
}

fn of_dhs(formula: &Rooted<Dhs>) -> Fragment {
    let (name, complexity) = name_dhs(&DhsFeatures::of(formula));
    // The size limit bounds this work, so it needs no deadline.
    let rewritten = remove_bounded_constraints(formula, &Budget::default());
    let features = DhsFeatures::of(rewritten.as_ref().unwrap_or(formula));
    let symbolic = features.undecidable().is_empty();
    let explicit = symbolic && !features.equality && features.beyond_chl1().is_none();
    Fragment { name, complexity, symbolic, explicit }
}

fn name_dhs(features: &DhsFeatures) -> (String, &'static str) {
    use Relation::{A, B, Bbar, E, L};
    let over =
        |allowed: &[Relation]| features.relations.union(&features.derived_relations).all(|r| allowed.contains(r));
    let plain = features.constrained.is_empty();
    let extras = [
        (features.sum, "sum constraints"),
        (features.dur, "dur"),
        (features.chop, "chop"),
        (features.linear, "linear comparisons"),
    ];
    let extras = extras.iter().filter_map(|&(used, name)| used.then_some(name)).join(" and ");
    let (name, complexity) = match features.undecidable()[..] {
        [only] if features.constrained.len() == 1 && extras.is_empty() => {
            return (format!("DHS_{only:?}"), UNDECIDABLE);
        }
        [_, ..] => ("DHS", UNDECIDABLE),
        [] if plain && features.sum && !features.dur && !features.chop && !features.linear => ("HS", DECIDABLE),
        [] if !extras.is_empty() => (if plain { "HS" } else { "simple DHS" }, NOT_TREATED),
        [] if plain && over(&[A, L, B]) => ("HS(A B)", EXPSPACE),
        [] if !features.equality && over(&[A, L, B, Bbar]) => ("monotonic simple DHS(A B Bbar)", EXPSPACE),
        [] if plain => ("HS", "decidable, EXPSPACE-hard"),
        [] if over(&[A, L, B, Bbar]) => ("simple DHS(A B Bbar)", "decidable, EXPSPACE-hard"),
        [] if !features.equality && over(&[A, L, B, E]) => ("monotonic simple DHS(A B E)", TWO_EXPSPACE_HARD),
        [] => ("simple DHS", TWO_EXPSPACE_HARD),
    };
    (if extras.is_empty() { name.into() } else { format!("{name} with {extras}") }, complexity)
}

fn of_hybrid(formula: &Rooted<Hybrid>) -> Fragment {
    let HybridFeatures { variables, swap, constrained, equality } = HybridFeatures::of(formula);
    let explicit = variables == 1 && !swap && !equality;
    let monotonic = if explicit && constrained { "monotonic " } else { "" };
    let family = format!("{}{}HL", if swap { "S" } else { "" }, if constrained { "C" } else { "" });
    let width = if variables <= 2 { variables.to_string() } else { String::new() };
    let complexity = match (variables, swap) {
        _ if explicit => EXPSPACE,
        (1, _) | (3.., false) => DECIDABLE,
        (2, false) => "decidable, non-elementary",
        _ => NOT_TREATED,
    };
    Fragment { name: format!("{monotonic}{family}{width}"), complexity, symbolic: true, explicit }
}
