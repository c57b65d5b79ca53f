//! The error for a temporal operator that stands where it cannot, with the way to say it there.

use super::state::Expressions;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::scopes::Scope;
use crate::syntax::SpecKind;
use crate::syntax::ast::{Prefix, Term, TermId};

impl Expressions<'_> {
    /// A temporal operator where a value is needed, or one of another logic.
    pub fn misplaced_operator<T>(&self, term: TermId, scope: Scope) -> Lowered<T> {
        use SpecKind::{Chl, Compute, Ctl, Dhs, Invar, Ltl};
        let (operator, homes): (String, &[SpecKind]) = match self.ast[term] {
            Term::Prefix(Prefix::Word(word @ ("F" | "G" | "H")), ..) => (word.into(), &[Ltl, Chl]),
            Term::Prefix(Prefix::Word("P"), ..) => ("P".into(), &[Chl]),
            Term::Prefix(Prefix::Word(word), ..) | Term::Infix(word, ..) if word.len() == 1 => (word.into(), &[Ltl]),
            Term::Prefix(modality @ Prefix::Modality { .. }, ..) => (modality.to_string(), &[Dhs]),
            Term::Binder { keyword, .. } => (keyword.into(), &[Chl]),
            Term::Prefix(Prefix::Word(word), ..)
            | Term::Infix(word, ..)
            | Term::Path(word, _)
            | Term::PathUntil(word, ..) => (word.into(), &[Ctl, Compute]),
            _ => unreachable!("the term is a temporal operator"),
        };
        let span = self.ast.span(term);
        let (home, section) = match homes[0] {
            Ltl => ("an LTL", "`LTLSPEC` or `--logic ltl`"),
            Chl => ("a CHL", "`CHLSPEC` or `--logic chl`"),
            Dhs => ("a DHS", "`DHSSPEC` or `--logic dhs`"),
            _ => ("a CTL", "`CTLSPEC` or `--logic ctl`"),
        };
        let (message, advice) = match (operator.as_str(), scope.logic) {
            ("MIN" | "MAX", _) => (format!("`{operator} [p, q]` can stand only as the whole of a `COMPUTE`"), None),
            ("U" | "BU", Some(Ctl | Compute)) => (
                format!("in CTL, `{operator}` needs a path quantifier"),
                Some("write `A [p U q]`, `E [p U q]` or `A [p BU 0..5 q]`"),
            ),
            ("R", _) => ("NuSMV's LTL has no `R`".into(), Some("release is written `p V q`")),
            ("W", _) => (
                "NuSMV's LTL has no `W`".into(),
                Some("write the weak until `p W q` as `q V (p | q)`, or `(p U q) | G p`"),
            ),
            ("M", _) => ("NuSMV's LTL has no `M`".into(), Some("write the strong release `p M q` as `q U (p & q)`")),
            (_, Some(logic)) if homes.contains(&logic) => (
                format!("`{operator}` cannot be used inside a comparison, a `case` or another value"),
                Some("join formulas with `&`, `|`, `->` and `<->`"),
            ),
            (_, logic) => {
                let advice = match (operator.as_str(), logic) {
                    ("G", Some(Dhs)) => {
                        Some("in DHS, `G p` is `always(p)`; \"whenever p\" is `always(point & p -> ...)`")
                    }
                    ("F", Some(Dhs)) => {
                        Some("in DHS, `F p` is `<A> right(p)`, and `F [0,k] p` is `<A>(len <= k + 1 & right(p))`")
                    }
                    ("U", Some(Dhs)) => Some("in DHS, `p U q` is `<A>([B] p & right(q))`"),
                    ("X", Some(Dhs)) => Some("in DHS, `X p` is `right_next(p)`"),
                    ("X", Some(Chl)) => Some("in CHL, `X p` is `F{<= 1} p`"),
                    ("Y" | "O", Some(Chl)) => Some("in CHL, `Y p` is `P{<= 1} p`, and `O p` is `p | P p`"),
                    ("G" | "F" | "X", Some(Ctl | Compute)) => Some("in CTL, put `A` or `E` before it, as in `AG p`"),
                    ("G" | "AG", Some(Invar)) => Some("an INVARSPEC is already about every reachable state"),
                    _ => None,
                };
                (format!("`{operator}` is {home} operator, which needs {section}"), advice)
            }
        };
        self.diag.fail_with(span, message, advice.map(String::from))
    }
}
