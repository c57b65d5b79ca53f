//! Decoding, precedence, and printing against parsing.

use proptest::prelude::*;
use proptest::sample::select;

use super::ast::{Ast, Term, TermId};
use super::print::{Level, print};
use super::{Diagnostic, Sources, Span, SpecKind, parse_formula};
use crate::budget::Budget;
use crate::crosscheck::runner::for_all;

/// A formula's tree, with nothing of its layout, and its printed text.
fn read(kind: SpecKind, text: &str) -> (Vec<String>, String) {
    let mut sources = Sources::default();
    let file = sources.add("formula", text.as_bytes()).unwrap();
    let mut ast = Ast::default();
    let parsed = parse_formula(&sources, file, kind, &mut ast, &Budget::default()).unwrap();
    let root: TermId = parsed.unwrap_or_else(|errors| panic!("{}", errors[0].render(&sources, false))).body.unwrap();
    let terms: Vec<&Term> = ast.below(root).map(|id| &ast[id]).collect();
    (terms.iter().map(|term| format!("{term:?}")).collect(), print(&ast, root, Level::Binding, &mut |_, _| None))
}

fn assert_same(kind: SpecKind, pairs: &[(&str, &str)]) {
    for (text, bracketed) in pairs {
        assert_eq!(read(kind, text), read(kind, bracketed), "{text}");
    }
}

#[test]
fn smv_and_ltl_have_the_precedence_of_nusmv() {
    assert_same(
        SpecKind::Ltl,
        &[
            ("a -> b -> c <-> d", "a -> (b -> (c <-> d))"),
            ("a ? b : c ? d : e <-> f", "(a ? b : (c ? d : e)) <-> f"),
            ("a | b xor c & d", "(a | b) xor (c & d)"),
            ("a & b U c S d", "a & ((b U c) S d)"),
            ("G a = 1 U !b", "(G (a = 1)) U (!b)"),
            ("!a = b", "(!a) = b"),
            ("!G a = b", "!(G (a = b))"),
            ("a in b union 1..2 = c", "(a in (b union (1..2))) = c"),
            ("-a :: b * c + d << e", "((((-a) :: b) * c) + d) << e"),
            ("F [1,2] (a) U [0,+oo) (b)", "(F [1,2] a) U [0,+oo) b"),
            ("a--comment\n & b -- more\n /-- and\nmore --/ & c", "(a--comment & b) & c"),
        ],
    );
}

#[test]
fn ctl_has_the_precedence_of_nusmv() {
    assert_same(
        SpecKind::Ctl,
        &[
            ("A [a & b U c -> d]", "A [(a & b) U (c -> d)]"),
            ("E [!a | b BU 1..5 c & d]", "E [((!a) | b) BU 1..5 (c & d)]"),
            ("EBF 0..K (a) & b", "(EBF 0..K a) & b"),
            ("ABG (N - 1)..(2 * N) -x < 1", "ABG (N - 1)..(2 * N) ((-x) < 1)"),
            ("AG A [a U E [b U c]] | d", "(AG (A [a U (E [b U c])])) | d"),
            // A name that is also a unit is the operand, unless another follows.
            ("EBF 1..5s & h", "(EBF 1..5 (s)) & h"),
            ("EBF 1..5 h", "EBF 1..5 (h)"),
            ("EBF 1s..5s s", "EBF 1s..(5s) (s)"),
        ],
    );
}

#[test]
fn modalities_bind_like_g_and_binders_reach_to_the_right() {
    assert_same(
        SpecKind::Dhs,
        &[
            ("[A][A] x + 1 < y & p", "([A] ([A] (x + 1 < y))) & p"),
            ("<B>{<= -n + 1}[E]{sum>2}!p", "<B>{<= (-n) + 1} ([E]{sum > 2} (!p))"),
            ("p->q->r", "p -> (q -> r)"),
            ("[D] t[D] | t[1][L]", "([D] (t[D])) | ((t[1])[L])"),
            ("p & !forall i in 1..N : q | r -> s", "p & !(forall i in 1..N : ((q | r) -> s))"),
            ("forall & exists", "(forall) & (exists)"),
            (
                "¬⟨Ē⟩{Δ ≤ −1} ⊤ ∧ [B\u{304}] p ∨ ⊥ → len ≥ 2 ↔ q",
                "!<Ebar>{<= -1} TRUE & [Bbar] p | FALSE -> len >= 2 <-> q",
            ),
        ],
    );
    assert_same(
        SpecKind::Chl,
        &[
            ("p & bind x. F{<= 3} x | q", "p & (bind x. ((F{<= 3} x) | q))"),
            ("swap x.P bind y. G self.P", "swap x. (P (bind y. (G (self.P))))"),
        ],
    );
}

fn formulas(prefixes: &'static [&'static str], infixes: &'static [&'static str]) -> impl Strategy<Value = String> {
    const OPERATORS: &[&str] = &[
        "->", "<->", "|", "xor", "xnor", "&", "=", "!=", "<", ">=", "in", "union", "..", "<<", "+", "-", "*", "mod",
        "::",
    ];
    const FORMS: &[&str] = &[
        "(#) ? (#) : (#)",
        "(#)[#]",
        "(#)[#:#]",
        "(#).f",
        "(#).1",
        "f(#, #)",
        "next(#)",
        "{#, #}",
        "[#, #]",
        "!(#)",
        "-(#)",
        "case # : #; # : #; esac",
        "forall i in (#) : #",
        "exists j in {#} : #",
    ];
    let leaves = select(&["p", "x-1", "\"a b\"", "7", "0ud4_9", "TRUE", "self", "i"][..]).prop_map(String::from);
    leaves.prop_recursive(5, 40, 3, move |inner| {
        let pattern = prop_oneof![
            select(OPERATORS).prop_map(|operator| format!("(#) {operator} (#)")),
            select(infixes).prop_map(|operator| format!("(#) {operator} (#)")),
            select(prefixes).prop_map(|operator| format!("{operator} (#)")),
            select(FORMS).prop_map(String::from),
        ];
        (pattern, proptest::collection::vec(inner, 4))
            .prop_map(|(pattern, parts)| parts.iter().fold(pattern, |text, part| text.replacen('#', part, 1)))
    })
}

#[test]
fn printed_formulas_parse_to_the_same_tree() {
    let logics: [(_, &[_], &[_]); 3] = [
        (SpecKind::Dhs, &["<A>", "[Bbar]", "<E>{< (#)}", "[O]{sum = (#)}", "always"], &["&"]),
        (SpecKind::Chl, &["F", "H{>= (#)}", "P", "bind x.", "swap y."], &["|"]),
        (SpecKind::Ltl, &["X", "G", "Z", "O [#, #]", "F [#, +oo)"], &["U", "V", "S [#, #]", "T"]),
    ];
    for (kind, prefixes, infixes) in logics {
        for_all(400, formulas(prefixes, infixes), |text| {
            let (tree, printed) = read(kind, &text);
            prop_assert_eq!(read(kind, &printed), (tree, printed.clone()));
            Ok(())
        });
    }
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let clean = "MODULE main -- café\nVAR x : boolean;\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{clean}");
    let latin1 = |text: &str| text.chars().map(|character| character as u8).collect::<Vec<u8>>();
    let variants = [
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace(' ', "\u{a0}").into_bytes(),
        clean.replace("x ", "x\u{200b}\u{202f}").replace("bool", "bo\u{ad}ol").into_bytes(),
        format!("{clean}\x1a").into_bytes(),
        latin1(clean),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
        marked.into_bytes(),
    ];
    let mut sources = Sources::default();
    for bytes in variants {
        let file = sources.add("model.smv", &bytes).unwrap();
        let whole = Span { file, start: 0, end: sources.text(file).len() as u32 };
        assert_eq!(sources.one_line(whole), "MODULE main VAR x : boolean;", "{bytes:?}");
        assert_eq!(sources.text(file).lines().count(), 2, "{bytes:?}");
    }
    assert_eq!(
        sources.add("a.zip", b"PK\x03\x04\0\0\x08").unwrap_err().message,
        "a.zip is not a text file: it has a NUL byte"
    );
    assert!(
        sources.add("big", &vec![b' '; Sources::MAX_FILE_BYTES + 1]).unwrap_err().message.contains("file size limit")
    );
}

#[test]
fn a_diagnostic_marks_its_place_and_crops_a_long_line() {
    let mut sources = Sources::default();
    let file = sources.add("m.smv", format!("first\n\t⊤ & oops -- why\n& {}", "p & ".repeat(1000)).as_bytes()).unwrap();
    let render =
        |start, end| Diagnostic::error(Span { file, start, end }, "no").with_note("try").render(&sources, false);
    assert_eq!(
        render(13, 17),
        "error: no\n --> m.smv:2:6\n  |\n2 |     ⊤ & oops -- why\n  |         ^^^^\n  |\n  = try"
    );
    assert!(render(2000, 2001).contains("m.smv:3:1976"));
    assert!(render(2000, 2001).lines().all(|line| line.len() < 300));
    assert_eq!(sources.one_line(Span { file, start: 7, end: 28 }), "⊤ & oops & p");
}
