//! Damaged models and formulas are loaded or refused, and never cause a panic.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::crosscheck::runner::for_all;
use crate::elaborate::testing::try_load;
use crate::model::{SmvText, Valuation};
use crate::syntax::SpecKind;

/// Tokens stand apart, so that they can be moved one by one.
const MODEL: &str = "MODULE main DEFINE N := 2 ; t := [ 1 , 2 ] ; d := { 1 , N } union 2 .. 3 ;
    VAR x : 0 .. 3 ; e : { on , 1 } ; w : signed word [ 3 ] ; a : array 0 .. 1 of boolean ;
    c : array i in 1 .. N of process cell ( i , x ) ; IVAR k : boolean ; FROZENVAR f : boolean ;
    ASSIGN init ( x ) := d ; next ( e ) := case k : on ; a [ x mod 2 ] : t [ 0 ] ; esac ; next ( a ) := a ;
    INVAR resize ( w , 2 ) :: w [ 1 : 0 ] != 0ud4_3 << x TRANS next ( w ) / w > - w | count ( f , k ) = abs ( x )
    FORMULA g ( p , n ) := <B> { >= - n } p & dur ( p ) in 1 .. n ;
    DHSSPEC NAME s := forall j in { c [ 1 ] , c [ N ] } : always ( g ( j . v , pow ( 2 , N ) ) -> len < 3 ) ;
    CHLSPEC bind y . F { < 2 } ( y & e in 0 .. 1 ) LTLSPEC G [ 0 , 2 ] f U Y running SPEC A [ f U EX f ]
    MODULE cell ( id , shared ) VAR v : boolean ; ASSIGN next ( shared ) := v ? id : 0 ; COMPASSION ( v , running )";

const FORMULA: &str =
    "forall i in 1 .. 2 : [A] ( chop ( t [ i ] , ! p . q ) -> ⟨Ē⟩ { sum ≤ 2 } len != 2 | bind x . G x U q )";

const STRANGERS: &[&str] = &[
    "",
    "self",
    "TRUE",
    "0",
    "9223372036854775807",
    "-9223372036854775807",
    "0sd1_1",
    "0b_",
    "\"",
    "é",
    "\u{304}",
    "/--",
    "--",
    "main",
    "ISA cell",
    "IN c [ 1 ]",
    "PSLSPEC",
    "CONSTANTS",
    "toint",
    "min",
    "extend",
    "uwconst",
    "point",
    "true",
    "{ }",
    "+oo",
    "in",
    "*",
];

/// The text with a few tokens replaced, inserted or joined to the next.
fn mutants(text: &'static str) -> impl Strategy<Value = String> {
    let tokens: Vec<&str> = text.split_whitespace().collect();
    let is_operand = |token: &&str| token.chars().all(|letter| letter.is_lowercase() || letter.is_numeric());
    let operands: Vec<usize> =
        (0..tokens.len()).filter(|&at| tokens[at].len() < 3 && is_operand(&tokens[at])).collect();
    let token = prop_oneof![select(tokens.clone()), select(STRANGERS)];
    vec((any::<Index>(), any::<Index>(), token, 0..8), 1..3).prop_map(move |edits| {
        let mut mutant: Vec<String> = tokens.iter().map(|token| format!("{token} ")).collect();
        for (place, other, token, kind) in edits {
            match kind {
                0 => mutant[place.index(tokens.len())] = format!("{token} "),
                1 => mutant[place.index(tokens.len())].push_str(token),
                // Swapping operands keeps the syntax, and so reaches the later stages.
                2 | 3 => mutant[*place.get(&operands)] = format!("{token} "),
                _ => mutant[*place.get(&operands)] = format!("{} ", tokens[*other.get(&operands)]),
            }
        }
        mutant.concat()
    })
}

/// Whether it loads. If it does, so must its flat text.
fn exercise(model: Option<&str>, kind: SpecKind, formulas: &[&str]) -> Result<bool, TestCaseError> {
    let (sources, loaded) = match try_load(model, kind, formulas, &[]) {
        Ok(loaded) => loaded,
        Err(errors) => {
            prop_assert!(errors.starts_with("error: ") && errors.contains("-->"), "{errors}");
            return Ok(false);
        }
    };
    let hazards = loaded.model.hazards.iter().map(|hazard| loaded.model.hazard_error(hazard, &Valuation::default()));
    for remark in hazards.chain(loaded.warnings) {
        prop_assert!(remark.render(&sources, true).contains("-->"));
    }
    if model.is_some() {
        let flat = try_load(Some(&SmvText::new(&loaded.model).module(&[])), kind, &[], &[]);
        prop_assert!(flat.is_ok(), "{}", flat.unwrap_err());
    }
    Ok(true)
}

#[test]
fn mutated_models_never_panic() {
    assert!(exercise(Some(MODEL), SpecKind::Dhs, &[]).unwrap());
    let loaded = Cell::new(0);
    for_all(2_000, mutants(MODEL), |text| {
        loaded.set(loaded.get() + u32::from(exercise(Some(&text), SpecKind::Dhs, &[])?));
        Ok(())
    });
    assert!(loaded.get() >= 20, "only {} mutants load", loaded.get());
}

#[test]
fn mutated_formulas_never_panic() {
    let kinds = select(&[SpecKind::Dhs, SpecKind::Chl, SpecKind::Ltl][..]);
    for_all(2_000, (mutants(FORMULA), kinds), |(text, kind)| exercise(None, kind, &[&text]).map(drop));
}

#[test]
fn arbitrary_text_never_panics() {
    for_all(500, vec(any::<char>(), 0..20), |characters| {
        let text: String = characters.into_iter().filter(|&character| character != '\0').collect();
        exercise(Some(&format!("MODULE main INIT {text}")), SpecKind::Dhs, &[&text]).map(drop)
    });
}
