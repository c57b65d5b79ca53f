//! The paper's translations between its logics, and their compositions.
//!
//! ```text
//! LTL -> DHS <- SCHL1        LTL, simple DHS(A B Bbar) -> CHL1 -> monotonic normal form
//! CHL1, simple DHS -> SCHL1 -> CHL2
//! ```

mod dhs_to_hybrid;
mod fold;
mod hybrid_to_dhs;
mod ltl;
mod normal_form;
mod swaps;

use super::features::{DhsFeatures, HybridFeatures};
use super::full::remove_sums;
use super::{Dhs, Formula, Hybrid, Rooted, remove_bounded_constraints, undecidable_constraints};
use crate::budget::{Budget, Stop, StopCode};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// With sum constraints where a bound of a hybrid formula reaches across its variable.
    Dhs,
    /// CHL1.
    Chl,
    /// SCHL1, with swaps and no other binder.
    Schl,
    Chl2,
    /// The monotonic normal form of monotonic CHL1.
    Mnf,
}

/// An equivalent formula of the target logic, over the same atoms.
/// Stops with `Unsupported` if no construction leads there, and with `Limit` if the result would be too large.
pub fn translate(formula: &Formula, target: Target, budget: &Budget) -> Result<Formula, Stop> {
    let hybrid = match (formula, target) {
        (Formula::Dhs(_), Target::Dhs) => return Ok(formula.clone()),
        (Formula::Ltl(formula), Target::Dhs) => return ltl::to_dhs(formula, budget).map(Formula::Dhs),
        (Formula::Hybrid(formula), Target::Dhs) => {
            return hybrid_to_dhs::translate(&one_variable(formula, target, budget)?, budget).map(Formula::Dhs);
        }
        (Formula::Hybrid(hybrid), Target::Chl2) if is_chl2(hybrid) => return Ok(formula.clone()),
        (_, Target::Mnf) => return monotonic_normal_form(formula, budget).map(Formula::Hybrid),
        _ => to_one_variable(formula, target, budget)?,
    };
    Ok(Formula::Hybrid(match target {
        Target::Schl => swaps::binders_to_swaps(&hybrid, budget)?,
        Target::Chl2 => swaps::swaps_to_binders(&hybrid, budget)?,
        _ => hybrid,
    }))
}

/// An equivalent CHL1 formula with negation on atoms and the variable only, `&` and `|` as its other
/// connectives, and no bound but `<= c` with c at least 1. It stops as [`translate`] does.
pub fn monotonic_normal_form(formula: &Formula, budget: &Budget) -> Result<Rooted<Hybrid>, Stop> {
    normal_form::translate(&to_one_variable(formula, Target::Mnf, budget)?, budget)
}

fn is_chl2(formula: &Rooted<Hybrid>) -> bool {
    let features = HybridFeatures::of(formula);
    features.variables <= 2 && !features.swap
}

fn refusal(culprit: &str, target: Target) -> Stop {
    let reach = match target {
        Target::Dhs => "the translation to DHS takes LTL and hybrid formulas with one variable",
        Target::Chl => "the translation to CHL1 takes LTL and simple DHS over A, L, B and Bbar",
        Target::Schl | Target::Chl2 => "the translations to SCHL1 and CHL2 take LTL, CHL1, SCHL1 and simple DHS",
        Target::Mnf => "the normal form is for LTL, monotonic CHL1 and monotonic simple DHS over A, L, B and Bbar",
    };
    Stop::new(StopCode::Unsupported, format!("the formula uses {culprit}, and {reach}"))
}

const EQUALITY: &str = "an `=` constraint on a modality";

/// The formula over one variable, with a swap only if the target allows it.
fn to_one_variable(formula: &Formula, target: Target, budget: &Budget) -> Result<Rooted<Hybrid>, Stop> {
    match formula {
        Formula::Dhs(formula) => dhs_to_hybrid::translate(&simple(formula, target, budget)?, budget),
        Formula::Hybrid(formula) => one_variable(formula, target, budget),
        Formula::Ltl(formula) => ltl::to_hybrid(formula, budget),
    }
}

fn simple(formula: &Rooted<Dhs>, target: Target, budget: &Budget) -> Result<Rooted<Dhs>, Stop> {
    let formula = remove_bounded_constraints(formula, budget)?;
    let features = DhsFeatures::of(&formula);
    let culprit = match (undecidable_constraints(&formula).first(), target) {
        (Some(constraint), _) => Some(format!("the undecidable constraint `{}`", constraint.modality)),
        (None, Target::Mnf) if features.equality => Some(EQUALITY.into()),
        (None, Target::Chl | Target::Mnf) => features.beyond_chl1(),
        (None, _) => features.beyond_hybrid(),
    };
    match culprit {
        Some(culprit) => Err(refusal(&culprit, target)),
        None => remove_sums(&formula, budget),
    }
}

fn one_variable(formula: &Rooted<Hybrid>, target: Target, budget: &Budget) -> Result<Rooted<Hybrid>, Stop> {
    let features = HybridFeatures::of(formula);
    match target {
        _ if features.variables > 1 => Err(refusal(&format!("{} position variables", features.variables), target)),
        Target::Chl | Target::Mnf if features.swap => Err(refusal("swap", target)),
        Target::Mnf if features.equality => Err(refusal(EQUALITY, target)),
        _ => swaps::with_one_name(formula, budget),
    }
}
