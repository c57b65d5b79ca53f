//! Bad input is refused with its place, its cause and the likely fix.

use super::{assert_refused, main_with};
use crate::elaborate::testing::try_load;
use crate::syntax::SpecKind;

const DECLARED: &str = "VAR req : boolean; ack : boolean; n : 0..3; state : {idle, busy}; w : word[2];
    a : array 0..2 of boolean; IVAR key : boolean; FROZENVAR k : 0..1;\n";

#[track_caller]
fn assert_all_refused(cases: &[(&str, &str)]) {
    for (sections, part) in cases {
        assert_refused(&format!("{DECLARED}{sections}"), &[part]);
    }
}

#[test]
fn syntax_errors_are_in_the_users_terms() {
    assert_all_refused(&[
        ("VAR x : boolean\ny : boolean;", "a `;` is missing after `boolean`"),
        ("ASSIGN n := case req : 1; TRUE : 2 esac;", "a `;` is missing after `2`"),
        ("ASSIGN n := case req : 1; TRUE : 2; ack := req;", "ends with `esac;`"),
        ("ASSIGN n = 1;", "uses `:=`"),
        ("INIT (req & (ack)", "`(` at line 4, column 6 is still open"),
        ("INIT req && ack", "in place of `&&`, write `&`"),
        ("INIT n == 1", "in place of `==`, write `=`"),
        ("INIT n % 2 = 1", "write `mod`"),
        ("INIT req and ack", "the operators `&`, `|` and `!`"),
        ("INIT req &", "expected an expression after `&`"),
        ("VAR x : ;", "expected a type"),
        ("VAR x : bool;", "is `boolean`"),
        ("DHSSPEC safe := req", "`DHSSPEC NAME safe := ...`"),
        ("LTLSPEC NAME safe : G req", "`LTLSPEC NAME safe := ...`"),
        ("VAR count : 0..1;", "`count` is a reserved word"),
        ("VAR x : {A, B};", "`A` is a reserved word"),
        ("INIT req ASIGN n := 1;", "the section keyword `ASSIGN`"),
        ("INVAR G req", "can stand only in a specification"),
        ("LTLSPEC GF req", "write `G F`"),
        ("LTLSPEC G [0..3] req", "`F [0,3] p`"),
        ("LTLSPEC F<=3 req", "`F [0,3] p`"),
        ("LTLSPEC [] req", "`G` in LTL"),
        ("DHSSPEC <Bar> req", "the modalities are"),
        ("DHSSPEC <B>{3} req", "a comparison, as in `{<= 3}`"),
        ("DHSSPEC forall i : req", "`forall i in 1..N : ...`"),
        ("/-- open", "never closed"),
        ("#define N 3", "preprocessor"),
        ("# 7 \"model.smv\"\nINIT req # 1 & ack", "model.smv:5:10"),
        ("VAR x : {INIT, RUN};", "`INIT` is a reserved word"),
        ("VAR FORMULA : boolean;", "`FORMULA` is a reserved word"),
        ("ASSIGN init(state) := INIT;", "`INIT` is a reserved word"),
        ("INIT \"req & ack", "not closed on its line"),
        ("INIT \u{430}ck", "(U+0430)"),
        ("INIT \x1b[1mreq", "colour code"),
        ("INIT req — why", "`--` to start a comment"),
    ]);
}

#[test]
fn what_only_nuxmv_has_is_refused_by_name() {
    for text in [
        "VAR x : integer;",
        "VAR x : real;",
        "VAR x : clock;",
        "INIT n < 1.5",
        "FUN f : 0..1 -> 0..1;",
        "VAR m : array word[2] of boolean;",
        "INIT floor(n) = 1",
        "@TIME_DOMAIN continuous",
    ] {
        assert_all_refused(&[(text, "nuXmv")]);
    }
}

#[test]
fn names_get_a_suggestion() {
    assert_all_refused(&[
        ("INIT staet = idle", "did you mean `state`?"),
        ("INIT state = bussy", "did you mean `busy`?"),
        ("INIT req = true", "did you mean `TRUE`?"),
        ("INIT req->ack", "write `req -> ...`, with a space"),
        ("INIT n-1 = 0", "write `n - 1`"),
        ("VAR c : cel; MODULE cell", "did you mean `cell`?"),
        ("VAR c : cell; INIT c.ful MODULE cell VAR full : boolean;", "did you mean `full`?"),
        ("VAR c : cell; INIT full MODULE cell VAR full : boolean;", "did you mean `c.full`?"),
        ("VAR c : cell; MODULE cell INIT req", "pass `req` as a parameter"),
        ("DHSSPEC alway(req)", "did you mean `always`?"),
        ("DHSSPEC always(len <= K)", "add `-D K=...`"),
        ("DHSSPEC always(a[i])", "`forall i in 1..N :`"),
        ("DHSSPEC always(length <= 5)", "is `len`"),
        ("DHSSPEC always(dur <= 5)", "`dur(f)` counts"),
        ("SPEC AG nothing", "`nothing` is not declared"),
    ]);
}

#[test]
fn declarations_are_checked() {
    assert_all_refused(&[
        ("DEFINE n := 1;", "`n` is declared twice"),
        ("VAR idle : boolean;", "both a declared name and a symbolic constant"),
        ("VAR x : {u, v, u};", "in this enumeration twice"),
        ("VAR x : 0..n;", "a constant is needed"),
        ("VAR x : 5..2;", "`2..5`"),
        ("DEFINE N := 0; VAR x : 1..N;", "`N` is 0"),
        ("DEFINE d := !e; e := d;", "defined in terms of itself"),
        ("VAR c : cell(c.x); INIT c.x MODULE cell(x)", "defined in terms of itself"),
        ("VAR c : cell; MODULE cell VAR d : cell;", "contains itself"),
        ("VAR c : cell(1); MODULE cell", "takes 0 arguments, but is given 1"),
        ("INVARSPEC NAME s := req DHSSPEC NAME s := ack", "two specifications are named `s`"),
    ]);
}

#[test]
fn types_are_checked_even_where_unused() {
    assert_all_refused(&[
        ("DEFINE d := n & req;", "`n` is an integer, but a Boolean is needed"),
        ("ASSIGN init(req) := 0;", "0 and 1 are not Booleans"),
        ("INIT w + 1 = w", "`0ud2_1`"),
        ("INIT state = 1", "`state`, which is a symbolic constant"),
        ("INIT n = {1, 2}", "is a set"),
        ("INIT 0 < n < 3", "comparisons do not chain"),
        ("INIT a", "`a` is an array"),
        ("INIT a = req", "compares an array with a Boolean"),
        ("INIT a = [1, 2, 3]", "compares a Boolean with an integer"),
        ("INIT a != [req, ack]", "the bounds 0..2 and 0..1"),
        ("INIT w = uwconst(-3, 2)", "does not fit"),
        ("INIT req ? n : ack", "the branches have different types"),
        ("DEFINE d := [[1, 2], [3]];", "its rows one length"),
        ("INIT w = 0ud2_4", "does not fit"),
        ("INIT w[0:1] = w", "the high bit comes first"),
    ]);
}

#[test]
fn assignments_are_checked() {
    assert_all_refused(&[
        ("ASSIGN next(n) := 0; next(n) := 1;", "`n` is assigned twice"),
        ("ASSIGN init(n) := 0; n := 1;", "excludes `init` and `next`"),
        ("ASSIGN next(req) := next(ack); next(ack) := next(req);", "circular"),
        ("ASSIGN init(req) := ack; ack := req;", "circular"),
        ("ASSIGN next(a[n]) := TRUE;", "must be constant"),
        ("ASSIGN next(key) := TRUE;", "is an input"),
        ("ASSIGN next(k) := 0;", "is frozen"),
        ("ASSIGN req := key;", "cannot read the input `key`"),
        ("DEFINE d := next(req); INVAR d", "INVAR cannot use `next`"),
        ("TRANS next(key)", "has no `next` value"),
        ("DEFINE d := next(req); TRANS next(d)", "inside another `next`"),
    ]);
}

#[test]
fn a_fault_is_blamed_on_the_operator_that_fails() {
    let model = |sections: &str| format!("{DECLARED}{sections}");
    assert_refused(&model("INVARSPEC (n > 0 ? 6 / n : 0) <\n6 / n"), &["model.smv:5:1", "division by zero", "n = 0"]);
    assert_refused(&model("TRANS a[next(n)]"), &["the index 3 is outside the bounds 0..2 of `a`", "next(n) = 3"]);
    assert_refused(&model("VAR m : {idle, 1}; INVARSPEC a[m]"), &["the index idle is outside"]);
    assert_refused(&model("INVARSPEC FALSE -> a[3]"), &["the index 3"]);
    assert_refused(&model("DHSSPEC always(w << n = w)"), &["cannot shift by 3"]);
    assert_refused(&model("TRANS n > 0 & next(n) = 3 / n"), &["division by zero"]);
    assert_refused(&model("VAR m : {idle, gone}; ASSIGN state := m;"), &["the value gone to `state`", "m = gone"]);
}

#[test]
fn formulas_teach_their_logic() {
    assert_all_refused(&[
        ("LTLSPEC req R ack", "`p V q`"),
        ("LTLSPEC req W ack", "`(p U q) | G p`"),
        ("LTLSPEC F{<= 3} ack", "`F [0,3]`"),
        ("LTLSPEC AG req", "a CTL operator"),
        ("LTLSPEC [A] req", "a DHS operator"),
        ("LTLSPEC always(req)", "belongs to DHS"),
        ("LTLSPEC (X req) = ack", "inside a comparison"),
        ("INVARSPEC G req", "already about every reachable state"),
        ("DHSSPEC G (req -> ack)", "`G p` is `always(p)`"),
        ("DHSSPEC req U ack", "`<A>([B] p & right(q))`"),
        ("DHSSPEC always(2 <= len <= 5)", "`len in 2..5`"),
        ("DHSSPEC always(len(req) <= 5)", "`all(f) -> len <= 5`"),
        ("DHSSPEC always(dur(req) <= len / 10)", "multiply out"),
        ("DHSSPEC always(dur(req) <= 0.1 * len)", "multiplied out"),
        ("DHSSPEC always(dur(req) * len <= 9)", "only by a constant"),
        ("DHSSPEC always(n * dur(req) <= len)", "a constant is needed"),
        ("DHSSPEC always(len mod 2 = 0)", "only in a linear comparison"),
        ("DHSSPEC always(len <= n)", "a constant is needed"),
        ("DHSSPEC always(len in 5..2)", "`2..5`"),
        ("DHSSPEC !len = 1", "`!` binds tighter"),
        ("DHSSPEC <B>{!= -1} req", "cannot use `!=`"),
        ("DHSSPEC chop(req)", "takes 2 arguments"),
        ("VAR len : 0..1; DHSSPEC len = 1", "`self.len` for the model's, or `len()`"),
        ("VAR b : {true, false}; DHSSPEC true", "`self.true` for the model's, or `TRUE`"),
        ("FORMULA f(x) := g(x); FORMULA g(x) := <B> f(x);", "recursion"),
        ("FORMULA f(x) := x; DHSSPEC f", "takes 1 argument"),
        ("FORMULA f := req; LTLSPEC G f", "part of a DHS formula"),
        ("FORMULA all := req;", "needs another name"),
        ("CHLSPEC X req", "`F{<= 1} p`"),
        ("CHLSPEC bind n. n = 1", "is a position variable"),
    ]);
}

#[test]
fn one_run_reports_several_errors_and_each_once() {
    let count = |sections: &str| {
        let errors = try_load(Some(&main_with(sections)), SpecKind::Dhs, &[], &[]).unwrap_err();
        errors.matches("error: ").count()
    };
    assert_eq!(count("VAR x : ; y : boolean; z boolean; INIT y & INVARSPEC (y"), 4);
    assert_eq!(count("VAR x : boolean; INIT one & two DHSSPEC <A> three | x + 1 = 2"), 4);
    assert_eq!(count("VAR c : array 1..50 of cell; bad : 3..1; INIT bad = 1 MODULE cell INIT missing"), 2);
    assert_eq!(count("VAR c : array 1..0 of cell; INIT c[1].s = on MODULE cell VAR s : {on, off};"), 1);
    assert_eq!(count(&"INIT missing\n".repeat(100)), crate::syntax::MAX_ERRORS);
}
