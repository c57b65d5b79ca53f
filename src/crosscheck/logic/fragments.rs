//! The fragment of a formula, and whether the engines that it names take the formula.

use proptest::prelude::*;

use crate::budget::Budget;
use crate::crosscheck::fixture::Fixture;
use crate::crosscheck::formulas::{DECIDABLE, Grammar, RELATIONS};
use crate::crosscheck::runner::for_both_verdicts;
use crate::logic::monotonic_normal_form;
use crate::syntax::SpecKind::{Chl, Dhs, Ltl};

#[test]
fn the_smallest_fragment_is_named() {
    for (logic, formula, name, complexity, engines) in [
        (Dhs, "always(point & p -> <L> right(q))", "HS(A B)", "EXPSPACE-complete", 2),
        (Dhs, "always(p -> len = 4)", "monotonic simple DHS(A B Bbar)", "EXPSPACE-complete", 2),
        (Dhs, "<O> p", "HS", "decidable, EXPSPACE-hard", 1),
        (Dhs, "<Bbar>{= 2} p", "simple DHS(A B Bbar)", "decidable, EXPSPACE-hard", 1),
        (Dhs, "<A><E>{<= -2} p", "monotonic simple DHS(A B E)", "decidable, 2EXPSPACE-hard", 1),
        (Dhs, "always(maximal(p) -> len <= 3)", "simple DHS", "decidable, 2EXPSPACE-hard", 2),
        (Dhs, "<L>{sum = 5} p", "HS with sum constraints", "decidable", 1),
        (Dhs, "always(len <= 9 -> dur(p) <= 3)", "simple DHS with dur", "not given by the paper", 2),
        (Dhs, "always(<O>{<= 0} p)", "DHS_O", "undecidable, Σ¹₁-hard", 0),
        (Dhs, "always(len <= 2 -> <A>{<= 0} p)", "DHS", "undecidable, Σ¹₁-hard", 2),
        (Chl, "(G bind u. F P u) & G bind v. F P v", "HL1", "EXPSPACE-complete", 2),
        (Chl, "G{> 3} p", "monotonic CHL1", "EXPSPACE-complete", 2),
        (Chl, "G{= 3} p", "CHL1", "decidable", 1),
        (Chl, "F swap u. p", "SHL1", "decidable", 1),
        (Chl, "bind u. F{< 3} bind v. P (u & F v)", "CHL2", "decidable, non-elementary", 1),
        (Chl, "bind u. F bind v. F bind w. P (u & F (v & F w))", "HL", "decidable", 1),
        (Ltl, "p U q", "LTL", "not given by the paper", 2),
    ] {
        let fragment = Fixture::free(logic, formula).formula.fragment();
        assert_eq!((&fragment.name[..], fragment.complexity), (name, complexity), "{formula}");
        assert_eq!((fragment.symbolic, fragment.explicit), (engines >= 1, engines == 2), "{formula}");
    }
}

#[test]
fn the_explicit_engine_is_named_iff_there_is_a_normal_form() {
    let formulas = Grammar { depth: 1, differences: RELATIONS, ..DECIDABLE }.of_any_logic();
    for_both_verdicts(200, formulas, |(logic, formula)| {
        let formula = Fixture::free(logic, &formula).formula;
        let is_taken = monotonic_normal_form(&formula, &Budget::default()).is_ok();
        prop_assert_eq!(formula.fragment().explicit, is_taken);
        Ok(Some(is_taken))
    });
}
